"""Where the symbols of pumps and valves go: halfway along, unless another symbol would hide them there."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.symbols import SYMBOL_RADIUS
from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.elements.pump import Pump
from pipedesk.model.record import Point

_MOST_TO_PART = 60  # with more in view, there is no room to part them
_SMALL = 0.42
_TURNS = np.radians([90, -90, 45, -45, 135, -135, 0, 180])


class SymbolPlaces(NamedTuple):
    places: Ints  # among the links in view
    points: Floats
    sizes: Floats

    def link_at(self, seen: Projection, point: Point) -> int | None:
        """The number of the link whose symbol has been moved aside to this point of the screen."""
        is_aside = (self.points != seen.middles[self.places]).any(axis=1)
        hits = self.places[is_aside & (np.hypot(*(self.points - point).T) <= SYMBOL_RADIUS * self.sizes)]
        return int(seen.links[hits[0]]) if hits.size else None


def symbol_places(geometry: Geometry, seen: Projection) -> SymbolPlaces:
    places = np.flatnonzero(geometry.has_symbol[seen.links])
    points = seen.middles[places]
    # From far off, valves would bury the pipes. They are drawn small, and stay where they are.
    is_small = seen.is_far & ~geometry.network.link_columns.are(Pump)[seen.links[places]]
    placed = SymbolPlaces(places, points, np.where(is_small, _SMALL, seen.symbol_size))
    if not 0 < (~is_small).sum() <= _MOST_TO_PART:
        return placed
    apart = 2.1 * SYMBOL_RADIUS * seen.symbol_size
    taken = seen.points.compress(~geometry.is_junction[seen.nodes], axis=0).view(np.complex128).ravel()
    at = points.view(np.complex128).ravel()
    for number in np.flatnonzero(~is_small).tolist():
        dx, dy = seen.directions[places[number]].tolist()
        if taken.size and np.abs(taken - at[number]).min() < 0.85 * apart:
            at[number] = _aside(at[number], math.atan2(dy, dx), taken, apart)
        taken = np.append(taken, at[number])
    return placed


def _aside(at: complex, heading: float, taken: NDArray[np.complex128], apart: float) -> complex:
    """The nearest free place: best to one side, since further along it would seem to be on the next pipe."""
    tries = at + np.outer(apart * np.array([0.5, 1.15, 2.2]), np.exp(1j * (heading + _TURNS))).ravel()
    free = tries[np.abs(tries[:, np.newaxis] - taken).min(axis=1) >= apart]
    return complex(free[0]) if free.size else at
