"""The network: one immutable snapshot of a project."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from pipedesk.model.arrays.caches import Edit, Incremental
from pipedesk.model.arrays.columns import Columns
from pipedesk.model.arrays.numbering import LINK_ENDS, Topology
from pipedesk.model.elements import (
    LINK_TYPES,
    NODE_TYPES,
    Element,
    End,
    Link,
    Node,
    Outlet,
    Pipe,
    Point,
    Selection,
    Valve,
)
from pipedesk.model.settings.project import Settings


class _Caches:
    """What is computed from a network and handed on to its next version. See docs/caches.md."""

    def __init__(self) -> None:
        self.nodes: Incremental[Columns[Node]] = Incremental()
        self.links: Incremental[Columns[Link]] = Incremental()
        self.topology: Incremental[Topology] = Incremental(depends_on=LINK_ENDS)


@dataclass(frozen=True, repr=False)
class Network:
    """Nodes and links by id, in file order. Nothing mutates the mappings, so threads may share them."""

    nodes: Mapping[str, Node] = field(default_factory=dict)
    links: Mapping[str, Link] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)

    _caches: _Caches = field(default_factory=_Caches, init=False, compare=False)

    @property
    def node_columns(self) -> Columns[Node]:
        nodes = self.nodes
        return self._caches.nodes.get(lambda: Columns.of(nodes), lambda old, edit: old.after(edit, nodes))

    @property
    def link_columns(self) -> Columns[Link]:
        links = self.links
        return self._caches.links.get(lambda: Columns.of(links), lambda old, edit: old.after(edit, links))

    @property
    def topology(self) -> Topology:
        nodes, links = self.node_columns.ids, self.link_columns
        return self._caches.topology.get(
            lambda: Topology.joining(nodes, links), lambda old, edit: old.after(edit, nodes, links)
        )

    def inherit(self, earlier: "Network", nodes: Edit, links: Edit) -> None:
        """Take over the caches of `earlier`, which these edits turned into this network."""
        self._caches.nodes.inherit(earlier._caches.nodes, nodes)
        self._caches.links.inherit(earlier._caches.links, links)
        self._caches.topology.inherit(earlier._caches.topology, links)

    def __repr__(self) -> str:
        return f"<Network {self.settings.title!r}: {len(self.nodes)} nodes, {len(self.links)} links>"

    def route(self, link: Link) -> tuple[Point, ...]:
        return (self.nodes[link.from_node].point, *link.vertices, self.nodes[link.to_node].point)

    def drawn_length(self, link: Link) -> float:
        """Of its route, in plan."""
        return sum(math.dist(a, b) for a, b in pairwise(self.route(link)))

    def length_under_symbol(self, pipe: Pipe, end: End) -> float:
        """How far it runs on past this end, to the middle of the pump or valve that was put in it."""
        return self._half_symbols.get(pipe.node_at(end), 0.0) if end in pipe.runs_on else 0.0

    def plan_length(self, pipe: Pipe) -> float:
        return self.drawn_length(pipe) + sum(self.length_under_symbol(pipe, end) for end in pipe.runs_on)

    def rise(self, link: Link) -> float:
        """From its start to its end; zero unless the levels of both are known."""
        start, end = self.nodes[link.from_node].pipe_level, self.nodes[link.to_node].pipe_level
        return 0.0 if start is None or end is None else end - start

    def climb(self, pipe: Pipe) -> float:
        """Its rise or fall, with what runs on under a pump or a valve that stands upright in it."""
        under_symbols = sum(self._half_heights.get(pipe.node_at(end), 0.0) for end in pipe.runs_on)
        return abs(self.rise(pipe)) + under_symbols

    def length(self, pipe: Pipe) -> float:
        """NaN if it has none."""
        if not pipe.follows_drawing:
            return math.nan if pipe.length is None else pipe.length
        rise = self.climb(pipe) if self.settings.options.slope_lengths else 0.0
        return math.hypot(self.plan_length(pipe), rise)

    @cached_property
    def _half_symbols(self) -> dict[str, float]:
        """By node: half the drawn length of the first pump, valve or turbine that ends there."""
        links = self.link_columns
        halves: dict[str, float] = {}
        for device in links.where(~links.are(Pipe)).values():
            for key in device.from_node, device.to_node:
                halves.setdefault(key, self.drawn_length(device) / 2)
        return halves

    @cached_property
    def _half_heights(self) -> dict[str, float]:
        """By node: half the height of a vertical pump, valve or turbine that ends there."""
        links = self.link_columns
        upright = (each for each in links.where(~links.are(Pipe)).values() if not self.drawn_length(each))
        return {key: abs(self.rise(each)) / 2 for each in upright for key in (each.from_node, each.to_node)}

    def jet_area(self, outlet: Outlet) -> float:
        """With no nozzle, that of the pipes and valves that end there."""
        if outlet.diameter is not None:
            return math.pi / 4 * outlet.diameter**2
        links = self.links_at(frozenset([outlet.id]))
        valves = sum(math.pi / 4 * link.diameter**2 for link in links if isinstance(link, Valve))
        return valves + sum(link.area for link in links if isinstance(link, Pipe) and link.has_bore)

    def links_at(self, nodes: frozenset[str]) -> list[Link]:
        if not nodes:
            return []
        return [link for link in self.links.values() if link.from_node in nodes or link.to_node in nodes]

    def elements(self, selection: Selection) -> list[Element]:
        """Those of `selection` that exist, in file order."""
        nodes, links = self.node_columns, self.link_columns
        return nodes.at(nodes.ids.among(selection.nodes)) + links.at(links.ids.among(selection.links))

    def selected_kinds(self, selection: Selection) -> dict[type[Element], int]:
        """How many there are of each kind that `selection` has."""
        counts = {kind: len(self.link_columns.chosen(selection.links, kind)) for kind in LINK_TYPES} | {
            kind: len(self.node_columns.chosen(selection.nodes, kind)) for kind in NODE_TYPES
        }
        return {kind: count for kind, count in counts.items() if count}
