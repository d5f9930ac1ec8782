"""The network in three dimensions, and as the isometric view shows it.

East runs up to the right at 30°, north up to the left, and height straight up. All three are to scale.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
from msgspec.structs import replace

from pipedesk.model.arrays.lengths import pipe_levels, rises, spans
from pipedesk.model.arrays.numbering import Floats, zero_if_unknown
from pipedesk.model.elements import Link, Node, Point
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Label

Place = tuple[float, float, float]  # x, y and elevation
DIRECTIONS: dict[str, Place] = {
    "east": (1, 0, 0),
    "north": (0, 1, 0),
    "west": (-1, 0, 0),
    "south": (0, -1, 0),
    "up": (0, 0, 1),
    "down": (0, 0, -1),
}
SAME_PLACE = 1e-6  # m
_ACROSS = math.sqrt(3) / 2


def projected(place: Place) -> Point:
    x, y, level = place
    return (x - y) * _ACROSS, (x + y) / 2 + level


def all_projected(places: Floats) -> Floats:
    x, y, level = places.T
    return np.column_stack([(x - y) * _ACROSS, (x + y) / 2 + level])


def on_level(seen: Point, level: float) -> Point:
    """The point of the plan that is seen there, if it is at this elevation."""
    across, up = seen[0] / _ACROSS / 2, seen[1] - level
    return up + across, up - across


def direction_name(start: Place, end: Place) -> str:
    """One of `DIRECTIONS`, or else "level" or "sloping"."""
    signs = tuple(int(b - a > SAME_PLACE) - int(a - b > SAME_PLACE) for a, b in zip(start, end, strict=True))
    return next(
        (name for name, axis in DIRECTIONS.items() if axis == signs), "sloping" if signs[2] else "level"
    )


def node_levels(network: Network) -> Floats:
    """A reservoir that has no elevation is level with the far end of its first link, as for lengths."""
    known, topology = pipe_levels(network), network.topology
    levels, unknown = known.copy(), np.isnan(known)
    for link in np.flatnonzero(unknown[topology.starts] != unknown[topology.ends])[::-1]:
        ends = [topology.starts[link], topology.ends[link]]
        levels[ends] = np.nanmax(known[ends])
    return zero_if_unknown(levels)


def node_places(network: Network) -> Floats:
    nodes = network.node_columns
    return np.column_stack([nodes.values("x"), nodes.values("y"), node_levels(network)])


def place_of(network: Network, node: Node) -> Place:
    level = node.pipe_level
    if level is None:
        level = float(node_levels(network)[network.topology.node_number[node.id]])
    return node.x, node.y, level


def course(network: Network, link: Link) -> list[Place]:
    """Its route, with elevations. Bends have none, and lie on an even slope between the ends."""
    start, end = (place_of(network, network.nodes[key])[2] for key in (link.from_node, link.to_node))
    route = network.route(link)
    gone = [0.0, *accumulate(math.dist(*leg) for leg in pairwise(route))]
    shares = [each / gone[-1] if gone[-1] else number / (len(gone) - 1) for number, each in enumerate(gone)]
    return [(x, y, start + share * (end - start)) for (x, y), share in zip(route, shares, strict=True)]


def bend_seen_at(
    network: Network, link: Link, head: Sequence[Point], tail: Sequence[Point], seen: Point
) -> Point:
    """Where a bend between `head` and `tail` must be in plan, to be seen there on a link that slopes."""
    low, high = sorted(place_of(network, network.nodes[key])[2] for key in (link.from_node, link.to_node))
    for _ in range(30):  # its level depends on where it is, so that is found by halving
        level = (low + high) / 2
        bent = replace(link, vertices=(*head, on_level(seen, level), *tail))
        low, high = (level, high) if course(network, bent)[len(head) + 1][2] > level else (low, level)
    return on_level(seen, low)


def seen_route(network: Network, link: Link) -> tuple[Point, ...]:
    """In whichever view the project is shown."""
    if network.settings.display.isometric:
        return tuple(map(projected, course(network, link)))
    return network.route(link)


def seen_note(network: Network, note: Label) -> Label:
    """With its x and y as they are seen. One that was written in plan is level with the nearest node."""
    if not network.settings.display.isometric:
        return note
    level = note.elevation or 0.0
    if note.elevation is None and network.nodes:
        places = node_places(network)
        level = float(places[np.hypot(*(places[:, :2] - (note.x, note.y)).T).argmin(), 2])
    x, y = projected((note.x, note.y, level))
    return replace(note, x=x, y=y, elevation=level)


def vertical_links(network: Network) -> list[Link]:
    """Those whose ends lie one above the other."""
    links = network.link_columns
    return list(links.where((spans(network) < SAME_PLACE) & (rises(network) != 0)).values())


def stacked_with(network: Network, nodes: frozenset[str]) -> frozenset[str]:
    """These nodes, and all that vertical links join to them."""
    stack, pairs = set(nodes), [{link.from_node, link.to_node} for link in vertical_links(network)]
    while joining := [pair for pair in pairs if len(pair & stack) == 1]:
        stack.update(*joining)
    return frozenset(stack)
