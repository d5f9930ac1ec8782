"""Copies one storey of a building upwards, and joins the copies with risers."""

import re
from collections.abc import Collection, Mapping, Sequence

from msgspec.structs import replace

from pipedesk.model import units
from pipedesk.model.defaults import unused_ids
from pipedesk.model.edits.add_move_delete import add_link, raised, split
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.copy_paste import piece_of
from pipedesk.model.edits.spots import Spot, spot_in_space
from pipedesk.model.elements import Link, Node, Pipe, Reservoir, Selection, Tank
from pipedesk.model.errors import BadValue
from pipedesk.model.isometric import SAME_PLACE, place_of, stacked_with, vertical_links
from pipedesk.model.network import Network
from pipedesk.model.usual_values import round_value

MOST_STOREYS = 200
_MOST_NODES = 5000  # in all the copies
_LOWEST, _HIGHEST = 0.01, 1000.0  # m, of a storey


def storey_of(network: Network, selection: Selection) -> Network:
    """What is copied: the selection without its sources, since one supply serves all the storeys."""
    piece = piece_of(network, selection)
    nodes = {key: node for key, node in piece.nodes.items() if not isinstance(node, Reservoir | Tank)}
    links = {key: link for key, link in piece.links.items() if {link.from_node, link.to_node} <= nodes.keys()}
    return Network(nodes, links, piece.settings)


def usual_risers(network: Network, storey: Network) -> tuple[str, ...]:
    """The nodes at which it joins the rest: those on a riser, if any are. A flow and a return give two."""
    outside = [link for link in network.links_at(frozenset(storey.nodes)) if link.id not in storey.links]
    vertical = {link.id for link in vertical_links(network)}
    feeds = [link for link in outside if link.id in vertical] or outside
    joints = {key for link in feeds for key in (link.from_node, link.to_node)}
    return tuple(key for key in storey.nodes if key in joints) or tuple(storey.nodes)[:1]


def usual_height(network: Network, storey: Network) -> float:
    """That of the riser that is already drawn to it, if that could be a storey's."""
    stack = stacked_with(network, frozenset(usual_risers(network, storey)))
    heights = [abs(network.rise(link)) for link in vertical_links(network) if link.from_node in stack]
    usual = round_value(units.LENGTH, 3, 10, network.settings)
    return next((height for height in reversed(heights) if 2 <= height <= 6), usual)


def copy_upwards(
    network: Network, storey: Network, copies: int, height: float, risers: Sequence[str]
) -> Change:
    """A copy that lands on a node is that node, and one that lands on a pipe is joined into it.

    So a riser may be part of what is copied, or be drawn to the top already.
    """
    _check(network, storey, copies, height)
    built, below = network, {key: key for key in storey.nodes}
    for number in range(1, copies + 1):
        built, ids = _with_nodes(built, storey, number, number * height)
        built = _with_links(built, storey, number, ids)
        for order, key in enumerate(risers, 1):
            stem = f"Riser{order if len(risers) > 1 else ''}"
            name = _unused(f"{stem}-{_stem_and_storey(key, network.nodes)[1] + number}", built.links)
            built = _with_riser(built, below[key], ids[key], name)
        below = ids
    return Change(
        "Copy Storeys",
        {key: node for key, node in built.nodes.items() if node is not network.nodes.get(key)},
        {key: link for key, link in built.links.items() if link is not network.links.get(key)},
    )


def _check(network: Network, storey: Network, copies: int, height: float) -> None:
    if not storey.nodes:
        raise BadValue("Select the pipes of one storey. Reservoirs and tanks are not copied.")
    if not 1 <= copies <= MOST_STOREYS:
        raise BadValue(f"The number of copies must be from 1 to {MOST_STOREYS}.")
    if not _LOWEST <= height <= _HIGHEST:
        low, high = (units.LENGTH.with_unit(x, network.settings.shown_units) for x in (_LOWEST, _HIGHEST))
        raise BadValue(f"The storey height must be from {low} to {high}.")
    if copies * len(storey.nodes) > _MOST_NODES:
        raise BadValue(f"That would make more than {_MOST_NODES:,} nodes. Select less, or make fewer copies.")


def _with_nodes(
    network: Network, storey: Network, number: int, rise: float
) -> tuple[Network, dict[str, str]]:
    """Also gives the id of each node's copy."""
    ids, made, taken = dict[str, str](), list[Node](), set(network.nodes)
    spots = {
        key: spot_in_space(network, (node.x, node.y, node.ground_level + rise))
        for key, node in storey.nodes.items()
    }
    for key, node in storey.nodes.items():
        ids[key] = spots[key].node or _id_above(key, number, taken)
        if spots[key].node is None:
            made.append(replace(raised(node, rise), id=ids[key]))
            taken.add(ids[key])
    landed = [ids[key] for key, spot in spots.items() if spot.pipe]
    before, network = network, apply(network, Change.putting("", *made))[0]
    for node in map(network.nodes.__getitem__, landed):
        pipe = before.links[spot_in_space(before, place_of(network, node)).pipe or ""]
        assert isinstance(pipe, Pipe)
        halves = split(network, pipe, node)
        network = apply(network, Change.putting("", *halves))[0]
        before = apply(before, Change.putting("", node, *halves))[0]
    return network, ids


def _with_links(network: Network, storey: Network, number: int, ids: Mapping[str, str]) -> Network:
    joined = {frozenset([link.from_node, link.to_node]) for link in network.links_at(frozenset(ids.values()))}
    made, taken = list[Link](), set(network.links)
    for key, link in storey.links.items():
        start, end = ids[link.from_node], ids[link.to_node]
        if frozenset([start, end]) not in joined:
            made.append(replace(link, id=_id_above(key, number, taken), from_node=start, to_node=end))
            taken.add(made[-1].id)
    return apply(network, Change.putting("", *made))[0]


def _with_riser(network: Network, lower: str, upper: str, name: str) -> Network:
    """It fills the gap between whatever rises from the one and whatever hangs from the other."""
    under, over = (stacked_with(network, frozenset([key])) for key in (lower, upper))
    if under == over:
        return network
    places = {key: place_of(network, network.nodes[key]) for key in under | over}
    foot, top = max(under, key=places.__getitem__), min(over, key=places.__getitem__)
    if places[top][2] - places[foot][2] < SAME_PLACE:
        raise BadValue(f"The storeys would overlap at {lower}. Give a greater height.")
    start, end = (Spot.at(places[key])._replace(node=key) for key in (foot, top))
    # The Pipe tool's presets were typed for whatever was last drawn, such as a branch, and not for this.
    unset = Network(network.nodes, network.links, replace(network.settings, presets={}))
    riser = add_link(unset, Pipe, start, end)[1]
    return apply(network, Change.putting("", replace(riser, id=name)))[0]


def _id_above(key: str, storeys: int, taken: Collection[str]) -> str:
    """J3 has J3-2 on the storey above it. That in turn has J3-3."""
    stem, own = _stem_and_storey(key, taken)
    return _unused(f"{stem}-{own + storeys}", taken)


def _stem_and_storey(key: str, ids: Collection[str]) -> tuple[str, int]:
    numbered = re.fullmatch(r"(.+)-([0-9]{1,3})", key)
    return (numbered[1], int(numbered[2])) if numbered and numbered[1] in ids else (key, 1)


def _unused(name: str, taken: Collection[str]) -> str:
    return next(unused_ids(f"{name}.", taken, 2)) if name in taken else name
