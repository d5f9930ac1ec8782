"""Head error and flow imbalance by iteration, on a log scale."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pipedesk.drawing.scales import round_step
from pipedesk.gui.document import Document
from pipedesk.gui.live import LiveResults
from pipedesk.gui.plots import Plot, power_of_ten
from pipedesk.gui.theme import Theme
from pipedesk.hydraulics.result import Residuals
from pipedesk.model import units
from pipedesk.model.arrays import Floats

# Powers of ten. An error of zero has no logarithm, and is drawn on the floor.
_FLOOR, _CEILING = -15, 30
_CURVES = (("Head error", units.HEAD, "o"), ("Flow imbalance", units.FLOW, "s"))
_MOST_MARKS = 60


def powers_of(errors: ArrayLike) -> Floats:
    finite = np.nan_to_num(np.asarray(errors, float), nan=np.inf)
    powers: Floats = np.log10(np.clip(finite, 10.0**_FLOOR, 10.0**_CEILING))
    return powers


def frame_errors(plot: Plot, iterations: int, top: float, floor: int = _FLOOR) -> None:
    iterations, top = max(iterations, 4), math.ceil(top)
    plot.view.setRange(
        xRange=(1 - 0.06 * iterations, 1.04 * iterations), yRange=(floor - 1.5, top + 1.5), padding=0
    )
    step = round(round_step(max(iterations / 10, 1)))
    plot.ticks("bottom", [(i, str(i)) for i in range(step, iterations + 1, step)])
    span = 3 if top - floor < 14 else 5 if top < 10 else 15
    plot.ticks("left", [(power, power_of_ten(power)) for power in range(floor, top + 1) if power % span == 0])


class ConvergencePanel(Plot):
    def __init__(self, document: Document, live: LiveResults, theme: Theme) -> None:
        super().__init__(theme, "Convergence plot")
        self._document, self._live = document, live
        self.curves = [self.view.plot(symbol=symbol, antialias=True) for _, _, symbol in _CURVES]
        live.updated.connect(self._show_result)
        live.progressed.connect(self._show_progress)
        theme.changed.connect(self._show_result)
        self._show_result()

    def _show_result(self) -> None:
        self._show(self._live.history, faded=self._live.stale)

    def _show_progress(self, history: tuple[Residuals, ...], share: float) -> None:
        if history:
            self._show(history, faded=False)

    def _show(self, history: tuple[Residuals, ...], faded: bool) -> None:
        system, colours = self._document.network.settings.units, self.theme.colours
        shown = np.reshape(history, (-1, 2)) / [quantity.size(system) for _, quantity, _ in _CURVES]
        powers, key = powers_of(shown), []
        for number, ((name, quantity, _), colour) in enumerate(
            zip(_CURVES, (colours.accent, colours.warning), strict=True)
        ):
            marks = {
                "symbolPen": None,
                "symbolBrush": colour,
                "symbolSize": 6 if len(history) <= _MOST_MARKS else 0,
            }
            self.curves[number].setData(
                np.arange(1, len(history) + 1), powers[:, number], pen={"color": colour, "width": 2}, **marks
            )
            self.curves[number].setOpacity(0.3 if faded else 1.0)
            key.append(
                (colour, f"{name} {shown[-1, number]:.1e} {quantity.unit(system)}" if history else name)
            )
        self.show_key([*key, ("", "by iteration")])
        frame_errors(self, len(history), powers.max(initial=0))
