"""Plots that share one look, and follow the theme."""

from collections.abc import Sequence
from functools import cached_property
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QShowEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from pipedesk.gui.widgets.layouts import column
from pipedesk.gui.widgets.theme import Theme
from pipedesk.report.style import SERIES_COLOURS
from pipedesk.report.ticks import hour_ticks, power_of_ten

__all__ = ["SERIES_COLOURS", "Plot", "copy_picture", "hour_ticks", "offer_copy", "power_of_ten"]


def copy_picture(widget: QWidget) -> None:
    QGuiApplication.clipboard().setImage(widget.grab().toImage())


class _CopyAction(QAction):
    def __init__(self, widget: QWidget) -> None:
        super().__init__("Copy Plot", widget)
        self.triggered.connect(self._copy)

    def _copy(self) -> None:
        widget = self.parent()
        assert isinstance(widget, QWidget)
        copy_picture(widget)


def offer_copy(widget: QWidget) -> None:
    """Give it a menu, on the right button, that copies it to the clipboard."""
    widget.addAction(_CopyAction(widget))
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


class Plot(QWidget):
    """With a line above it for the key."""

    hovered = Signal(float)  # the x under the pointer

    def __init__(self, theme: Theme, name: str) -> None:
        super().__init__()
        self.theme, self._name = theme, name
        self.key = QLabel(indent=8, textFormat=Qt.TextFormat.RichText)
        self.key.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._column = column(self.key, on=self, margins=(4, 0, 10, 2), spacing=2)
        self.setMinimumSize(160, 90)
        offer_copy(self)
        theme.changed.connect(self._restyle)

    @cached_property
    def view(self) -> Any:
        """Made when it is first wanted, so that the window opens without waiting for pyqtgraph."""
        import pyqtgraph as pg

        view = pg.PlotWidget(enableMenu=False)
        view.setAccessibleName(self._name)
        view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        view.setMouseEnabled(False, False)
        view.hideButtons()
        view.showGrid(y=True, alpha=0.25)
        view.getAxis("left").setWidth(52)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        view.scene().sigMouseMoved.connect(self._on_hover)
        self._style(view)
        self._column.addWidget(view, 1)
        return view

    def showEvent(self, event: QShowEvent) -> None:
        self.view.show()

    def start(self, x_title: str = "", y_title: str = "") -> None:
        """Clear it for a new drawing."""
        self.view.clear()
        self.view.enableAutoRange()
        self.show_key([])
        for side, title in ("bottom", x_title), ("left", y_title):
            axis = self.view.getAxis(side)
            axis.setTicks(None)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(escape(title), color=self.theme.colours.muted, **{"font-size": "11px"})
            axis.showLabel(bool(title))

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, width: float = 2, **more: Any) -> Any:
        x, y, pen = np.asarray(x, float), np.asarray(y, float), {"color": colour, "width": width}
        return self.view.plot(x, y, pen=pen, antialias=True, connect="finite", **more)

    def points(self, x: ArrayLike, y: ArrayLike, colour: str, size: int = 8, symbol: str = "o") -> Any:
        style = {"symbolSize": size, "symbolBrush": colour, "symbolPen": self.theme.colours.panel}
        return self.view.plot(np.asarray(x, float), np.asarray(y, float), pen=None, symbol=symbol, **style)

    def rule(self, x: float, colour: str) -> Any:
        """A line from top to bottom."""
        import pyqtgraph as pg

        self.view.addItem(line := pg.InfiniteLine(x, pen={"color": colour, "width": 1}), ignoreBounds=True)
        return line

    def note(self, text: str, x: float, y: float, colour: str, anchor: tuple[float, float]) -> Any:
        import pyqtgraph as pg

        self.view.addItem(item := pg.TextItem(text, colour, anchor=anchor), ignoreBounds=True)
        item.setPos(x, y)
        return item

    def ticks(self, side: str, ticks: Sequence[tuple[float, str]]) -> None:
        self.view.getAxis(side).setTicks([list(ticks)])

    def span_hours(self, hours: float) -> None:
        self.view.setXRange(0, hours, padding=0.02)
        self.ticks("bottom", hour_ticks(hours))

    def show_key(self, entries: Sequence[tuple[str, str]]) -> None:
        """Each entry is a colour, or a blank for none, and plain text."""
        marks = (
            (f"<span style='color:{colour}'>●</span>&nbsp;" if colour else "") + escape(text)
            for colour, text in entries
        )
        self.key.setText(" &nbsp;&nbsp; ".join(marks))
        self.key.setVisible(bool(entries))

    def _on_hover(self, at: QPointF) -> None:
        self.hovered.emit(self.view.getViewBox().mapSceneToView(at).x())

    def _restyle(self) -> None:
        if "view" in vars(self):
            self._style(self.view)

    def _style(self, view: Any) -> None:
        colours, font = self.theme.colours, self.font()
        view.setBackground(colours.panel)
        font.setPixelSize(11)
        for side in "left", "bottom":
            axis = view.getAxis(side)
            axis.setPen(colours.disabled)
            axis.setTextPen(colours.muted)
            axis.setStyle(tickFont=font, hideOverlappingLabels=False)
