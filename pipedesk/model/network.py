"""The network: one immutable snapshot of a project."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from pipedesk.model.elements import Element, Link, Node, Outlet, Pipe, Point, Selection, Valve
from pipedesk.model.settings import Settings


@dataclass(frozen=True, repr=False)
class Network:
    """Nodes and links by id, in file order. Nothing mutates the mappings, so threads may share them."""

    nodes: Mapping[str, Node] = field(default_factory=dict)
    links: Mapping[str, Link] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)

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
        return [link for link in self.links.values() if link.from_node in nodes or link.to_node in nodes]

    def elements(self, selection: Selection) -> list[Element]:
        """Those of `selection` that exist, in file order."""
        nodes = [node for key, node in self.nodes.items() if key in selection.nodes]
        links = [link for key, link in self.links.items() if key in selection.links]
        return [*nodes, *links]
