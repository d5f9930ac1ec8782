"""The ways in which water goes round a network, as a directed graph."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import FLOW
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, Topology
from pipedesk.model.elements.junction import Junction

OUTSIDE = -1  # in place of a link's number, for an arc between a fixed head and the world outside


@dataclass(frozen=True)
class FlowGraph:
    """One more node stands for the world outside. It joins the fixed heads, so an open system has loops too.

    A mask or a cost is given for each link. An arc to the outside is always open, and costs next to nothing.
    """

    size: int
    tails: Ints
    heads: Ints
    links: Ints

    @classmethod
    def of(cls, topology: Topology, forwards: Mask, backwards: Mask, is_fixed: Mask) -> "FlowGraph":
        starts, ends, fixed = topology.starts, topology.ends, np.flatnonzero(is_fixed)
        world = np.full(len(fixed), len(is_fixed))
        links = [np.flatnonzero(forwards), np.flatnonzero(backwards), np.full(2 * len(fixed), OUTSIDE)]
        return cls(
            len(is_fixed) + 1,
            np.concatenate([starts[forwards], ends[backwards], fixed, world]),
            np.concatenate([ends[forwards], starts[backwards], world, fixed]),
            np.concatenate(links),
        )

    @classmethod
    def of_result(cls, result: Result) -> "FlowGraph":
        flows = result.variables[FLOW][0]
        return cls.of(result.topology, flows > 0, flows < 0, ~result.network.node_columns.are(Junction))

    @property
    def outside(self) -> int:
        return self.size - 1

    def reversed(self) -> "FlowGraph":
        return FlowGraph(self.size, self.heads, self.tails, self.links)

    def reached(self, starts: Ints | int, through: Mask) -> Mask:
        return np.isfinite(dijkstra(self._matrix(through), indices=np.atleast_1d(starts), min_only=True))

    def parts(self, through: Mask, connection: Literal["weak", "strong"] = "weak") -> Ints:
        """A label for each node, the same for those that are joined. Strong: each reaches the other."""
        return connected_components(self._matrix(through), connection=connection)[1].astype(np.intp)

    def on_a_loop_with(self, link: int, through: Mask) -> set[int]:
        """The links that lie on some loop with this one, whichever way they flow.

        That is its biconnected component, found by a depth-first search that leaves by this link alone.
        """
        around: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        arcs = np.append(through, True)[self.links]
        for tail, number, head in np.array([self.tails, self.links, self.heads]).T[arcs].tolist():
            around[tail].append((number, head))
            around[head].append((number, tail))
        first = int(np.argmax(self.links == link))
        root, start = self.tails.item(first), self.heads.item(first)
        depth, highest, met = {root: 0, start: 1}, {start: 1}, [link]
        path = [(start, iter(around[start]), 0)]
        while path:
            node, onward, since = path[-1]
            for number, other in onward:
                if other not in depth:
                    depth[other] = highest[other] = depth[node] + 1
                    path.append((other, iter(around[other]), len(met)))
                    met.append(number)
                    break
                if depth[other] < depth[node]:
                    highest[node] = min(highest[node], depth[other])
                    met.append(number)
            else:
                path.pop()
                if path and highest[node] >= depth[parent := path[-1][0]]:
                    del met[since:]  # they hang from that one node
                elif path:
                    highest[parent] = min(highest[parent], highest[node])
        return set(met) - {OUTSIDE}

    def cheapest_ways(self, start: int, cost: Floats) -> "Ways":
        arc_cost = np.append(cost, 1e-9)[self.links]
        # Of the arcs between two nodes only the cheapest is kept, or the matrix would add them up.
        dearest_first = np.argsort(-arc_cost, kind="stable").tolist()
        arcs = {(self.tails.item(arc), self.heads.item(arc)): arc for arc in dearest_first}
        kept = np.array(list(arcs.values()), np.intp)
        matrix = csr_array((arc_cost[kept], (self.tails[kept], self.heads[kept])), shape=(self.size,) * 2)
        total, before = dijkstra(matrix, indices=[start], return_predecessors=True)
        return Ways(
            total[0], before[0].astype(np.intp), {ends: self.links.item(arc) for ends, arc in arcs.items()}
        )

    def _matrix(self, through: Mask) -> "csr_array[np.float64, tuple[int, int]]":
        arcs = np.append(through, True)[self.links]
        return csr_array((np.ones(arcs.sum()), (self.tails[arcs], self.heads[arcs])), shape=(self.size,) * 2)


Arc = tuple[int, int, int]  # the node that it leaves, its link, and the node that it comes to


@dataclass(frozen=True)
class Ways:
    """The cheapest from one node to each of the others."""

    cost: Floats  # infinite where there is none
    before: Ints
    links: dict[tuple[int, int], int]

    def to(self, node: int) -> list[Arc]:
        nodes = [node]
        while self.before[nodes[-1]] >= 0:
            nodes.append(int(self.before[nodes[-1]]))
        return [(tail, self.links[tail, head], head) for tail, head in pairwise(reversed(nodes))]
