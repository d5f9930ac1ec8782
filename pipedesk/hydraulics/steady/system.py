"""The network at one instant, as arrays."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import is_not
from typing import TypeVar

import numpy as np

from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.laws.group import compact
from pipedesk.model.arrays.numbering import Floats, Ints, Mask

T = TypeVar("T")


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
        groups = [group for _, group in self._groups]
        if len(groups) != len(model.gathered[0]) or any(map(is_not, groups, model.gathered[0])):
            model.gathered = groups, {}
        self._gathered = model.gathered[1]
        self._laws = [(compact(numbers), group.law) for numbers, group in self._groups]

        starts, ends = self.topology.starts, self.topology.ends
        no_forward = no_backward = self.closed
        if conditions.empty.any() or conditions.full.any():
            no_forward = self.closed | conditions.empty[starts] | conditions.full[ends]
            no_backward = self.closed | conditions.full[starts] | conditions.empty[ends]
        self.highest_flow = np.where(no_forward, 0.0, self._gather("highest_flow"))
        lowest = self._gather("lowest_flow")
        self.two_way = lowest < 0  # by its own law, ignoring full and empty tanks
        self.lowest_flow = np.minimum(np.where(no_backward, np.maximum(lowest, 0), lowest), self.highest_flow)
        self.typical_flow = self._gather("typical_flow")
        self.stall_flow = self._gather("stall_flow")
        self.area = self._gather("area")
        self.length = self._gather("length")
        self.exponent = self._gather("exponent")

        self.sense = self._gather("sense")

    @property
    def watched(self) -> Ints:
        """The end whose head a pressure valve holds."""
        return self._kept(
            "watched", lambda: np.where(self.sense > 0, self.topology.ends, self.topology.starts)
        )

    @property
    def unwatched(self) -> Ints:
        return self._kept("unwatched", lambda: self.topology.starts + self.topology.ends - self.watched)

    @property
    def set_head(self) -> Floats:
        above = self._gather("set_pressure_head")
        return self._kept("set_head", lambda: above + self.model.elevation[self.watched])

    @property
    def least_typical_flow(self) -> float:
        return self._kept("least", lambda: float(self.typical_flow.min(initial=1)))

    @property
    def odd_roughness(self) -> Mask:
        return self._gather("odd_roughness") > 0

    @property
    def typical_secant(self) -> Floats:
        """h/Q at each link's typical flow."""
        return self._kept("secant", lambda: self.losses(self.typical_flow)[0] / self.typical_flow)

    def losses(self, flows: Floats) -> tuple[Floats, Floats]:
        """Each link's head loss at these flows, and its slope."""
        if len(self._laws) == 1:
            return self._laws[0][1].evaluate(flows)
        loss, slope = np.empty_like(flows), np.empty_like(flows)
        for numbers, law in self._laws:
            loss[numbers], slope[numbers] = law.evaluate(flows[numbers])
        return loss, slope

    def _add_discharges(self) -> None:
        options = self.network.settings.options
        for numbers, each in self.model.discharges:
            if each.kind == "demand":
                span = options.required_pressure_head - options.least_pressure_head
                self._groups.append((numbers, each.demand_group(self.wanted[each.nodes], span)))
                self.demand[each.nodes] = np.minimum(self.wanted[each.nodes], 0.0)
            else:
                self._groups.append((numbers, each.group()))

    def _gather(self, name: str) -> Floats:
        def from_the_groups() -> Floats:
            values = np.empty(len(self.topology.link_ids))
            for numbers, group in self._groups:
                values[compact(numbers)] = getattr(group, name)
            return values

        return self._kept(name, from_the_groups)

    def _kept(self, name: str, work: Callable[[], T]) -> T:
        """Caches a value from one instant to the next, for as long as the groups are the same."""
        if name not in self._gathered:
            self._gathered[name] = work()
        kept: T = self._gathered[name]
        return kept
