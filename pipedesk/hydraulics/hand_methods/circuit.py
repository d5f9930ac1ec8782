"""The equations of a small network as dense matrices, with a spanning tree to measure heads along."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from pipedesk.hydraulics.steady.gradient import Equations, Estimate, textbook_slope
from pipedesk.model.arrays.numbering import Floats, Ints

LEAST_SLOPE = 1e-7  # m per m³/s, for links that have none


class State(NamedTuple):
    """Of the free links. `stiffness` is the slope that the textbooks use, n·h/Q."""

    flows: Floats
    loss: Floats
    slope: Floats
    stiffness: Floats


class Circuit:
    """Here a link is a place in `links`, while a node keeps its number in the network."""

    def __init__(self, equations: Equations, flows: Floats, heads: Floats) -> None:
        self.equations, self.system = equations, equations.system
        self.topology = topology = self.system.topology
        self.links: Ints = np.flatnonzero(equations.free)
        self.unknown: Ints = np.flatnonzero(equations.unknown)
        self.starts, self.ends = topology.starts[self.links], topology.ends[self.links]
        self.names = [topology.link_ids[link] for link in self.links]
        self._held_flows = np.where(equations.free, 0.0, flows)
        self.known_heads = np.where(equations.unknown, 0.0, heads)

        # A row for each link: +1 at the node that it leaves and −1 at the one that it enters.
        self.incidence = np.zeros((len(self.links), len(topology.node_ids)))
        self.incidence[np.arange(len(self.links)), self.starts] = 1
        self.incidence[np.arange(len(self.links)), self.ends] = -1
        self.known_drop = self.incidence @ self.known_heads
        self.draw = self.system.demand - topology.net_inflow(self._held_flows)  # from the free links
        self.typical = self.state(self.system.typical_flow[self.links])
        self.tree = Tree(self, self.typical.stiffness)

    def all_flows(self, flows: Floats) -> Floats:
        full = self._held_flows.copy()
        full[self.links] = flows
        return full

    def state(self, flows: Floats) -> State:
        full = self.all_flows(flows)
        loss, slope = self.system.losses(full)
        stiffness = np.maximum(textbook_slope(self.system, full, loss, slope)[self.links], LEAST_SLOPE)
        return State(flows, loss[self.links], slope[self.links], stiffness)

    def imbalance(self, flows: Floats) -> Floats:
        """What each unknown node gets beyond its demand."""
        return -(flows @ self.incidence + self.draw)[self.unknown]

    def heads_from(self, loss: Floats) -> Floats:
        heads = self.known_heads.copy()
        heads[self.unknown] = self.tree.inverse @ (loss - self.known_drop)[self.tree.links]
        return heads

    def estimate(self, flows: Floats, heads: Floats) -> Estimate:
        return Estimate(self.equations, self.all_flows(flows), heads)


class Tree:
    """The links of least resistance that join each unknown node to a known head in just one way."""

    def __init__(self, circuit: Circuit, resistance: Floats) -> None:
        self._circuit = circuit
        merged = np.where(circuit.equations.unknown, np.arange(len(circuit.known_heads)), -1)
        graph = nx.MultiGraph()
        for link, (start, end) in enumerate(zip(merged[circuit.starts], merged[circuit.ends], strict=True)):
            graph.add_edge(start, end, key=link, weight=np.nan_to_num(resistance[link]))
        self.links = np.array([key for _, _, key in nx.minimum_spanning_edges(graph, data=False)], np.intp)
        self.chords = np.setdiff1d(np.arange(len(circuit.links)), self.links)
        # A column for each link of the tree, which is ±1 at the unknown nodes that lie beyond it.
        self.inverse: Floats = np.rint(np.linalg.inv(circuit.incidence[np.ix_(self.links, circuit.unknown)]))

    def loops(self) -> Floats:
        """A row for each link outside the tree: the loop, or the path between known heads, that it closes."""
        circuit = self._circuit
        loops = np.zeros((len(self.chords), len(circuit.links)))
        loops[np.arange(len(self.chords)), self.chords] = 1
        loops[:, self.links] = -circuit.incidence[np.ix_(self.chords, circuit.unknown)] @ self.inverse
        return loops

    def balanced(self, flows: Floats) -> Floats:
        """These flows, with those of the tree changed so that every node balances."""
        flows = flows.copy()
        flows[self.links] += self._circuit.imbalance(flows) @ self.inverse
        return flows
