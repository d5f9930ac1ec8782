"""A geometry as it falls on the screen: what is in view, where, and how large to draw it."""

import numpy as np

from pipedesk.drawing.crossings import broken_where_crossed
from pipedesk.drawing.geometry import Geometry, clipped, within
from pipedesk.drawing.viewport import Viewport
from pipedesk.model.arrays.numbering import Floats, Ints, Mask

_MARGIN = 30.0  # pixels: a symbol just outside the view still shows its edge
_DENSE_BELOW, _FAR_BELOW = 24.0, 12.0  # pixels to a typical link
_MANY_LINES = 600


class Projection:
    @classmethod
    def of(cls, geometry: Geometry, view: Viewport) -> "Projection":
        """Reuses the last projection if nothing has moved. Nothing may write to its arrays."""
        last = geometry.of_the_shape.get("projection")
        if not (isinstance(last, cls) and last.view == view):
            last = geometry.of_the_shape["projection"] = cls(geometry, view)
        return last

    def __init__(self, geometry: Geometry, view: Viewport) -> None:
        self.view = view
        box = view.box(_MARGIN)
        self.nodes: Ints = np.flatnonzero(within(geometry.points, box))
        self.points = view.to_screen(geometry.points.take(self.nodes, axis=0))

        legs = np.flatnonzero(geometry.legs_overlapping(box))
        self.line_link: Ints = geometry.leg_link[legs]
        # Qt computes every dash of a line, even those far off the screen, so lines are clipped.
        frame = -_MARGIN, -_MARGIN, view.width + _MARGIN, view.height + _MARGIN
        self.lines = view.to_screen(geometry.legs.take(legs, axis=0))
        inside = within(self.lines, frame)
        straying = np.flatnonzero(~(inside[:, 0] & inside[:, 1]))
        self.lines[straying] = clipped(self.lines[straying], frame)

        # Each link is marked halfway along the part of its main leg that is in view.
        main = geometry.main_leg[self.line_link] == legs
        if geometry.is_isometric:
            main = self._break_at_crossings(geometry, legs, main)
        starts, ends = self.lines.compress(main, axis=0).transpose(1, 0, 2)
        spans = ends - starts
        self.links: Ints = self.line_link[main]
        self.middles: Floats = starts + spans / 2
        self.room: Floats = np.hypot(*spans.T)
        self.directions: Floats = spans / np.maximum(self.room, 1e-9)[:, np.newaxis]

        spacing = geometry.typical_length * view.scale
        self.is_far = spacing < _FAR_BELOW
        self.node_radius = 1.0 if spacing < 6 else min(max(spacing / 8, 1.7), 5.5)
        self.line_width = min(max(spacing / 11, 2.0), 3.0)
        # Qt paints hairlines and squares about twenty times as fast as other lines and shapes.
        self.dense = spacing < _DENSE_BELOW and len(legs) > _MANY_LINES
        if self.dense:
            self.line_width = 1.6 if len(legs) < 5 * _MANY_LINES else 1.0
        self.symbol_size = float(np.clip(spacing / 30, 0.7, 1.0))

    def _break_at_crossings(self, geometry: Geometry, legs: Ints, main: Mask) -> Mask:
        """Gives the longest piece of each main leg. The arrow goes there, so that it fills no gap."""
        whole = self.view.to_screen(geometry.legs[legs])
        lines, owners = broken_where_crossed(self.lines, whole, geometry.leg_levels[legs])
        order = np.lexsort((-np.hypot(*(lines[:, 1] - lines[:, 0]).T), owners))
        owners = owners[order]
        self.lines, self.line_link = lines[order], self.line_link[owners]
        longest: Mask = main[owners] & (np.diff(owners, prepend=-1) > 0)
        return longest
