"""Edits to the shape of a network: adding, joining, moving and deleting."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from pipedesk.model.change import Change, apply
from pipedesk.model.defaults import made_like, new_id, new_link, new_node
from pipedesk.model.elements import (
    Element,
    Junction,
    Link,
    Node,
    Outlet,
    Pipe,
    Point,
    Reservoir,
    Selection,
    Tank,
    Valve,
)
from pipedesk.model.fields import LENGTH
from pipedesk.model.network import Network


class Spot(NamedTuple):
    """Where something is to be put: on a node, on a pipe, or on open ground."""

    point: Point
    node: str | None = None
    pipe: str | None = None


def add_node(network: Network, kind: type[Node], spot: Spot) -> tuple[Change, Node]:
    """A node on a pipe splits it; a node on one of another kind takes its place."""
    made = node_at(network, kind, spot)
    node = made[0]
    assert isinstance(node, Node)
    return Change.putting(f"Add {node.noun.title()}", *made), node


def add_link(
    network: Network,
    kind: type[Link],
    start: Spot,
    end: Spot,
    *,
    bends: Sequence[Point] = (),
    like: Pipe | None = None,
    length: float | None = None,
) -> tuple[Change, Link]:
    """A link between two spots, with a new junction at each that has no node.

    A pipe takes the size and material of `like`, and `length` in place of the one that is drawn.
    """
    made: list[Element] = []
    ends: list[str] = []
    for spot in start, end:
        if spot.node is not None:
            ends.append(spot.node)
            continue
        new = node_at(network, Junction, _after_splits(network, spot, made))
        if kind is not Pipe:  # the ends of a pump or a valve are not where water is drawn
            new[0] = replace(new[0], demand=0.0)
        network, _ = apply(network, Change.putting("", *new))
        made += new
        ends.append(new[0].id)
    link = new_link(network, kind, *ends)
    link = replace(link, vertices=tuple(bends) or _way_round(network, link))
    if isinstance(link, Pipe):
        pipe = made_like(link, like, network.settings) if like else link
        link = replace(pipe, length=length or pipe.length)
    return Change.putting(f"Add {link.noun.title()}", *made, link), link


def insert_link(network: Network, kind: type[Link], spot: Spot, reach: float) -> tuple[Change, Link]:
    """Cut a gap in the pipe at `spot`, up to `reach` either way, and put a pump, valve or turbine in it."""
    pipe = network.links[spot.pipe or ""]
    assert isinstance(pipe, Pipe)
    inlet, first, second = split(network, pipe, new_node(network, Junction, spot.point))
    assert isinstance(inlet, Junction) and isinstance(first, Pipe) and isinstance(second, Pipe)
    network, _ = apply(network, Change.putting("", inlet, first, second))
    outlet = replace(inlet, id=new_id(Junction, network.nodes))
    link = new_link(network, kind, inlet.id, outlet.id)
    if isinstance(link, Valve):
        link = replace(link, diameter=pipe.hydraulic_diameter)
    ends = []
    for node, neighbour in (inlet, network.route(first)[-2]), (outlet, network.route(second)[1]):
        share = min(reach / (math.dist(node.point, neighbour) or 1), 0.45)
        x, y = (here + share * (there - here) for here, there in zip(node.point, neighbour, strict=True))
        ends.append(replace(node, x=x, y=y))
    return Change.putting(
        f"Add {link.noun.title()}", *ends, first, replace(second, from_node=outlet.id), link
    ), link


def move(network: Network, selection: Selection, dx: float, dy: float) -> Change:
    """A selected link takes its ends with it. Bends move when both ends of their link do."""
    moving = set(selection.nodes)
    for key in selection.links:
        moving |= {network.links[key].from_node, network.links[key].to_node}
    nodes = [replace(node, x=node.x + dx, y=node.y + dy) for node in map(network.nodes.__getitem__, moving)]
    links = [
        replace(link, vertices=tuple((x + dx, y + dy) for x, y in link.vertices))
        for link in network.link_columns.where(network.link_columns.has("vertices")).values()
        if link.from_node in moving and link.to_node in moving
    ]
    return relocate(network, nodes, links, "Move")


def relocate(network: Network, nodes: Sequence[Node], links: Sequence[Link], label: str) -> Change:
    """Put moved nodes and links in place. On a sketch, their pipes keep the lengths that they had."""
    changed = {link.id: link for link in links}
    if network.settings.sketch:
        moved = frozenset(node.id for node in nodes if node != network.nodes[node.id])
        rerouted = [network.links[link.id] for link in links if link != network.links[link.id]]
        for link in (*network.links_at(moved), *rerouted):
            if isinstance(link, Pipe) and link.length is None:
                length = max(network.drawn_length(link), LENGTH.low)
                changed[link.id] = replace(changed.get(link.id, link), length=length)
    return Change.putting(label, *nodes, *changed.values())


def followed_by(network: Network, first: Change, then: Callable[[Network], Change]) -> Change:
    """Two edits as one step, under the name of the second. Neither may reorder elements."""
    second = then(apply(network, first)[0])
    nodes, links = {**first.nodes, **second.nodes}, {**first.links, **second.links}
    return Change(second.label, nodes, links, second.settings or first.settings)


def delete(network: Network, selection: Selection) -> Change:
    links = selection.links | {link.id for link in network.links_at(selection.nodes)}
    return Change("Delete", dict.fromkeys(selection.nodes), dict.fromkeys(links))


def reverse(network: Network, selection: Selection) -> Change:
    turned = [
        replace(
            link,
            from_node=link.to_node,
            to_node=link.from_node,
            vertices=link.vertices[::-1],
            initial_flow=None if link.initial_flow is None else -link.initial_flow,
        )
        for link in map(network.links.__getitem__, selection.links)
    ]
    return Change.putting("Reverse", *turned)


def node_at(network: Network, kind: type[Node], spot: Spot) -> list[Element]:
    """The node, followed by the halves of the pipe that it splits."""
    node = new_node(network, kind, spot.point)
    if spot.node is not None:
        old = network.nodes[spot.node]
        return [old if isinstance(old, kind) else replace(node, id=old.id, x=old.x, y=old.y)]
    if spot.pipe is None:
        return [node]
    pipe = network.links[spot.pipe]
    assert isinstance(pipe, Pipe)
    return split(network, pipe, node)


def _way_round(network: Network, link: Link) -> tuple[Point, ...]:
    """Bends that keep a new link from hiding under others that join the same two nodes."""
    ends = {link.from_node, link.to_node}
    neighbours = network.links_at(frozenset([link.from_node]))
    others = sum({other.from_node, other.to_node} == ends for other in neighbours)
    if not others:
        return ()
    (x, y), (end_x, end_y) = network.route(link)
    dx, dy = end_x - x, end_y - y
    side = (-1) ** others * (1 if link.from_node < link.to_node else -1)
    aside = 0.18 * math.ceil(others / 2) * side
    return tuple((x + along * dx + aside * dy, y + along * dy - aside * dx) for along in (0.2, 0.8))


def _after_splits(network: Network, spot: Spot, made: Sequence[Element]) -> Spot:
    """A spot on a pipe that has just been split may now be on its other half."""
    halves = [each for each in made if isinstance(each, Pipe)]
    if spot.pipe not in [half.id for half in halves]:
        return spot
    nearest = min(halves, key=lambda half: min(_detours(network.route(half), spot.point)))
    return spot._replace(pipe=nearest.id)


def _detours(route: Sequence[Point], point: Point) -> list[float]:
    """How much longer each leg would be by way of `point`: zero for the leg that it lies on."""
    return [math.dist(a, point) + math.dist(point, b) - math.dist(a, b) for a, b in pairwise(route)]


def leg_at(route: Sequence[Point], point: Point) -> int:
    detours = _detours(route, point)
    return detours.index(min(detours))


def split(network: Network, pipe: Pipe, node: Node) -> list[Element]:
    """Split without changing the hydraulics: no new demand, and the fittings stay on the first half."""
    route = network.route(pipe)
    leg = leg_at(route, node.point)
    before = sum(math.dist(a, b) for a, b in pairwise((*route[: leg + 1], node.point)))
    share = min(max(before / (network.drawn_length(pipe) or 1), 1e-3), 1 - 1e-3)
    first = replace(pipe, to_node=node.id, vertices=pipe.vertices[:leg])
    second = replace(
        pipe,
        id=new_id(Pipe, network.links),
        from_node=node.id,
        vertices=pipe.vertices[leg:],
        minor_loss=0.0,
        equivalent_diameters=0.0,
        fittings=(),
        check_valve=False,
    )
    if pipe.length is not None:
        first = replace(first, length=pipe.length * share)
        second = replace(second, length=pipe.length * (1 - share))
    if isinstance(node, Junction):
        node = replace(node, demand=0.0, elevation=_ground_between(network, pipe, share))
    return [node, first, second]


def _ground_between(network: Network, pipe: Pipe, share: float) -> float:
    """A reservoir's surface says nothing of the ground, so only stated elevations count."""
    ends = network.nodes[pipe.from_node], network.nodes[pipe.to_node]
    known = [
        n.elevation
        for n in ends
        if isinstance(n, Junction | Reservoir | Tank | Outlet) and n.elevation is not None
    ]
    return round(known[0] + share * (known[-1] - known[0]), 3) if known else 0.0
