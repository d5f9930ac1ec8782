"""Paints a scene: contours at the back, then links, nodes and labels."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtGui import QPainter

from pipedesk.drawing import symbols
from pipedesk.drawing.batches import (
    draw_crowd,
    draw_dots,
    draw_dots_by_class,
    draw_lines,
    draw_specks,
    fill_polygons,
    pen,
    pipe_pen,
    sorted_out,
    translucent,
)
from pipedesk.drawing.contour_labels import label_contours
from pipedesk.drawing.contour_painting import paint_lines
from pipedesk.drawing.contour_tracing import Contours
from pipedesk.drawing.labels import Labeller, Layout
from pipedesk.drawing.palette import Palette, Ramp
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.value_classes import Scale
from pipedesk.drawing.viewport import Viewport
from pipedesk.hydraulics.results import variables
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.elements import Pipe, Selection

_ROOM_FOR_ARROW = 26.0  # pixels
_ARROW = np.array([(1.0, 0.0), (-0.8, 0.75), (-0.45, 0.0), (-0.8, -0.75), (1.0, 0.0)])
_OUTLINED_FROM = 2.5  # node radius in pixels
_MOST_HALOS = 1000  # in a dense picture


class ScenePainter:
    def __init__(self, painter: QPainter, scene: Scene, view: Viewport, palette: Palette) -> None:
        self.painter, self.scene, self.palette = painter, scene, palette
        self.seen = Projection.of(scene.geometry, view)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def paint(
        self,
        contours: Contours | None = None,
        selection: Selection | None = None,
        focus: Selection | None = None,
        earlier: Layout | None = None,
        moving: bool = False,
    ) -> Layout:
        """All but the contours' tint. Returns where the labels went, to be passed back as `earlier`."""
        if contours:
            paint_lines(self.painter, self.seen.view, contours, self.palette, self.scene.has_plan)
        if focus:
            self.highlight(focus, 0.5, self.palette.focus)
        if selection:
            self.highlight(selection, 0.38)
        self._links()
        self._nodes()
        labeller = Labeller(self.painter, self.scene, self.seen, self.palette)
        labeller.place_notes()
        layout = labeller.place_labels(earlier, moving)
        labeller.write()
        if contours:
            label_contours(labeller, contours)
        return layout

    def highlight(self, selection: Selection, strength: float, colour_name: str | None = None) -> None:
        seen, geometry = self.seen, self.scene.geometry
        nodes, links = geometry.masks(selection)
        colour = translucent(colour_name or self.palette.accent, strength)
        large = ~geometry.is_junction[seen.nodes]
        lines = seen.lines.compress(links[seen.line_link], axis=0)
        dots = seen.points.compress(nodes[seen.nodes] & ~large, axis=0)
        if seen.dense and len(lines) + len(dots) > _MOST_HALOS:
            dots = np.concatenate([dots, (lines[:, 0] + lines[:, 1]) / 2])
            draw_crowd(self.painter, dots, np.zeros(len(dots), np.intp), [colour], seen.node_radius + 2)
        else:
            draw_lines(self.painter, lines, pen(colour, 2.6 * seen.line_width + 2))
            draw_dots(self.painter, dots, colour, 1.6 * seen.node_radius + 3)
        marked = seen.middles.compress((links & ~geometry.is_pipe)[seen.links], axis=0)
        for points in seen.points.compress(nodes[seen.nodes] & large, axis=0), marked:
            draw_dots(self.painter, points, colour, 1.65 * symbols.SYMBOL_RADIUS * seen.symbol_size)

    def _classes(self, scale: Scale | None, values: Floats, ramp: Ramp) -> tuple[Ints, list[str]]:
        """Each element's index in a list of colours. The last colour is for those with no value."""
        colours = [*(scale.colours(ramp) if scale else []), self.palette.soft_ink]
        classes = scale.classes(values) if scale else np.full(len(values), -1)
        classes[classes < 0] = len(colours) - 1
        return classes, colours

    def _links(self) -> None:
        scene, seen = self.scene, self.seen
        classes, colours = self._classes(scene.link_scale, scene.link_values, self.palette.link_ramp)
        live = scene.live[seen.line_link]
        idle = pen(self.palette.unsolved, 0.7 * seen.line_width)
        idle.setDashPattern([2.5, 2.5])
        draw_lines(self.painter, seen.lines.compress(~live, axis=0), idle)

        flows = scene.values(variables.FLOW)[seen.links]
        arrowed = scene.live[seen.links] & (flows != 0) & (seen.room > _ROOM_FOR_ARROW)
        arrowed &= ~scene.geometry.has_symbol[seen.links] & scene.appearance.arrows
        arrowed &= not seen.dense
        line_classes, link_classes = classes[seen.line_link], classes[seen.links]
        for width, lines, links in self._by_width(live, arrowed):
            arrows = sorted_out(self._arrows(links, flows, width), link_classes[links], len(colours))
            pipes = sorted_out(seen.lines, np.where(lines, line_classes, len(colours)), len(colours))
            for colour, own_lines, own_arrows in zip(colours, pipes, arrows, strict=True):
                draw_lines(self.painter, own_lines, pipe_pen(colour, width))
                fill_polygons(self.painter, own_arrows, colour)
        for place in np.flatnonzero(scene.geometry.has_symbol[seen.links]):
            self._link_symbol(int(place), colours[classes[seen.links[place]]])

    def _by_width(self, lines: Mask, links: Mask) -> Iterator[tuple[float, Mask, Mask]]:
        """Each width of line that is in use, with those of the lines and of the links that have it."""
        seen = self.seen
        if not self.scene.appearance.widths:
            yield seen.line_width, lines, links
            return
        weights = self.scene.geometry.weights
        for weight in np.unique(weights).tolist():
            same = weights == weight
            yield weight * seen.line_width, lines & same[seen.line_link], links & same[seen.links]

    def _arrows(self, links: Mask, flows: Floats, width: float) -> Floats:
        """The corners of each flow arrow."""
        places = np.flatnonzero(links)
        headings = self.seen.directions[places] * np.sign(flows[places])[:, np.newaxis]
        axes = np.stack([headings, headings[:, ::-1] * (-1, 1)], axis=1)
        corners: Floats = self.seen.middles[places, np.newaxis] + (2.5 + 1.7 * width) * _ARROW @ axes
        return corners

    def _link_symbol(self, place: int, colour: str) -> None:
        seen, palette = self.seen, self.palette
        link, live = self.scene.geometry.links[seen.links[place]], self.scene.live[seen.links[place]]
        ink, fill = (palette.ink, colour) if live else (palette.unsolved, palette.unsolved)
        if isinstance(link, Pipe) and link.status == "closed":
            ink = palette.soft_ink
        with symbols.placed(
            self.painter, seen.middles[place].tolist(), seen.directions[place].tolist(), seen.symbol_size
        ):
            symbols.draw(self.painter, link.symbol(), ink, fill, palette.ground)

    def _nodes(self) -> None:
        scene, seen, palette, painter = self.scene, self.seen, self.palette, self.painter
        classes, colours = self._classes(scene.node_scale, scene.node_values, palette.node_ramp)
        colours[-1] = palette.ground
        junction, radius = scene.geometry.is_junction[seen.nodes], seen.node_radius
        solved = junction & np.isfinite(scene.values(variables.HEAD))[seen.nodes]
        negative = solved & (scene.values(variables.PRESSURE_HEAD)[seen.nodes] < -1e-4)
        if radius >= _OUTLINED_FROM:
            draw_dots(painter, seen.points[negative], palette.alarm, radius + 4)
            draw_dots(painter, seen.points[negative], palette.ground, radius + 2.2)
            draw_dots(painter, seen.points[solved], palette.ink, radius + 0.2 * radius)
        points, classes = seen.points.compress(solved, axis=0), classes[seen.nodes[solved]]
        if seen.dense:
            draw_crowd(painter, points, classes, colours, radius)
        else:
            draw_dots_by_class(painter, points, classes, colours, radius)
        draw = draw_specks if seen.dense else draw_dots
        unsolved = seen.points.compress(junction & ~solved, axis=0)
        draw(painter, unsolved, palette.unsolved, 1.1 * radius)
        draw(painter, unsolved, palette.ground, 0.7 * radius)
        levels = scene.values(variables.PRESSURE_HEAD)
        for number, point in zip(seen.nodes[~junction], seen.points[~junction].tolist(), strict=True):
            node = scene.geometry.nodes[number]
            with symbols.placed(painter, point, size=seen.symbol_size):
                symbols.draw(
                    painter, node.symbol(levels[number]), palette.ink, palette.accent, palette.ground
                )
