"""The index circuit: the way round from a pump and back on which no balancing valve is throttled."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pipedesk.design.balancing.circuit import Circuit
from pipedesk.design.balancing.flow_graph import OUTSIDE, Arc, FlowGraph
from pipedesk.design.balancing.pump_sets import PumpSet
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import FLOW
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements.pump import Pump

# What a way round costs: first by its throttling, then by the other pumps on it, and last by its links.
_THROTTLED, _OTHER_PUMP, _LINK = 1e7, 1.0, 1e-6


class Leg(NamedTuple):
    """In the direction of flow."""

    link: str | None  # None: from one fixed head to another, outside the network
    start: str
    end: str


class IndexCircuit(NamedTuple):
    valve: str  # the index valve: the one of least flow on it, so a terminal's and not a main's
    pumps: tuple[str, ...]  # whose duty it sets
    legs: tuple[Leg, ...]


def index_circuits(
    circuit: Circuit, sets: list[PumpSet], settings: Floats, result: Result, graph: FlowGraph
) -> list[IndexCircuit]:
    """One for each pump set, or with none between the fixed heads. `result` and `graph` are as balanced."""
    topology, flows = result.topology, result.variables[FLOW][0]
    throttling = 1 - settings / np.array([each.max_setting for each in circuit.valves], np.float64)
    cost = _LINK + _OTHER_PUMP * result.network.link_columns.are(Pump)
    cost[circuit.numbers] += _THROTTLED * throttling
    found = []
    for numbers in [list(each.pumps) for each in sets] or [[]]:
        own_cost, closing = cost.copy(), list[Arc]()
        own_cost[numbers] = _LINK
        inlet = outlet = graph.outside
        if numbers:
            pump = max(numbers, key=flows.item)
            inlet, outlet = topology.starts.item(pump), topology.ends.item(pump)
            closing = [(inlet, pump, outlet)]
        there, back = graph.cheapest_ways(outlet, own_cost), graph.reversed().cheapest_ways(inlet, own_cost)
        total = there.cost[circuit.inlets] + own_cost[circuit.numbers] + back.cost[circuit.outlets]
        place = int(np.lexsort((circuit.design_flows, total.round()))[0])
        if np.isfinite(total[place]):
            valve = circuit.inlets.item(place), circuit.numbers.item(place), circuit.outlets.item(place)
            home = [(head, link, tail) for tail, link, head in reversed(back.to(valve[2]))]
            legs = _legs([*there.to(valve[0]), valve, *home, *closing], result)
            pumps = tuple(topology.link_ids[number] for number in numbers)
            found.append(IndexCircuit(circuit.valves[place].id, pumps, tuple(legs)))
    return found


def _legs(arcs: list[Arc], result: Result) -> Iterator[Leg]:
    """The two arcs by way of the outside make one leg."""
    node_ids, link_ids = result.topology.node_ids, result.topology.link_ids
    for (tail, link, head), (_, _, beyond) in zip(arcs, [*arcs[1:], arcs[0]], strict=True):
        if link != OUTSIDE:
            yield Leg(link_ids[link], node_ids[tail], node_ids[head])
        elif head == len(node_ids) and tail != beyond:
            yield Leg(None, node_ids[tail], node_ids[beyond])
