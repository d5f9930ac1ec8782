"""The groups of links, joined into arrays over all the links."""

from collections.abc import Callable
from operator import is_

import numpy as np

from pipedesk.hydraulics.laws.group import Group, compact
from pipedesk.hydraulics.laws.loss_laws import Law
from pipedesk.model.arrays.caches import lazy
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, Topology


class _Remembering:
    """A law that keeps its last answer. An instant starts where the last ended, and many flows stay put."""

    def __init__(self, law: Law) -> None:
        self._law = law
        self._last: tuple[bytes, tuple[Floats, Floats]] | None = None

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        key, last = flow.tobytes(), self._last
        if last is None or last[0] != key:
            self._last = last = key, self._law.evaluate(flow)
        return last[1]


class JoinedGroups:
    """It depends only on the groups, so the instants of a run share one until a setting changes."""

    def __init__(self, groups: list[tuple[Ints, Group]], topology: Topology, elevation: Floats) -> None:
        self._groups = [(compact(numbers), group) for numbers, group in groups]
        self._topology, self._elevation = topology, elevation
        self.highest_flow = self._joined(lambda group: group.highest_flow)
        self.lowest_flow = self._joined(lambda group: group.lowest_flow)
        self.typical_flow = self._joined(lambda group: group.typical_flow)
        self.stall_flow = self._joined(lambda group: group.stall_flow)
        self.area = self._joined(lambda group: group.area)
        self.length = self._joined(lambda group: group.length)
        self.exponent = self._joined(lambda group: group.exponent)
        self.sense = self._joined(lambda group: group.sense)
        self._laws = [(numbers, _Remembering(group.law)) for numbers, group in self._groups]

    def is_of(self, groups: list[tuple[Ints, Group]]) -> bool:
        ours, theirs = [group for _, group in self._groups], [group for _, group in groups]
        return len(ours) == len(theirs) and all(map(is_, ours, theirs))

    @lazy
    def watched(self) -> Ints:
        """The end whose head a pressure valve holds."""
        return np.where(self.sense > 0, self._topology.ends, self._topology.starts)

    @lazy
    def unwatched(self) -> Ints:
        return self._topology.starts + self._topology.ends - self.watched

    @lazy
    def set_head(self) -> Floats:
        return self._joined(lambda group: group.set_pressure_head) + self._elevation[self.watched]

    @lazy
    def least_typical_flow(self) -> float:
        return float(self.typical_flow.min(initial=1))

    @lazy
    def small_flow(self) -> Floats:
        """Tolerances are shares of a link's flow and this together, so that they never vanish."""
        return 0.01 * self.typical_flow

    @lazy
    def negligible_flow(self) -> Floats:
        """A guess below this is as good as none."""
        return 1e-6 * self.typical_flow

    @lazy
    def length_if_any(self) -> Floats:
        """NaN in place of zero."""
        return np.where(self.length > 0, self.length, np.nan)

    @lazy
    def odd_roughness(self) -> Mask:
        return self._joined(lambda group: group.odd_roughness) > 0

    @lazy
    def typical_secant(self) -> Floats:
        """h/Q at each link's typical flow."""
        return self.losses(self.typical_flow)[0] / self.typical_flow

    def losses(self, flows: Floats) -> tuple[Floats, Floats]:
        """Each link's head loss at these flows, and its slope. Nothing may write to them."""
        if len(self._laws) == 1:
            return self._laws[0][1].evaluate(flows)
        loss, slope = np.empty(len(flows)), np.empty(len(flows))
        for numbers, law in self._laws:
            loss[numbers], slope[numbers] = law.evaluate(flows[numbers])
        return loss, slope

    def _joined(self, part: Callable[[Group], Floats | Mask | float]) -> Floats:
        values = np.empty(len(self._topology.link_ids))
        for numbers, group in self._groups:
            values[numbers] = part(group)
        return values
