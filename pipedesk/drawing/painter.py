"""Paints a scene: contours at the back, then halos, pipes, nodes, symbols and labels."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from pipedesk.drawing.batches import draw_crowd, draw_dots, draw_lines, pen, translucent
from pipedesk.drawing.contour_labels import label_contours
from pipedesk.drawing.contour_painting import paint_lines
from pipedesk.drawing.contour_tracing import Contours
from pipedesk.drawing.geometry import across
from pipedesk.drawing.label_writing import write_labels
from pipedesk.drawing.labels import Labeller, Layout
from pipedesk.drawing.link_painting import link_widths, paint_link_symbols, paint_pipes
from pipedesk.drawing.node_painting import paint_junctions, paint_node_symbols, paint_trouble
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.symbol_places import SymbolPlaces, symbol_places
from pipedesk.drawing.symbols import SYMBOL_RADIUS
from pipedesk.drawing.viewport import Viewport
from pipedesk.model.arrays.numbering import Mask
from pipedesk.model.elements.base import Selection

_MOST_HALOS = 1000  # in a dense picture
_LEAST_HALO = 9.0  # pixels across
_LOST_BELOW, _RING = 14.0, 15.0  # pixels: a selection smaller than the first gets a ring of this radius

Overlay = Callable[["ScenePainter"], None]


class Marks(NamedTuple):
    """What is picked out in a picture."""

    failing: Selection = Selection()
    selection: Selection = Selection()
    focus: Selection = Selection()
    overlays: Sequence[Overlay] = ()


_NO_MARKS = Marks()


class ScenePainter:
    def __init__(self, painter: QPainter, scene: Scene, view: Viewport, palette: Palette) -> None:
        self.painter, self.scene, self.palette = painter, scene, palette
        self.seen = Projection.of(scene.geometry, view)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    @cached_property
    def symbols(self) -> SymbolPlaces:
        return symbol_places(self.scene.geometry, self.seen)

    def paint(
        self,
        contours: Contours | None = None,
        marks: Marks = _NO_MARKS,
        earlier: Layout | None = None,
        moving: bool = False,
    ) -> Labeller:
        """All but the contours' tint, which goes under it. The `layout` may be passed back as `earlier`."""
        scene, view, palette = self.scene, self.seen.view, self.palette
        labeller = Labeller(self.painter.font(), scene, self.seen, palette, self.symbols)
        labeller.place_notes()
        labeller.place_labels(earlier, moving)
        if contours:
            label_contours(labeller, contours)
            # The lines break for the labels, as on a map.
            contours = contours.without(labeller.space.has_label(view.to_screen(contours.whole.points)))
            paint_lines(self.painter, view, contours, palette, scene.has_plan)
        self._paint_network(*marks)
        write_labels(self.painter, labeller.placed, labeller.fonts, palette, scene.has_plan)
        return labeller

    def _paint_network(
        self, failing: Selection, selection: Selection, focus: Selection, overlays: Sequence[Overlay]
    ) -> None:
        _, scene, seen, palette = tools = self.painter, self.scene, self.seen, self.palette
        if focus:
            self.highlight(focus, 0.6, palette.focus)
        if selection:
            self.highlight(selection, 0.75)
        failing_nodes, failing_links = scene.geometry.masks(failing)
        if failing.links and scene.appearance.coloured:
            self._case_in_red(failing_links)
        paint_pipes(*tools, failing_links)
        paint_junctions(*tools)
        paint_link_symbols(*tools, self.symbols)
        paint_node_symbols(*tools)
        paint_trouble(*tools, failing_nodes)
        if selection and seen.is_far:
            self._ring_if_lost(selection)
        for overlay in overlays:
            overlay(self)

    def highlight(self, selection: Selection, strength: float, colour_name: str | None = None) -> None:
        seen, geometry = self.seen, self.scene.geometry
        nodes, links = geometry.masks(selection)
        colour = translucent(colour_name or self.palette.selection, strength)
        large = ~geometry.is_junction[seen.nodes]
        lines = seen.lines.compress(links[seen.line_link], axis=0)
        dots = seen.points.compress(nodes[seen.nodes] & ~large, axis=0)
        if seen.dense and len(lines) + len(dots) > _MOST_HALOS:
            dots = np.concatenate([dots, (lines[:, 0] + lines[:, 1]) / 2])
            draw_crowd(self.painter, dots, np.zeros(len(dots), np.intp), [colour], seen.node_radius + 2)
        else:
            draw_lines(self.painter, lines, pen(colour, max(2 * seen.line_width + 6, _LEAST_HALO)))
            draw_dots(self.painter, dots, colour, seen.node_radius + 6)
        marked = self.symbols.points[(links & ~geometry.is_pipe)[seen.links[self.symbols.places]]]
        for points in seen.points.compress(nodes[seen.nodes] & large, axis=0), marked:
            draw_dots(self.painter, points, colour, 1.65 * SYMBOL_RADIUS * seen.symbol_size)

    def _case_in_red(self, links: Mask) -> None:
        """Rails along each pipe, which leave it its own colour."""
        seen, (weights, widths) = self.seen, link_widths(self.scene, self.seen)
        chosen = links[seen.line_link]
        lines, widths = seen.lines[chosen], widths[weights[seen.line_link[chosen]]]
        sideways = across(lines) * (widths / 2 + (1.0 if seen.is_far else 2.2))[:, np.newaxis]
        rail = pen(self.palette.alarm, 1.0 if seen.dense else 1.6)
        for side in -1, 1:
            draw_lines(self.painter, lines + side * sideways[:, np.newaxis], rail)

    def _ring_if_lost(self, selection: Selection) -> None:
        box = self.scene.geometry.bounds(selection)
        if box and math.dist(box[:2], box[2:]) * self.seen.view.scale < _LOST_BELOW:
            middle = self.seen.view.point_to_screen(((box[0] + box[2]) / 2, (box[1] + box[3]) / 2))
            self.painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, width in (self.palette.ink, 4.5), (self.palette.selection, 2.5):
                self.painter.setPen(pen(colour, width))
                self.painter.drawEllipse(QPointF(*middle), _RING, _RING)
