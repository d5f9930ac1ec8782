"""The network at one instant, as arrays."""

from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.laws.group import Group
from pipedesk.model.arrays.caches import lazy
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, any_of, numbers_of


class Conditions(NamedTuple):
    """The demands, heads and link settings that patterns, tanks and controls give at one instant."""

    demand: Floats
    fixed_head: Floats  # NaN where the head is to be found
    full: Mask  # nodes that can take no more water
    empty: Mask
    closed: Mask
    setting: Floats  # a pump's speed or a valve's setting; NaN if there is none


class Ranges:
    """Each link's law and range of flow, and which heads are fixed. Most instants leave them as they were."""

    def __init__(self, model: HydraulicModel, conditions: Conditions) -> None:
        self._model, self._conditions = model, conditions
        self.is_fixed = model.is_fixed & ~np.isnan(
            conditions.fixed_head
        )  # a tank may be solved as a junction
        self.laws = laws = model.joined(_groups(model, conditions))
        starts, ends = model.topology.starts, model.topology.ends
        no_forward = no_backward = closed = conditions.closed
        if any_of(conditions.empty) or any_of(conditions.full):
            no_forward = closed | conditions.empty[starts] | conditions.full[ends]
            no_backward = closed | conditions.full[starts] | conditions.empty[ends]
        self.highest_flow = np.where(no_forward, 0.0, laws.highest_flow)
        lowest = laws.lowest_flow
        self.two_way = lowest < 0  # by its own law, ignoring full and empty tanks
        self.lowest_flow = np.minimum(np.where(no_backward, np.maximum(lowest, 0), lowest), self.highest_flow)

    @lazy
    def fixed_nodes(self) -> Ints:
        return numbers_of(self.is_fixed)

    @lazy
    def throttled(self) -> Mask:
        """The links whose setting is neither a pressure nor a flow to hold."""
        has_setting = ~np.isnan(self._conditions.setting)
        throttled: Mask = has_setting & (self.laws.sense == 0) & np.isinf(self.highest_flow)
        return throttled

    @lazy
    def links_with_a_task(self) -> list[int]:
        """The open ones that may fail to do what is asked. A valve that only throttles has no target."""
        model, laws = self._model, self.laws
        has_a_task = model.is_pump | model.is_turbine | (laws.sense != 0) | np.isfinite(self.highest_flow)
        chosen = (has_a_task | np.isnan(laws.exponent)) & ~self._conditions.closed & model.is_drawn_link
        numbers: list[int] = numbers_of(chosen).tolist()
        return numbers


class System:
    def __init__(
        self, model: HydraulicModel, conditions: Conditions, earlier: "System | None" = None
    ) -> None:
        """It shares the `ranges` of an `earlier` system of this model, if they still hold."""
        self.model, self.conditions = model, conditions
        self.network, self.topology = model.network, model.topology
        self.fixed_head, self.closed = conditions.fixed_head, conditions.closed
        self.wanted = conditions.demand
        self.demand = self.wanted.copy()  # what is drawn whatever the pressure
        for _, each in model.discharges:
            if each.kind == "demand":
                self.demand[each.nodes] = np.minimum(self.wanted[each.nodes], 0.0)
        self.ranges: Ranges = (
            earlier.ranges
            if earlier and earlier._ranges_key == self._ranges_key
            else Ranges(model, conditions)
        )
        ranges, laws = self.ranges, self.ranges.laws
        self.laws, self.is_fixed, self.two_way = laws, ranges.is_fixed, ranges.two_way
        self.lowest_flow, self.highest_flow = ranges.lowest_flow, ranges.highest_flow
        self.typical_flow, self.stall_flow = laws.typical_flow, laws.stall_flow
        self.area, self.length, self.exponent, self.sense = laws.area, laws.length, laws.exponent, laws.sense
        self.losses = laws.losses

    @lazy
    def _ranges_key(self) -> list[bytes]:
        now = self.conditions
        given = [now.closed, now.setting, now.full, now.empty, np.isnan(now.fixed_head)]
        if self.network.settings.options.pressure_driven:
            given.append(now.demand)
        return [each.tobytes() for each in given]


def _groups(model: HydraulicModel, conditions: Conditions) -> list[tuple[Ints, Group]]:
    # The law of a pump that is off is not used, so it need not be made anew at each start and stop.
    setting = conditions.setting.copy()
    setting[model.is_pump & conditions.closed] = 1.0
    groups = [(kind.numbers, kind.group(setting)) for kind in model.kinds]
    options = model.network.settings.options
    for numbers, each in model.discharges:
        if each.kind == "demand":
            span = options.required_pressure_head - options.least_pressure_head
            groups.append((numbers, each.demand_group(conditions.demand[each.nodes], span)))
        else:
            groups.append((numbers, each.group))
    return groups
