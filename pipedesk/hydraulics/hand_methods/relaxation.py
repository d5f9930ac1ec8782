"""The step that Hardy Cross and the nodal method share: correct one thing at a time.

A row of ±1 over the links says what one correction touches: a loop, or the links around a junction.
The correction is minus the row's residual over the sum of its links' stiffnesses.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.hand_methods.circuit import State
from pipedesk.model.arrays.numbering import Floats, Ints

_LEAST_SHARE = 2.0**-40
# The factor by which a correction may overshoot undamped. First guesses are poor, and textbooks carry on.
_EARLY_ITERATIONS, _EARLY_OVERSHOOT, _OVERSHOOT = 3, 10.0, 0.9


class Correction(NamedTuple):
    """Of some rows that were taken at once."""

    rows: Ints
    before: State
    after: State
    plain: Floats
    share: Floats  # less than one where the plain step was damped


@dataclass(frozen=True)
class Relaxation:
    matrix: Floats
    offsets: Floats  # a row's residual is its sum of `force`, plus this
    force: Callable[[State], Floats]
    stiffness: Callable[[State], Floats]
    move: Callable[[State, Floats], State]
    simultaneous: bool = False

    @cached_property
    def _batches(self) -> list[tuple[Ints, Floats]]:
        """Rows that share no link can be taken at once, with the very same result as one after another."""
        level_of_link, levels = np.zeros(self.matrix.shape[1], int), np.zeros(len(self.matrix), int)
        for number, row in enumerate(() if self.simultaneous else self.matrix != 0):
            levels[number] = level_of_link[row] = level_of_link[row].max(initial=0) + 1
        batches = (np.flatnonzero(levels == each) for each in np.unique(levels))
        return [(rows, self.matrix[rows]) for rows in batches]

    def sweep(self, state: State, iteration: int) -> Iterator[Correction]:
        allowed = _EARLY_OVERSHOOT if iteration < _EARLY_ITERATIONS else _OVERSHOOT
        for rows, matrix in self._batches:
            force = self.force(state)
            residual = matrix @ force + self.offsets[rows]
            plain = -residual / (np.abs(matrix) @ self.stiffness(state))
            noise = 1e-13 * (np.abs(matrix) @ np.abs(force)) * np.abs(plain)
            share = np.ones(len(rows))
            while True:
                after = self.move(state, (share * plain) @ matrix)
                left = matrix @ self.force(after) + self.offsets[rows]
                excess = plain * (left + allowed * residual) - noise
                too_far = ~(np.full_like(excess, excess.sum()) <= 0) if self.simultaneous else ~(excess <= 0)
                if not (too_far := too_far & (share > _LEAST_SHARE)).any():
                    break
                share[too_far] /= 2
            yield Correction(rows, state, after, plain, share)
            state = after


def in_order(corrections: list[Correction]) -> Iterator[tuple[int, Correction, float, float]]:
    """Each row, with its correction, its plain step and the share of that which was taken."""
    places = [(int(row), each, i) for each in corrections for i, row in enumerate(each.rows)]
    for row, correction, place in sorted(places, key=lambda entry: entry[0]):
        yield row, correction, float(correction.plain[place]), float(correction.share[place])


def applied(corrections: list[Correction], count: int) -> Floats:
    steps = np.zeros(count)
    for each in corrections:
        steps[each.rows] = each.plain * each.share
    return steps
