"""Where the mouse is, in the terms that a tool needs."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFont, QFontMetricsF

from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.label_fonts import LABEL_SIZE
from pipedesk.drawing.label_writing import Placed
from pipedesk.drawing.labels import note_box
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.symbol_places import symbol_places
from pipedesk.drawing.symbols import SYMBOL_RADIUS
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.canvas.overlays import grid_step
from pipedesk.model.edits.spots import Spot
from pipedesk.model.elements import Element, Node, Pipe, Point
from pipedesk.model.elements.base import Link, Selection
from pipedesk.model.isometric import Place

_LINK_REACH = 6.0  # pixels
_SAME_SPOT = 5.0  # pixels
_ANGLE_REACH = 3.0  # pixels to the side of a line at a multiple of 45°
_DRAG_THRESHOLD = 4.0  # pixels; a hand shakes this much in a click


class Snaps(NamedTuple):
    """What the pointer snaps to. Holding Alt turns them all off."""

    nodes: bool = True
    pipes: bool = True
    grid: bool = False
    angles: bool = True


def note_metrics() -> QFontMetricsF:
    font = QFont()
    font.setPixelSize(LABEL_SIZE)
    return QFontMetricsF(font)


@dataclass(frozen=True)
class Pointer:
    screen: Point
    modifiers: Qt.KeyboardModifier
    geometry: Geometry
    view: Viewport
    chosen_snaps: Snaps = Snaps()  # noqa: RUF009  (immutable)
    labels: Sequence[Placed] = ()  # as they were last painted
    selection: Selection = Selection()  # noqa: RUF009  (immutable)

    @property
    def world(self) -> Point:
        return self.view.to_world(*self.screen)

    @property
    def shift(self) -> bool:
        return bool(self.modifiers & Qt.KeyboardModifier.ShiftModifier)

    @property
    def control(self) -> bool:
        return bool(self.modifiers & Qt.KeyboardModifier.ControlModifier)

    @property
    def adding(self) -> bool:
        """Whether a click should add to the selection."""
        return self.shift or self.control

    @property
    def snaps(self) -> Snaps:
        free = self.modifiers & Qt.KeyboardModifier.AltModifier
        return Snaps(False, False, False, False) if free else self.chosen_snaps

    def has_left(self, start: "Pointer") -> bool:
        return math.dist(self.screen, start.screen) > _DRAG_THRESHOLD

    def rounded(self, point: Point) -> Point:
        """Rounded to about one pixel, so that coordinates do not fill up with digits."""
        digits = math.ceil(math.log10(self.view.scale))
        return round(point[0], digits), round(point[1], digits)

    def offset_from(self, origin: Point) -> Point:
        """With Shift held, along the nearest multiple of 45°."""
        offset = self.world[0] - origin[0], self.world[1] - origin[1]
        return self.rounded(_at_45(offset) if self.shift else offset)

    def on_grid(self, point: Point) -> Point:
        step = grid_step(self.view, self.geometry.network.settings.shown_units)
        x, y = (float(f"{round(value / step) * step:.14g}") for value in point)
        return x, y

    @cached_property
    def level_in_hand(self) -> float | None:
        """That of what is selected alone. Where storeys overlap, the pointer keeps to that one."""
        nodes, links = self.selection
        network = self.geometry.network
        if len(nodes) + len(links) != 1:
            return None
        link = network.links.get(min(links, default=""))
        node = network.nodes.get(link.to_node if link else min(nodes, default=""))
        return node.pipe_level if node else None

    def movement(self, start: "Pointer", held: Node) -> Place:
        """How far a drag from `start` takes this node."""
        dx, dy = self.offset_from(start.world)
        if self.snaps.grid and not self.shift:
            x, y = self.on_grid((held.x + dx, held.y + dy))
            dx, dy = x - held.x, y - held.y
        return dx, dy, 0.0

    def in_plan(self, offset: Point) -> Point:
        """The level movement that looks like this one."""
        return self.rounded(offset)

    def heading_from(self, origin: Spot) -> Place:
        """The unit vector of a level line that is drawn towards the pointer."""
        x, y = self.spot(origin).point
        angle = math.atan2(y - origin.point[1], x - origin.point[0])
        return math.cos(angle), math.sin(angle), 0.0

    def ground(self, origin: Point | None = None) -> Point:
        """The point that is meant, whatever is under it. `origin` is the start of the line being drawn."""
        if self.snaps.grid and not (origin and self.shift):
            return self.on_grid(self.world)
        if origin:
            offset = self.world[0] - origin[0], self.world[1] - origin[1]
            aside = math.dist(offset, _at_45(offset)) * self.view.scale
            if self.shift or (self.snaps.angles and aside <= _ANGLE_REACH):
                dx, dy = self.rounded(_at_45(offset))
                return origin[0] + dx, origin[1] + dy
        return self.rounded(self.world)

    @property
    def element(self) -> Element | None:
        return self._under[0] if self._under else None

    @cached_property
    def label(self) -> Placed | None:
        """The element's label that is here, if no element is."""
        here = (each for each in self.labels if each.owner and each.covers(self.screen))
        return None if self.element else next(here, None)

    @property
    def meant(self) -> Element | None:
        """The element that is here, or whose label is."""
        if self.label and self.label.owner:
            (is_node, key), network = self.label.owner, self.geometry.network
            return network.nodes.get(key) if is_node else network.links.get(key)
        return self.element

    @cached_property
    def note(self) -> int | None:
        """The number of the note that is here, if no element is."""
        notes = self.geometry.notes
        if self.element or not notes:
            return None
        metrics, at = note_metrics(), QPointF(*self.screen)
        reach = 2 * LABEL_SIZE / self.view.scale
        for number, note in reversed(list(enumerate(notes))):
            near = abs(note.y - self.world[1]) < reach
            if near and note_box(note, self.view, metrics).adjusted(-3, -3, 3, 3).contains(at):
                return number
        return None

    def spot(self, origin: Spot | None = None, nodes: Iterable[str] = (), links: Iterable[str] = ()) -> Spot:
        """Where a click would put something, as if `nodes` and `links` were not there."""
        if self.snaps.nodes and (node := self._node(nodes)):
            return self.spot_on(node)
        if self.snaps.pipes and (found := self._link(links)) and isinstance(found[0], Pipe):
            return self.spot_along(found[0], found[1], origin)
        return self.open_spot(origin)

    def spot_on(self, node: Node) -> Spot:
        return Spot(node.point, node=node.id)

    def spot_along(self, link: Link, foot: Point, origin: Spot | None = None) -> Spot:
        """`foot` is a point of it on the drawing."""
        return Spot(foot, pipe=link.id)

    def open_spot(self, origin: Spot | None = None, level_only: bool = False) -> Spot:
        """As `ground`. A line may climb in the isometric view, unless it is to be `level_only`."""
        return Spot(self.ground(origin.point if origin else None))

    def joined(self, spot: Spot, reach: float = math.inf) -> Spot:
        """A spot beside a node or on a pipe would look joined to it, so it is joined, if within `reach`."""
        found = replace(self, screen=self.view.point_to_screen(spot.point)).spot()
        is_near = math.dist(found.point, spot.point) <= min(reach, _SAME_SPOT / self.view.scale)
        return found if is_near and (found.node or found.pipe) else spot

    @cached_property
    def _under(self) -> tuple[Element, Point] | None:
        seen = Projection.of(self.geometry, self.view)
        if (moved_aside := symbol_places(self.geometry, seen).link_at(seen, self.screen)) is not None:
            return self.geometry.links[moved_aside], self.world
        return (node, self.world) if (node := self._node(())) else self._link(())

    def _node(self, ignored: Iterable[str]) -> Node | None:
        geometry, scale = self.geometry, self.view.scale
        # Where nodes crowd, they must leave some of the pipe between them to be picked.
        reach = min(SYMBOL_RADIUS / scale, max(geometry.typical_length / 4, 4 / scale))
        key = geometry.node_near(self.world, reach, ignored, self.level_in_hand)
        return None if key is None else geometry.network.nodes[key]

    def _link(self, ignored: Iterable[str]) -> tuple[Link, Point] | None:
        scale = self.view.scale
        if found := self.geometry.link_near(self.world, SYMBOL_RADIUS / scale, ignored, self.level_in_hand):
            link, foot = self.geometry.network.links[found[0]], found[1]
            if not isinstance(link, Pipe) or math.dist(foot, self.world) * scale <= _LINK_REACH:
                return link, foot
        return None


def _at_45(offset: Point) -> Point:
    dx, dy = offset
    angle = round(math.atan2(dy, dx) / (math.pi / 4)) * math.pi / 4
    along = dx * math.cos(angle) + dy * math.sin(angle)
    return along * math.cos(angle), along * math.sin(angle)
