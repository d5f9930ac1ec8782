"""Links of one kind, which the solver treats all at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipedesk.hydraulics.laws.loss_laws import Law
from pipedesk.model.arrays.numbering import Floats, Ints, Mask

TYPICAL_VELOCITY = 1.0  # m/s


@dataclass(frozen=True)
class Group:
    law: Law
    typical_flow: Floats | float  # sets the first guess and the scale of the tolerances
    lowest_flow: Floats | float = -np.inf  # `link_kinds` raises it to zero for one-way links
    highest_flow: Floats | float = np.inf
    stall_flow: Floats | float = -np.inf  # below it the law no longer describes the link
    area: Floats | float = np.nan
    length: Floats | float = np.nan
    exponent: Floats | float = np.nan  # the textbooks' n in h = K·Q^n; NaN if the loss is no such thing
    odd_roughness: Mask | bool = False
    # +1: a PRV, which caps its outlet at `set_pressure_head`. −1: a PSV, which keeps its inlet up to it.
    sense: Floats | float = 0.0
    set_pressure_head: Floats | float = np.nan


def column(records: Sequence[object], name: str) -> Floats:
    """None becomes NaN."""
    return np.array([getattr(record, name) for record in records], np.float64)


def compact(numbers: Ints) -> Ints | slice:
    """Rising numbers as a slice, if they have no gaps: that indexes without copying."""
    is_a_run = len(numbers) > 0 and numbers[-1] - numbers[0] == len(numbers) - 1
    return slice(int(numbers[0]), int(numbers[-1]) + 1) if is_a_run else numbers
