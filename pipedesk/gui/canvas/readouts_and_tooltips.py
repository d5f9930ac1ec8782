"""What is told of an element, in the inspector and in its tooltip."""

import math
from collections.abc import Callable, Sequence
from html import escape

from pipedesk.catalogue.sizes import full_size_name
from pipedesk.hydraulics.results.extremes import value_range
from pipedesk.hydraulics.results.lacking import NEEDS
from pipedesk.hydraulics.results.result import STATUSES, Result
from pipedesk.hydraulics.results.variables import FLOW, PRESSURE, ResultVariable, read_out_for
from pipedesk.model import fields
from pipedesk.model.elements import Element, Link, Pipe
from pipedesk.model.elements.reservoir import Reservoir
from pipedesk.model.elements.valve import VALVE_SETTINGS
from pipedesk.model.english import capitalised
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import NO_VALUE


class Readout:
    """A result variable under the name, and with the sign, that suits one kind of element."""

    def __init__(self, variable: ResultVariable, kind: type[Element]) -> None:
        self.variable, self.label = variable, variable.labels.get(kind, variable.label)
        self.quantity = variable.quantity_for(kind)
        self.sign = -1.0 if kind in variable.negated_for else 1.0

    def values(self, result: Result, ids: Sequence[str], row: int) -> list[float]:
        return [self.sign * result.value(self.variable, key, row) for key in ids] if result.ready[row] else []

    def extremes(
        self, result: Result, keys: frozenset[str], kind: type[Element], row: int
    ) -> tuple[float, ...]:
        """The least and the greatest among the elements of this kind; nothing if none has a value."""
        if self.variable not in result.variables or not result.ready[row]:
            return ()
        columns = self.variable.columns_in(result.network)
        return value_range(self.sign * result.variables[self.variable][row][columns.chosen(keys, kind)])


_IN_TOOLTIP = fields.ELEVATION, fields.DEMAND, fields.DIAMETER, *fields.DUCT_SIDES, *VALVE_SETTINGS.values()


def readouts_of_kind(
    kind: type[Element], network: Network, has_input: Callable[[str], bool]
) -> list[Readout]:
    return [
        Readout(each, kind)
        for each in read_out_for(kind)
        if each.is_modelled(network) and (not each.needs_input or has_input(each.needs_input))
    ]


def readouts_of(element: Element, network: Network) -> list[Readout]:
    readouts = readouts_of_kind(type(element), network, lambda name: bool(getattr(element, name)))
    if isinstance(element, Reservoir) and element.is_supply:  # unlike a reservoir's, its pressure is a result
        return [*readouts, Readout(PRESSURE, Reservoir)]
    if isinstance(element, Pipe) and element.loss_form == "resistance":
        return [x for x in readouts if x.variable not in NEEDS or getattr(element, NEEDS[x.variable])]
    return readouts


def has_state(kind: type[Element], settings: Settings) -> bool:
    """Whether the solver may open or close it. A pipe switches only in a run."""
    return issubclass(kind, Link) and (kind is not Pipe or settings.times.duration > 0)


def state_text(result: Result | None, kind: type[Element], key: str, row: int) -> str:
    """What a link is doing at one reported time."""
    if result is None or math.isnan(result.value(FLOW, key, row)):
        return NO_VALUE
    status = STATUSES[result.status[row, result.topology.link_number[key]]]
    return {"open": "running", "closed": "stopped"}.get(status, status) if kind.info.is_machine else status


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
    rows = [(each.label, _stated(each, element, settings)) for each in element.fields if each in _IN_TOOLTIP]
    if isinstance(element, Pipe):
        given = (
            each for each in element.fields if each.path in ("resistance", "exponent", "friction_factor")
        )
        rows += [(each.label, _stated(each, element, settings)) for each in given]
        if element.has_length:
            length = fields.LENGTH.quantity.with_unit(network.length(element), settings.shown_units)
            rows.append((fields.LENGTH.label, f"{length}, {length_kind(network, element)}"))
        if element.material:
            rows.append(("Material", full_size_name(element.material, element.size, settings.shown_units)))
    cells = [f"<tr><td>{name}&nbsp;&nbsp;</td><td>{escape(text)}</td></tr>" for name, text in rows]
    for readout in readouts_of(element, network):
        for value in readout.values(result, [element.id], row) if result else ():
            text = readout.quantity.with_unit(value, settings.shown_units)
            cells.append(f"<tr><td>{readout.label}&nbsp;&nbsp;</td><td><b>{text}</b></td></tr>")
    title = escape(capitalised(element.name))
    return f"<b>{title}</b><table style='white-space:pre'>{''.join(cells)}</table>"
