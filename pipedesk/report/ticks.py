"""Round numbers along an axis, for the window's plots and a report's."""

import math

import numpy as np

from pipedesk.drawing.value_classes import round_step
from pipedesk.model.units import significant

Ticks = list[tuple[float, str]]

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
