"""Sorts values into classes with round limits, for colours and contour levels."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from pipedesk.drawing.palette import Ramp
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.units import ShownUnits, significant

MOST_CONTOURS = 60
_ROUND = (1, 2, 5, 10)
_FEW = 50  # with no more values than this, none is treated as an outlier
_SKEW = 5  # times the median, past which equal steps would put nearly everything in one class


@dataclass(frozen=True)
class Scale:
    """`limits` are in the shown unit. There is one class more than there are limits: both ends are open."""

    variable: ResultVariable
    system: ShownUnits
    limits: tuple[float, ...]

    @classmethod
    def of_si(cls, variable: ResultVariable, system: ShownUnits, limits: Iterable[float]) -> "Scale":
        size = variable.quantity.size(system)
        return cls(variable, system, tuple(sorted({float(f"{limit / size:.7g}") for limit in limits})))

    @property
    def si_limits(self) -> Floats:
        return np.multiply(self.limits, self.variable.quantity.size(self.system))

    @property
    def labels(self) -> list[str]:
        return [significant(limit, 8, trim=True) for limit in self.limits]

    def classes(self, values: Floats) -> Ints:
        """Each value's class, or −1 for one that is not known."""
        passed: Ints = (values >= self.si_limits[:, np.newaxis]).sum(axis=0, dtype=np.int16)
        return passed - np.isnan(values)

    def colours(self, ramp: Ramp) -> list[str]:
        return list(_colours_along(ramp, len(self.limits) + 1))


@cache
def _colours_along(ramp: Ramp, count: int) -> list[str]:
    stops = np.array([list(bytes.fromhex(stop[1:])) for stop in ramp])
    places = np.linspace(0, len(ramp) - 1, count)
    channels = [np.interp(places, np.arange(len(ramp)), channel) for channel in stops.T]
    return ["#" + bytes(np.rint(rgb).astype(np.uint8)).hex() for rgb in np.transpose(channels)]


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20, … that is at least `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step for factor in _ROUND if (step := factor * decade) >= least * (1 - 1e-9))


def scale_for(
    variable: ResultVariable, values: Floats, system: ShownUnits, most_classes: int
) -> Scale | None:
    """A scale that spreads these values over its classes. None if there are no values."""
    shown = np.sort(values[np.isfinite(values)]) / variable.quantity.size(system)
    if not shown.size:
        return None
    low, high = (_percentile(shown, each) for each in ((0, 100) if shown.size <= _FEW else (1, 99)))
    if variable.of_nodes:
        return Scale(variable, system, _even_limits(low, high, most_classes, finest=0.01))
    if shown.size > most_classes and high > max(_SKEW * _percentile(shown, 50), 1e-3):
        return Scale(variable, system, _growing_limits(high, _percentile(shown, 15), most_classes))
    return Scale(variable, system, _even_limits(0, high, most_classes, finest=1e-5 if high else 1.0))


def stepped_scale(
    variable: ResultVariable, values: Floats, system: ShownUnits, interval: float
) -> Scale | None:
    """Limits `interval` (SI) apart, or a round multiple of that if there would be too many to draw."""
    size = variable.quantity.size(system)
    shown = values[np.isfinite(values)] / size
    if not shown.size:
        return None
    low, high, step = float(shown.min()), float(shown.max()), float(f"{interval / size:.4g}")
    step *= round_step(max((high - low) / step / MOST_CONTOURS, 1e-9 * abs(high) / step, 1))
    return Scale(variable, system, _multiples(step, low, high))


def _percentile(rising: Floats, percent: float) -> float:
    place, share = divmod((len(rising) - 1) * percent / 100, 1)
    below, above = rising.item(int(place)), rising.item(min(int(place) + 1, len(rising) - 1))
    return float(below + share * (above - below))


def _even_limits(low: float, high: float, most_classes: int, finest: float) -> tuple[float, ...]:
    return _multiples(round_step(max((high - low) / most_classes, finest, 1e-9 * abs(high))), low, high)


def _multiples(step: float, low: float, high: float) -> tuple[float, ...]:
    first = math.floor(low / step + 1e-6) + 1
    last = math.ceil(high / step - 1e-6) - 1
    if last < first:  # all the values are in one class, which should be shown between its limits
        first, last = first - 1, first
    return tuple(float(f"{number * step:.12g}") for number in range(first, last + 1))


def _growing_limits(high: float, low: float, most_classes: int) -> tuple[float, ...]:
    """Limits in a rough geometric series, such as 0.5, 2, 5, 20."""
    first, count = max(low, high / 1e3), most_classes - 1
    targets = (first * (high / 2 / first) ** (number / (count - 1)) for number in range(count))
    return tuple(sorted({float(f"{round_step(target / 1.5):.3g}") for target in targets}))
