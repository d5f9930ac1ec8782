"""Finds each label a place where nothing else is, or else leaves it out."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QFontMetricsF

from pipedesk.drawing.geometry import points_along
from pipedesk.drawing.label_fonts import fonts_like
from pipedesk.drawing.label_space import CELL, Along, Beside, FreeSpace, Wanted, Ways
from pipedesk.drawing.label_texts import LabelTexts, Line
from pipedesk.drawing.label_writing import BETWEEN_WORDS, LINE_HEIGHT, Owner, Placed
from pipedesk.drawing.legend import axes_box, scale_bar_box
from pipedesk.drawing.link_painting import arrow_size, link_widths
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.symbol_places import SymbolPlaces
from pipedesk.drawing.symbols import SYMBOL_RADIUS
from pipedesk.drawing.viewport import Box, Viewport
from pipedesk.hydraulics.results.variables import PRESSURE_HEAD
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.elements.pump import Pump
from pipedesk.model.record import Point
from pipedesk.model.settings.project import Label

_AREA_PER_NODE = 4500.0  # pixels²; any more crowded, and labels would hide the network
_MOST_LINES = 4000  # that labels keep clear of; of more, a sample will do
_FEW_PUMPS = 12  # are named even in a crowd
_FEW_NODES = 40  # these are labelled however close they are, since there is room round them
_ROOM_FOR_LABEL = 18.0  # pixels of pipe
_ROOM_AT_THE_ENDS = 50.0  # pixels; a pipe with this much to spare for its nodes' labels chooses before them
_LEVEL, _STEEP = 0.02, 0.85  # sines
_COMPASS = np.array([(1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0)])
_AROUND = _COMPASS / np.hypot(*_COMPASS.T)[:, np.newaxis]


def _near(sides: Floats, clearance: float) -> list[Ways]:
    """A label that finds no room for its lines one under another tries them side by side."""
    distances = clearance, clearance + CELL, clearance + 2 * CELL
    return [Ways(sides, distances), Ways(sides, distances, in_a_row=True)]


# A reservoir or a tank is named even in a crowd: in the nearest clearing, or at worst by name alone.
_FOR_A_SOURCE = [
    *_near(_AROUND, SYMBOL_RADIUS + 6),
    Ways(_AROUND, tuple(range(34, 150, 12)), has_leader=True),
    Ways(_AROUND, (SYMBOL_RADIUS + 6,), over_pipes=True, has_leader=True, first_line_only=True),
]
_FOR_A_DEVICE = [
    *_near(np.roll(_AROUND, 4, axis=0), SYMBOL_RADIUS + 5),
    Ways(_AROUND, (34, 46, 58), has_leader=True),
]


def note_box(note: Label, view: Viewport, metrics: QFontMetricsF) -> QRectF:
    return QRectF(*view.point_to_screen((note.x, note.y)), metrics.horizontalAdvance(note.text), LINE_HEIGHT)


class _Tag(NamedTuple):
    """A label that is yet to be placed."""

    owner: Owner
    place: int  # among the nodes or the links in view
    at: Point
    lines: list[Line]
    size: Point  # with the lines one under another
    length: float  # with them side by side
    first_width: float


class Layout(NamedTuple):
    """Where the labels of a picture went, so that the next need not find out again."""

    seen: Projection
    decided_by: object  # with `seen`, all that the spots depend on
    spots: dict[Owner, Beside | Along]
    taken: Mask  # of the free space, by then


class Labeller:
    """Where a label goes depends on the size of its text and not on its value, so that labels seldom move."""

    def __init__(
        self, font: QFont, scene: Scene, seen: Projection, palette: Palette, symbols: SymbolPlaces
    ) -> None:
        self.scene, self.seen, self.palette, self.fonts = scene, seen, palette, fonts_like(font)
        self.placed: list[Placed] = []
        self.layout: Layout | None = None
        self._symbols, self._texts = symbols, LabelTexts(scene, palette)
        view, count = seen.view, len(seen.nodes)
        is_close = seen.node_radius < 4 and count > _FEW_NODES
        self.crowded = is_close or count * _AREA_PER_NODE > view.width * view.height
        lines = seen.lines[:: len(seen.lines) // _MOST_LINES + 1]
        obstacles = [(points_along(lines, CELL)[0], 0.0)]
        obstacles += [] if seen.is_far else [(seen.points, seen.node_radius)]
        self.space = FreeSpace(view.width, view.height, obstacles)
        keys = [scale_bar_box(view), axes_box(view)] if scene.geometry.is_isometric else [scale_bar_box(view)]
        for box in *map(_edges, keys), *view.covered:
            self.space.take(*box)
        large = seen.points.compress(~scene.geometry.is_junction[seen.nodes], axis=0)
        sides = 1.7 * SYMBOL_RADIUS * np.append(np.full(len(large), seen.symbol_size), symbols.sizes)
        self.space.take_all(
            np.column_stack([np.concatenate([large, symbols.points]), sides, sides, 0 * sides])
        )

    def place_notes(self) -> None:
        """The project's own text, where it was put. Only in a crowd does one note give way to another."""
        view, metrics = self.seen.view, QFontMetricsF(self.fonts.by_weight[False])
        for note in self.scene.geometry.notes:
            box = note_box(note, view, metrics)
            in_view = box.intersected(QRectF(0, 0, view.width, view.height))
            if not in_view.isEmpty() and (not self.crowded or self.space.is_free(*_edges(in_view))):
                self.space.take(*_edges(in_view))
                middle, size = (box.center().x(), box.center().y()), (box.width(), box.height())
                self.placed.append(Placed([Line(note.text, False, self.palette.ink)], middle, size))

    def place_labels(self, earlier: Layout | None = None, moving: bool = False) -> None:
        """While things are `moving`, each label keeps its earlier spot, even if that is no longer free."""
        pinned = self._place_pinned()
        groups = [[tag for tag in self._tags(*each) if tag.owner not in pinned] for each in self._in_order()]
        geometry = self.scene.geometry
        sizes = [(tag.owner, tag.size, tag.length) for group in groups for tag in group]
        fixed = [each.box for each in self.placed]
        weights = (
            link_widths(self.scene, self.seen)[0].tobytes() if groups[-1] else b""
        )  # set the arrows' sizes
        decided_by = sizes, fixed, weights, geometry.has_symbol.tobytes(), geometry.is_junction.tobytes()
        if earlier and (moving or (earlier.seen is self.seen and earlier.decided_by == decided_by)):
            self.layout = earlier
        else:
            self.layout = Layout(
                self.seen, decided_by, dict(self._find_spots(*groups)), self.space.taken.copy()
            )
        spots, headings = self.layout.spots, self.seen.directions.tolist() if groups[-1] else []
        placed = [
            _at(spot, tag, headings) for group in groups for tag in group if (spot := spots.get(tag.owner))
        ]
        if self.layout.seen is self.seen and self.layout.decided_by == decided_by:
            self.space.taken = self.layout.taken.copy()
        else:
            self.space.take_all(np.array([(*each.middle, *each.size, each.angle) for each in placed]))
        self.placed += placed

    def _place_pinned(self) -> set[Owner]:
        """Those that the user has dragged. They are shown even in a crowd."""
        seen, topology = self.seen, self.scene.geometry.topology
        display, pinned = self.scene.geometry.network.settings.display, set()
        for of_nodes, moved in (True, display.node_labels), (False, display.link_labels):
            ids, in_view = (topology.node_ids, seen.nodes) if of_nodes else (topology.link_ids, seen.links)
            places = np.flatnonzero(np.isin(in_view, ids.numbers(moved))) if moved else in_view[:0]
            for tag in self._tags(of_nodes, places):
                (x, y), (dx, dy) = tag.at, moved[tag.owner[1]]
                self.placed.append(
                    Placed(tag.lines, (x + dx, y + dy), tag.size, 0, 0.5, tag.owner, tag.at, True)
                )
                self.space.take(*self.placed[-1].box)
                pinned.add(tag.owner)
        return pinned

    def _in_order(self) -> Iterator[tuple[bool, Ints]]:
        """The sources, the pumps and valves, the junctions with the lowest value first, and the pipes."""
        seen, geometry = self.seen, self.scene.geometry
        is_junction, is_pipe = geometry.is_junction[seen.nodes], geometry.is_pipe[seen.links]
        yield True, np.append(np.flatnonzero(~is_junction), self._worst_in_a_crowd())
        if self.crowded:
            pumps = np.flatnonzero(geometry.network.link_columns.are(Pump)[seen.links])
            yield False, pumps if len(pumps) <= _FEW_PUMPS else pumps[:0]
            yield from ((of_nodes, pumps[:0]) for of_nodes in (True, False))
            return
        yield False, np.flatnonzero(~is_pipe)
        junctions = np.flatnonzero(is_junction)
        lowest = np.argsort(self.scene.node_values[seen.nodes[junctions]], kind="stable")[:1]
        yield True, np.append(junctions[lowest], np.delete(junctions, lowest))
        yield False, np.flatnonzero(is_pipe & (seen.room > _ROOM_FOR_LABEL))

    def _worst_in_a_crowd(self) -> Ints:
        """The junction whose pressure is furthest below zero, if any is. It is named as a source is."""
        scene, nodes = self.scene, self.seen.nodes
        negative = np.flatnonzero(scene.has_negative_pressure[nodes] & self.crowded)
        return negative[np.argsort(scene.values(PRESSURE_HEAD)[nodes[negative]])[:1]]

    def _tags(self, of_nodes: bool, places: Ints) -> Iterator[_Tag]:
        if not places.size:
            return
        seen, topology, width = self.seen, self.scene.geometry.topology, self.fonts.width
        if of_nodes:
            ids, numbers, points, lines_of = topology.node_ids, seen.nodes, seen.points, self._texts.of_node
        else:
            ids, numbers, points, lines_of = (
                topology.link_ids,
                seen.links,
                seen.middles.copy(),
                self._texts.of_link,
            )
            points[self._symbols.places] = self._symbols.points
        for place, number, at in zip(
            places.tolist(), numbers[places].tolist(), points[places].tolist(), strict=True
        ):
            if lines := lines_of(number):
                widths = [width(line.text, line.bold) for line in lines]
                size, length = (
                    (max(widths), len(lines) * LINE_HEIGHT),
                    sum(widths) + BETWEEN_WORDS * (len(lines) - 1),
                )
                yield _Tag((of_nodes, ids[number]), place, at, lines, size, length, widths[0])

    def _find_spots(
        self, sources: list[_Tag], devices: list[_Tag], junctions: list[_Tag], pipes: list[_Tag]
    ) -> Iterator[tuple[Owner, Beside | Along]]:
        seen = self.seen
        named = np.reshape([tag.at for tag in (*sources, *devices)][:_FEW_NODES], (-1, 2))
        rivals = named if self.crowded else seen.points
        room, headings = seen.room.tolist() if pipes else [], seen.directions
        is_long = [room[tag.place] > tag.size[0] + _ROOM_AT_THE_ENDS for tag in pipes]
        yield from self._beside(sources, _FOR_A_SOURCE, rivals)
        yield from self._beside(devices, _FOR_A_DEVICE, named)
        found = dict(self._along([tag for tag, long in zip(pipes, is_long, strict=True) if long]))
        yield from self._beside(junctions, _near(_AROUND, seen.node_radius + 5), rivals)
        found |= self._along([tag for tag, long in zip(pipes, is_long, strict=True) if not long])
        yield from found.items()
        # A riser's pipes are short, and have room only at their sides.
        steep = [tag for tag in pipes if tag.owner not in found and abs(headings[tag.place, 1]) > _STEEP]
        yield from self._beside(steep, _near(_AROUND[-2:], seen.line_width + 6), seen.middles)

    def _beside(
        self, tags: list[_Tag], in_turn: list[Ways], rivals: Floats
    ) -> Iterator[tuple[Owner, Beside]]:
        for ways in in_turn:
            if trying := [tag for tag in tags if len(tag.lines) > 1 or not ways.in_a_row]:
                sizes = [_set_out(tag, ways)[1] for tag in trying]
                wanted = Wanted(np.array([tag.at for tag in trying]), np.array(sizes))
                spots = self.space.place_beside(wanted, ways, rivals[:0] if ways.has_leader else rivals)
                found = {trying[each].owner: spot for each, spot in spots}
                yield from found.items()
                tags = [tag for tag in tags if tag.owner not in found]

    def _along(self, tags: list[_Tag]) -> Iterator[tuple[Owner, Along]]:
        seen = self.seen
        tags = [tag for tag in tags if tag.size[0] + 2 * seen.node_radius + 2 < seen.room[tag.place]]
        if tags:
            places = [tag.place for tag in tags]
            wanted = Wanted(np.array([tag.at for tag in tags]), np.array([tag.size for tag in tags]))
            angles = np.array([reading_angle(*each) for each in seen.directions[places].tolist()])
            weights, widths = link_widths(self.scene, seen)
            arrows = 0.72 * arrow_size(widths[weights[seen.links[places]]])
            gaps = np.where(self.scene.geometry.has_symbol[seen.links[places]], SYMBOL_RADIUS + CELL, arrows)
            slack = (seen.room[places] - wanted.sizes[:, 0]) / 2 - seen.node_radius
            for each, spot in self.space.place_along(wanted, angles, gaps, slack):
                yield tags[each].owner, spot


def reading_angle(dx: float, dy: float) -> float:
    """Of text along a line, so that it reads from below or from the right, as on any drawing."""
    if abs(dy) < _LEVEL:
        return 0.0
    angle = math.atan2(dy, dx) % math.pi
    return angle - math.pi if angle > 0.46 * math.pi else angle


def _set_out(tag: _Tag, ways: Ways) -> tuple[list[Line], Point]:
    """The lines that are written, and the room that they take."""
    if ways.first_line_only:
        return tag.lines[:1], (tag.first_width, LINE_HEIGHT)
    return tag.lines, (tag.length, LINE_HEIGHT) if ways.in_a_row else tag.size


def _at(spot: Beside | Along, tag: _Tag, headings: list[Point]) -> Placed:
    x, y = tag.at
    if isinstance(spot, Along):
        angle = reading_angle(*headings[tag.place])
        offset = complex(spot.onward, spot.aside) * complex(math.cos(angle), math.sin(angle))
        return Placed(tag.lines, (x + offset.real, y + offset.imag), tag.size, angle, 0.5, tag.owner, tag.at)
    lines, (width, height) = _set_out(tag, spot.ways)
    middle = x + spot.dx + (0.5 - spot.across) * width, y + spot.dy + (0.5 - spot.down) * height
    return Placed(lines, middle, (width, height), 0.0, spot.across, tag.owner, tag.at, spot.ways.has_leader)


def _edges(box: QRectF) -> Box:
    return box.left(), box.top(), box.right(), box.bottom()
