"""The pointer in the isometric view, where one point of the screen stands for a whole line of places."""

import math
from collections.abc import Iterable

import numpy as np

from pipedesk.drawing.value_classes import round_step
from pipedesk.gui.canvas.overlays import grid_step
from pipedesk.gui.canvas.pointer_snapping import Pointer
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.edits.add_move_delete import leg_at
from pipedesk.model.edits.spots import Spot, spot_in_space
from pipedesk.model.elements import Link, Node, Point
from pipedesk.model.isometric import DIRECTIONS, SAME_PLACE, Place, course, on_level, place_of, projected

_LEAST_STEP = 5.0  # pixels between the round lengths that a line may have
_IN_LINE = 6.0  # pixels, within which a line stops level with a node, or abreast of it
_AXIS_REACH, _AXIS_SPREAD = 6.0, 0.2  # a drag keeps to an axis within so many pixels, or this slope
_MEETING_REACH = 16.0  # pixels along a pipe to where an axis meets it


class IsometricPointer(Pointer):
    def spot_on(self, node: Node) -> Spot:
        return Spot.at(place_of(self.geometry.network, node))._replace(node=node.id)

    def spot_along(self, link: Link, foot: Point, origin: Spot | None = None) -> Spot:
        """Square with `origin` if that is near, and else a round distance from the start of its leg."""
        corners = course(self.geometry.network, link)
        leg = leg_at(list(map(projected, corners)), foot)
        start, end = corners[leg : leg + 2]
        length, seen_length = math.dist(start, end), math.dist(projected(start), projected(end))
        if seen_length < SAME_PLACE:
            return Spot.at(start)._replace(pipe=link.id)
        direction = np.subtract(end, start) / length
        along = length * math.dist(projected(start), foot) / seen_length
        square = float(np.subtract(origin.place, start) @ direction) if origin else math.inf
        is_square = abs(square - along) * self.view.scale <= _MEETING_REACH
        chosen = next(
            x for x in (square if is_square else -1, self._round(along), along) if 0 <= x <= length + 1e-9
        )
        chosen = chosen if SAME_PLACE < chosen < length - SAME_PLACE else along
        return Spot.at(_tidy(start + chosen * direction))._replace(pipe=link.id)

    def open_spot(self, origin: Spot | None = None, level_only: bool = False) -> Spot:
        """Along the nearest axis from `origin`. With that snap off, or no origin, in a level plane."""
        if origin and (self.snaps.angles or self.shift):
            axis, along, _ = _nearest_axis(np.subtract(self.world, origin.seen), level_only)
            return Spot.at(_tidy(origin.place + self._stop(origin.place, axis, along) * axis))
        level = origin.place[2] if origin else self.level_in_hand
        level = self.geometry.level_near(self.world) if level is None else level
        x, y = map(self._round, on_level(self.world, level))
        return Spot((x, y), level=level)

    def spot(self, origin: Spot | None = None, nodes: Iterable[str] = (), links: Iterable[str] = ()) -> Spot:
        """What the axis reaches comes before what merely lies in front of it or behind."""
        under = super().spot(origin, nodes, links)
        if origin is None or not self.snaps.nodes:
            return under
        reached = self.joined(self.open_spot(origin))
        is_joined = reached.node not in (None, origin.node, *nodes) or reached.pipe not in (None, *links)
        is_nearer = math.dist(reached.seen, under.seen) * self.view.scale <= _IN_LINE
        return reached if is_joined and is_nearer else under

    def joined(self, spot: Spot, reach: float = math.inf) -> Spot:
        """Only what is truly there: other storeys may be seen on the same point of the screen."""
        return spot_in_space(self.geometry.network, spot.place) if self.snaps.nodes else spot

    def heading_from(self, origin: Spot) -> Place:
        if self.snaps.angles or self.shift:
            return _tidy(_nearest_axis(np.subtract(self.world, origin.seen))[0])
        return super().heading_from(origin)

    def movement(self, start: Pointer, held: Node) -> Place:
        """Along an axis if it is near one, or if Shift is held. Otherwise in the level plane."""
        offset = np.subtract(self.world, start.world)
        axis, along, aside = _nearest_axis(offset)
        is_near = aside <= max(_AXIS_REACH / self.view.scale, _AXIS_SPREAD * along)
        if self.shift or (self.snaps.angles and is_near):
            return _tidy(self._stop(place_of(start.geometry.network, held), axis, along, start) * axis)
        dx, dy = map(self._round, on_level((offset[0], offset[1]), 0.0))
        return dx, dy, 0.0

    def in_plan(self, offset: Point) -> Point:
        return self.rounded(on_level(offset, 0.0))

    def _stop(self, origin: Place, axis: Floats, along: float, seen_by: Pointer | None = None) -> float:
        """How far to go: in line with a node, so that loops close, or else a round length."""
        abreast = ((seen_by or self).geometry.places - origin) @ axis
        if self.snaps.nodes and not self.snaps.grid and abreast.size:
            nearest = float(abreast[np.abs(abreast - along).argmin()])
            if abs(nearest - along) * self.view.scale <= _IN_LINE:
                return nearest
        return self._round(along)

    def _round(self, length: float) -> float:
        system = self.geometry.network.settings.shown_units
        unit = units.LENGTH.size(system)
        fine = round_step(_LEAST_STEP / self.view.scale / unit) * unit
        step = grid_step(self.view, system) if self.snaps.grid else fine
        return round(round(length / step) * step, 9)


def _nearest_axis(offset: Floats, level_only: bool = False) -> tuple[Floats, float, float]:
    """Its direction, and how far `offset` goes along it and aside from it on the drawing."""
    axes = [axis for axis in DIRECTIONS.values() if not (level_only and axis[2])]
    axis = max(axes, key=lambda each: float(offset @ projected(each)))
    dx, dy = projected(axis)
    return np.array(axis, float), float(offset @ (dx, dy)), abs(float(offset @ (dy, -dx)))


def _tidy(place: Floats) -> Place:
    x, y, level = (round(value, 9) + 0.0 for value in place.tolist())
    return x, y, level
