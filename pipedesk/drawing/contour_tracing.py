"""Contour lines, traced for the part of the world that is in view."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pipedesk.drawing.contour_footprint import Footprint, sampled
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.value_classes import Scale
from pipedesk.drawing.viewport import Box, Viewport
from pipedesk.model.arrays.numbering import Floats, Ints, Mask

if TYPE_CHECKING:
    from pipedesk.drawing.contour_surface import Surface

_CELLS = 6.5, 8.5  # pixels: the least and the greatest. The longer the pipes, the less detail there is
_SMOOTHING = 0.9  # cells; enough to round off the triangles' corners
_STRETCH = 0.7  # of the footprint's reach: how far a dragged node may go before the surface is made again
_OVERSCAN = 120.0  # pixels beyond the view, so that a small pan shows no bare edge


class Strokes(NamedTuple):
    """Polylines end to end; each begins at one of `offsets`, and the last offset is the total."""

    points: Floats
    offsets: Ints
    levels: Ints  # of each, as its place among the scale's limits


@dataclass(frozen=True, eq=False)
class Contours:
    scale: Scale
    footprint: Footprint
    whole: Strokes  # as traced, which is also where they must not be shown
    strength: Floats  # at each of those points: 1 by the pipes, fading to 0

    def without(self, points: Mask) -> "Contours":
        return replace(self, strength=np.where(points, 0.0, self.strength))

    def stretches(self, above: float, up_to: float = math.inf) -> Strokes:
        """The parts of the lines whose strength is in this range."""
        points, offsets, levels = self.whole
        onward = np.zeros(len(points), bool)  # whether the step from each point to the next is kept
        steps = np.minimum(self.strength[:-1], self.strength[1:])
        onward[:-1] = (steps > above) & (steps <= up_to)
        onward[offsets[1:] - 1] = False
        arrived = np.roll(onward, 1)
        kept = np.flatnonzero(onward | arrived)
        starts = np.flatnonzero(~arrived[kept])
        line = np.searchsorted(offsets, kept[starts], side="right") - 1
        return Strokes(points[kept], np.append(starts, len(kept)), levels[line])


class ContourTracer:
    """Keeps its surface for as long as the drawing keeps its shape. Use each from a single thread."""

    def __init__(self) -> None:
        self._surface: Surface | None = None

    def prepare(self, geometry: Geometry, jumps: Mask, view: Viewport) -> None:
        """Do ahead what needs no values, on the guess that water still reaches every link."""
        if self._surface and self._surface.has_every_link and geometry.link_length[~jumps].any():
            surface = self._surface_for(geometry, ~jumps, jumps, moving=False)[0]
            if grid := _grid_over(surface.footprint.box, geometry, view):
                surface.clearance(*grid)

    def trace(
        self,
        geometry: Geometry,
        values: Floats,
        jumps: Mask,
        scale: Scale,
        view: Viewport,
        moving: bool = False,
    ) -> Contours | None:
        """None if no solved link is in view. While nodes are `moving`, a near enough surface will do.

        No contour runs across the links that have `jumps`.
        """
        from scipy.ndimage import gaussian_filter

        links = np.isfinite(geometry.topology.drop(values)) & ~jumps
        if not geometry.link_length[links].any():
            return None
        surface, is_stretched = self._surface_for(geometry, links, jumps, moving)
        if not (grid := _grid_over(surface.footprint.box, geometry, view)):
            return None
        xs, ys, heights = surface.on_grid(values, *grid, geometry if is_stretched else None)
        lines = _lines(xs, ys, gaussian_filter(heights, _SMOOTHING, mode="nearest"), scale)
        clear = sampled(surface.clearance(*grid), grid[0], lines.points)
        return Contours(scale, surface.footprint, lines, clear * surface.footprint.strength_at(lines.points))

    def _surface_for(
        self, geometry: Geometry, links: Mask, jumps: Mask, moving: bool
    ) -> tuple["Surface", bool]:
        """And whether the nodes have moved since it was made."""
        from pipedesk.drawing.contour_surface import Surface

        distance = self._surface.distance_from(geometry, links, jumps) if self._surface else math.inf
        if self._surface is None or distance > (_STRETCH if moving else 0):
            self._surface, distance = Surface(geometry, links, jumps, self._surface), 0
        return self._surface, distance > 0


def _grid_over(covered: Box, geometry: Geometry, view: Viewport) -> tuple[Box, tuple[int, int]] | None:
    """The part that is in view, and how many rows and columns to give it."""
    seen = view.box(_OVERSCAN)
    left, bottom = max(seen[0], covered[0]), max(seen[1], covered[1])
    right, top = min(seen[2], covered[2]), min(seen[3], covered[3])
    if left >= right or bottom >= top:
        return None
    cell = min(max(geometry.typical_length * view.scale / 4, _CELLS[0]), _CELLS[1])
    rows, columns = (max(8, round(span * view.scale / cell)) for span in (top - bottom, right - left))
    return (left, bottom, right, top), (rows, columns)


def _lines(xs: Floats, ys: Floats, heights: Floats, scale: Scale) -> Strokes:
    import contourpy

    # Just off the round number, so that a level surface at that very value is not traced as noise.
    levels = scale.si_limits - 1e-9 * (1 + np.abs(scale.si_limits))
    by_level = contourpy.contour_generator(xs, ys, heights, line_type="Separate").multi_lines(levels)
    lines = [np.asarray(line) for some in by_level for line in some]
    return Strokes(
        np.concatenate([np.empty((0, 2)), *lines]),
        np.cumsum([0, *map(len, lines)]),
        np.repeat(np.arange(len(levels)), list(map(len, by_level))),
    )
