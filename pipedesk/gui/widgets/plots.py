"""Plots that share one look, and follow the theme."""

from collections.abc import Sequence
from functools import cached_property
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from pipedesk.gui.widgets.basic import label, show_or_hide
from pipedesk.gui.widgets.layouts import Stretched, column, row
from pipedesk.gui.widgets.theme import Theme
from pipedesk.report.style import AMBER, SERIES_COLOURS
from pipedesk.report.ticks import LEAST_SPAN, hour_ticks, power_of_ten

__all__ = ["AMBER", "SERIES_COLOURS", "Plot", "copy_picture", "hour_ticks", "offer_copy", "power_of_ten"]

_SHORT = 150  # pixels; a lower plot has its axes' titles beside its key, to leave room for the lines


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
        self._titles = {"left": "", "bottom": ""}
        self.key = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.key.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.key.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.caption, self._head = label(role="note"), QWidget()
        row(Stretched(self.key), self.caption, on=self._head, margins=(8, 0, 4, 0), spacing=0)
        self._column = column(self._head, on=self, margins=(4, 0, 4, 0), spacing=0)
        self.setMinimumSize(160, 80)
        offer_copy(self)
        theme.changed.connect(self._restyle)

    @cached_property
    def view(self) -> Any:
        """Made when it is first wanted, so that the window opens without waiting for pyqtgraph."""
        import pyqtgraph as pg

        from pipedesk.gui.widgets.plot_axes import NumberAxis, StationAxis, SteadyView

        axes = {"left": NumberAxis("left"), "bottom": NumberAxis("bottom"), "top": StationAxis("top")}
        view = pg.PlotWidget(viewBox=SteadyView(enableMenu=False), axisItems=axes, enableMenu=False)
        view.getPlotItem().layout.setContentsMargins(1, 5, 10, 1)  # for the numbers at the axes' ends
        view.hideAxis("top")
        view.getAxis("top").setZValue(-1000)  # its rules lie behind the lines
        view.setAccessibleName(self._name)
        view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        view.setMouseEnabled(False, False)
        view.hideButtons()
        view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)  # the key comes first
        view.showGrid(y=True, alpha=0.25)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        view.scene().sigMouseMoved.connect(self._on_hover)
        self._style(view)
        self._column.addWidget(view, 1)
        return view

    @property
    def is_short(self) -> bool:
        return self.height() < _SHORT

    def showEvent(self, event: QShowEvent) -> None:
        self.view.show()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if "view" in vars(self):
            self._place_titles()
        self._fit_key()

    def start(self, x_title: str = "", y_title: str = "", least_span: float = LEAST_SPAN) -> None:
        """Clear it for a new drawing, whose upright axis will cover `least_span` or more."""
        self.view.clear()
        self.view.getViewBox().least_span = least_span
        self.view.enableAutoRange()
        self.view.hideAxis("top")
        self._titles = {"left": y_title, "bottom": x_title}
        for side in self._titles:
            self.view.getAxis(side).choose(None)
        self._place_titles()
        self.show_key([])

    def line(
        self, x: ArrayLike, y: ArrayLike, colour: str, width: float = 2, dashed: bool = False, **more: Any
    ) -> Any:
        pen = {"color": colour, "width": width, "dash": [3, 3] if dashed else None}
        x, y = np.asarray(x, float), np.asarray(y, float)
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
        self.view.getAxis(side).choose(list(ticks))

    def name_stations(self, stations: Sequence[tuple[float, str]]) -> None:
        """Places along x, as many as there is room to name."""
        axis = self.view.getAxis("top")
        axis.stations = stations
        self.view.showAxis("top")
        axis.setHeight(16)
        axis.update()

    def span_hours(self, hours: float) -> None:
        self.view.setXRange(0, hours, padding=0.02)
        self.ticks("bottom", hour_ticks(hours))

    def show_key(self, entries: Sequence[tuple[str, str]]) -> None:
        """Each entry is a colour, or a blank for none, and plain text."""
        # A line may break between entries, and within plain words that have no mark.
        marks = (
            f"<nobr><span style='color:{colour}'>●</span>&nbsp;{escape(text).replace(' ', '&nbsp;')}</nobr>"
            if colour
            else escape(text)
            for colour, text in entries
        )
        self.key.setText("&nbsp;&nbsp;&nbsp; ".join(marks))
        self._fit_key()

    def _fit_key(self) -> None:
        """It takes up to a third of the height. If that is too little, its tooltip has the whole."""
        line = self.key.fontMetrics().lineSpacing()
        room = self.width() - 20 - (self.caption.sizeHint().width() + 6 if self.caption.text() else 0)
        needed = self.key.heightForWidth(room) if self.key.text() else 0
        allowed = max(self.height() // (3 * line), 1) * line + 2
        self._head.setFixedHeight(max(min(needed, allowed), line if self.caption.text() else 0))
        self.key.setToolTip(self.key.text() if needed > allowed + line / 2 else "")

    def _place_titles(self) -> None:
        is_short = self.is_short
        show_or_hide(self.caption, " against ".join(filter(None, self._titles.values())) if is_short else "")
        for side, title in self._titles.items():
            axis = self.view.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(escape(title), color=self.theme.colours.muted, **{"font-size": "11px"})
            axis.showLabel(bool(title) and not is_short)
        self.view.getAxis("bottom").setHeight(34 if self._titles["bottom"] and not is_short else 18)

    def _on_hover(self, at: QPointF) -> None:
        self.hovered.emit(self.view.getViewBox().mapSceneToView(at).x())

    def _restyle(self) -> None:
        if "view" in vars(self):
            self._style(self.view)

    def _style(self, view: Any) -> None:
        colours, font = self.theme.colours, self.font()
        view.setBackground(colours.panel)
        font.setPixelSize(11)
        for side in "left", "bottom", "top":
            axis = view.getAxis(side)
            axis.setPen(colours.line if side == "top" else colours.disabled)
            axis.setTextPen(colours.text if side == "top" else colours.muted)
            axis.setStyle(tickFont=font)
