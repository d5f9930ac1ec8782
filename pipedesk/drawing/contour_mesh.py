"""Interpolates from scattered points to a grid, over their Delaunay triangles.

Along a row of the grid, the value runs straight from one side of a triangle to the next. So it is enough to
know where the rows cross the sides, and that takes a tenth of the time of finding each cell's triangle.
"""

from copy import copy
from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay

from pipedesk.model.arrays.numbering import Floats, Ints, runs


class _Crossings(NamedTuple):
    """Of the rows of a grid with the sides. Places are measured along the rows laid end to end."""

    xs: Floats
    ys: Floats
    cells: Floats  # their places
    places: Floats
    below: Ints  # the ends of each side
    above: Ints
    share: Floats  # of the way from the one to the other


class Mesh:
    def __init__(self, points: Floats) -> None:
        self.points = points
        firsts, self._tos = Delaunay(points).vertex_neighbor_vertices
        self._froms = np.repeat(np.arange(len(points)), np.diff(firsts))
        self._last: _Crossings | None = None

    def shifted(self, shifts: Floats) -> "Mesh":
        """The same triangles on moved points. One that turns over only blurs the values just there."""
        moved = copy(self)
        moved.points, moved._last = self.points + shifts, None
        return moved

    def on_grid(self, values: Floats, xs: Floats, ys: Floats) -> Floats:
        """A row for each of `ys`, which must rise. The grid must lie among the points."""
        last = self._last
        if not (last and np.array_equal(last.xs, xs) and np.array_equal(last.ys, ys)):
            last = self._last = self._crossings(xs, ys)
        crossing = values[last.below] + last.share * (values[last.above] - values[last.below])
        return np.asarray(np.interp(last.cells, last.places, crossing))

    def _crossings(self, xs: Floats, ys: Floats) -> _Crossings:
        x, y = self.points.T
        next_row = np.searchsorted(ys, y)
        # Each side is listed both ways. Going down, it crosses no row.
        side, step = runs(np.maximum(next_row[self._tos] - next_row[self._froms], 0))
        below, above = self._froms[side], self._tos[side].astype(np.intp)
        row = next_row[below] + step
        share = (ys[row] - y[below]) / (y[above] - y[below])
        row_starts = 2 * np.ptp(x) * np.arange(len(ys))
        places = row_starts[row] + x[below] + share * (x[above] - x[below])
        order = np.argsort(places)
        cells = row_starts[:, np.newaxis] + xs
        return _Crossings(xs, ys, cells, places[order], below[order], above[order], share[order])
