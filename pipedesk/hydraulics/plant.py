"""All of a network that stays the same through a run, as arrays."""

from collections.abc import Iterator

import numpy as np

from pipedesk.hydraulics.links.discharges import Discharges, Kind, discharges_of
from pipedesk.hydraulics.links.group import column
from pipedesk.hydraulics.links.kinds import link_kinds
from pipedesk.model.arrays import Floats, Ints, Mask, Topology
from pipedesk.model.elements import Link, Node, Pipe, Pump, Reservoir, Tank, Turbine, Valve
from pipedesk.model.network import Network


class Plant:
    """`drawn` numbers the network's own elements. `topology` adds a link and a node for each discharge.

    Every array here and in the solver follows `topology`.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.nodes: list[Node] = list(network.nodes.values())
        self.links: list[Link] = list(network.links.values())
        self.drawn = Topology.of(network)
        self.kinds = link_kinds(network)
        self.discharges: list[tuple[Ints, Discharges]] = []
        self.topology = self.drawn
        self.elevation: Floats = column(self.nodes, "elevation")
        for each in discharges_of(network, self.drawn):
            self._attach(each)
        self.is_drawn_node = np.arange(len(self.topology.node_ids)) < len(self.nodes)
        self.is_drawn_link = np.arange(len(self.topology.link_ids)) < len(self.links)
        self.is_source = self._mask(
            [isinstance(node, Reservoir | Tank) for node in self.nodes], self.is_drawn_node
        )
        self.is_fixed = self.is_source | ~self.is_drawn_node
        self.devices = {i: link for i, link in enumerate(self.links) if not isinstance(link, Pipe)}
        self.is_pump, self.is_turbine = self._devices_of(Pump), self._devices_of(Turbine)
        self.is_valve = self._devices_of(Valve)
        self.reservoirs = {i: node for i, node in self._sources() if isinstance(node, Reservoir)}
        self.tanks = {i: node for i, node in self._sources() if isinstance(node, Tank)}
        for number, reservoir in self.reservoirs.items():
            if reservoir.elevation is None:
                self.elevation[number] = reservoir.head or 0.0

    def discharge_links(self, *kinds: Kind) -> Ints:
        chosen = [numbers for numbers, each in self.discharges if each.kind in kinds]
        return np.concatenate([np.empty(0, np.intp), *chosen])

    def _attach(self, discharges: Discharges) -> None:
        old, count = self.topology, len(discharges.nodes)
        names = tuple(f"{discharges.kind} at {old.node_ids[node]}" for node in discharges.nodes)
        self.discharges.append((len(old.link_ids) + np.arange(count), discharges))
        self.topology = Topology(
            old.node_ids + names,
            old.link_ids + names,
            np.append(old.starts, discharges.nodes),
            np.append(old.ends, len(old.node_ids) + np.arange(count)),
        )
        self.elevation = np.append(self.elevation, self.elevation[discharges.nodes] + discharges.threshold)

    def _sources(self) -> Iterator[tuple[int, Node]]:
        return ((number, self.nodes[number]) for number in np.flatnonzero(self.is_source).tolist())

    def _devices_of(self, kind: type[Link]) -> Mask:
        mask = np.zeros_like(self.is_drawn_link)
        mask[[number for number, link in self.devices.items() if isinstance(link, kind)]] = True
        return mask

    @staticmethod
    def _mask(values: list[bool], like: Mask) -> Mask:
        mask = np.zeros_like(like)
        mask[: len(values)] = values
        return mask
