"""The network: one immutable snapshot of a project."""

import math
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar

from pipedesk.model.arrays.columns import Columns, Edit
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

E = TypeVar("E", bound=Element)

_READING = threading.Lock()  # after an edit, the window and the solver both ask for the columns at once


@dataclass(frozen=True, repr=False)
class Network:
    """Nodes and links by id, in file order. Nothing mutates the mappings, so threads may share them."""

    nodes: Mapping[str, Node] = field(default_factory=dict)
    links: Mapping[str, Link] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)

    # What has been worked out of it, and of an earlier version that is much like it.
    derived: dict[str, Any] = field(default_factory=dict, init=False, compare=False)
    inherited: dict[str, Any] = field(default_factory=dict, init=False, compare=False)

    @property
    def node_columns(self) -> Columns[Node]:
        return self._columns("nodes", self.nodes)

    @property
    def link_columns(self) -> Columns[Link]:
        return self._columns("links", self.links)

    def inherit(self, earlier: "Network", nodes: Edit, links: Edit) -> None:
        """Take over what was worked out of `earlier`, of which these edits made this network."""
        inherited, derived = earlier.inherited.copy(), earlier.derived.copy()  # a thread may be moving some
        for name, edit in ("nodes", nodes), ("links", links):
            if name in derived:
                self.inherited[name] = derived[name], edit
            elif name in inherited:
                self.inherited[name] = inherited[name][0], inherited[name][1].then(edit)
        if topology := derived.get("topology") or inherited.get("topology"):
            self.inherited["topology"] = topology

    def _columns(self, name: str, elements: Mapping[str, E]) -> Columns[E]:
        if name not in self.derived:
            with _READING:
                earlier, edit = self.inherited.get(name, (None, None))
                if name not in self.derived:
                    self.derived[name] = earlier.after(edit, elements) if earlier else Columns.of(elements)
                self.inherited.pop(name, None)
        columns: Columns[E] = self.derived[name]
        return columns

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

    def length(self, pipe: Pipe) -> float:
        if pipe.length is not None:
            return pipe.length
        rise = self.rise(pipe) if self.settings.options.slope_lengths else 0.0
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

    def jet_area(self, outlet: Outlet) -> float:
        """With no nozzle, that of the pipes and valves that end there."""
        if outlet.diameter is not None:
            return math.pi / 4 * outlet.diameter**2
        links = self.links_at(frozenset([outlet.id]))
        valves = sum(math.pi / 4 * link.diameter**2 for link in links if isinstance(link, Valve))
        return valves + sum(link.area for link in links if isinstance(link, Pipe))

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
