"""Where the mouse is, in the terms that a tool needs."""

import math
from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import Qt

from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.symbols import SYMBOL_RADIUS
from pipedesk.drawing.viewport import Viewport
from pipedesk.model.elements import Element, Pipe, Point
from pipedesk.model.shaping import Spot

_LINK_REACH = 6.0  # pixels
_DRAG_THRESHOLD = 4.0  # pixels; a hand shakes this much in a click


@dataclass(frozen=True)
class Pointer:
    screen: Point
    modifiers: Qt.KeyboardModifier
    geometry: Geometry
    view: Viewport

    @property
    def world(self) -> Point:
        return self.view.to_world(*self.screen)

    @property
    def shift(self) -> bool:
        return bool(self.modifiers & Qt.KeyboardModifier.ShiftModifier)

    @property
    def adding(self) -> bool:
        """Whether a click should add to the selection."""
        return self.shift or bool(self.modifiers & Qt.KeyboardModifier.ControlModifier)

    def has_left(self, start: "Pointer") -> bool:
        return math.dist(self.screen, start.screen) > _DRAG_THRESHOLD

    def rounded(self, point: Point) -> Point:
        """To the round number that a pixel can tell, so that coordinates do not fill up with digits."""
        digits = math.ceil(math.log10(self.view.scale))
        return round(point[0], digits), round(point[1], digits)

    def offset_from(self, origin: Point) -> Point:
        """With Shift held, along the nearest multiple of 45°."""
        dx, dy = self.world[0] - origin[0], self.world[1] - origin[1]
        if self.shift:
            angle = round(math.atan2(dy, dx) / (math.pi / 4)) * math.pi / 4
            along = dx * math.cos(angle) + dy * math.sin(angle)
            dx, dy = along * math.cos(angle), along * math.sin(angle)
        return self.rounded((dx, dy))

    @cached_property
    def _under(self) -> tuple[Element, Point] | None:
        geometry, scale = self.geometry, self.view.scale
        network = geometry.network
        # Where nodes crowd, they must leave some of the pipe between them to be picked.
        node_reach = min(SYMBOL_RADIUS / scale, max(geometry.typical_length / 4, 4 / scale))
        if (node := geometry.node_near(self.world, node_reach)) is not None:
            return network.nodes[node], network.nodes[node].point
        if found := geometry.link_near(self.world, SYMBOL_RADIUS / scale):
            link, foot = network.links[found[0]], found[1]
            if not isinstance(link, Pipe) or math.dist(foot, self.world) * scale <= _LINK_REACH:
                return link, foot
        return None

    @property
    def element(self) -> Element | None:
        return self._under[0] if self._under else None

    def spot(self, origin: Point | None = None) -> Spot:
        """Where a click would put something. `origin` is the start of the link being drawn."""
        if self._under:
            element, point = self._under
            if isinstance(element, Pipe):
                return Spot(point, pipe=element.id)
            if element is self.geometry.network.nodes.get(element.id):
                return Spot(point, node=element.id)
        if origin is None or not self.shift:
            return Spot(self.rounded(self.world))
        dx, dy = self.offset_from(origin)
        return Spot((origin[0] + dx, origin[1] + dy))
