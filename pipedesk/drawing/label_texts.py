"""What the label of each node and link says."""

import math
from typing import NamedTuple

from pipedesk.drawing.palette import Palette
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.value_classes import Scale
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.variables import BORE
from pipedesk.model import units
from pipedesk.model.elements.base import Element
from pipedesk.model.elements.junction import Junction
from pipedesk.model.elements.outlet import Outlet
from pipedesk.model.elements.pipe import Pipe
from pipedesk.model.elements.reservoir import Reservoir
from pipedesk.model.elements.tank import Tank
from pipedesk.model.resistance_texts import resistance_text

_LONGEST_ID = 18
# Heads and pressure heads share a unit, so their labels must say which they are.
_PREFIXES = {variables.HEAD: "H ", variables.PRESSURE_HEAD: "p ", BORE: "Ø "}
_FOR_SYMBOLS: dict[type, variables.ResultVariable] = {
    Reservoir: variables.HEAD,
    Tank: variables.PRESSURE_HEAD,
    Outlet: variables.DEMAND,
}


class Line(NamedTuple):
    text: str
    bold: bool
    colour: str


class LabelTexts:
    def __init__(self, scene: Scene, palette: Palette) -> None:
        self._scene, self._look, self._palette = scene, scene.appearance, palette
        self._units = scene.units
        self._is_homework = scene.geometry.network.settings.purpose == "textbook"

    def of_node(self, number: int) -> list[Line]:
        scene, node = self._scene, self._scene.geometry.nodes[number]
        flow = ""
        if isinstance(node, Reservoir) and node.is_supply:
            value = self._as_a_pressure(scene.values(variables.PRESSURE).item(number))
            flow = self._value(variables.FLOW, -scene.values(variables.DEMAND).item(number))
        elif isinstance(node, Reservoir) and node.pressure is not None:
            value = self._as_a_pressure(scene.values(variables.PRESSURE).item(number))
        elif variable := _FOR_SYMBOLS.get(type(node)):
            value = self._of_a_source(type(node), variable, scene.values(variable).item(number))
        else:
            value = self._value(self._look.nodes, scene.node_values.item(number), scene.node_scale)
        if isinstance(node, Junction) and node.sprinkler:
            flow = self._value(variables.FLOW, scene.values(variables.EMITTER_FLOW).item(number))
        name = node.id if self._look.node_ids else ""
        ink = self._palette.alarm if scene.has_negative_pressure[number] else self._palette.ink
        lines = self._lines(name, value, ink, self._inputs(node))
        return [*lines, Line(flow, False, ink)] if flow and self._look.values else lines

    def _as_a_pressure(self, pressure: float) -> str:
        return "" if math.isnan(pressure) else units.PRESSURE.with_unit(pressure, self._units)

    def _of_a_source(self, kind: type[Element], variable: variables.ResultVariable, value: float) -> str:
        prefix = "level " if kind is Tank else prefix_of(variable)
        return "" if math.isnan(value) else prefix + variable.quantity_for(kind).with_unit(value, self._units)

    def of_link(self, number: int) -> list[Line]:
        scene, look, link = self._scene, self._look, self._scene.geometry.links[number]
        is_named = look.link_ids or (look.node_ids and not isinstance(link, Pipe))
        if scene.shut[number] and not isinstance(link, Pipe):
            value = "off" if link.info.is_machine else "closed"
        elif look.links is BORE and isinstance(link, Pipe):
            value = "" if look.diameters else self._bore(link, scene.link_values.item(number))
        else:
            value = self._value(look.links, scene.link_values.item(number), scene.link_scale)
        return self._lines(link.id if is_named else "", value, self._palette.link_ink, self._inputs(link))

    def _bore(self, pipe: Pipe, shown: float) -> str:
        """A study's map may show a bore that the pipe does not have yet."""
        if not pipe.has_bore:
            return ""
        if math.isnan(shown) or shown == pipe.hydraulic_diameter:
            return bore_text(pipe, self._units) + _doubt(pipe, "diameter")
        return bore_text(pipe.edited(diameter=shown, width=None, height=None), self._units)

    def _inputs(self, element: Element) -> list[str]:
        look, texts = self._look, []

        def given(letter: str, quantity: units.Quantity, value: float, attribute: str) -> None:
            texts.append(f"{letter} {quantity.with_unit(value, self._units)}{_doubt(element, attribute)}")

        if isinstance(element, Junction):
            if look.elevations:
                given("z", units.HEAD, element.elevation, "elevation")
            if look.demands or (
                self._is_homework and element.demand
            ):  # or its flows would seem not to add up
                given("q", units.FLOW, sum(each.demand for each in element.demands), "demand")
        elif isinstance(element, Pipe):
            if element.loss_form == "resistance" and (look.diameters or self._is_homework):
                texts.append(resistance_text(element, self._units))
            if look.diameters and element.has_bore:
                texts.append(bore_text(element, self._units) + _doubt(element, "diameter"))
            if look.lengths and element.has_length:
                given("L", units.LENGTH, self._scene.geometry.network.length(element), "length")
        return texts

    def _value(self, variable: variables.ResultVariable, value: float, scale: Scale | None = None) -> str:
        if math.isnan(value):
            return ""
        text = scale.text(value) if scale else variable.quantity.with_unit(value, self._units)
        return prefix_of(variable) + text

    def _lines(self, name: str, value: str, colour: str, inputs: list[str]) -> list[Line]:
        name = name if len(name) <= _LONGEST_ID else f"{name[: _LONGEST_ID - 1]}…"
        lines = [Line(name, True, colour)] if name else []
        if value and self._look.values:
            lines.append(Line(value, False, colour))
        return lines + [Line(text, False, self._palette.soft_ink) for text in inputs] if inputs else lines


def prefix_of(variable: variables.ResultVariable) -> str:
    return _PREFIXES.get(variable, "")


def bore_text(pipe: Pipe, system: units.ShownUnits) -> str:
    size = units.DIAMETER.size(system)
    sides = [units.significant(side / size, 4, trim=True) for side in pipe.sides or [pipe.hydraulic_diameter]]
    return f"{'' if pipe.sides else 'Ø '}{' × '.join(sides)} {units.DIAMETER.unit(system)}"


def _doubt(element: Element, attribute: str) -> str:
    return " ?" if attribute in element.assumed else ""
