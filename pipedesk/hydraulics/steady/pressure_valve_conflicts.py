"""Decides which pressure valves can regulate at the same time.

A regulating valve holds the head at the end that it watches, and passes whatever flow balances that node.
It takes that flow from its other end, or sends it there. So the other end must lead, by free links and
other such valves, to a fixed head: to a root. A valve with no root has its flow settled by demands, and
throttling cannot change the head that it watches.
"""

import numpy as np
from numpy.typing import NDArray

from pipedesk.hydraulics.steady.connectivity import components, reached
from pipedesk.hydraulics.steady.solvable_parts import reach
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.caches import shallow_copy
from pipedesk.model.arrays.numbering import Mask, any_of

LOW, FREE, HIGH, REGULATING = -1, 0, 1, 2
Sides = NDArray[np.int8]  # LOW, FREE, HIGH or REGULATING for each link


class Regulators:
    def __init__(self, system: System, adjustable: Mask) -> None:
        self.system, self.adjustable = system, adjustable
        self.any = any_of(adjustable & (system.sense != 0))
        self.satisfied = np.zeros(len(adjustable), bool)  # last seen at or past their settings, so kept shut

    def carried_to(self, system: System) -> "Regulators":
        """As new, for a system with the same `ranges`."""
        later = shallow_copy(self)
        later.system, later.satisfied = system, np.zeros(len(self.satisfied), bool)
        return later

    def are_workable(self, side: Sides, anchored: Mask) -> bool:
        if not self.any:
            return True
        watched = self.system.laws.watched[side == REGULATING]
        distinct = len(set(watched.tolist())) == len(watched) and not self.system.is_fixed[watched].any()
        return distinct and bool(anchored[watched].all()) and not self._rootless(side).any()

    def release_one(self, side: Sides, anchored: Mask) -> None:
        """Open a valve that was regulating and no longer can. A later pass may admit it again."""
        system, regulating = self.system, side == REGULATING
        holders = np.bincount(system.laws.watched[regulating], minlength=len(anchored)) + system.is_fixed
        unable = regulating & (~anchored | (holders > 1))[system.laws.watched]
        side[np.argmax(unable if unable.any() else self._rootless(side))] = FREE

    def admit(self, side: Sides, valve: int, anchored: Mask, may_shut: bool) -> None:
        """Let an open valve that is past its setting regulate, changing other links as that requires.

        If it cannot, it shuts, unless the water has no other way.
        """
        system, node = self.system, self.system.laws.watched[valve]
        if not anchored[node]:
            return  # with no fixed head there is no pressure to hold
        trial = side.copy()
        for rival in np.flatnonzero((side == REGULATING) & (system.laws.watched == node)):
            margin = system.sense[rival] * (system.laws.set_head[valve] - system.laws.set_head[rival])
            trial[rival] = LOW if margin >= 0 else FREE
        trial[valve] = REGULATING
        if not system.is_fixed[node] and self._find_root(trial, valve):
            side[:] = trial
        elif may_shut and (system.is_fixed[node] or self._has_bypass(side, valve)):
            side[valve] = LOW

    def _dependence(self, side: Sides) -> tuple[Mask, Mask]:
        """The links along which a surplus is passed on: from start to end, and from end to start."""
        system, free, regulating = self.system, side == FREE, side == REGULATING
        pinned = system.is_fixed.copy()
        pinned[system.laws.watched[regulating]] = True
        return (
            (free & ~pinned[system.topology.starts]) | (regulating & (system.sense <= 0)),
            (free & ~pinned[system.topology.ends]) | (regulating & (system.sense > 0)),
        )

    def _rootless(self, side: Sides) -> Mask:
        regulating: Mask = side == REGULATING
        if regulating.any():
            system = self.system
            rooted = reach(system, system.is_fixed, *self._dependence(side)[::-1])
            regulating &= ~rooted[system.laws.watched]
        return regulating

    def _find_root(self, side: Sides, valve: int) -> bool:
        """Try to give the valve a path to a fixed head, by changing the sides of other links."""
        while self._rootless(side)[valve]:
            if not (giving := self._giving_way(side, valve)).any():
                return False
            side[giving] = FREE
        return True

    def _giving_way(self, side: Sides, valve: int) -> Mask:
        system, rise = self.system, self.system.sense[valve]
        start = np.zeros_like(system.is_fixed)
        start[system.laws.unwatched[valve]] = True
        zone = reached(system.topology, start, *self._dependence(side))
        leaving = zone[system.topology.starts].astype(int) - zone[system.topology.ends]
        held = self.adjustable & (np.abs(side) == 1) & (rise * leaving * side < 0)
        opposed = (side == REGULATING) & zone[system.laws.unwatched] & (system.sense == -rise)
        giving: Mask = opposed | (held & ~self.satisfied)
        return giving

    def _has_bypass(self, side: Sides, valve: int) -> bool:
        others = (side == FREE) | (side == REGULATING)
        others[valve] = False
        label = components(self.system.topology, others)
        return bool(label[self.system.laws.watched[valve]] == label[self.system.laws.unwatched[valve]])
