"""Ways through the network."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from pipedesk.model.elements import Link, Pipe, Point, Reservoir, Selection, Tank
from pipedesk.model.errors import BadValue
from pipedesk.model.graph.chosen_loops import reversed_loop, trace
from pipedesk.model.isometric import seen_route
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Loop


def shortest_path(network: Network, stops: Sequence[str]) -> Loop:
    """Through these nodes in turn, by the least length of pipe. Closed links are a last resort."""
    links = [key for start, end in pairwise(stops) for key in _towards(network, {start}, end).links]
    return Loop(start=stops[0], links=tuple(links))


def path_of(network: Network, selection: Selection) -> Loop:
    """The path that a selection means: a run of links, the way between two nodes, or to one from a source."""
    nodes = [key for key in network.nodes if key in selection.nodes]
    if selection.links:
        return _along(network, [link for key, link in network.links.items() if key in selection.links])
    if len(nodes) == 2:
        return shortest_path(network, nodes)
    sources = {key for key, node in network.nodes.items() if isinstance(node, Reservoir | Tank)}
    if len(nodes) != 1 or not (sources := sources - selection.nodes):
        raise BadValue("That is not a path.")
    return _towards(network, sources, nodes[0])


def starting_from(network: Network, path: Loop, first: Selection) -> Loop:
    """The path, turned round if need be to start from the end that is nearer to `first`."""
    nodes = trace(network, path).nodes
    keys, wanted = (path.links, first.links) if first.links else (nodes, first.nodes)
    place = next((place for place, key in enumerate(keys) if key in wanted), 0)
    return reversed_loop(network, path) if 2 * place >= len(keys) else path


def point_at(network: Network, path: Loop, chainage: float) -> Point | None:
    """Where on the drawing a distance along the pipes is. A pipe's length need not be the drawn one."""
    for (x0, y0), (x1, y1), start, end in _legs(network, path):
        if start <= chainage <= end > start:
            share = (chainage - start) / (end - start)
            return x0 + share * (x1 - x0), y0 + share * (y1 - y0)
    return None


def chainage_near(network: Network, path: Loop, point: Point, reach: float) -> float | None:
    found = None
    for (x0, y0), (x1, y1), start, end in _legs(network, path):
        dx, dy = x1 - x0, y1 - y0
        share = min(max(((point[0] - x0) * dx + (point[1] - y0) * dy) / (dx**2 + dy**2 or 1), 0), 1)
        if (distance := math.dist(point, (x0 + share * dx, y0 + share * dy))) <= reach:
            found, reach = start + share * (end - start), distance
    return found


def _length(network: Network, link: Link) -> float:
    """For finding the way. The drawn length stands in for a pipe that has none."""
    if not isinstance(link, Pipe):
        return 0.0
    return network.length(link) if link.has_length else network.drawn_length(link)


def _legs(network: Network, path: Loop) -> Iterator[tuple[Point, Point, float, float]]:
    """Each straight stretch of the drawing, with the chainage of its ends."""
    chainage = 0.0
    for key, sign in zip(path.links, trace(network, path).signs, strict=False):
        link = network.links[key]
        legs = list(pairwise(seen_route(network, link)[::sign]))
        stretch = _length(network, link) / (sum(math.dist(*leg) for leg in legs) or 1)
        for a, b in legs:
            start, chainage = chainage, chainage + stretch * math.dist(a, b)
            yield a, b, start, chainage


def _around(links: Collection[Link]) -> defaultdict[str, list[tuple[str, Link]]]:
    around: defaultdict[str, list[tuple[str, Link]]] = defaultdict(list)
    for link in links:
        around[link.from_node].append((link.to_node, link))
        around[link.to_node].append((link.from_node, link))
    return around


def _along(network: Network, links: Sequence[Link]) -> Loop:
    around = _around(links)
    start = here = next((key for key in network.nodes if len(around.get(key, ())) == 1), links[0].from_node)
    order: dict[str, None] = {}
    while onward := [(other, link) for other, link in around[here] if link.id not in order]:
        here, order[onward[0][1].id] = onward[0][0], None
    if len(order) < len(links):
        raise BadValue("The selected links do not make one run.")
    return Loop(start=start, links=tuple(order))


def _towards(network: Network, starts: Collection[str], end: str) -> Loop:
    """From whichever of `starts` is nearest."""
    around = _around(network.links.values())
    onward: dict[str, tuple[str, str]] = {}  # for each node, the next one and the link, towards `end`
    queue = [(0, 0.0, end, "", "")]
    while queue:
        closed, length, node, following, key = heapq.heappop(queue)
        if node in onward:
            continue
        onward[node] = following, key
        if node in starts:
            start, keys = node, []
            while node != end:
                node, key = onward[node]
                keys.append(key)
            return Loop(start=start, links=tuple(keys))
        for other, link in around[node]:
            further = closed + (link.status == "closed"), length + _length(network, link)
            heapq.heappush(queue, (*further, other, node, link.id))
    raise BadValue(f"No pipes join {next(iter(starts)) if len(starts) == 1 else 'a source'} to {end}.")
