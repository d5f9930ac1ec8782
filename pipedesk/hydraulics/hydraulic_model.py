"""All of a network that stays the same through a run, as arrays."""

import numpy as np

from pipedesk.hydraulics.laws.emitters_and_leaks import Discharges, Kind, discharges_of
from pipedesk.hydraulics.laws.group import Group
from pipedesk.hydraulics.laws.grouping import link_kinds
from pipedesk.hydraulics.laws.joined_groups import JoinedGroups
from pipedesk.hydraulics.results.authority import controlled_branches
from pipedesk.model.arrays.columns import Ids
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, Topology
from pipedesk.model.elements import Component, Link, Node, Pipe, Pump, Reservoir, Tank, Turbine, Valve
from pipedesk.model.network import Network


class HydraulicModel:
    """`drawn` numbers the network's own elements. `topology` adds a link and a node for each discharge.

    Every array here and in the solver follows `topology`.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        nodes, links = network.node_columns, network.link_columns
        self.nodes: list[Node] = nodes.elements
        self.links: list[Link] = links.elements
        self.drawn = network.topology
        self.kinds = link_kinds(network)
        self.discharges: list[tuple[Ints, Discharges]] = []
        self.topology = self.drawn
        self.reservoirs: dict[int, Reservoir] = nodes.where(nodes.are(Reservoir))
        self.tanks: dict[int, Tank] = nodes.where(nodes.are(Tank))
        self.devices: dict[int, Link] = links.where(~links.are(Pipe))
        self.elevation: Floats = nodes.values("elevation").copy()
        for number, reservoir in self.reservoirs.items():
            if reservoir.elevation is None:
                self.elevation[number] = reservoir.head or 0.0
        for each in discharges_of(network, self.drawn):
            self._attach(each)
        self.is_drawn_node = _padded(np.ones(len(self.nodes), bool), self.topology.node_ids)
        self.is_drawn_link = _padded(np.ones(len(self.links), bool), self.topology.link_ids)
        self.is_source = _padded(nodes.are(Reservoir) | nodes.are(Tank), self.topology.node_ids)
        is_supply = _padded(nodes.has("test_flow"), self.topology.node_ids)  # its head falls with its flow
        self.is_fixed = (self.is_source & ~is_supply) | ~self.is_drawn_node
        self.is_pump = _padded(links.are(Pump), self.topology.link_ids)
        self.is_turbine = _padded(links.are(Turbine), self.topology.link_ids)
        self.is_valve = _padded(links.are(Valve), self.topology.link_ids)
        self.is_component = _padded(links.are(Component), self.topology.link_ids)
        self.machines = np.flatnonzero(self.is_pump | self.is_turbine)
        self.controlled_branches = controlled_branches(network)
        self._joined: JoinedGroups | None = None

    def joined(self, groups: list[tuple[Ints, Group]]) -> JoinedGroups:
        if self._joined is None or not self._joined.is_of(groups):
            self._joined = JoinedGroups(groups, self.topology, self.elevation)
        return self._joined

    def discharge_links(self, *kinds: Kind) -> Ints:
        chosen = [numbers for numbers, each in self.discharges if each.kind in kinds]
        return np.concatenate([np.empty(0, np.intp), *chosen])

    def _attach(self, discharges: Discharges) -> None:
        old, count = self.topology, len(discharges.nodes)
        names = tuple(f"{discharges.kind} at {old.node_ids[node]}" for node in discharges.nodes)
        self.discharges.append((len(old.link_ids) + np.arange(count), discharges))
        self.topology = Topology(
            Ids(old.node_ids + names),
            Ids(old.link_ids + names),
            np.append(old.starts, discharges.nodes),
            np.append(old.ends, len(old.node_ids) + np.arange(count)),
        )
        self.elevation = np.append(self.elevation, self.elevation[discharges.nodes] + discharges.threshold)


def _padded(mask: Mask, ids: Ids) -> Mask:
    return mask if len(mask) == len(ids) else np.append(mask, np.zeros(len(ids) - len(mask), bool))
