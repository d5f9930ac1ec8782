"""The rules of a valid network. Files and edits pass the same ones, so whatever is saved opens again."""

import re
from collections.abc import Iterable, Iterator

from pipedesk.model import fields
from pipedesk.model.elements import PUMP_DUTIES, Element, Link, Pipe, Pump, Valve
from pipedesk.model.network import Network
from pipedesk.model.settings import FORMULA_NAMES, Settings

_CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f]")


def element_faults(element: Element, network: Network) -> Iterator[str]:
    """What is wrong with one element, each as a clause that follows its name."""
    if not element.id.strip() or _CONTROL_CHARACTER.search(element.id):
        yield "its id must be visible text on one line"
    if isinstance(element, Pump) and sum(getattr(element, duty) is not None for duty in PUMP_DUTIES) != 1:
        yield "it needs exactly one of head, flow, power and quadratic"
        return
    if isinstance(element, Valve) and element.kind != "FCV":
        yield f"it is of kind {element.kind}, and only flow-control valves (FCV) are supported so far"
        return
    out_of_range = list(_range_faults(element, fields.fields_of(element), network.settings))
    yield from out_of_range
    if isinstance(element, Link):
        yield from _route_faults(element, network)
    if isinstance(element, Pipe) and not out_of_range:
        yield from _roughness_faults(element, network.settings)


def settings_faults(settings: Settings) -> Iterator[str]:
    return _range_faults(settings, fields.FLUID_FIELDS + fields.FORMULA_FIELDS, settings)


def network_faults(network: Network) -> Iterator[str]:
    yield from settings_faults(network.settings)
    for element in (*network.nodes.values(), *network.links.values()):
        for fault in element_faults(element, network):
            yield f"{element.name}: {fault}"


def _range_faults(record: object, described: Iterable[fields.Field], settings: Settings) -> Iterator[str]:
    for field in described:
        value = field.read(record)
        if value is not None and (objection := field.objection(value, settings.units)):
            shown = field.quantity.exact_with_unit(value, settings.units)
            yield f"{_in_a_sentence(field.label)} {objection}, not {shown}"


def _in_a_sentence(label: str) -> str:
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def _route_faults(link: Link, network: Network) -> Iterator[str]:
    for verb, node in ("starts", link.from_node), ("ends", link.to_node):
        if node not in network.nodes:
            yield f"it {verb} at node {node}, which does not exist"
    if link.from_node == link.to_node:
        yield f"it starts and ends at the same node, {link.from_node}"
    if not all(abs(value) <= fields.COORDINATE_LIMIT for vertex in link.vertices for value in vertex):
        yield "one of its vertices is too far from the origin"


def _roughness_faults(pipe: Pipe, settings: Settings) -> Iterator[str]:
    options, field = settings.options, fields.roughness_field(settings)
    roughness = field.read(pipe)
    if roughness is None:
        yield f'it has no "{field.path}", which {FORMULA_NAMES[options.headloss]} needs'
    elif options.headloss == "darcy-weisbach":
        if roughness >= pipe.diameter:
            k, d = (field.quantity.exact_with_unit(x, settings.units) for x in (roughness, pipe.diameter))
            yield f"roughness ({k}) must be smaller than the diameter ({d})"
        elif roughness == 0 and options.friction == "fully-rough":
            yield "the fully rough law needs a roughness above zero"
