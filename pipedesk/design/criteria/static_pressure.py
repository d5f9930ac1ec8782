"""The pressure in each pipe when the water stands still, which is what its class must bear."""

import math
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pipedesk.model.arrays.numbering import Floats, Ints, Mask, Topology
from pipedesk.model.checks.references import named_logic
from pipedesk.model.elements import Link, Node, Pump, Reservoir, Tank, Valve
from pipedesk.model.network import Network
from pipedesk.model.overridden_values import ordered_by_logic
from pipedesk.model.settings.patterns_and_curves import smooth_pump_curve


class _Gate(NamedTuple):
    """A link that passes head one way only, from zone to zone."""

    start: int
    end: int
    gain: float
    ceiling: float


def static_pressure_heads(network: Network, topology: Topology) -> Floats:
    """At the lower end of each link; NaN if no source reaches it.

    Tanks are full, pressure-reducing valves hold their settings, and a pump that feeds a zone with no tank
    or reservoir of its own gives its shut-off head.
    """
    nodes, links = list(network.nodes.values()), list(network.links.values())
    level = np.array([_top_level(node, network) for node in nodes], np.float64)
    ground = np.array([node.ground_level for node in nodes], np.float64)
    starts, ends, is_source = topology.starts, topology.ends, np.isfinite(level)
    switched = {action.link for _, logic in named_logic(network.settings) for action in logic.actions}
    usable = np.array([_may_open(link, switched) for link in links], bool)
    one_way = np.array([_is_gate(link) for link in links], bool)
    two_way = usable & ~one_way
    zone = _components(len(nodes), starts, ends, two_way & ~is_source[starts] & ~is_source[ends], "weak")
    head = np.full(len(nodes), -np.inf)  # by zone; each source is a zone of its own
    np.maximum.at(head, zone, level)
    for near, far in (starts, ends), (ends, starts):
        fed = two_way & ~is_source[far]
        np.maximum.at(head, zone[far[fed]], level[near[fed]])
    gates = _gates(network, topology, zone, usable & one_way & ~is_source[ends], np.isfinite(head))
    _pass_through(gates, head)
    top = np.maximum(head[zone[starts]], head[zone[ends]])
    return np.where(np.isfinite(top), top, np.nan) - np.minimum(ground[starts], ground[ends])


def _gates(network: Network, topology: Topology, zone: Ints, chosen: Mask, has_surface: Mask) -> list[_Gate]:
    links, starts, ends = list(network.links.values()), zone[topology.starts], zone[topology.ends]
    # A pump whose water can run back round to it builds up no head.
    unregulated = chosen & np.array([not isinstance(link, Valve) for link in links], bool)
    circuit = _components(len(zone), starts, ends, unregulated, "strong")
    gates = []
    for number in np.flatnonzero(chosen):
        link, start, end = links[number], starts[number], ends[number]
        gain, ceiling = 0.0, math.inf
        if isinstance(link, Pump) and not has_surface[end] and circuit[start] != circuit[end]:
            gain = _shut_off(link, network)
        elif isinstance(link, Valve):
            ceiling = network.nodes[link.to_node].ground_level + _highest_setting(link, network)
        gates.append(_Gate(start, end, gain, ceiling))
    return gates


def _pass_through(gates: list[_Gate], head: Floats) -> None:
    for _ in gates:
        before = head.copy()
        for gate in gates:
            head[gate.end] = max(head[gate.end], min(head[gate.start] + gate.gain, gate.ceiling))
        if np.array_equal(before, head):
            return


def _components(
    count: int, starts: Ints, ends: Ints, chosen: Mask, connection: Literal["weak", "strong"]
) -> Ints:
    graph = coo_array((np.ones(chosen.sum()), (starts[chosen], ends[chosen])), (count, count))
    return np.asarray(connected_components(graph, connection=connection)[1], np.intp)


def _may_open(link: Link, switched: set[str]) -> bool:
    return link.status == "open" or link.id in switched or isinstance(link, Pump)


def _is_gate(link: Link) -> bool:
    """A sustaining valve limits no head, and is taken to stand open."""
    return link.is_one_way() and not (isinstance(link, Valve) and link.kind == "PSV")


def _top_level(node: Node, network: Network) -> float:
    if isinstance(node, Tank):
        return node.elevation + node.max_level
    if not isinstance(node, Reservoir):
        return -math.inf
    datum = 0.0 if node.pressure is None else node.elevation or 0.0
    rise = node.head_in(network.settings.specific_weight) - datum
    multipliers = network.settings.patterns[node.pattern].multipliers if node.pattern else (1.0,)
    return datum + max(rise * each for each in multipliers)


def _highest_setting(valve: Valve, network: Network) -> float:
    orders = ordered_by_logic(valve, network.settings)
    settings = [valve.setting or 0.0, *(each for each in orders if not isinstance(each, str))]
    return math.inf if "open" in orders else max(settings)


def _shut_off(pump: Pump, network: Network) -> float:
    """Zero for a pump of fixed flow or power, which has none: the run's own pressures stand for it."""
    settings = network.settings
    speeds = [*(settings.patterns[pump.pattern].multipliers if pump.pattern else [pump.speed])]
    speeds += [float(x == "open") if isinstance(x, str) else x for x in ordered_by_logic(pump, settings)]
    if pump.curve is not None:
        points = settings.curves[pump.curve].points
        head = (smooth_pump_curve(points) or (points[0][1],))[0]
    else:
        head = pump.quadratic[2] if pump.quadratic else pump.head or 0.0
    return float(head * max(speeds) ** 2)
