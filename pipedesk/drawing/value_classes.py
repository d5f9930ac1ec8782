"""Sorts values into classes with round limits, for colours and contour levels."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from pipedesk.drawing.palette import Palette, Ramp
from pipedesk.hydraulics.results.variables import BORE, ResultVariable
from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.units import FLOW, ShownUnits, significant

MOST_CONTOURS = 60
_ROUND = (1, 2, 5, 10)
_MOST_DECIMALS = 5
_LEVELS_IN_ZONES, _MOST_STEPS = 16, 400
_FEW = 50  # with no more values than this, none is treated as an outlier
_SKEW = 5  # times the median, past which equal steps would put nearly everything in one class


@dataclass(frozen=True)
class Scale:
    """`limits` are in the shown unit. There is one class more than there are limits: both ends are open."""

    variable: ResultVariable
    system: ShownUnits
    limits: tuple[float, ...]
    decimals: int = 9  # of every value that is written beside its colour
    sizes: tuple[float, ...] = ()  # the one value in each class, if there are so few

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
        # By the value as it is written, so that two which read the same have the same colour.
        written = np.round(values / self.variable.quantity.size(self.system), self.decimals)
        passed: Ints = (written >= np.array(self.limits)[:, np.newaxis]).sum(axis=0, dtype=np.int16)
        return passed - np.isnan(values)

    def colours(self, palette: Palette) -> list[str]:
        if not self.variable.is_a_change:
            ramp = palette.node_ramp if self.variable.of_nodes else palette.link_ramp
            return list(_colours_along(ramp, len(self.limits) + 1))
        below, above = sum(limit < 0 for limit in self.limits), sum(limit > 0 for limit in self.limits)
        steps = max(below, above)
        colours = _colours_along(palette.signed_ramp, 2 * steps + 1)
        same = [colours[steps]] * (2 if 0 in self.limits else 1)
        return [*colours[steps - below : steps], *same, *colours[steps + 1 : steps + 1 + above]]

    def text(self, value: float) -> str:
        """With its unit. All have the same decimals, and one that is too small for them says so."""
        size, unit, least = self._writing
        shown = value / size
        if not abs(shown) < 1e9:
            return self.variable.quantity.with_unit(value, self.system)
        if self.variable.is_a_change:
            number = f"{shown:+.{self.decimals}f}" if abs(shown) > least / 2 else f"{0:.{self.decimals}f}"
        elif 1e-7 < shown < least / 2 and self.variable.quantity is FLOW:
            number = f"< {least:.{self.decimals}f}"
        else:
            number = f"{shown:z.{self.decimals}f}"
        return number.replace("-", "−") + unit

    @cached_property
    def _writing(self) -> tuple[float, str, float]:
        quantity = self.variable.quantity
        return quantity.size(self.system), f" {quantity.unit(self.system)}".rstrip(), 10.0**-self.decimals

    def written_for(self, values: Floats) -> "Scale":
        """With the quantity's own decimals, or else enough to give a middling value three digits."""
        sizes = np.abs(values[:: len(values) // 500 + 1]) / self.variable.quantity.size(self.system)
        sizes = np.sort(sizes[sizes > 1e-7])
        usual = 2 - math.floor(math.log10(sizes.item(2 * len(sizes) // 3))) if sizes.size else 0
        usual = usual if (own := self.variable.quantity.decimals_in(self.system)) is None else own
        needed = max((len(label.partition(".")[2]) for label in self.labels), default=0)
        return replace(self, decimals=min(max(usual, needed, 0), max(needed, _MOST_DECIMALS)))


@cache
def _colours_along(ramp: Ramp, count: int) -> list[str]:
    stops = np.array([list(bytes.fromhex(stop[1:])) for stop in ramp])
    places = np.linspace(0, len(ramp) - 1, count) if count > 1 else np.array([(len(ramp) - 1) / 2])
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
    if variable.is_a_change:
        return Scale(variable, system, _signed_limits(max(-low, high)))
    if variable is BORE and len(sizes := np.unique(np.round(shown, 1)).tolist()) <= most_classes:
        return Scale(variable, system, tuple((a + b) / 2 for a, b in pairwise(sizes)), sizes=tuple(sizes))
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


def zoned_scale(variable: ResultVariable, spans: list[Floats], system: ShownUnits) -> Scale | None:
    """Contour levels that leave out what pumps and valves skip, or a PRV would leave no lines beside it.

    Each of `spans` is of one time, and has a row of the pipes' lower values and a row of their higher.
    """
    spans = [np.sort(each, axis=1) / variable.quantity.size(system) for each in spans if each.size]
    falls = [highs[-1] - lows[0] - np.maximum(lows[1:] - highs[:-1], 0).sum() for lows, highs in spans]
    if not any(falls):
        return None
    low, high = min(each[0, 0] for each in spans), max(each[1, -1] for each in spans)
    step = round_step(max(sum(falls) / len(falls) / _LEVELS_IN_ZONES, (high - low) / _MOST_STEPS, 0.01))
    levels = np.array(_multiples(step, low, high))
    crossings = sum(
        lows.searchsorted(levels + 2 * step) - highs.searchsorted(levels - 2 * step) for lows, highs in spans
    )
    return Scale(variable, system, tuple(np.compress(np.greater(crossings, 0), levels).tolist()))


def _percentile(rising: Floats, percent: float) -> float:
    place, share = divmod((len(rising) - 1) * percent / 100, 1)
    below, above = rising.item(int(place)), rising.item(min(int(place) + 1, len(rising) - 1))
    return float(below + share * (above - below))


def _even_limits(low: float, high: float, most_classes: int, finest: float) -> tuple[float, ...]:
    return _multiples(round_step(max((high - low) / most_classes, finest, 1e-9 * abs(high))), low, high)


def _signed_limits(greatest: float) -> tuple[float, ...]:
    """The same either side of a narrow class of no change."""
    step = round_step(max(greatest / 4, 0.01))
    above = [float(f"{share * step:.6g}") for share in (0.1, 1, 2)]
    return *(-limit for limit in reversed(above)), *above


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
