"""Which columns each kind of element has, and in what order."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from pipedesk.gui.canvas.readouts_and_tooltips import has_state, readouts_of_kind
from pipedesk.gui.tables.columns import (
    Column,
    EndColumn,
    LossFormColumn,
    MaterialColumn,
    NumberColumn,
    ReferenceColumn,
    ResistanceColumn,
    ResultColumn,
    SizeColumn,
    StateColumn,
    WordColumn,
)
from pipedesk.gui.tables.component_columns import ComponentNumberColumn, ComponentTypeColumn
from pipedesk.hydraulics.results.lacking import lacked_by_every_pipe
from pipedesk.hydraulics.results.variables import VELOCITY
from pipedesk.model import fields
from pipedesk.model.elements import IN_TOOL_ORDER, Component, Element, Junction, Link, Pipe, Pump, Tank, Valve
from pipedesk.model.elements.junction import EMITTER
from pipedesk.model.elements.pump import EFFICIENCY
from pipedesk.model.elements.resistance import EXPONENT, USUAL_EXPONENT, resistance_field
from pipedesk.model.elements.valve import OPEN_LOSS
from pipedesk.model.fields import Field
from pipedesk.model.network import Network

# What networks are mostly made of, then the other nodes, then the other links.
KINDS = sorted(IN_TOOL_ORDER, key=lambda kind: (kind not in (Junction, Pipe), issubclass(kind, Link)))

# These follow the results, so that the main inputs and the results fit side by side on a small screen.
_LESSER = (fields.MINOR_LOSS, OPEN_LOSS, EFFICIENCY, fields.X, fields.Y)
_STATUS = WordColumn("Status", {"Open": {"status": "open"}, "Closed": {"status": "closed"}})
_CATALOGUE = MaterialColumn("material", "Material"), SizeColumn("size", "Size")
_VALVE_STATES: dict[str, dict[str, object]] = {
    "Working": {"status": "open", "wide_open": False},
    "Wide open": {"status": "open", "wide_open": True},
    "Closed": {"status": "closed"},
}


def _yes_or_no(path: str, label: str) -> Column:
    return WordColumn(label, {"No": {path: False}, "Yes": {path: True}})


_OWN: dict[type[Element], tuple[Column, ...]] = {
    Junction: (Column("category", "Category"),),
    Tank: (_yes_or_no("overflow", "Overflows"),),
    Pipe: (*_CATALOGUE, _STATUS, _yes_or_no("check_valve", "Check valve")),
    Pump: (WordColumn("Status", {"On": {"status": "open"}, "Off": {"status": "closed"}}),),
    Valve: (WordColumn("Status", _VALVE_STATES),),
}


def columns_of(kind: type[Element], elements: Sequence[Any], network: Network) -> list[Column]:
    """A field has a column if any of `elements` has it; a rare one, only if any has a value for it."""
    columns = [Column("id", "Id")]
    if not elements:
        return columns
    if issubclass(kind, Link):
        columns += [EndColumn("from_node", "From"), EndColumn("to_node", "To")]
    if kind is Valve:
        columns.append(Column("kind", "Type", editable=False))
    numbers = [_number_column(field, network) for field in _fields(kind, elements, network)]
    if kind is Component:
        columns.append(ComponentTypeColumn())
        by_path = {each.path: each.field for each in numbers}
        numbers = [ComponentNumberColumn(field, network.settings) for field in by_path.values()]
    main = [each for each in numbers if not each.field.rare and each.field not in _LESSER]
    columns += [*main, *_results(kind, network, {each.label for each in numbers})]
    usual = [_STATUS] if issubclass(kind, Link) else []
    own: Sequence[Column] = _OWN.get(kind, usual)
    if kind is Pipe and VELOCITY in lacked_by_every_pipe(network):  # none has a bore
        own = [each for each in own if each not in _CATALOGUE]
    columns += [*own, *_references(kind, elements, network)]
    if kind is Pipe and any(_any_has(path, Pipe, network) for path in ("resistance", "friction_factor")):
        columns.append(LossFormColumn("loss_form", "Loss given by"))
    columns += [each for each in numbers if each not in main]
    return [*columns, Column("tag", "Tag"), Column("comment", "Comment")]


def _fields(kind: type[Element], elements: Sequence[Any], network: Network) -> list[Field]:
    if kind is Pipe:
        found = dict.fromkeys(_pipe_fields(network))
    else:
        forms = _junction_forms(network) if kind is Junction else elements
        found = dict.fromkeys(field for element in forms for field in element.fields)
    nodes = network.node_columns
    if kind is Junction and not (nodes.has("emitter") & ~nodes.has("sprinkler")).any():
        found.pop(EMITTER, None)  # every emitter is shown as a K
    return [
        field
        for field in sorted(found, key=lambda field: field is not fields.LENGTH)
        if field.applies(network.settings.options) and (not field.rare or _any_has(field.path, kind, network))
    ]


def _junction_forms(network: Network) -> list[Any]:
    """A plain one and a sprinkler, where there are such."""
    nodes = network.node_columns
    is_head = nodes.has("sprinkler")
    return nodes.at(
        np.concatenate([np.flatnonzero(x)[:1] for x in (nodes.are(Junction) & ~is_head, is_head)])
    )


def _pipe_fields(network: Network) -> list[Field]:
    """Pipes may be very many, and have only a few forms."""
    links = network.link_columns
    by_resistance, sized = links.has("resistance"), links.are(Pipe) & ~links.has("resistance")
    is_duct, has_factor = links.lacks("diameter"), links.has("friction_factor")
    forms = (
        sized & (is_duct == duct) & (has_factor == fixed) for duct, fixed in product((True, False), repeat=2)
    )
    firsts = np.sort(np.concatenate([np.flatnonzero(each)[:1] for each in forms]))
    found = [field for pipe in links.at(firsts) for field in pipe.fields]
    if by_resistance.any():
        found += [
            each for each in (fields.DIAMETER, fields.LENGTH) if (links.has(each.path) & by_resistance).any()
        ]
        found += [resistance_field(USUAL_EXPONENT), EXPONENT, fields.INITIAL_FLOW]
    return found


def _number_column(field: Field, network: Network) -> NumberColumn:
    if field is not resistance_field(USUAL_EXPONENT):
        return NumberColumn(field, network.settings)
    links = network.link_columns
    return ResistanceColumn(set(links.values("exponent")[links.has("resistance")].tolist()), network.settings)


def _any_has(path: str, kind: type[Element], network: Network) -> bool:
    table = network.link_columns if issubclass(kind, Link) else network.node_columns
    return bool((table.has(path) & table.are(kind)).any())


def _references(kind: type[Element], elements: Sequence[Element], network: Network) -> list[Column]:
    forms = elements[:1] if kind in (Junction, Pipe) else elements
    found = dict.fromkeys(each for element in forms for each in element.references if "." not in each.path)
    return [ReferenceColumn(each) for each in found if not each.rare or _any_has(each.path, kind, network)]


def _results(kind: type[Element], network: Network, inputs: set[str]) -> list[Column]:
    settings = network.settings
    readouts = readouts_of_kind(kind, network, lambda name: _any_has(name, kind, network))
    if kind is Pipe:
        lacking = lacked_by_every_pipe(network)
        readouts = [each for each in readouts if each.variable not in lacking]
    readouts.sort(key=lambda each: bool(each.variable.needs_input))  # mostly blank, so last
    columns: list[Column] = [
        ResultColumn(each, f"{each.label} now" if each.label in inputs else each.label, settings)
        for each in readouts
    ]
    return [*columns, StateColumn()] if has_state(kind, settings) else columns
