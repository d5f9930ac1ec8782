"""The network at one instant, as arrays."""

from dataclasses import dataclass

import numpy as np

from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.model.arrays.numbering import Floats, Mask


@dataclass(frozen=True)
class Conditions:
    """The demands, heads and link settings that patterns, tanks and controls give at one instant."""

    demand: Floats
    fixed_head: Floats  # NaN where the head is to be found
    full: Mask  # nodes that can take no more water
    empty: Mask
    closed: Mask
    setting: Floats  # a pump's speed or a valve's setting; NaN if there is none


class System:
    def __init__(self, model: HydraulicModel, conditions: Conditions) -> None:
        self.model, self.conditions = model, conditions
        self.network, self.topology = model.network, model.topology
        self.fixed_head, self.closed = conditions.fixed_head, conditions.closed
        self.is_fixed = model.is_fixed & ~np.isnan(self.fixed_head)  # a tank may be solved as a junction
        self.wanted = conditions.demand
        self.demand = self.wanted.copy()  # what is drawn whatever the pressure
        # The law of a pump that is off is not used, so it need not be made anew at each start and stop.
        setting = conditions.setting.copy()
        setting[model.is_pump & self.closed] = 1.0
        self._groups = [(kind.numbers, kind.group(setting)) for kind in model.kinds]
        self._add_discharges()
        self.laws = laws = model.joined(self._groups)
        starts, ends = self.topology.starts, self.topology.ends
        no_forward = no_backward = self.closed
        if conditions.empty.any() or conditions.full.any():
            no_forward = self.closed | conditions.empty[starts] | conditions.full[ends]
            no_backward = self.closed | conditions.full[starts] | conditions.empty[ends]
        self.highest_flow = np.where(no_forward, 0.0, laws.highest_flow)
        lowest = laws.lowest_flow
        self.two_way = lowest < 0  # by its own law, ignoring full and empty tanks
        self.lowest_flow = np.minimum(np.where(no_backward, np.maximum(lowest, 0), lowest), self.highest_flow)
        self.typical_flow, self.stall_flow = laws.typical_flow, laws.stall_flow
        self.area, self.length, self.exponent, self.sense = laws.area, laws.length, laws.exponent, laws.sense
        self.losses = laws.losses

    def _add_discharges(self) -> None:
        options = self.network.settings.options
        for numbers, each in self.model.discharges:
            if each.kind == "demand":
                span = options.required_pressure_head - options.least_pressure_head
                self._groups.append((numbers, each.demand_group(self.wanted[each.nodes], span)))
                self.demand[each.nodes] = np.minimum(self.wanted[each.nodes], 0.0)
            else:
                self._groups.append((numbers, each.group()))
