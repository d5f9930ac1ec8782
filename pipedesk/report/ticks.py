"""Round numbers along an axis, for the window's plots and a report's."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pipedesk.drawing.value_classes import round_step
from pipedesk.model.units import FLOW, SI, Quantity, ShownUnits, significant

Ticks = list[tuple[float, str]]

ERROR_FLOOR = -12  # power of ten; a smaller error is only that of the arithmetic
LEAST_SPAN = 1e-3  # of an axis whose quantity is not known
_LEAST_FLOW_SPAN = 1e-5  # m³/s
_LEAST_SHARE = 2e-3  # of the values themselves
_NAME_GAP = 8  # pixels
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_HOUR_STEPS = (1 / 60, 1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24)


def power_of_ten(power: int) -> str:
    return "10" + str(power).translate(_SUPERSCRIPT) if power else "1"


def hour_ticks(hours: float) -> Ticks:
    step = next((each for each in _HOUR_STEPS if hours / each <= 12), None) or 24 * round_step(hours / 288)
    return [
        (x, f"{x:g}" if step >= 1 else f"{int(x)}:{round(x % 1 * 60):02}")
        for x in np.arange(0, hours * 1.0001, step).tolist()
    ]


def even_ticks(low: float, high: float, most: int) -> Ticks:
    """At least two, from `low` or below to `high` or above."""
    step = round_step(max((high - low) / most, 1e-4 * max(abs(low), abs(high))) or 1.0)
    first = math.floor(low / step + 1e-9)
    last = max(math.ceil(high / step - 1e-9), first + 1)
    return [(n * step, significant(n * step, 8, trim=True)) for n in range(first, last + 1)]


def power_ticks(high: float, power: float) -> Ticks:
    """Round numbers from zero, each placed at its `power`. Any that would crowd are left out."""
    ticks = [(0.0, "0")]
    for value, text in ticks_within(0.0, high, 10):
        if value**power - ticks[-1][0] > 0.06 * high**power:
            ticks.append((value**power, text))
    return ticks


def ticks_within(low: float, high: float, most: int) -> Ticks:
    """Round numbers from `low` to `high`. There are never fewer than two, as one gives no scale."""
    step = round_step((high - low) / max(most, 1))
    while len(counts := range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)) < 2:
        step = round_step(step / 2.5)
    return [(n * step, significant(n * step, 8, trim=True)) for n in counts]


def thinned(ticks: Ticks, least_gap: float) -> Ticks:
    """Every second, third and so on, so that they are `least_gap` apart. Two always remain."""
    for stride in range(1, len(ticks) - 1):
        some = ticks[::stride]
        if all(abs(b - a) >= least_gap for (a, _), (b, _) in pairwise(some)):
            return some
    return ticks[:: max(len(ticks) - 1, 1)]


def least_span(quantity: Quantity, system: ShownUnits) -> float:
    """The shortest axis, in the shown unit, on which the solver's rounding still looks flat."""
    if quantity is FLOW:
        return _LEAST_FLOW_SPAN / quantity.size(system)
    if quantity.decimals is None:
        return LEAST_SPAN
    return 10.0 ** (1 - quantity.decimals) * quantity.size(SI) / quantity.size(system)


def widened(low: float, high: float, least: float = LEAST_SPAN) -> tuple[float, float]:
    """The span of an axis for these values, wide enough that one which is all but constant plots flat."""
    least = max(least, _LEAST_SHARE * max(abs(low), abs(high)))
    if high - low >= least:
        return low, high
    start = (low + high - least) / 2
    if low > -_LEAST_SHARE * least:  # what is never negative gets no negative axis
        start = max(start, 0.0)
    return start, start + least


def spaced_names(places: Sequence[float], widths: Sequence[float], room: float) -> dict[int, float]:
    """The left edge, by its number, of each name that fits in a row from 0 to `room`. The ends come first."""
    lefts: dict[int, float] = {}
    for number in dict.fromkeys([0, len(places) - 1, *range(len(places))] if places else []):
        width = widths[number]
        left = max(min(places[number] - width / 2, room - width), 0.0)
        if all(left >= x + widths[n] + _NAME_GAP or x >= left + width + _NAME_GAP for n, x in lefts.items()):
            lefts[number] = left
    return lefts
