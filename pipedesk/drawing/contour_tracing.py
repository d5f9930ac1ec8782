"""Contour lines and the bands between them, traced for the part of the world that is in view."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.value_classes import Scale
from pipedesk.drawing.viewport import Viewport
from pipedesk.model.arrays.numbering import Floats, Ints, Mask

if TYPE_CHECKING:
    from pipedesk.drawing.contour_surface import Surface

_CELLS = 6.5, 8.5  # pixels: the least and the greatest. The longer the pipes, the less detail there is
_SMOOTHING = 6.5  # pixels; enough to round off the triangles' corners
_STRETCH = 0.7  # of the outline's reach: how far a dragged node may go before the surface is made again
_OVERSCAN = 120.0  # pixels beyond the view, so that a small pan shows no bare edge


class Strokes(NamedTuple):
    """Polylines end to end; each begins at one of `offsets`, and the last offset is the total."""

    points: Floats
    offsets: Ints

    @classmethod
    def joining(cls, lines: list[Floats]) -> "Strokes":
        return cls(np.concatenate([np.empty((0, 2)), *lines]), np.cumsum([0, *map(len, lines)]))


@dataclass(frozen=True, eq=False)
class Contours:
    scale: Scale
    outline: Strokes
    bands: list[Strokes]  # one for each class of the scale
    lines: list[Strokes]  # one for each limit

    @cached_property
    def all_lines(self) -> Strokes:
        lines = [Strokes.joining([]), *self.lines]
        lengths = np.concatenate([[0], *(each.offsets[1:] - each.offsets[:-1] for each in lines)])
        return Strokes(np.concatenate([each.points for each in lines]), np.cumsum(lengths))


class ContourTracer:
    """Keeps its surface for as long as the drawing keeps its shape. Use each from a single thread."""

    def __init__(self) -> None:
        self._surface: Surface | None = None

    def trace(
        self,
        geometry: Geometry,
        values: Floats,
        shut: Mask,
        scale: Scale,
        view: Viewport,
        moving: bool = False,
    ) -> Contours | None:
        """None if no solved link is in view. While nodes are `moving`, a near enough surface will do."""
        # scipy's geometry takes a third of a second to import, which is better spent off the UI thread.
        import contourpy
        from scipy.ndimage import gaussian_filter

        from pipedesk.drawing.contour_surface import Surface

        links = np.isfinite(geometry.topology.drop(values)) & ~shut
        if not geometry.link_length[links].any():
            return None
        distance = self._surface.distance_from(geometry, links) if self._surface else math.inf
        if self._surface is None or distance > (_STRETCH if moving else 0):
            self._surface, distance = Surface(geometry, links, self._surface), 0
        seen, covered = view.box(_OVERSCAN), self._surface.box
        left, bottom = max(seen[0], covered[0]), max(seen[1], covered[1])
        right, top = min(seen[2], covered[2]), min(seen[3], covered[3])
        if left >= right or bottom >= top:
            return None
        cell = min(max(geometry.typical_length * view.scale / 4, _CELLS[0]), _CELLS[1])
        rows, columns = (max(8, round(span * view.scale / cell)) for span in (top - bottom, right - left))
        xs, ys, grid = self._surface.on_grid(
            values, (left, bottom, right, top), (rows, columns), geometry if distance else None
        )
        grid = gaussian_filter(grid, _SMOOTHING / cell, mode="nearest")
        tracer = contourpy.contour_generator(
            xs, ys, grid, line_type="ChunkCombinedOffset", fill_type="ChunkCombinedOffset"
        )
        # Just off the round number, so that a level surface at that very value is not traced as noise.
        levels = scale.si_limits - 1e-9 * (1 + np.abs(scale.si_limits))
        bands = [_strokes(tracer.filled(*pair)) for pair in pairwise([-np.inf, *levels, np.inf])]
        lines = [_strokes(tracer.lines(level)) for level in levels]
        return Contours(scale, Strokes.joining(self._surface.outline), bands, lines)


def _strokes(traced: object) -> Strokes:
    assert isinstance(traced, tuple)
    (points,), (offsets,) = traced
    return Strokes.joining([]) if points is None else Strokes(points, offsets.astype(np.intp))
