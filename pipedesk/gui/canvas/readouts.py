"""What is told of an element, in the inspector and in its tooltip."""

from collections.abc import Sequence
from html import escape

import numpy as np

from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model import fields
from pipedesk.model.elements import Element, Junction, Outlet, Pipe, Pump, Reservoir, Tank, Turbine, Valve
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from pipedesk.model.words import capitalised


class Readout:
    """A figure under the name, and with the sign, that suits one kind of element."""

    def __init__(self, variable: ResultVariable, label: str = "", sign: float = 1.0) -> None:
        self.variable, self.label, self._sign = variable, label or variable.label, sign

    def values(self, result: Result, ids: Sequence[str], row: int) -> list[float]:
        return (
            [self._sign * result.value(self.variable, key, row) for key in ids] if result.ready[row] else []
        )

    def extremes(
        self, result: Result, keys: frozenset[str], kind: type[Element], row: int
    ) -> tuple[float, ...]:
        """The least and the greatest among the elements of this kind; nothing if none has a value."""
        if self.variable not in result.variables or not result.ready[row]:
            return ()
        columns = result.network.node_columns if self.variable.of_nodes else result.network.link_columns
        values = self._sign * result.variables[self.variable][row][columns.chosen(keys, kind)]
        values = values[np.isfinite(values)]
        return (float(values.min()), float(values.max())) if values.size else ()


_FLOW, _VELOCITY, _LOSS, _HEAD = map(
    Readout, (variables.FLOW, variables.VELOCITY, variables.HEADLOSS, variables.HEAD)
)
_READOUTS: dict[type[Element], tuple[Readout, ...]] = {
    Junction: (
        _HEAD,
        Readout(variables.PRESSURE_HEAD),
        Readout(variables.PRESSURE),
        Readout(variables.DEMAND, "Outflow"),
    ),
    Reservoir: (Readout(variables.DEMAND, "Outflow", -1), _HEAD, Readout(variables.PRESSURE_HEAD)),
    Tank: (Readout(variables.PRESSURE_HEAD, "Level"), _HEAD, Readout(variables.DEMAND, "Inflow")),
    Outlet: (
        Readout(variables.DEMAND, "Outflow"),
        Readout(variables.PRESSURE_HEAD, "Driving head"),
        Readout(variables.JET_VELOCITY),
        Readout(variables.JET_POWER),
    ),
    Pipe: (_FLOW, _VELOCITY, _LOSS, Readout(variables.GRADIENT)),
    Pump: (
        _FLOW,
        Readout(variables.HEADLOSS, "Head added", -1),
        Readout(variables.POWER, "Power to fluid"),
        Readout(variables.EFFICIENCY),
        Readout(variables.SHAFT_POWER),
    ),
    Turbine: (
        _FLOW,
        Readout(variables.HEADLOSS, "Head across"),
        Readout(variables.POWER, "Power from fluid"),
    ),
    Valve: (_FLOW, _VELOCITY, _LOSS),
}
_IN_TOOLTIP = (
    fields.ELEVATION,
    fields.DEMAND,
    fields.DIAMETER,
    *fields.DUCT_SIDES,
    *fields.VALVE_SETTINGS.values(),
)


def readouts_of(element: Element, network: Network) -> list[Readout]:
    readouts = list(_READOUTS[type(element)])
    if isinstance(element, Junction):
        readouts += [Readout(variables.SHORTFALL)] * network.settings.options.pressure_driven
        readouts += [Readout(variables.EMITTER_FLOW)] * bool(element.emitter)
        links = network.link_columns
        leaky = (links.values("leak_area") > 0) | (links.values("leak_expansion") > 0)
        readouts += [Readout(variables.LEAKAGE)] * bool(leaky.any())
    return readouts


def length_kind(network: Network, pipe: Pipe) -> str:
    if fields.LENGTH.is_assumed(pipe):
        return "assumed"
    if pipe.length is not None:
        return "typed"
    return "fixed by the sketch" if network.settings.sketch else "as drawn"


def _stated(field: Field, element: Element, settings: Settings) -> str:
    text = field.text(field.read(element) or 0.0, settings)
    return f"{text}, assumed" if field.is_assumed(element) else text


def tooltip(network: Network, element: Element, result: Result | None, row: int = 0) -> str:
    """HTML. Pass no result if it is out of date."""
    settings = network.settings
    rows = [
        (field.label, _stated(field, element, settings))
        for field in fields.fields_of(element)
        if field in _IN_TOOLTIP
    ]
    if isinstance(element, Pipe):
        length = fields.LENGTH.quantity.with_unit(network.length(element), settings.units)
        rows.append((fields.LENGTH.label, f"{length}, {length_kind(network, element)}"))
        rows += [("Material", f"{element.material} {element.size}")] * bool(element.material)
    cells = [f"<tr><td>{name}&nbsp;&nbsp;</td><td>{escape(text)}</td></tr>" for name, text in rows]
    for readout in readouts_of(element, network):
        for value in readout.values(result, [element.id], row) if result else ():
            text = readout.variable.quantity.with_unit(value, settings.units)
            cells.append(f"<tr><td>{readout.label}&nbsp;&nbsp;</td><td><b>{text}</b></td></tr>")
    return (
        f"<b>{escape(capitalised(element.name))}</b><table style='white-space:pre'>{''.join(cells)}</table>"
    )
