"""The network as arrays, numbered as in its Topology."""

import numpy as np

from pipedesk.hydraulics.groups import link_groups
from pipedesk.model.arrays import Floats, Topology
from pipedesk.model.elements import Junction, Node, Reservoir
from pipedesk.model.network import Network


class System:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.topology = Topology.of(network)
        rows = np.array([_node_row(node) for node in network.nodes.values()], np.float64).reshape(-1, 3)
        self.fixed_head: Floats = rows[:, 0]  # NaN at a junction
        self.elevation: Floats = rows[:, 1]
        self.demand: Floats = rows[:, 2]
        self.is_reservoir = ~np.isnan(self.fixed_head)

        self._groups = list(link_groups(network))
        self.closed = np.array([link.status == "closed" for link in network.links.values()], bool)
        self.lowest_flow = np.where(self.closed, 0.0, self._gather("lowest_flow"))
        self.highest_flow = np.where(self.closed, 0.0, self._gather("highest_flow"))
        self.typical_flow = self._gather("typical_flow")
        self.stall_flow = self._gather("stall_flow")
        self.area = self._gather("area")
        self.length = self._gather("length")

    def losses(self, flows: Floats) -> tuple[Floats, Floats]:
        """Each link's head loss at these flows, and its slope."""
        loss, slope = np.empty_like(flows), np.empty_like(flows)
        for numbers, group in self._groups:
            loss[numbers], slope[numbers] = group.law.evaluate(flows[numbers])
        return loss, slope

    def _gather(self, name: str) -> Floats:
        values = np.empty(len(self.topology.link_ids))
        for numbers, group in self._groups:
            values[numbers] = getattr(group, name)
        return values


def _node_row(node: Node) -> tuple[float, float, float]:
    if isinstance(node, Junction):
        return np.nan, node.elevation, node.demand
    assert isinstance(node, Reservoir)
    return node.head, node.head if node.elevation is None else node.elevation, 0.0
