"""Follows the loops that a user has chosen."""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from pipedesk.model.elements import Reservoir, Tank
from pipedesk.model.elements.base import Node
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Loop


class Route(NamedTuple):
    nodes: list[str]
    signs: list[int]  # +1 where it follows a link, −1 where it goes against it
    fault: str = ""  # why it is neither a loop nor a path between fixed heads


def trace(network: Network, loop: Loop) -> Route:
    route = Route([loop.start], [])
    if loop.start not in network.nodes:
        return route._replace(fault=f"there is no node {loop.start}")
    for place, key in enumerate(loop.links):
        link, here = network.links.get(key), route.nodes[-1]
        if link is None:
            return route._replace(fault=f"there is no link {key}")
        if key in loop.links[:place]:
            return route._replace(fault=f"it has {link.name} twice")
        if here not in (link.from_node, link.to_node):
            return route._replace(fault=f"{link.name} does not go on from {here}")
        route.signs.append(1 if link.from_node == here else -1)
        route.nodes.append(link.to_node if link.from_node == here else link.from_node)
    ends = {route.nodes[0], route.nodes[-1]}
    closes = len(ends) == 1 or all(_has_a_fixed_head(network.nodes[key]) for key in ends)
    if not (loop.links and closes):
        return route._replace(fault="it does not close")
    return route


def _has_a_fixed_head(node: Node) -> bool:
    return isinstance(node, Tank) or (isinstance(node, Reservoir) and not node.is_supply)


def loop_of(network: Network, keys: Collection[str]) -> Loop:
    """These links as a clockwise loop, or as a path down from the higher of two fixed heads."""
    links = [link for key, link in network.links.items() if key in keys]
    ends = [key for link in links for key in (link.from_node, link.to_node)]
    loose = [key for key in ends if ends.count(key) == 1]
    if not links or len(loose) > 2 or any(ends.count(key) > 2 for key in ends):
        raise BadValue(
            "Select the links of one loop, or of one path between two reservoirs, with no branches."
        )
    start = here = max(loose, key=lambda key: _level(network, key)) if loose else ends[0]
    order, area = [], 0.0
    while link := next((each for each in links if here in (each.from_node, each.to_node)), None):
        links.remove(link)
        points = network.route(link)[:: 1 if link.from_node == here else -1]
        area += sum((x1 - x0) * (y1 + y0) for (x0, y0), (x1, y1) in pairwise(points))
        order.append(link.id)
        here = link.to_node if link.from_node == here else link.from_node
    loop = Loop(start=start, links=tuple(order if loose or area >= 0 else reversed(order)))
    if links or trace(network, loop).fault:
        raise BadValue("These links neither make one loop nor join two reservoirs.")
    return loop


def reversed_loop(network: Network, loop: Loop) -> Loop:
    return Loop(start=trace(network, loop).nodes[-1], links=loop.links[::-1])


def _level(network: Network, key: str) -> float:
    node = network.nodes[key]
    if isinstance(node, Reservoir):
        return node.head_in(network.settings.specific_weight)
    return node.elevation + node.level if isinstance(node, Tank) else 0.0
