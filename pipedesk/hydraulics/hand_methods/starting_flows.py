"""How far the starting flows that have been typed are from balancing at each junction."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import DEMAND
from pipedesk.model.elements import Junction
from pipedesk.model.network import Network

_CLOSE_ENOUGH = 1e-5  # of the flow through a junction: what typing six digits leaves


class Balance(NamedTuple):
    junction: str
    surplus: float  # what arrives, less what leaves and is drawn; zero if that is only rounding
    blank: tuple[str, ...]  # its links that have no starting flow yet


def balances(network: Network, result: Result | None) -> Iterator[Balance]:
    """`result` gives the demands at the start, with their patterns. A closed link carries nothing."""
    inflows: dict[str, list[float]] = {key: [] for key in network.nodes}
    blank: dict[str, list[str]] = {key: [] for key in network.nodes}
    for link in (each for each in network.links.values() if each.status != "closed"):
        for key, sign in (link.from_node, -1), (link.to_node, 1):
            if link.initial_flow is None:
                blank[key].append(link.id)
            else:
                inflows[key].append(sign * link.initial_flow)
    for key, node in network.nodes.items():
        if isinstance(node, Junction):
            flows = [*inflows[key], -_demand(node, result)]
            is_balanced = abs(sum(flows)) <= _CLOSE_ENOUGH * max(map(abs, flows))
            yield Balance(key, 0.0 if is_balanced else sum(flows), tuple(blank[key]))


def _demand(junction: Junction, result: Result | None) -> float:
    solved = result.value(DEMAND, junction.id, 0) if result and not result.has_errors else math.nan
    return sum(each.demand for each in junction.demands) if math.isnan(solved) else solved
