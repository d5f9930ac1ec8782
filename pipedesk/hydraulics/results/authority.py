"""The authority of control valves: how much of its branch's loss each one takes when it is fully open."""

import math
from typing import NamedTuple

import numpy as np

from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.elements import Valve
from pipedesk.model.elements.valve import KV_PRESSURE_PER_DENSITY
from pipedesk.model.graph.branches import Branches
from pipedesk.model.network import Network

_LEAST_LOSS = 1e-7  # m; below it, the losses are only what rounding has left


class ControlledBranch(NamedTuple):
    valve: int
    open_resistance: float  # its loss over Q², when it is fully open
    others: Ints  # the links in series with it, but for machines


def controlled_branches(network: Network) -> list[ControlledBranch]:
    links = network.link_columns
    valves = {number: x for number, x in links.where(links.are(Valve)).items() if x.kind == "CTL"}
    if not valves:
        return []
    branches, numbers, found = Branches(network), network.topology.link_number, []
    for number, valve in valves.items():
        others = [numbers[link.id] for link in branches.through(valve)[1:] if not link.info.is_machine]
        resistance = KV_PRESSURE_PER_DENSITY / network.settings.options.gravity
        resistance /= valve.coefficient_at(math.nan) ** 2
        found.append(ControlledBranch(number, resistance, np.array(others, np.intp)))
    return found


def authorities(branches: list[ControlledBranch], flows: Floats, headloss: Floats) -> Floats:
    """Both losses are taken at the present flow, so a valve that passes nothing has none."""
    found = np.full(len(flows), np.nan)
    for valve, resistance, others in branches:
        if (own := resistance * flows[valve] ** 2) > _LEAST_LOSS:
            found[valve] = own / (own + np.abs(headloss[others]).sum())
    return found
