"""The network at one instant, as arrays."""

from dataclasses import dataclass

import numpy as np

from pipedesk.hydraulics.plant import Plant
from pipedesk.model.arrays import Floats, Mask


@dataclass(frozen=True)
class Conditions:
    """What patterns, tanks and controls have made of the network at one instant."""

    demand: Floats
    fixed_head: Floats  # NaN where the head is to be found
    full: Mask  # nodes that can take no more water
    empty: Mask
    closed: Mask
    setting: Floats  # a pump's speed or a valve's setting; NaN if there is none


class System:
    def __init__(self, plant: Plant, conditions: Conditions) -> None:
        self.plant, self.conditions = plant, conditions
        self.network, self.topology = plant.network, plant.topology
        self.fixed_head, self.closed, self.is_fixed = conditions.fixed_head, conditions.closed, plant.is_fixed
        self.wanted = conditions.demand
        self.demand = self.wanted.copy()  # what is drawn whatever the pressure
        self._groups = [(kind.numbers, kind.group(conditions.setting)) for kind in plant.kinds]
        self._add_discharges()

        starts, ends = self.topology.starts, self.topology.ends
        no_forward = self.closed | conditions.empty[starts] | conditions.full[ends]
        no_backward = self.closed | conditions.full[starts] | conditions.empty[ends]
        self.highest_flow = np.where(no_forward, 0.0, self._gather("highest_flow"))
        lowest = self._gather("lowest_flow")
        self.two_way = lowest < 0  # by its nature, whatever a tank may do to it
        self.lowest_flow = np.minimum(np.where(no_backward, np.maximum(lowest, 0), lowest), self.highest_flow)
        self.typical_flow = self._gather("typical_flow")
        self.stall_flow = self._gather("stall_flow")
        self.area = self._gather("area")
        self.length = self._gather("length")
        self.exponent = self._gather("exponent")

        self.sense = self._gather("sense")
        self.watched = np.where(self.sense > 0, ends, starts)  # the end whose head a pressure valve holds
        self.unwatched = np.where(self.sense > 0, starts, ends)
        self.set_head = self._gather("set_pressure_head") + plant.elevation[self.watched]

    @property
    def odd_roughness(self) -> Mask:
        return self._gather("odd_roughness") > 0

    def losses(self, flows: Floats) -> tuple[Floats, Floats]:
        """Each link's head loss at these flows, and its slope."""
        loss, slope = np.empty_like(flows), np.empty_like(flows)
        for numbers, group in self._groups:
            loss[numbers], slope[numbers] = group.law.evaluate(flows[numbers])
        return loss, slope

    def _add_discharges(self) -> None:
        options = self.network.settings.options
        for numbers, each in self.plant.discharges:
            if each.kind == "demand":
                span = options.required_pressure_head - options.least_pressure_head
                self._groups.append((numbers, each.demand_group(self.wanted[each.nodes], span)))
                self.demand[each.nodes] = np.minimum(self.wanted[each.nodes], 0.0)
            else:
                self._groups.append((numbers, each.group()))

    def _gather(self, name: str) -> Floats:
        values = np.empty(len(self.topology.link_ids))
        for numbers, group in self._groups:
            values[numbers] = getattr(group, name)
        return values
