"""Edits to values: plain functions from a network to a change record."""

from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from pipedesk.model import fields
from pipedesk.model.change import Change
from pipedesk.model.defaults import usual_duty
from pipedesk.model.elements import PUMP_DUTIES, Element, Link, Node, Pipe, Pump, PumpDuty, Selection
from pipedesk.model.fields import Field, with_value
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue
from pipedesk.model.settings import Formula
from pipedesk.model.shaping import relocate


def set_value(elements: Iterable[Element], path: str, value: object, label: str) -> Change:
    return Change.putting(label, *(with_value(element, path, value) for element in elements))


def set_field(network: Network, elements: Iterable[Element], field: Field, value: float | None) -> Change:
    label = f"Change {field.label}"
    if field in (fields.X, fields.Y):
        moved = [with_value(node, field.path, value) for node in elements if isinstance(node, Node)]
        return relocate(network, moved, [], label)
    return set_value(elements, field.path, value, label)


def fix_lengths(network: Network, pipes: Iterable[Pipe], fixed: bool) -> Change:
    """Fix each pipe's length at what it is now, or else let it follow the drawing."""
    changed = [replace(pipe, length=network.length(pipe) if fixed else None) for pipe in pipes]
    return Change.putting("Change Length", *changed)


def set_setting(network: Network, path: str, value: object, label: str) -> Change:
    return Change(label, settings=with_value(network.settings, path, value))


def pipes_lacking_roughness(network: Network, formula: Formula) -> list[Pipe]:
    field = fields.ROUGHNESS_FIELDS[formula]
    return [link for link in network.links.values() if isinstance(link, Pipe) and field.read(link) is None]


def set_formula(network: Network, formula: Formula, roughness: float | None) -> Change:
    """Pipes that have no roughness for `formula` get `roughness`; all keep those for the other formulas."""
    path = fields.ROUGHNESS_FIELDS[formula].path
    filled = [with_value(pipe, path, roughness) for pipe in pipes_lacking_roughness(network, formula)]
    settings = with_value(network.settings, "options.headloss", formula)
    return Change.putting("Change Formula", *filled, settings=settings)


def set_pump_duty(
    network: Network, pumps: Iterable[Pump], duty: PumpDuty, points: Mapping[str, tuple[float, float]]
) -> Change:
    """Describe pumps another way. One with a flow and head in `points` keeps working there."""
    blank = dict.fromkeys(PUMP_DUTIES)
    changed = [
        replace(pump, **(blank | {duty: usual_duty(duty, network.settings, points.get(pump.id))}))
        for pump in pumps
        if pump.duty != duty
    ]
    return Change.putting("Change Pump Type", *changed)


def rename(network: Network, element: Element, new_id: str) -> Change:
    if new_id == element.id:
        return Change("Rename")
    peers = network.nodes if isinstance(element, Node) else network.links
    if new_id in peers:
        raise BadValue(f"There is already a {peers[new_id].name}.")
    places = {new_id: list(peers).index(element.id)}
    if isinstance(element, Node):
        return _rename_node(network, element, new_id, places)
    assert isinstance(element, Link)
    loops = tuple(
        replace(loop, links=tuple(new_id if each == element.id else each for each in loop.links))
        for loop in network.settings.loops
    )
    return Change(
        "Rename",
        links={element.id: None, new_id: replace(element, id=new_id)},
        settings=replace(network.settings, loops=loops),
        link_places=places,
    )


def _rename_node(network: Network, node: Node, new_id: str, places: Mapping[str, int]) -> Change:
    def renamed(name: str) -> str:
        return new_id if name == node.id else name

    links = {
        link.id: replace(link, from_node=renamed(link.from_node), to_node=renamed(link.to_node))
        for link in network.links_at(Selection.of(node).nodes)
    }
    loops = tuple(replace(loop, start=renamed(loop.start)) for loop in network.settings.loops)
    nodes = {node.id: None, new_id: replace(node, id=new_id)}
    return Change("Rename", nodes, links, replace(network.settings, loops=loops), node_places=places)
