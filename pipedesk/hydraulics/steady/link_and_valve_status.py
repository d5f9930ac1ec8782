"""Which links are at a limit.

Every link has a range of flow: a pump or check valve from zero up, a flow-control valve up to its
setting, a pipe into a full tank only outwards, a closed link or a fixed-flow pump a single value.
Inside its range a link follows its law. At a limit it is held, and its head loss is whatever the
network leaves it. So one rule settles them all: hold a link that passes a limit, and free a held one
that the heads push back into its range. A pressure valve has one more limit, on the head at one end.
"""

import numpy as np

from pipedesk.hydraulics.residuals import HEAD_TOLERANCE
from pipedesk.hydraulics.steady.gradient import Equations
from pipedesk.hydraulics.steady.pressure_valve_conflicts import FREE, HIGH, LOW, REGULATING, Regulators, Sides
from pipedesk.hydraulics.steady.solvable_parts import Parts, wet_nodes
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.caches import shallow_copy
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, all_of, any_of, numbers_of

FLOW_NOISE = 1e-9  # of a link's typical flow


class Statuses:
    """What follows from one choice of sides. Most instants of a run share it with the one before."""

    def __init__(self, limits: "Limits") -> None:
        system, side = limits.system, limits.side
        self.passing, self.held_flows = limits.passing, limits.held_flows
        self.held: Mask = ~self.passing
        self.solvable = limits.wet & ~limits.parts.unbalanced
        self.unsolvable: Ints = numbers_of(~self.solvable)
        self.is_supplied = all_of(limits.parts.anchored | ~limits.wet)  # all that is wet has a fixed head
        self.restrained: Ints = numbers_of(limits.adjustable & (side != FREE))
        self.inwards = np.where(side[self.restrained] == LOW, 1.0, -1.0)  # the way back into their ranges
        self.pressure_valves: Ints = numbers_of(system.sense != 0)
        noise = FLOW_NOISE * system.typical_flow
        self.floor, self.ceiling = limits.lowest - noise, limits.highest + noise
        self.trickle = 1e-3 * FLOW_NOISE * system.typical_flow  # a flow below this is reported as none


class Limits:
    """Each link's range of flow, and its `side`: FREE, held LOW or HIGH, or REGULATING."""

    def __init__(self, system: System, stopped: Mask, last_sides: Sides | None) -> None:
        self.system, self.stopped = system, stopped
        topology = system.topology
        self.wet = wet_nodes(system, (system.highest_flow > 0) & ~stopped, system.lowest_flow < 0)
        idle = (
            stopped if all_of(self.wet) else stopped | ~self.wet[topology.starts] | ~self.wet[topology.ends]
        )
        self.lowest, self.highest = system.lowest_flow.copy(), system.highest_flow.copy()
        self.lowest[idle] = self.highest[idle] = 0.0
        self.adjustable = self.lowest < self.highest
        self._regulators = Regulators(system, self.adjustable)
        self._indispensable = np.zeros(
            len(idle), bool
        )  # pressure valves without which some demand goes unmet
        self.side: Sides = np.full(len(idle), FREE, np.int8)
        self.side[~self.adjustable] = LOW
        self.change_to(self._first_sides(last_sides))

    def carried_to(self, system: System) -> "Limits | None":
        """Those that a later instant starts with, if they are plainly the same as these."""
        if system.ranges is not self.system.ranges or any_of(self.stopped) or not self.statuses.is_supplied:
            return None
        if system.wanted is not self.system.wanted and _demands_key(system, self.parts) != _demands_key(
            self.system, self.parts
        ):
            return None
        later = shallow_copy(self)
        later.system, later.equations = system, self.equations.carried_to(system)
        later._regulators = self._regulators.carried_to(system)
        later._indispensable = np.zeros(len(self.side), bool)
        return later

    @property
    def held_flows(self) -> Floats:
        flows = np.zeros(len(self.side))
        for side, limit in (LOW, self.lowest), (HIGH, self.highest):
            held = numbers_of(self.side == side)
            flows[held] = limit[held]
        return flows

    @property
    def passing(self) -> Mask:
        """The links whose flow is to be found."""
        passing: Mask = (self.side == FREE) | (self.side == REGULATING)
        return passing

    def change_to(self, sides: Sides) -> None:
        """Adopt these sides, changing any that would leave the equations without a unique solution."""
        self._adopt(sides)
        self.statuses = Statuses(self)
        system, solvable = self.system, self.statuses.solvable
        inside, unknown = solvable[system.topology.starts], solvable & ~system.is_fixed & ~self.parts.datum
        free, regulating = (self.side == FREE) & inside, (self.side == REGULATING) & inside
        self.equations = Equations(system, free, regulating, unknown)

    def _adopt(self, sides: Sides) -> None:
        regulators = self._regulators
        asking = numbers_of((sides == REGULATING) & (self.side == FREE))
        self.side = sides.copy()
        self._reconnect()
        if regulators.are_workable(self.side, self.parts.anchored):
            return
        self.side[asking] = FREE
        self._release_unworkable()
        for valve in asking.tolist():
            regulators.admit(self.side, valve, self.parts.anchored, may_shut=not self._indispensable[valve])
            self._release_unworkable()

    def _release_unworkable(self) -> None:
        self._reconnect()
        while not self._regulators.are_workable(self.side, self.parts.anchored):
            self._regulators.release_one(self.side, self.parts.anchored)

    def _reconnect(self) -> None:
        while True:
            self.parts = Parts.of(self.system, self.passing, self.held_flows)
            if not any_of(needed := self._needed_by(self.parts)):
                return
            self.side[needed] = FREE

    def wanted_sides(self, flows: Floats, loss: Floats, heads: Floats) -> Sides:
        """The side that this solution calls for at each link. `heads` are NaN where there is none."""
        topology, statuses, wanted = self.system.topology, self.statuses, self.side.copy()
        if (restrained := statuses.restrained).size:
            drop = heads[topology.starts[restrained]] - heads[topology.ends[restrained]]
            push = (drop - loss[restrained]) * statuses.inwards
            wanted[restrained[push > HEAD_TOLERANCE]] = FREE
        if self._regulators.any:
            self._heed_settings(wanted, heads)
        wanted[statuses.passing & (flows < statuses.floor)] = LOW
        wanted[statuses.passing & (flows > statuses.ceiling)] = HIGH
        return wanted

    def _heed_settings(self, wanted: Sides, heads: Floats) -> None:
        laws = self.system.laws
        for valve in self.statuses.pressure_valves.tolist():
            side, sense, set_head = self.side.item(valve), laws.sense.item(valve), laws.set_head.item(valve)
            excess = sense * (heads.item(laws.watched.item(valve)) - set_head)
            self._regulators.satisfied[valve] = satisfied = excess > -HEAD_TOLERANCE
            if side == FREE and excess > HEAD_TOLERANCE:
                wanted[valve] = REGULATING
            elif side == LOW and satisfied:
                wanted[valve] = LOW
            elif (
                side == LOW
                and wanted[valve] == FREE
                and sense * (heads[laws.unwatched[valve]] - set_head) > 0
            ):
                wanted[valve] = REGULATING  # wide open, it would overshoot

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
        if all_of(parts.anchored | ~self.wet):
            return np.zeros(len(self.side), bool)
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
            candidates = numbers_of(links & parts.floating[inside])
            if candidates.size:
                pushed[candidates[np.unique(parts.label[inside[candidates]], return_index=True)[1]]] = True
                break
        return pushed


def _demands_key(system: System, parts: Parts) -> list[bytes]:
    """As much of the demands as decides which nodes are wet, and which parts balance."""
    return [each.tobytes() for each in (system.demand < 0, system.wanted == 0, system.demand[parts.adrift])]
