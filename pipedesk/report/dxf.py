"""The network for CAD: at its own coordinates, with a layer for each kind of thing."""

import io
import math
from dataclasses import replace
from itertools import pairwise

import ezdxf.filemanagement
from ezdxf.enums import InsertUnits
from ezdxf.enums import TextEntityAlignment as Align

from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.viewport import Viewport
from pipedesk.hydraulics.results import variables
from pipedesk.model import units
from pipedesk.model.elements import (
    DRAWN,
    LINK_TYPES,
    NODE_TYPES,
    Element,
    Junction,
    Link,
    Node,
    Pipe,
    Point,
    drawn_as,
)
from pipedesk.model.elements.base import Selection
from pipedesk.model.elements.component import COMPONENT_SYMBOLS, Component
from pipedesk.model.elements.junction import SPRINKLER
from pipedesk.model.elements.shapes import for_cad, polygon
from pipedesk.model.isometric import Place, course, place_of, vertical_links
from pipedesk.model.resistance_texts import resistance_text
from pipedesk.report.content import printable
from pipedesk.report.network_map import MARGIN, PlanView, extent, scene_of
from pipedesk.report.subject import Subject

# AutoCAD's colour numbers.
_LAYERS = {
    **{kind.info.plural.upper(): kind.info.cad_colour for kind in (*LINK_TYPES, *NODE_TYPES)},
    SPRINKLER.info.plural.upper(): SPRINKLER.info.cad_colour,
    "FLOW_ARROWS": 150,
    "NODE_IDS": 7,
    "LINK_IDS": 8,
    "PIPE_SIZES": 8,
    "NODE_RESULTS": 3,
    "LINK_RESULTS": 30,
    "CONTOURS": 151,
    "CONTOUR_LABELS": 151,
    "NOTES": 7,
}
_BLOCKS = {noun: kind.info.cad_symbol for noun, kind in DRAWN.items() if kind.info.cad_symbol}
_BLOCKS |= {f"component_{kind}": for_cad(symbol) for kind, symbol in COMPONENT_SYMBOLS.items()}
_BLOCKS["arrow"] = (polygon((0.6, 0), (-0.6, 0.35), (-0.6, -0.35)),)
_TEXTS_TO_A_PIPE = 28  # text heights in the length of a typical link
_CONTOUR_VIEW = 1600.0  # pixels, which sets how finely they are traced


def _block_name(noun: str) -> str:
    return noun.upper().replace(" ", "_")


def as_dxf(subject: Subject) -> bytes:
    drawing = _Drawing(subject)
    drawing.add_contours()
    elements: list[Element] = [*subject.network.links.values(), *subject.network.nodes.values()]
    for done, element in enumerate(elements):
        if done % 200 == 0:
            subject.watch("Drawing", done / len(elements))
        if isinstance(element, Link):
            drawing.add_link(element)
        elif isinstance(element, Node):
            drawing.add_node(element)
    drawing.add_notes()
    text = io.StringIO()
    drawing.document.write(text)
    return text.getvalue().encode()


class _Drawing:
    """Points are given in metres, and written in the project's unit of length."""

    def __init__(self, subject: Subject) -> None:
        network = subject.network
        scene = replace(scene_of(subject), geometry=Geometry(network, in_plan=True))
        # A building's storeys would lie on top of each other, so all is then put at its elevation.
        self._is_solid, self._level = bool(vertical_links(network)), 0.0
        self._subject, self._scene, self._system = subject, scene, subject.settings.shown_units
        chosen = self._scene.appearance.links
        self._of_links = variables.FLOW if chosen is variables.BORE else chosen  # sizes have a layer already
        self._unit = units.LENGTH.size(self._system)
        self._height = min(self._scene.geometry.typical_length, 1e6) / _TEXTS_TO_A_PIPE
        self.document = document = ezdxf.filemanagement.new("R2010")
        document.units = InsertUnits.Meters if units.LENGTH.unit(self._system) == "m" else InsertUnits.Feet
        document.styles.get("Standard").dxf.font = "arial.ttf"
        self._space = document.modelspace()
        for name, colour in _LAYERS.items():
            document.layers.add(name, color=colour)
        for name, symbol in _BLOCKS.items():
            block = document.blocks.new(_block_name(name))
            for shape in symbol:
                if shape.radius:
                    block.add_circle(shape.points[0], shape.radius)
                else:
                    block.add_lwpolyline(shape.points, close=shape.closed)
        left, bottom, right, top = extent(self._scene)
        span = 1.2 * max(top - bottom, (right - left) / 1.5) + 20 * self._height
        document.set_modelspace_vport(span / self._unit, self._at(((left + right) / 2, (bottom + top) / 2)))

    def add_node(self, node: Node) -> None:
        self._level = place_of(self._subject.network, node)[2] if self._is_solid else 0.0
        info = drawn_as(node).info
        layer = (info if info is SPRINKLER.info else node.info).plural.upper()
        self._symbol(info.noun, layer, node.point, 0)
        is_junction = isinstance(node, Junction)
        beside = node.x + (0.8 if is_junction else 2) * self._height, node.y
        self._text(node.id, "NODE_IDS", beside, 2.2)
        variable = self._scene.appearance.nodes if is_junction else variables.HEAD
        self._text(self._value(variable, node.id), "NODE_RESULTS", beside, 0.8)

    def add_link(self, link: Link) -> None:
        route, layer = self._subject.network.route(link), link.info.plural.upper()
        if self._is_solid:
            places = course(self._subject.network, link)
            self._level = (places[0][2] + places[-1][2]) / 2
            corners = [[value / self._unit for value in place] for place in places]
            self._space.add_polyline3d(corners, dxfattribs={"layer": layer})
        else:
            self._space.add_lwpolyline(list(map(self._at, route)), dxfattribs={"layer": layer})
        (x, y), (x2, y2) = max(pairwise(route), key=lambda leg: math.dist(*leg))
        middle, angle = ((x + x2) / 2, (y + y2) / 2), math.degrees(math.atan2(y2 - y, x2 - x))
        upright, clear = (angle + 90) % 180 - 90, 0.6 if isinstance(link, Pipe) else 1.3
        if isinstance(link, Component):
            self._symbol(f"component_{link.kind}", layer, middle, angle)
        elif not isinstance(link, Pipe):
            self._symbol(drawn_as(link).info.noun, layer, middle, angle)
        else:
            if abs(flow := self._subject.result.value(variables.FLOW, link.id, self._subject.row)) > 1e-9:
                self._symbol("arrow", "FLOW_ARROWS", middle, angle + (180 if flow < 0 else 0))
            self._text(self._size_text(link), "PIPE_SIZES", middle, -2.4 - clear, upright)
        self._text(link.id, "LINK_IDS", middle, clear, upright)
        value = self._value(self._of_links, link.id).removeprefix("-")
        self._text(value, "LINK_RESULTS", middle, -1 - clear, upright)

    def add_contours(self) -> None:
        """Only where they lie near the pipes, as on the canvas."""
        view = Viewport(_CONTOUR_VIEW, _CONTOUR_VIEW).fitted(extent(self._scene), MARGIN)
        if (contours := PlanView(self._scene, view, Selection()).contours) is None:
            return
        unit = contours.scale.variable.quantity.unit(self._system)
        points, offsets, levels = contours.stretches(above=0.25)
        for level, (start, end) in zip(levels, pairwise(offsets), strict=True):
            self._contour(points[start:end].tolist(), f"{contours.scale.labels[level]} {unit}")

    def add_notes(self) -> None:
        subject, (left, bottom, _, _) = self._subject, extent(self._scene)
        self._level = 0.0
        for note in subject.settings.labels:
            self._text(note.text, "NOTES", (note.x, note.y), -1)
        look = self._scene.appearance
        shown = [("links", self._of_links), ("junctions", look.nodes), ("contours", self._scene.contoured)]
        key = "; ".join(f"{name}, {variable.label.lower()}" for name, variable in shown if variable)
        scenario = f" Scenario {subject.order.scenario}." if subject.order.scenario else ""
        lines = [
            subject.title,
            f"Results{subject.when}: {key}; other nodes, head.{scenario}",
            subject.caution,
            "Sketch, not to scale" if subject.settings.sketch else "",
        ]
        for row, line in enumerate(filter(None, lines)):
            self._text(line, "NOTES", (left, bottom), -10 - 2 * row)

    def _contour(self, points: list[Point], label: str) -> None:
        if len(points) > 1:
            self._space.add_lwpolyline(list(map(self._at, points)), dxfattribs={"layer": "CONTOURS"})
        if len(points) > 12:
            self._text(label, "CONTOUR_LABELS", points[len(points) // 8], 0.2)

    def _size_text(self, pipe: Pipe) -> str:
        if not pipe.has_bore:
            return resistance_text(pipe, self._system)
        size, unit = units.DIAMETER.size(self._system), units.DIAMETER.unit(self._system)
        sides = [units.significant(x / size, 4, trim=True) for x in pipe.sides or [pipe.hydraulic_diameter]]
        return f"{' x '.join(sides)} {unit}"

    def _value(self, variable: variables.ResultVariable, key: str) -> str:
        value = self._subject.result.value(variable, key, self._subject.row)
        return variable.quantity.with_unit(value, self._system) if math.isfinite(value) else ""

    def _at(self, point: Point) -> Point:
        return point[0] / self._unit, point[1] / self._unit

    def _in_space(self, point: Point) -> Place:
        """At the level of the element that is being drawn."""
        return *self._at(point), self._level / self._unit

    def _symbol(self, name: str, layer: str, at: Point, angle: float) -> None:
        placed = self._space.add_blockref(
            _block_name(name), self._in_space(at), {"layer": layer, "rotation": angle}
        )
        placed.set_scale(self._height / self._unit)

    def _text(self, text: str, layer: str, at: Point, rise: float, angle: float | None = None) -> None:
        """Its baseline is `rise` text heights above `at`. With an `angle` it is centred there."""
        if not text:
            return
        turn, lift = math.radians(angle or 0), rise * self._height
        # CAD takes "%%", "^" and "\U+" as the starts of codes.
        plain = printable(text).replace("^", "^ ").replace("\\U+", "\\U+005CU+")
        plain = plain.replace("%", "%%%") if "%%" in plain else plain
        height = self._height / self._unit
        entity = self._space.add_text(plain, height=height, rotation=angle or 0, dxfattribs={"layer": layer})
        place = self._in_space((at[0] - lift * math.sin(turn), at[1] + lift * math.cos(turn)))
        entity.set_placement(place, align=Align.LEFT if angle is None else Align.CENTER)
