"""Labels, each put where nothing else is, or else left out."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from pipedesk.drawing.batches import fill_polygons, translucent
from pipedesk.drawing.geometry import points_along
from pipedesk.drawing.label_fonts import fonts_like
from pipedesk.drawing.label_space import CELL, FreeSpace, Spot, Wanted
from pipedesk.drawing.legend import scale_bar_box
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.symbols import SYMBOL_RADIUS
from pipedesk.drawing.viewport import Box, Viewport
from pipedesk.hydraulics.results import variables
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Ints
from pipedesk.model.elements import Element, Junction, Outlet, Pipe, Point, Reservoir, Tank
from pipedesk.model.settings.project import Label

_AREA_PER_NODE = 4500.0  # pixels²; any more crowded, and labels would hide the network
_LINE_HEIGHT = 13.0
_LONGEST_ID = 18
_ROOM_FOR_LABEL = 55.0  # pixels of pipe
# Heads and pressure heads share a unit, so their labels must say which they are.
_PREFIXES = {variables.HEAD: "H ", variables.PRESSURE_HEAD: "p "}
_FOR_SYMBOLS: dict[type, variables.ResultVariable] = {
    Reservoir: variables.HEAD,
    Tank: variables.PRESSURE_HEAD,
    Outlet: variables.DEMAND,
}
_COMPASS = np.array([(1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0)])
_AROUND_A_NODE = _COMPASS / np.hypot(*_COMPASS.T)[:, np.newaxis]
# A label's veil is its box with the corners cut: which edges give each point, and the offset from them.
_PLATE_EDGES = [(0, 1), (2, 1), (2, 1), (2, 3), (2, 3), (0, 3), (0, 3), (0, 1), (0, 1)]
_PLATE_OFFSETS = np.array([(0, 0), (0, 0), (2, 2), (2, -2), (0, 0), (0, 0), (-2, -2), (-2, 2), (0, 0)])


def note_box(note: Label, view: Viewport, metrics: QFontMetricsF) -> QRectF:
    return QRectF(*view.point_to_screen((note.x, note.y)), metrics.horizontalAdvance(note.text), _LINE_HEIGHT)


def _doubt(element: Element, attribute: str) -> str:
    return " ?" if attribute in element.assumed else ""


class _Line(NamedTuple):
    text: str
    bold: bool
    colour: str


class _Group(NamedTuple):
    """Labels that choose their spots together, in this order."""

    of_nodes: bool
    places: list[int]  # among the nodes or the links in view
    lines: list[list[_Line]]
    sizes: list[Point]


class Layout(NamedTuple):
    """Where the labels of a picture went, so that the next need not find out again."""

    seen: Projection
    decided_by: object  # with `seen`, all that the spots depend on
    spots: dict[tuple[bool, str], Spot]  # by whether it is a node's, and by id


class Labeller:
    """Where a label goes depends on the size of its text and not on its value, so that labels seldom move."""

    def __init__(self, painter: QPainter, scene: Scene, seen: Projection, palette: Palette) -> None:
        self.painter, self.scene, self.seen, self.palette = painter, scene, seen, palette
        self.units = scene.geometry.network.settings.shown_units
        self.fonts = fonts_like(painter.font())
        self.placed: list[tuple[Sequence[_Line], Box, float]] = []  # with the alignment: 0 left, 1 right
        view, geometry = seen.view, scene.geometry
        self.crowded = len(seen.nodes) * _AREA_PER_NODE > view.width * view.height or seen.node_radius < 4.5
        obstacles = [
            (seen.middles.compress(seen.room > _ROOM_FOR_LABEL, axis=0), 2 * seen.line_width),
            (seen.points.compress(~geometry.is_junction[seen.nodes], axis=0), SYMBOL_RADIUS),
            (seen.middles.compress(geometry.has_symbol[seen.links], axis=0), SYMBOL_RADIUS),
        ]
        if not self.crowded:  # in a crowd there is no blank space, so the few labels go over the pipes
            obstacles += [(points_along(seen.lines, CELL)[0], 0.0), (seen.points, seen.node_radius)]
        self.space = FreeSpace(view.width, view.height, obstacles)
        self.space.take(*_edges(scale_bar_box(view)))

    def place_notes(self) -> None:
        """The project's own text, where it was put. Only in a crowd does one note give way to another."""
        view, metrics = self.seen.view, QFontMetricsF(self.fonts.by_weight[False])
        for note in self.scene.geometry.network.settings.labels:
            box = note_box(note, view, metrics)
            in_view = box.intersected(QRectF(0, 0, view.width, view.height))
            if not in_view.isEmpty() and (not self.crowded or self.space.is_free(*_edges(in_view))):
                self.space.take(*_edges(in_view))
                self.placed.append(([_Line(note.text, False, self.palette.ink)], _edges(box), 0))

    def place_labels(self, earlier: Layout | None = None, moving: bool = False) -> Layout:
        """While things are `moving`, each label keeps its earlier spot, even if that is no longer free."""
        groups, geometry = [self._group(*each) for each in self._in_order()], self.scene.geometry
        sizes = [(group.places, group.sizes) for group in groups]
        notes, symbols = [box for _, box, _ in self.placed], geometry.has_symbol.tobytes()
        decided_by = sizes, notes, symbols, geometry.is_junction.tobytes(), list(map(self._keys, groups))
        if earlier and (moving or (earlier.seen is self.seen and earlier.decided_by == decided_by)):
            layout = earlier
        else:
            layout = Layout(self.seen, decided_by, dict(chain(*map(self._find_spots, groups))))
        for group in groups:
            points = (self.seen.points if group.of_nodes else self.seen.middles)[group.places].tolist()
            for key, lines, size, at in zip(self._keys(group), group.lines, group.sizes, points, strict=True):
                if spot := layout.spots.get(key):
                    self._put(lines, size, at, spot)
        return layout

    def write(self) -> None:
        """All the veils and then all the text, a font and a colour at a time, as that is quickest."""
        boxes = np.rint([box for _, box, _ in self.placed]).reshape(-1, 4)
        veil = translucent(self.palette.ground, 0.85 if self.crowded else 0.55)
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        fill_polygons(self.painter, boxes[:, _PLATE_EDGES] + _PLATE_OFFSETS, veil)
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        by_look = defaultdict[tuple[bool, str], list[tuple[int, int, str]]](list)
        for lines, (left, top, right, _), alignment in self.placed:
            for row, (text, bold, colour) in enumerate(lines):
                indent = alignment * (right - left - self.fonts.width(text, bold)) if alignment else 0
                baseline = top + (row + 0.8) * _LINE_HEIGHT
                by_look[bold, colour].append((round(left + indent), round(baseline), text))
        for (bold, colour), texts in by_look.items():
            self.painter.setFont(self.fonts.by_weight[bold])
            self.painter.setPen(QColor(colour))
            for x, y, text in texts:
                self.painter.drawText(x, y, text)

    def _in_order(self) -> Iterator[tuple[bool, Ints]]:
        """Sources choose first, then pumps and valves, the lowest value, the other nodes, and the pipes."""
        seen, geometry = self.seen, self.scene.geometry
        is_junction, is_pipe = geometry.is_junction[seen.nodes], geometry.is_pipe[seen.links]
        yield True, np.flatnonzero(~is_junction)
        if not self.crowded:
            yield False, np.flatnonzero(~is_pipe)
            junctions = np.flatnonzero(is_junction)
            lowest = np.argsort(self.scene.node_values[seen.nodes[junctions]], kind="stable")[:1]
            yield True, np.append(junctions[lowest], np.delete(junctions, lowest))
            yield False, np.flatnonzero(is_pipe & (seen.room > _ROOM_FOR_LABEL))

    def _group(self, of_nodes: bool, places: Ints) -> _Group:
        numbers, lines_of = (self.seen.nodes, self._of_node) if of_nodes else (self.seen.links, self._of_link)
        group, width = _Group(of_nodes, [], [], []), self.fonts.width
        for place, number in zip(places.tolist(), numbers[places].tolist(), strict=True):
            if lines := lines_of(number):
                group.places.append(place)
                group.lines.append(lines)
                group.sizes.append((max([width(x.text, x.bold) for x in lines]), len(lines) * _LINE_HEIGHT))
        return group

    def _keys(self, group: _Group) -> list[tuple[bool, str]]:
        seen, topology = self.seen, self.scene.geometry.topology
        numbers, ids = (seen.nodes, topology.node_ids) if group.of_nodes else (seen.links, topology.link_ids)
        return [(group.of_nodes, ids[number]) for number in numbers[group.places].tolist()]

    def _find_spots(self, group: _Group) -> list[tuple[tuple[bool, str], Spot]]:
        if not group.places:
            return []
        seen, geometry, places, keys = self.seen, self.scene.geometry, group.places, self._keys(group)
        if group.of_nodes:
            at, is_small = seen.points[places], geometry.is_junction[seen.nodes[places]]
            clearances = np.where(is_small, seen.node_radius + 6, SYMBOL_RADIUS + 7)
            sides = np.broadcast_to(_AROUND_A_NODE, (len(places), *_AROUND_A_NODE.shape))
        else:
            at, has_symbol = seen.middles[places], geometry.has_symbol[seen.links[places]]
            clearances = np.where(has_symbol, SYMBOL_RADIUS + 4, 2 * seen.line_width + 3)
            across = seen.directions[places, ::-1] * (1, -1)
            across[across[:, 1] > 0.1 * across[:, 0]] *= -1  # above, or else to the right, comes first
            sides = np.stack([across, -across], axis=1)
        rivals = seen.points if group.of_nodes and not self.crowded else seen.points[:0]
        found = self.space.place(Wanted(at, np.array(group.sizes), clearances, sides), rivals)
        return [(keys[number], spot) for number, spot in found]

    def _of_node(self, number: int) -> list[_Line]:
        scene, look, node = self.scene, self.scene.appearance, self.scene.geometry.nodes[number]
        if variable := _FOR_SYMBOLS.get(type(node)):
            value = self._value(variable, scene.values(variable).item(number))
            value = value.replace(_PREFIXES[variables.PRESSURE_HEAD], "level ")
        else:
            value = self._value(look.nodes, scene.node_values.item(number))
        return self._lines(node.id if look.node_ids else "", value, self.palette.ink) + self._inputs(node)

    def _of_link(self, number: int) -> list[_Line]:
        look, link = self.scene.appearance, self.scene.geometry.links[number]
        is_named = look.link_ids or (look.node_ids and not isinstance(link, Pipe))
        value = self._value(look.links, self.scene.link_values.item(number))
        return self._lines(link.id if is_named else "", value, self.palette.soft_ink) + self._inputs(link)

    def _inputs(self, element: Element) -> list[_Line]:
        look, texts = self.scene.appearance, []
        if isinstance(element, Junction):
            if look.elevations:
                texts.append(
                    f"z {units.HEAD.with_unit(element.elevation, self.units)}{_doubt(element, 'elevation')}"
                )
            if look.demands:
                demand = sum(each.demand for each in element.demands)
                texts.append(f"q {units.FLOW.with_unit(demand, self.units)}{_doubt(element, 'demand')}")
        elif isinstance(element, Pipe):
            if look.diameters:
                texts.append(bore_text(element, self.units) + _doubt(element, "diameter"))
            if look.lengths:
                length = self.scene.geometry.network.length(element)
                texts.append(f"L {units.LENGTH.with_unit(length, self.units)}{_doubt(element, 'length')}")
        return [_Line(text, False, self.palette.soft_ink) for text in texts]

    def _value(self, variable: variables.ResultVariable, value: float) -> str:
        if math.isnan(value):
            return ""
        return _PREFIXES.get(variable, "") + variable.quantity.with_unit(value, self.units)

    def _lines(self, name: str, value: str, colour: str) -> list[_Line]:
        name = name if len(name) <= _LONGEST_ID else f"{name[: _LONGEST_ID - 1]}…"
        lines = _Line(name, True, colour), _Line(value if self.scene.appearance.values else "", False, colour)
        return [line for line in lines if line.text]

    def _put(self, lines: list[_Line], size: Point, at: Point, spot: Spot) -> None:
        left, top = at[0] + spot.dx - spot.across * size[0], at[1] + spot.dy - spot.down * size[1]
        self.placed.append((lines, box := (left, top, left + size[0], top + size[1]), spot.across))
        self.space.take(*box)


def _edges(box: QRectF) -> Box:
    return box.left(), box.top(), box.right(), box.bottom()


def bore_text(pipe: Pipe, system: units.ShownUnits) -> str:
    size = units.DIAMETER.size(system)
    sides = [units.significant(side / size, 4, trim=True) for side in pipe.sides or [pipe.hydraulic_diameter]]
    return f"{'' if pipe.sides else 'Ø '}{' × '.join(sides)} {units.DIAMETER.unit(system)}"
