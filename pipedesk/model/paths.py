"""Ways through the network."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from pipedesk.model.elements import Link, Pipe
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue
from pipedesk.model.settings import Loop


def shortest_path(network: Network, stops: Sequence[str]) -> Loop:
    """Through these nodes in turn, by the least length of pipe. Closed links are a last resort."""
    around: defaultdict[str, list[tuple[str, Link]]] = defaultdict(list)
    for link in network.links.values():
        around[link.from_node].append((link.to_node, link))
        around[link.to_node].append((link.from_node, link))
    links = [key for start, end in pairwise(stops) for key in _between(network, around, start, end)]
    return Loop(start=stops[0], links=tuple(links))


def _between(network: Network, around: dict[str, list[tuple[str, Link]]], start: str, end: str) -> list[str]:
    onward: dict[str, tuple[str, str]] = {}  # for each node, the next one and the link, towards `end`
    queue = [(0, 0.0, end, "", "")]
    while queue and start not in onward:
        closed, length, node, following, key = heapq.heappop(queue)
        if node not in onward:
            onward[node] = following, key
            for other, link in around[node]:
                further = length + (network.length(link) if isinstance(link, Pipe) else 0.0)
                heapq.heappush(queue, (closed + (link.status == "closed"), further, other, node, link.id))
    if start not in onward:
        raise BadValue(f"No pipes join {start} to {end}.")
    keys = []
    while start != end:
        start, key = onward[start]
        keys.append(key)
    return keys
