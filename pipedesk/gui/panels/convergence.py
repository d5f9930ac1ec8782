"""Head error and flow imbalance by iteration, on a log scale."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from pipedesk.drawing.scales import round_step
from pipedesk.gui.document import Document
from pipedesk.gui.live import LiveResults
from pipedesk.gui.theme import Theme
from pipedesk.hydraulics.result import Residuals
from pipedesk.model import units

# Powers of ten. An error of zero has no logarithm, and is drawn on the floor.
_FLOOR, _CEILING = -15, 30
_CURVES = (("Head error", units.HEAD, "o", "●"), ("Flow imbalance", units.FLOW, "s", "■"))
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class ConvergencePanel(QWidget):
    def __init__(self, document: Document, live: LiveResults, theme: Theme) -> None:
        super().__init__()
        self._document, self._live, self._theme = document, live, theme
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.setAccessibleName("Convergence plot")
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.showGrid(y=True, alpha=0.25)
        self.plot.getAxis("left").setWidth(42)
        self.curves = [
            self.plot.plot(symbol=symbol, symbolSize=6, antialias=True) for _, _, symbol, _ in _CURVES
        ]
        self._keys = [QLabel() for _ in _CURVES]

        keys = QHBoxLayout()
        keys.setContentsMargins(8, 0, 0, 0)
        keys.setSpacing(16)
        for key in self._keys:
            keys.addWidget(key)
        keys.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 0, 10, 2)
        column.setSpacing(2)
        column.addLayout(keys)
        column.addWidget(self.plot, 1)
        live.updated.connect(self._show_result)
        live.progressed.connect(self._show)
        theme.changed.connect(self._restyle)
        self._restyle()

    def sizeHint(self) -> QSize:
        return QSize(480, 128)

    def _curve_colours(self) -> tuple[str, str]:
        return self._theme.colours.accent, self._theme.colours.warning

    def _restyle(self) -> None:
        colours = self._theme.colours
        self.plot.setBackground(colours.panel)
        font = self.font()
        font.setPixelSize(11)
        for side in "left", "bottom":
            axis = self.plot.getAxis(side)
            axis.setPen(colours.disabled)
            axis.setTextPen(colours.muted)
            axis.setStyle(tickFont=font, hideOverlappingLabels=False)
        for curve, colour in zip(self.curves, self._curve_colours(), strict=True):
            curve.setPen(pg.mkPen(colour, width=2))
            curve.setSymbolPen(None)
            curve.setSymbolBrush(colour)
        self._show_result()

    def _show_result(self) -> None:
        result = self._live.result
        self._show(result.history if result else (), faded=self._live.stale)

    def _show(self, history: tuple[Residuals, ...], faded: bool = False) -> None:
        system = self._document.network.settings.units
        sizes = [quantity.size(system) for _, quantity, _, _ in _CURVES]
        shown = np.reshape(history, (-1, 2)) / sizes
        powers = np.log10(np.clip(np.nan_to_num(shown, nan=np.inf), 10.0**_FLOOR, 10.0**_CEILING))
        for number, ((name, quantity, _, mark), colour) in enumerate(
            zip(_CURVES, self._curve_colours(), strict=True)
        ):
            self.curves[number].setData(np.arange(1, len(history) + 1), powers[:, number])
            self.curves[number].setOpacity(0.3 if faded else 1.0)
            last = f" {shown[-1, number]:.1e} {quantity.unit(system)}" if history else ""
            self._keys[number].setText(f"<span style='color:{colour}'>{mark}</span> {name}{last}")
        self._frame(max(len(history), 4), math.ceil(powers.max(initial=0)))

    def _frame(self, iterations: int, top: int) -> None:
        self.plot.setRange(xRange=(0.7, iterations + 0.3), yRange=(_FLOOR - 1.5, top + 1.5), padding=0)
        step = round(round_step(max(iterations / 12, 1)))
        ticks = [(i, "iteration 1" if i == 1 else str(i)) for i in range(step, iterations + 1, step)]
        self.plot.getAxis("bottom").setTicks([ticks])
        powers = range(_FLOOR, top + 1, 5 if top < 10 else 15)
        self.plot.getAxis("left").setTicks(
            [[(p, "10" + str(p).translate(_SUPERSCRIPT) if p else "1") for p in powers]]
        )
