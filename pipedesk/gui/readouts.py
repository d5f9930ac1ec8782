"""What is told of an element, in the inspector and in its tooltip."""

from html import escape

from pipedesk.hydraulics import result as figures
from pipedesk.hydraulics.result import Figure, Result
from pipedesk.model import fields
from pipedesk.model.elements import Element, Junction, Pipe, Pump, Reservoir, Turbine, Valve
from pipedesk.model.network import Network
from pipedesk.model.words import capitalised


class Readout:
    """A figure under the name, and with the sign, that suits one kind of element."""

    def __init__(self, figure: Figure, label: str = "", sign: float = 1.0) -> None:
        self.figure, self.label, self._sign = figure, label or figure.label, sign

    def value(self, result: Result, element: Element) -> float:
        return self._sign * result.value(self.figure, element.id)


_FLOW, _VELOCITY, _LOSS = Readout(figures.FLOW), Readout(figures.VELOCITY), Readout(figures.HEADLOSS)
READOUTS: dict[type[Element], tuple[Readout, ...]] = {
    Junction: (Readout(figures.HEAD), Readout(figures.PRESSURE_HEAD), Readout(figures.PRESSURE)),
    Reservoir: (Readout(figures.DEMAND, "Outflow", -1), Readout(figures.PRESSURE_HEAD)),
    Pipe: (_FLOW, _VELOCITY, _LOSS, Readout(figures.GRADIENT)),
    Pump: (_FLOW, Readout(figures.HEADLOSS, "Head added", -1), Readout(figures.POWER, "Power to fluid")),
    Turbine: (_FLOW, Readout(figures.HEADLOSS, "Head across"), Readout(figures.POWER, "Power from fluid")),
    Valve: (_FLOW, _VELOCITY, _LOSS),
}

_IN_TOOLTIP = (fields.ELEVATION, fields.DEMAND, fields.RESERVOIR_HEAD, fields.DIAMETER, fields.VALVE_SETTING)


def length_kind(network: Network, pipe: Pipe) -> str:
    if pipe.length is not None:
        return "typed"
    return "fixed by the sketch" if network.settings.sketch else "as drawn"


def tooltip(network: Network, element: Element, result: Result | None) -> str:
    """HTML. Pass no result if it is out of date."""
    system = network.settings.units
    rows = [
        (field.label, field.quantity.exact_with_unit(field.read(element) or 0.0, system))
        for field in fields.fields_of(element)
        if field in _IN_TOOLTIP
    ]
    if isinstance(element, Pipe):
        length = fields.LENGTH.quantity.with_unit(network.length(element), system)
        rows.append((fields.LENGTH.label, f"{length}, {length_kind(network, element)}"))
    cells = [f"<tr><td>{name}&nbsp;&nbsp;</td><td>{text}</td></tr>" for name, text in rows]
    for readout in READOUTS[type(element)] if result else ():
        assert result is not None
        text = readout.figure.quantity.with_unit(readout.value(result, element), system)
        cells.append(f"<tr><td>{readout.label}&nbsp;&nbsp;</td><td><b>{text}</b></td></tr>")
    return (
        f"<b>{escape(capitalised(element.name))}</b><table style='white-space:pre'>{''.join(cells)}</table>"
    )
