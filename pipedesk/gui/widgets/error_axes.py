"""The axes of a plot of errors by iteration, on a log scale."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipedesk.drawing.value_classes import round_step
from pipedesk.model.arrays.numbering import Floats
from pipedesk.report.ticks import ERROR_FLOOR, Ticks, power_of_ten

_CEILING = 30  # power of ten


def powers_of(errors: ArrayLike) -> Floats:
    powers: Floats = np.log10(np.maximum(np.fmin(errors, 10.0**_CEILING), 10.0**ERROR_FLOOR))
    return powers


class ErrorAxes(NamedTuple):
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    x_ticks: Ticks
    y_ticks: Ticks

    @classmethod
    def framing(cls, iterations: int, top: float, floor: int = ERROR_FLOOR) -> "ErrorAxes":
        iterations, top = max(iterations, 4), math.ceil(top)
        step = round(round_step(max(iterations / 10, 1)))
        span = 3 if top - floor < 14 else 5 if top < 10 else 15
        return cls(
            (1 - 0.06 * iterations, 1.04 * iterations),
            (floor - 1.5, top + 1.5),
            [(i, str(i)) for i in range(step, iterations + 1, step)],
            [(power, power_of_ten(power)) for power in range(floor, top + 1) if power % span == 0],
        )
