"""Which nodes water can get to, by the way that links are joined and set."""

from collections import defaultdict, deque
from collections.abc import Callable

from pipedesk.model.elements import Link, Reservoir, Selection, Tank
from pipedesk.model.network import Network


def reached(network: Network, is_open: Callable[[Link], bool]) -> list[str]:
    """The nodes that water can reach from the reservoirs and tanks, the nearest first."""
    onward: defaultdict[str, list[str]] = defaultdict(list)
    for link in filter(is_open, network.links.values()):
        onward[link.from_node].append(link.to_node)
        if not link.is_one_way():
            onward[link.to_node].append(link.from_node)
    found = {key: None for key, node in network.nodes.items() if isinstance(node, Reservoir | Tank)}
    queue = deque(found)
    while queue:
        for key in onward[queue.popleft()]:
            if key not in found:
                found[key] = None
                queue.append(key)
    return list(found)


def cut_off(network: Network, closing: frozenset[str]) -> Selection:
    """What has water while these links are open and none once they close.

    With none given, what the links that are already closed cut off.
    """
    closed = {key for key, link in network.links.items() if link.status == "closed"}
    closed_before, closed_after = closed - closing if closing else set(), closed | closing
    dry = set(reached(network, lambda link: link.id not in closed_before))
    dry -= set(reached(network, lambda link: link.id not in closed_after))
    links = (key for key, link in network.links.items() if link.from_node in dry and link.to_node in dry)
    return Selection(frozenset(dry), frozenset(links))
