"""Edits that change what is joined to what, or the way that a link goes."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from pipedesk.model.edits.add_move_delete import (
    at_level,
    followed_by,
    insert_link,
    leg_at,
    node_at,
    relocate,
    split,
)
from pipedesk.model.edits.assumed_values import with_assumed, with_given
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.spots import Spot
from pipedesk.model.elements import Demand, Junction, Link, Node, Pipe, Point, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network


def set_bends(network: Network, link: Link, bends: Iterable[Point], label: str) -> Change:
    return relocate(network, [], [replace(link, vertices=tuple(bends))], label)


def add_bend(network: Network, link: Link, point: Point) -> Change:
    leg = leg_at(network.route(link), point)
    return set_bends(network, link, (*link.vertices[:leg], point, *link.vertices[leg:]), "Add Bend")


def remove_bend(network: Network, link: Link, number: int) -> Change:
    return set_bends(network, link, link.vertices[:number] + link.vertices[number + 1 :], "Remove Bend")


def straighten(network: Network, selection: Selection) -> Change:
    links = [replace(network.links[key], vertices=()) for key in selection.links]
    return relocate(network, [], links, "Straighten")


def reconnect(network: Network, link: Link, at_start: bool, spot: Spot) -> Change:
    """Take one end to a node, or to a new junction that has no demand."""
    made, key = Change(""), spot.node
    if key is None:
        spot = spot._replace(pipe=None) if spot.pipe == link.id else spot
        stays = network.nodes[link.to_node if at_start else link.from_node]
        node, *halves = node_at(network, Junction, spot, stays)
        made, key = Change.putting("", with_given(node, demand=0.0), *halves), node.id
    moved = replace(link, from_node=key) if at_start else replace(link, to_node=key)
    if moved.from_node == moved.to_node:
        raise BadValue(f"Both ends of {link.name} cannot be at {key}.")
    return followed_by(network, made, lambda net: relocate(net, [], [moved], "Reconnect"))


def redraw(network: Network, link: Link, bends: Sequence[Point], end: str) -> Change:
    return set_bends(network, replace(link, to_node=end), bends, "Redraw")


def may_join(node: Node, other: Node) -> bool:
    """Two sources or outlets cannot be one node."""
    return isinstance(node, Junction) or isinstance(other, Junction)


def drop_node(network: Network, key: str, spot: Spot) -> tuple[Change, str]:
    """Move a node onto another, which joins them, or onto a pipe, which splits it. Also gives its id."""
    node = at_level(replace(network.nodes[key], x=spot.point[0], y=spot.point[1]), spot.level)
    moved = relocate(network, [node], [], "Move")
    if spot.node is not None:
        other = network.nodes[spot.node]
        keeps_its_own = isinstance(other, Junction) and not isinstance(node, Junction)
        kept, gone = (node, other) if keeps_its_own else (other, node)
        return followed_by(network, moved, lambda net: _join(net, kept, gone)), kept.id
    if spot.pipe is not None:
        pipe = network.links[spot.pipe]
        assert isinstance(pipe, Pipe)
        halves = split(network, pipe, node)
        return followed_by(network, moved, lambda _: Change.putting("Split Pipe", *halves)), key
    return moved, key


def _join(network: Network, kept: Node, gone: Node) -> Change:
    if not isinstance(gone, Junction):
        raise BadValue(f"{kept.id} and {gone.id} cannot be joined: neither is a junction.")
    links: dict[str, Link | None] = {}
    for link in network.links_at(frozenset([gone.id])):
        start, end = (kept.id if key == gone.id else key for key in (link.from_node, link.to_node))
        links[link.id] = None if start == end else replace(link, from_node=start, to_node=end)
    if isinstance(kept, Junction):
        kept = _with_demands_of(kept, gone)
        if "elevation" in kept.assumed and "elevation" not in gone.assumed:
            kept = with_given(kept, elevation=gone.elevation)
    return Change("Join Nodes", {kept.id: kept, gone.id: None}, links)


def _with_demands_of(kept: Junction, gone: Junction) -> Junction:
    totals: dict[tuple[str | None, str], float] = {}
    for each in (*kept.demands, *(each for each in gone.demands if each.demand)):
        totals[each.pattern, each.category] = totals.get((each.pattern, each.category), 0.0) + each.demand
    first, *more = (Demand(demand=total, pattern=key[0], category=key[1]) for key, total in totals.items())
    kept = replace(kept, demand=first.demand, more_demands=tuple(more), emitter=kept.emitter + gone.emitter)
    if gone.sprinkler:
        kept = replace(kept, sprinkler=True)
    if "emitter" in gone.assumed:
        kept = with_assumed(kept, emitter=kept.emitter)
    return with_assumed(kept, demand=kept.demand) if gone.demand and "demand" in gone.assumed else kept


def is_loose(network: Network, link: Link) -> bool:
    """A link other than a pipe that stands alone, between two junctions that draw nothing."""
    ends = network.nodes[link.from_node], network.nodes[link.to_node]
    if isinstance(link, Pipe) or not all(map(_draws_nothing, ends)):
        return False
    return len(network.links_at(frozenset(end.id for end in ends))) == 1


def _draws_nothing(node: Node) -> bool:
    return isinstance(node, Junction) and not (node.demand or node.more_demands or node.emitter)


def drop_device(network: Network, link: Link, spot: Spot, reach: float) -> Change:
    """Put a link that `is_loose` into the pipe at `spot`, as it is set."""
    gap, stand_in = insert_link(network, type(link), spot, reach)
    placed = replace(link, from_node=stand_in.from_node, to_node=stand_in.to_node, vertices=stand_in.vertices)
    links = {key: each for key, each in gap.links.items() if key != stand_in.id} | {link.id: placed}
    return Change("Split Pipe", {**gap.nodes, link.from_node: None, link.to_node: None}, links)
