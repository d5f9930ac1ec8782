"""The network: one immutable snapshot of a project."""

import math
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, TypeVar

from pipedesk.model.columns import Columns, Edit
from pipedesk.model.elements import (
    LINK_TYPES,
    NODE_TYPES,
    Element,
    Link,
    Node,
    Outlet,
    Pipe,
    Point,
    Selection,
    Valve,
)
from pipedesk.model.settings import Settings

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
        return sum(math.dist(a, b) for a, b in pairwise(self.route(link)))

    def length(self, pipe: Pipe) -> float:
        return self.drawn_length(pipe) if pipe.length is None else pipe.length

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
