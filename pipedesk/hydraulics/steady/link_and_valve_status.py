"""Which links are at a limit.

Every link has a range of flow: a pump or check valve from zero up, a flow-control valve up to its
setting, a pipe into a full tank only outwards, a closed link or a fixed-flow pump a single value.
Inside its range a link follows its law. At a limit it is held, and its head loss is whatever the
network leaves it. So one rule settles them all: hold a link that passes a limit, and free a held one
that the heads push back into its range. A pressure valve has one more limit, on the head at one end.
"""

import numpy as np

from pipedesk.hydraulics.residuals import HEAD_TOLERANCE
from pipedesk.hydraulics.steady.pressure_valve_conflicts import FREE, HIGH, LOW, REGULATING, Regulators, Sides
from pipedesk.hydraulics.steady.solvable_parts import Parts, wet_nodes
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.numbering import Floats, Mask

FLOW_NOISE = 1e-9  # of a link's typical flow


class Limits:
    """Each link's range of flow, and its `side`: FREE, held LOW or HIGH, or REGULATING."""

    def __init__(self, system: System, stopped: Mask, last_sides: Sides | None) -> None:
        self.system, self.stopped = system, stopped
        topology = system.topology
        self.wet = wet_nodes(system, (system.highest_flow > 0) & ~stopped, system.lowest_flow < 0)
        idle = stopped if self.wet.all() else stopped | ~self.wet[topology.starts] | ~self.wet[topology.ends]
        self.lowest, self.highest = system.lowest_flow.copy(), system.highest_flow.copy()
        self.lowest[idle] = self.highest[idle] = 0.0
        self.adjustable = self.lowest < self.highest
        self._regulators = Regulators(system, self.adjustable)
        self._indispensable = np.zeros_like(idle)  # pressure valves without which some demand goes unmet
        self.side: Sides = np.full(len(idle), FREE, np.int8)
        self.side[~self.adjustable] = LOW
        self.parts = self.change_to(self._first_sides(last_sides))

    @property
    def held_flows(self) -> Floats:
        flows = np.zeros(len(self.side))
        for side, limit in (LOW, self.lowest), (HIGH, self.highest):
            held = np.flatnonzero(self.side == side)
            flows[held] = limit[held]
        return flows

    @property
    def passing(self) -> Mask:
        """The links whose flow is to be found."""
        passing: Mask = (self.side == FREE) | (self.side == REGULATING)
        return passing

    def change_to(self, sides: Sides) -> Parts:
        """Adopt these sides, changing any that would leave the equations without a unique solution."""
        regulators = self._regulators
        asking = np.flatnonzero((sides == REGULATING) & (self.side == FREE))
        self.side = sides.copy()
        self._reconnect()
        if regulators.are_workable(self.side, self.parts.anchored):
            return self.parts
        self.side[asking] = FREE
        self._release_unworkable()
        for valve in asking.tolist():
            regulators.admit(self.side, valve, self.parts.anchored, may_shut=not self._indispensable[valve])
            self._release_unworkable()
        return self.parts

    def _release_unworkable(self) -> None:
        self._reconnect()
        while not self._regulators.are_workable(self.side, self.parts.anchored):
            self._regulators.release_one(self.side, self.parts.anchored)

    def _reconnect(self) -> None:
        while True:
            self.parts = Parts.of(self.system, self.passing, self.held_flows)
            if not (needed := self._needed_by(self.parts)).any():
                return
            self.side[needed] = FREE

    def wanted_sides(self, flows: Floats, loss: Floats, heads: Floats) -> Sides:
        """The side that this solution calls for at each link. `heads` are NaN where there is none."""
        system, side, wanted = self.system, self.side, self.side.copy()
        noise, passing = FLOW_NOISE * system.typical_flow, self.passing
        restrained = np.flatnonzero(self.adjustable & (side != FREE))
        if restrained.size:
            spare_head = (system.topology.drop(heads) - loss)[restrained]
            push = np.where(side[restrained] == LOW, spare_head, -spare_head)
            wanted[restrained[push > HEAD_TOLERANCE]] = FREE
        if self._regulators.any:
            self._heed_settings(wanted, heads)
        wanted[passing & (flows < self.lowest - noise)] = LOW
        wanted[passing & (flows > self.highest + noise)] = HIGH
        return wanted

    def _heed_settings(self, wanted: Sides, heads: Floats) -> None:
        system, valves = self.system, np.flatnonzero(self.system.sense)
        side, sense, set_head = self.side[valves], system.sense[valves], system.laws.set_head[valves]
        excess = sense * (heads[system.laws.watched[valves]] - set_head)
        self._regulators.satisfied[valves] = satisfied = excess > -HEAD_TOLERANCE
        wanted[valves[(side == LOW) & satisfied]] = LOW
        wanted[valves[(side == FREE) & (excess > HEAD_TOLERANCE)]] = REGULATING
        would_overshoot = sense * (heads[system.laws.unwatched[valves]] - set_head) > 0
        wanted[valves[(side == LOW) & (wanted[valves] == FREE) & would_overshoot]] = REGULATING

    def _first_sides(self, last: Sides | None) -> Sides:
        """The previous sides where still possible. Otherwise valves are active and demands are met."""
        sense, has_top = self.system.sense, np.isfinite(self.highest)
        if last is None:
            sides = np.full_like(self.side, FREE)
            sides[sense > 0] = REGULATING
            sides[has_top & (self.highest > 0)] = HIGH
        else:
            sides = last.astype(np.int8)
            for side, possible in (LOW, np.isfinite(self.lowest)), (HIGH, has_top), (REGULATING, sense != 0):
                sides[(last == side) & ~possible] = FREE
        sides[~self.adjustable] = LOW
        return sides

    def _needed_by(self, parts: Parts) -> Mask:
        """The held links that a part with no fixed head depends on."""
        starts, ends = self.system.topology.starts, self.system.topology.ends
        if (parts.anchored | ~self.wet).all():
            return np.zeros_like(self.adjustable)
        border: Mask = self.adjustable & (parts.label[starts] != parts.label[ends])
        # The head in a part that is short of water falls until a link opens. With a surplus, it rises.
        short = np.sign(parts.shortfall)
        pushed: Mask = border & ((short[ends] * self.side < 0) | (short[starts] * self.side > 0))
        satisfied = self._regulators.satisfied
        if (pushed & ~satisfied).any():
            return pushed & ~satisfied
        if pushed.any():
            self._indispensable |= pushed
            return pushed
        # A balanced part takes its head through one link: an inlet if it has one, and only as a last
        # resort a pressure valve that wants to be shut.
        border &= ~parts.unbalanced[starts] & ~parts.unbalanced[ends]
        willing = border & ~(satisfied & parts.floating[self.system.laws.unwatched])
        for links, inside in (willing, ends), (willing, starts), (border, ends), (border, starts):
            candidates = np.flatnonzero(links & parts.floating[inside])
            if candidates.size:
                pushed[candidates[np.unique(parts.label[inside[candidates]], return_index=True)[1]]] = True
                break
        return pushed
