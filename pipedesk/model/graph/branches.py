"""Which links are in series, so that the same flow passes through them all."""

from collections import defaultdict

from pipedesk.model.elements import Junction, Link, Node, Reservoir
from pipedesk.model.network import Network
from pipedesk.model.overridden_values import ordered_by_logic


class Branches:
    """A branch runs from one place where the flow can divide to the next.

    A dead leg, such as the pipe to an expansion vessel, divides nothing. Nor does a closed bypass.
    """

    def __init__(self, network: Network) -> None:
        self._links_at: defaultdict[str, dict[str, Link]] = defaultdict(dict)
        for link in (link for link in network.links.values() if not _stays_closed(link, network)):
            self._links_at[link.from_node][link.id] = self._links_at[link.to_node][link.id] = link
        self._live_at = {node: dict(links) for node, links in self._links_at.items()}
        sources = [key for key, node in network.nodes.items() if not _only_joins(node)]
        # The only source of a sealed circuit has nothing to feed.
        self._exchanging = set(sources) if len(sources) > 1 else set()
        self._exchanging -= {key for key in sources if _is_vessel(network.nodes[key])}
        self._drop_dead_legs()

    def through(self, link: Link) -> list[Link]:
        """The links of its branch: itself, and then the others from the nearest outwards."""
        steps = {link.id: (0, link)}
        for node in link.from_node, link.to_node:
            last, count = link, 0
            while (onward := self._after(last, node)) and onward.id not in steps:
                last, count, node = onward, count + 1, _far_end(onward, node)
                steps[last.id] = count, last
        return [each for _, each in sorted(steps.values(), key=lambda step: step[0])]

    def _after(self, link: Link, node: str) -> Link | None:
        # A link in a dead leg may be part of a circuit that is still being drawn.
        here = self._live_at[node] if link.id in self._live_at[node] else self._links_at[node]
        if len(here) != 2 or link.id not in here or node in self._exchanging:
            return None
        return next(other for key, other in here.items() if key != link.id)

    def _drop_dead_legs(self) -> None:
        ends = list(self._live_at)
        while ends:
            node = ends.pop()
            if len(self._live_at[node]) == 1 and node not in self._exchanging:
                key, link = self._live_at[node].popitem()
                ends.append(_far_end(link, node))
                del self._live_at[ends[-1]][key]


def _far_end(link: Link, node: str) -> str:
    return link.to_node if link.from_node == node else link.from_node


def _stays_closed(link: Link, network: Network) -> bool:
    return link.status == "closed" and not ordered_by_logic(link, network.settings)


def _only_joins(node: Node) -> bool:
    return isinstance(node, Junction) and not node.emitter and not any(x.demand for x in node.demands)


def _is_vessel(node: Node) -> bool:
    return isinstance(node, Reservoir) and node.vessel
