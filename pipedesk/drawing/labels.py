"""Labels, each put where nothing else is, or else left out."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath

from pipedesk.drawing.batches import translucent
from pipedesk.drawing.contour_labels import label_spots
from pipedesk.drawing.contour_tracing import Contours
from pipedesk.drawing.geometry import points_along
from pipedesk.drawing.label_space import CELL, FreeSpace
from pipedesk.drawing.legend import scale_bar_box
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.symbols import SYMBOL_RADIUS, placed
from pipedesk.drawing.viewport import Viewport
from pipedesk.hydraulics.results import variables
from pipedesk.model import units
from pipedesk.model.elements import Element, Junction, Outlet, Pipe, Point, Reservoir, Tank
from pipedesk.model.settings.project import Label

_AREA_PER_NODE = 4500.0  # pixels²; any more crowded, and labels would hide the network
LABEL_SIZE = 11  # pixels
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
_AROUND_A_NODE = ((1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0))


def note_box(note: Label, view: Viewport, metrics: QFontMetricsF) -> QRectF:
    return QRectF(*view.point_to_screen((note.x, note.y)), metrics.horizontalAdvance(note.text), _LINE_HEIGHT)


def _doubt(element: Element, attribute: str) -> str:
    return " ?" if attribute in element.assumed else ""


class _Line(NamedTuple):
    text: str
    bold: bool
    colour: str


class Labeller:
    def __init__(self, painter: QPainter, scene: Scene, seen: Projection, palette: Palette) -> None:
        self.painter, self.scene, self.seen, self.palette = painter, scene, seen, palette
        self.units = scene.geometry.network.settings.units
        self.fonts = {False: QFont(painter.font()), True: QFont(painter.font())}
        self.fonts[False].setPixelSize(LABEL_SIZE)
        self.fonts[True].setPixelSize(LABEL_SIZE)
        self.fonts[True].setWeight(QFont.Weight.DemiBold)
        self.metrics = {bold: QFontMetricsF(font, painter.device()) for bold, font in self.fonts.items()}
        self.line_height = _LINE_HEIGHT
        self.crowded = (
            len(seen.nodes) * _AREA_PER_NODE > seen.view.width * seen.view.height or seen.node_radius < 4.5
        )

        self.space = FreeSpace(seen.view.width, seen.view.height)
        self.space.claim(scale_bar_box(seen.view))
        if not self.crowded:  # in a crowd there is no blank space, so the few labels go over the pipes
            self.space.block(points_along(seen.lines, CELL)[0])
            self.space.block(seen.points, seen.node_radius)
        self.space.block(seen.middles.compress(seen.room > _ROOM_FOR_LABEL, axis=0), 2 * seen.line_width)
        self.space.block(seen.points.compress(~scene.geometry.is_junction[seen.nodes], axis=0), SYMBOL_RADIUS)
        self.space.block(seen.middles.compress(scene.geometry.has_symbol[seen.links], axis=0), SYMBOL_RADIUS)

    def label_elements(self) -> None:
        seen, geometry = self.seen, self.scene.geometry
        reservoir = ~geometry.is_junction[seen.nodes]
        for place in np.flatnonzero(reservoir):
            self._label_node(int(place))
        if self.crowded:
            return
        # Pumps and valves choose first, then the lowest pressures and the largest flows.
        for place in np.flatnonzero(~geometry.is_pipe[seen.links]):
            self._label_link(int(place))
        for place in np.argsort(self.scene.node_values[seen.nodes]):
            if not reservoir[place]:
                self._label_node(int(place))
        for place in np.argsort(-self.scene.link_values[seen.links]):
            if seen.room[place] > _ROOM_FOR_LABEL and geometry.is_pipe[seen.links[place]]:
                self._label_link(int(place))

    def write_notes(self) -> None:
        """The project's own text, where it was put. Only in a crowd does one note give way to another."""
        view = self.seen.view
        for note in self.scene.geometry.network.settings.labels:
            box = note_box(note, view, self.metrics[False])
            in_view = box.intersected(QRectF(0, 0, view.width, view.height))
            if not in_view.isEmpty() and (self.space.claim(in_view) or not self.crowded):
                self.space.take(in_view)
                self._write([_Line(note.text, False, self.palette.ink)], box, 0)

    def label_contours(self, contours: Contours, near: QPainterPath) -> None:
        self.painter.setFont(self.fonts[False])
        unit = contours.scale.variable.quantity.unit(self.units)
        bands = contours.scale.colours(self.palette.band_ramp)
        texts = [f"{label} {unit}" for label in contours.scale.labels]
        widths = [self.metrics[False].horizontalAdvance(text) + 6 for text in texts]
        for level, spots in label_spots(contours, self.seen.view, self.crowded):
            if spot := next((each for each in spots if self._claim_along(widths[level], *each, near)), None):
                self._write_along(texts[level], widths[level], *spot, bands[level])

    def _label_node(self, place: int) -> None:
        number, look = self.seen.nodes[place], self.scene.appearance
        node = self.scene.geometry.nodes[number]
        if variable := _FOR_SYMBOLS.get(type(node)):
            value, clearance = self._value(variable, self.scene.values(variable)[number]), SYMBOL_RADIUS + 7
            value = value.replace(_PREFIXES[variables.PRESSURE_HEAD], "level ")
        else:
            value = self._value(look.nodes, self.scene.node_values[number])
            clearance = self.seen.node_radius + 6
        lines = self._lines(node.id if look.node_ids else "", value, self.palette.ink) + self._inputs(node)
        sides = [(x / math.hypot(x, y), y / math.hypot(x, y)) for x, y in _AROUND_A_NODE]
        self._put(lines, self.seen.points[place].tolist(), sides, clearance)

    def _label_link(self, place: int) -> None:
        number, look, geometry = self.seen.links[place], self.scene.appearance, self.scene.geometry
        name = (
            geometry.links[number].id
            if look.link_ids or (look.node_ids and not geometry.is_pipe[number])
            else ""
        )
        lines = self._lines(
            name, self._value(look.links, self.scene.link_values[number]), self.palette.soft_ink
        )
        lines += self._inputs(geometry.links[number])
        x, y = self.seen.directions[place].tolist()
        sides = sorted([(y, -x), (-y, x)], key=lambda side: side[1] - 0.1 * side[0])  # above, or to the right
        clearance = SYMBOL_RADIUS + 4 if geometry.has_symbol[number] else 2 * self.seen.line_width + 3
        self._put(lines, self.seen.middles[place].tolist(), sides, clearance)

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

    def _put(self, lines: Sequence[_Line], at: Point, sides: Iterable[Point], clearance: float) -> None:
        """On the first of `sides`, each a direction from `at`, that has room."""
        if not lines:
            return
        width = max(self.metrics[line.bold].horizontalAdvance(line.text) for line in lines)
        box = QRectF(0, 0, width, len(lines) * self.line_height)
        for gap, (x, y) in (
            (gap, side) for gap in (clearance, clearance + CELL, clearance + 2 * CELL) for side in sides
        ):
            across, down = (max(-1, min(1, 2.5 * part)) for part in (x, y))
            box.moveCenter(
                QPointF(at[0] + gap * x + across * width / 2, at[1] + gap * y + down * box.height() / 2)
            )
            if self.space.claim(box):
                self._write(lines, box, (1 - across) / 2)
                return

    def _write(self, lines: Sequence[_Line], box: QRectF, alignment: float) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(translucent(self.palette.ground, 0.85 if self.crowded else 0.55))
        self.painter.drawRoundedRect(box.adjusted(-2, -0.5, 2, 0.5), 3, 3)
        for row, line in enumerate(lines):
            spare = box.width() - self.metrics[line.bold].horizontalAdvance(line.text)
            self.painter.setFont(self.fonts[line.bold])
            self.painter.setPen(QColor(line.colour))
            baseline = box.top() + (row + 0.8) * self.line_height
            self.painter.drawText(QPointF(round(box.left() + alignment * spare), round(baseline)), line.text)

    def _claim_along(self, width: float, at: Point, along: Point, near: QPainterPath) -> bool:
        x, y, height = abs(along[0]), abs(along[1]), self.line_height - 1
        across, down = width * x + height * y, width * y + height * x
        box = QRectF(at[0] - across / 2, at[1] - down / 2, across, down)
        elbow_room = box.adjusted(-14, -14, 14, 14) if self.crowded else box
        return self.space.is_free(elbow_room) and near.contains(box) and self.space.claim(elbow_room)

    def _write_along(self, text: str, width: float, at: Point, along: Point, band: str) -> None:
        height = self.line_height - 1
        with placed(self.painter, at, along if along[0] > 0 else (-along[0], -along[1])):
            plate = QRectF(-width / 2, -height / 2, width, height)
            self.painter.setPen(Qt.PenStyle.NoPen)
            self.painter.setBrush(QColor(band))
            self.painter.drawRoundedRect(plate, 4, 4)
            self.painter.setPen(QColor(self.palette.contour_ink))
            self.painter.drawText(plate.adjusted(-2, -4, 2, 4), Qt.AlignmentFlag.AlignCenter, text)


def bore_text(pipe: Pipe, system: units.UnitSystem) -> str:
    size = units.DIAMETER.size(system)
    sides = [units.significant(side / size, 4, trim=True) for side in pipe.sides or [pipe.hydraulic_diameter]]
    return f"{'' if pipe.sides else 'Ø '}{' × '.join(sides)} {units.DIAMETER.unit(system)}"
