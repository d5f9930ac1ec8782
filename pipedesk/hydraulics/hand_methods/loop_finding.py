"""Finds short, independent loops, starting from any that the user chose."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from pipedesk.hydraulics.hand_methods.circuit import Circuit, State, Tree
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Point
from pipedesk.model.english import counted, listed
from pipedesk.model.graph.chosen_loops import trace
from pipedesk.model.settings.project import Loop

NEW_LOOPS = (
    "The loops were undoing each other’s work, so from here on they are chosen anew: "
    "each link of high resistance is now in one loop alone."
)

Leg = tuple[int, int]  # a link, and +1 to follow it or −1 to go against it


class Walk(NamedTuple):
    """Round a loop, or from one fixed head to another."""

    legs: tuple[Leg, ...]
    nodes: tuple[int, ...]

    @property
    def is_closed(self) -> bool:
        return self.nodes[0] == self.nodes[-1]

    def describe(self, circuit: Circuit) -> str:
        names = [circuit.topology.node_ids[node] for node in self.nodes]
        return " → ".join(names if len(names) <= 9 else [*names[:4], "…", *names[-3:]])


def loop_matrix(circuit: Circuit, walks: Sequence[Walk]) -> Floats:
    matrix = np.zeros((len(walks), len(circuit.links)))
    for row, walk in enumerate(walks):
        for link, sign in walk.legs:
            matrix[row, link] += sign
    return matrix


def find_loops(circuit: Circuit) -> tuple[list[Walk], list[str]]:
    """Enough loops to solve the circuit, and what had to be done to the user's own."""
    finder, chosen = _Finder(circuit), circuit.system.network.settings.loops
    walks, changes = [], []
    for number, loop in enumerate(chosen, 1):
        walk = finder.follow(loop)
        if isinstance(walk, str):
            changes.append(f"loop {number} was left out, because {walk}")
        else:
            walks.append(walk)
            finder.is_new(walk)
    added = list(finder.more())
    if chosen and added:
        names = [walk.describe(circuit) for walk in added]
        some = listed(names) if len(names) <= 3 else f"{names[0]} and {counted(len(names) - 1, 'other')}"
        changes.append(f"{some} had to be added")
    return walks + added, changes


def tree_loops(circuit: Circuit, state: State) -> list[Walk]:
    return list(map(_Finder(circuit).from_row, Tree(circuit, state.stiffness).loops()))


class _Finder:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit, self.network = circuit, circuit.system.network
        self._basis = np.zeros((0, len(circuit.links)))
        self._graph = nx.MultiGraph()
        for link, ends in enumerate(zip(circuit.starts.tolist(), circuit.ends.tolist(), strict=True)):
            self._graph.add_edge(*ends, key=link, weight=float(circuit.typical.stiffness[link]))

    def follow(self, loop: Loop) -> Walk | str:
        """The user's loop as a walk, or why it will not do."""
        route = trace(self.network, loop)
        if route.fault:
            return route.fault
        drawn = self.circuit.system.model.drawn
        places = {link: i for i, link in enumerate(self.circuit.links.tolist())}
        for key in loop.links:
            if drawn.link_number[key] not in places:
                return f"the flow in {self.network.links[key].name} is not free to change"
        links = [places[drawn.link_number[key]] for key in loop.links]
        return self._walk(zip(links, route.signs, strict=True))

    def is_new(self, walk: Walk) -> bool:
        """Whether it is independent of those so far, among which it then counts."""
        row = loop_matrix(self.circuit, [walk])[0]
        rest = row - (self._basis @ row) @ self._basis
        if (size := np.linalg.norm(rest)) > 1e-6:
            self._basis = np.vstack([self._basis, rest / size])
        return bool(size > 1e-6)

    def more(self) -> Iterator[Walk]:
        needed = len(self.circuit.tree.chords)
        closed = len(self.circuit.links) - len(self._graph) + nx.number_connected_components(self._graph)
        loops = map(self._clockwise, chain(self._faces(closed), self._shortest_loops(closed)))
        candidates = chain(loops, self._paths(), map(self.from_row, self.circuit.tree.loops()))
        while len(self._basis) < needed:
            if self.is_new(walk := next(candidates)):
                yield walk

    def from_row(self, row: Floats) -> Walk:
        legs = [(int(link), int(row[link])) for link in np.flatnonzero(row)]
        leaving = {self._ends(leg)[0]: leg for leg in legs}
        node = next(iter(leaving.keys() - {self._ends(leg)[1] for leg in legs} or leaving))
        ordered = []
        while node in leaving:
            ordered.append(leaving.pop(node))
            node = self._ends(ordered[-1])[1]
        walk = self._walk(ordered)
        return self._clockwise(walk) if walk.is_closed else walk

    def _ends(self, leg: Leg) -> tuple[int, int]:
        start, end = int(self.circuit.starts[leg[0]]), int(self.circuit.ends[leg[0]])
        return (start, end) if leg[1] > 0 else (end, start)

    def _walk(self, legs: Iterable[Leg]) -> Walk:
        legs = tuple(legs)
        return Walk(legs, (self._ends(legs[0])[0], *(self._ends(leg)[1] for leg in legs)))

    def _route(self, leg: Leg) -> tuple[Point, ...]:
        link = self.circuit.system.model.links[self.circuit.links[leg[0]]]
        return self.network.route(link)[:: leg[1]]

    def _area(self, walk: Walk) -> float:
        """Positive if it goes anticlockwise."""
        points = np.array([point for leg in walk.legs for point in self._route(leg)])
        x, y = (points - points[0]).T
        return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2

    def _clockwise(self, walk: Walk) -> Walk:
        """And from the node that is first in the file."""
        if self._area(walk) > 0:
            walk = self._walk((link, -sign) for link, sign in reversed(walk.legs))
        first = walk.nodes.index(min(walk.nodes))
        return self._walk(walk.legs[first:] + walk.legs[:first])

    def _faces(self, count: int) -> list[Walk]:
        """The cells of the drawing, if it has no crossings; then there are `count` of them."""
        core = self._graph.copy()
        core.remove_edges_from(list(nx.bridges(core)))
        around: defaultdict[int, list[tuple[float, Leg]]] = defaultdict(list)
        for leg in ((link, sign) for _, _, link in core.edges(keys=True) for sign in (1, -1)):
            (x0, y0), (x1, y1) = self._route(leg)[:2]
            around[self._ends(leg)[0]].append((math.atan2(y1 - y0, x1 - x0), leg))
        # On arriving at a node, the sharpest turn to the right keeps to one cell.
        onward: dict[Leg, Leg] = {}
        for spokes in around.values():
            legs = [leg for _, leg in sorted(spokes)]
            onward |= {(link, -sign): following for (link, sign), following in pairwise([*legs, legs[0]])}
        faces = []
        while onward:
            legs = [next(iter(onward))]
            while (leg := onward.pop(legs[-1])) != legs[0]:
                legs.append(leg)
            faces.append(self._walk(legs))
        cells = [face for face in faces if self._area(face) < 0]
        return sorted(cells, key=lambda face: sorted(face.nodes)) if len(cells) == count else []

    def _shortest_loops(self, count: int) -> Iterator[Walk]:
        """Through each link, shortest first."""
        if len(self._basis) >= count and not self.network.settings.loops:
            return
        loops = []
        for start, end, link, data in list(self._graph.edges(keys=True, data=True)):
            self._graph.remove_edge(start, end, link)
            if nx.has_path(self._graph, end, start):
                forwards = 1 if self.circuit.starts[link] == start else -1
                way_back = self._legs(nx.shortest_path(self._graph, end, start))
                loops.append(self._walk([(link, forwards), *way_back]))
            self._graph.add_edge(start, end, link, **data)
        yield from sorted(loops, key=lambda walk: len(walk.legs))

    def _paths(self) -> Iterator[Walk]:
        """The easiest way from the highest fixed head to each of the others."""
        system = self.circuit.system
        for part in nx.connected_components(self._graph):
            fixed = [node for node in part if system.is_fixed[node]]
            fixed.sort(key=lambda node: (-system.fixed_head[node], node))
            if len(fixed) > 1:
                ways = nx.single_source_dijkstra_path(self._graph, fixed[0])
                yield from (self._walk(self._legs(ways[node])) for node in fixed[1:])

    def _legs(self, nodes: Sequence[int]) -> Iterator[Leg]:
        for start, end in pairwise(nodes):
            link = min(self._graph[start][end], key=self.circuit.typical.stiffness.__getitem__)
            yield link, 1 if self.circuit.starts[link] == start else -1
