"""Takes a piece out of one network, and puts a copy of it into another."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from msgspec.structs import replace

from pipedesk.model.defaults import unused_ids, with_roughness
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import KINDS, Element, Link, Node, Pipe, Selection
from pipedesk.model.fields import LENGTH, value_at, with_value
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Epanet, Settings

E = TypeVar("E", bound=Element)


def piece_of(network: Network, selection: Selection) -> Network:
    """A valid network of its own: links bring their ends, and all bring their patterns and curves."""
    settings = network.settings
    between = (link for link in network.links.values() if {link.from_node, link.to_node} <= selection.nodes)
    chosen = selection.links or {link.id for link in between}
    links = {key: link for key, link in network.links.items() if key in chosen}
    keys = selection.nodes.union(*((link.from_node, link.to_node) for link in links.values()))
    nodes = {key: node for key, node in network.nodes.items() if key in keys}
    elements = *nodes.values(), *links.values()
    used = {(is_curve, key) for each in elements for _, is_curve, key in _series(each)}
    kept = Settings(
        sketch=settings.sketch,
        options=settings.options,
        patterns={key: each for key, each in settings.patterns.items() if (False, key) in used},
        curves={key: each for key, each in settings.curves.items() if (True, key) in used},
        epanet=Epanet(flow_units=settings.epanet.flow_units),
    )
    return Network(nodes, links, kept)


def paste(network: Network, piece: Network, dx: float, dy: float) -> tuple[Change, Selection]:
    """Ids that are free are kept. A pattern or a curve is shared only if it is the same in both."""
    settings = network.settings
    patterns, pattern_names = _merged(settings.patterns, piece.settings.patterns)
    curves, curve_names = _merged(settings.curves, piece.settings.curves)
    node_ids, link_ids = _new_ids(piece.nodes, network.nodes), _new_ids(piece.links, network.links)

    def adopted(element: E, **values: Any) -> E:
        for path, is_curve, key in list(_series(element)):
            element = with_value(element, path, (curve_names if is_curve else pattern_names)[key])
        return replace(element, **values)

    made: list[Node | Link] = [
        adopted(node, id=node_ids[key], x=node.x + dx, y=node.y + dy) for key, node in piece.nodes.items()
    ]
    for key, link in piece.links.items():
        if isinstance(link, Pipe):
            is_sketched = piece.settings.sketch and link.has_length
            fixed = max(piece.length(link), LENGTH.low) if is_sketched else link.length
            link = with_roughness(replace(link, length=fixed), settings)
        ends = {"from_node": node_ids[link.from_node], "to_node": node_ids[link.to_node]}
        bends = tuple((x + dx, y + dy) for x, y in link.vertices)
        made.append(adopted(link, id=link_ids[key], vertices=bends, **ends))
    change = Change.putting("Paste", *made, settings=replace(settings, patterns=patterns, curves=curves))
    return change, Selection.of(*made)


def middle_of(piece: Network) -> tuple[float, float]:
    xs, ys = zip(*(node.point for node in piece.nodes.values()), strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def _series(element: Element) -> Iterator[tuple[str, bool, str]]:
    """For each pattern or curve that it names: where, whether it is a curve, and the id."""
    for reference in element.references:
        if (key := value_at(element, reference.path)) is not None:
            yield reference.path, reference.curve_kind is not None, key


def _merged(ours: Mapping[str, Any], theirs: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    merged, names = dict(ours), {}
    for key, series in theirs.items():
        differing = {name for name, each in merged.items() if each != series}
        names[key] = next(unused_ids(f"{key}-", differing, 2)) if key in differing else key
        merged[names[key]] = series
    return merged, names


def _new_ids(arriving: Mapping[str, Element], present: Mapping[str, Element]) -> dict[str, str]:
    taken = {*arriving, *present}
    fresh = {kind: unused_ids(kind.info.prefix, taken) for kind in KINDS.values()}
    return {key: next(fresh[type(each)]) if key in present else key for key, each in arriving.items()}
