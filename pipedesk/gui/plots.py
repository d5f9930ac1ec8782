"""Plots that share one look, and follow the theme."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout, QWidget

from pipedesk.drawing.scales import round_step
from pipedesk.gui.theme import Theme

# After Okabe and Ito's set for colour-blind readers.
SERIES_COLOURS = ("#2f86d6", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8f7fd8", "#8c8c8c")
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_HOUR_STEPS = (1 / 60, 1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24)


def power_of_ten(power: int) -> str:
    return "10" + str(power).translate(_SUPERSCRIPT) if power else "1"


def hour_ticks(hours: float) -> list[tuple[float, str]]:
    step = next((each for each in _HOUR_STEPS if hours / each <= 12), None) or 24 * round_step(hours / 288)
    return [
        (x, f"{x:g}" if step >= 1 else f"{int(x)}:{round(x % 1 * 60):02}")
        for x in np.arange(0, hours * 1.0001, step).tolist()
    ]


class Plot(QWidget):
    """With a line above it for the key."""

    def __init__(self, theme: Theme, name: str) -> None:
        super().__init__()
        self.theme = theme
        self.view: Any = pg.PlotWidget(enableMenu=False)
        self.view.setAccessibleName(name)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.setMouseEnabled(False, False)
        self.view.hideButtons()
        self.view.showGrid(y=True, alpha=0.25)
        self.view.getAxis("left").setWidth(52)
        self.key = QLabel(indent=8, textFormat=Qt.TextFormat.RichText)
        self.key.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 0, 10, 2)
        column.setSpacing(2)
        column.addWidget(self.key)
        column.addWidget(self.view, 1)
        self.setMinimumSize(160, 90)
        theme.changed.connect(self._restyle)
        self._restyle()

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
        pen = pg.mkPen(colour, width=width)
        return self.view.plot(
            np.asarray(x, float), np.asarray(y, float), pen=pen, antialias=True, connect="finite", **more
        )

    def points(self, x: ArrayLike, y: ArrayLike, colour: str, size: int = 8, symbol: str = "o") -> Any:
        style = {
            "symbol": symbol,
            "symbolSize": size,
            "symbolBrush": colour,
            "symbolPen": self.theme.colours.panel,
        }
        return self.view.plot(np.asarray(x, float), np.asarray(y, float), pen=None, **style)

    def ticks(self, side: str, ticks: Sequence[tuple[float, str]]) -> None:
        self.view.getAxis(side).setTicks([list(ticks)])

    def span_hours(self, hours: float) -> None:
        self.view.setXRange(0, hours, padding=0.02)
        self.ticks("bottom", hour_ticks(hours))

    def show_key(self, entries: Sequence[tuple[str, str]]) -> None:
        """Each entry is a colour, or a blank for none, and plain text."""
        marks = (
            f"<span style='color:{colour}'>●</span> " * bool(colour) + escape(text)
            for colour, text in entries
        )
        self.key.setText(" &nbsp;&nbsp; ".join(marks))
        self.key.setVisible(bool(entries))

    def _restyle(self) -> None:
        colours, font = self.theme.colours, self.font()
        self.view.setBackground(colours.panel)
        font.setPixelSize(11)
        for side in "left", "bottom":
            axis = self.view.getAxis(side)
            axis.setPen(colours.disabled)
            axis.setTextPen(colours.muted)
            axis.setStyle(tickFont=font, hideOverlappingLabels=False)
