"""One steady state: finds which links are at a limit of their flow, and solves the rest.

Every link has a range of flow: a pump or check valve from zero up, a flow-control valve up to its
setting, a closed link or a fixed-flow pump a single value. Inside its range a link follows its law.
At a limit it is held, and its head loss is whatever the network leaves it. So one rule settles them
all: hold a link that passes a limit, and free a held one that the heads push back into its range.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipedesk.hydraulics.gradient import HEAD_TOLERANCE, Equations, Estimate
from pipedesk.hydraulics.parts import Parts, components, wet_nodes
from pipedesk.hydraulics.system import System
from pipedesk.model.arrays import Floats, Mask

# Solves the equations from a guess of the flows and heads.
Iterate = Callable[[Equations, Floats, Floats], Estimate]

_MOST_ROUNDS = 60
_FLOW_NOISE = 1e-9  # of a link's typical flow


@dataclass(frozen=True)
class SteadyState:
    """Flows and heads are NaN wherever they are not a solution."""

    flows: Floats
    heads: Floats
    parts: Parts
    held: Mask
    stopped: Mask  # pumps that cannot do their duty, and are left out
    wet: Mask
    failed_nodes: Mask  # where the iteration did not converge
    failed_links: Mask
    last_estimate: Estimate


def solve_steady(system: System, iterate: Iterate, guess: Floats) -> SteadyState:
    stopped = np.zeros(len(guess), bool)
    while True:
        state = _settle(_Limits(system, stopped), iterate, guess)
        unable = _pumps_that_cannot_run(system, state) & ~stopped
        if not unable.any():
            return state
        stopped = stopped | unable


class _Limits:
    """Each link's range of flow, and the limit that it is now held at, if any."""

    def __init__(self, system: System, stopped: Mask) -> None:
        self.system, self.stopped = system, stopped
        topology = system.topology
        self.wet = wet_nodes(system, (system.highest_flow > 0) & ~stopped, system.lowest_flow < 0)
        idle = stopped | ~self.wet[topology.starts] | ~self.wet[topology.ends]
        self.lowest = np.where(idle, 0.0, system.lowest_flow)
        self.highest = np.where(idle, 0.0, system.highest_flow)
        self.adjustable = self.lowest < self.highest
        self.side = np.where(self.adjustable, 0, -1)  # −1 at the lowest flow, +1 at the highest, 0 free

    @property
    def held_flows(self) -> Floats:
        return np.select([self.side < 0, self.side > 0], [self.lowest, self.highest], 0.0)

    def reconnected_parts(self) -> Parts:
        """Free the held links that a part with no reservoir depends on, and return the parts then."""
        while True:
            parts = Parts.of(self.system, self.side == 0, self.held_flows)
            needed = self._needed_by(parts)
            if not needed.any():
                return parts
            self.side[needed] = 0

    def _needed_by(self, parts: Parts) -> Mask:
        starts, ends = self.system.topology.starts, self.system.topology.ends
        border = self.adjustable & (parts.label[starts] != parts.label[ends])
        # The head in a part that is short of water falls until something gives way, and conversely.
        short = np.sign(parts.shortfall)
        pushed: Mask = border & ((short[ends] * self.side < 0) | (short[starts] * self.side > 0))
        if pushed.any():
            return pushed
        # A balanced part takes its head through one link, an inlet if it has one.
        border &= ~parts.unbalanced[starts] & ~parts.unbalanced[ends]
        for inside in ends, starts:
            candidates = np.flatnonzero(border & parts.floating[inside])
            if candidates.size:
                pushed[candidates[np.unique(parts.label[inside[candidates]], return_index=True)[1]]] = True
                break
        return pushed

    def wanted_sides(self, equations: Equations, estimate: Estimate, heads: Floats) -> Floats:
        flows, side = estimate.flows, self.side.copy()
        noise = _FLOW_NOISE * self.system.typical_flow
        side[equations.free & (flows < self.lowest - noise)] = -1
        side[equations.free & (flows > self.highest + noise)] = 1
        held = self.adjustable & (self.side != 0)
        if held.any():
            spare_head = self.system.topology.drop(heads) - self.system.losses(flows)[0]
            side[held & (spare_head * self.side < -HEAD_TOLERANCE)] = 0
        return side


def _settle(limits: _Limits, iterate: Iterate, guess: Floats) -> SteadyState:
    system = limits.system
    tried: set[bytes] = set()
    one_at_a_time = False
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        parts = limits.reconnected_parts()
        solvable = limits.wet & ~parts.unbalanced
        free = (limits.side == 0) & solvable[system.topology.starts]
        equations = Equations(system, free, solvable & ~system.is_reservoir & ~parts.datum)
        estimate = iterate(equations, np.where(free, guess, limits.held_flows), _first_heads(system, parts))
        heads = np.where(solvable, estimate.heads, np.nan)
        wanted = limits.wanted_sides(equations, estimate, heads)
        unsettled = wanted != limits.side
        if not unsettled.any() or not rounds_left:
            break
        # Changing every link at once is quick but can go round in a circle; changing the first cannot.
        one_at_a_time |= limits.side.tobytes() in tried
        tried.add(limits.side.tobytes())
        changing = np.flatnonzero(unsettled)[: 1 if one_at_a_time else None]
        limits.side[changing] = wanted[changing]
        guess = np.where(free & estimate.converged, estimate.flows, np.nan)

    failed_nodes, failed_links = _spread(limits, estimate.bad_nodes, estimate.bad_links | unsettled)
    flows = np.clip(estimate.flows, limits.lowest, limits.highest)
    flows[free & (np.abs(flows) < 1e-3 * _FLOW_NOISE * system.typical_flow)] = 0.0
    flows[failed_links | ((limits.side == 0) & ~free)] = np.nan
    heads[failed_nodes] = np.nan
    held = limits.side != 0
    return SteadyState(
        flows, heads, parts, held, limits.stopped, limits.wet, failed_nodes, failed_links, estimate
    )


def _first_heads(system: System, parts: Parts) -> Floats:
    highest = system.fixed_head[system.is_reservoir].max(initial=0.0)
    return np.where(system.is_reservoir, system.fixed_head, np.where(parts.anchored, highest, 0.0))


def _spread(limits: _Limits, bad_nodes: Mask, bad_links: Mask) -> tuple[Mask, Mask]:
    """One unmet equation casts doubt on everything that is joined to it, as far as the reservoirs."""
    if not (bad_nodes.any() or bad_links.any()):
        return bad_nodes, bad_links
    topology, junction = limits.system.topology, ~limits.system.is_reservoir
    starts, ends = topology.starts, topology.ends
    label = components(topology, limits.adjustable & junction[starts] & junction[ends])
    seeds = np.concatenate([np.flatnonzero(bad_nodes), starts[bad_links], ends[bad_links]])
    nodes = np.isin(label, label[seeds]) & junction
    return nodes, bad_links | (limits.adjustable & (nodes[starts] | nodes[ends]))


def _pumps_that_cannot_run(system: System, state: SteadyState) -> Mask:
    """A fixed flow that has nowhere to go or come from, or a constant power with next to no flow."""
    starts, ends = system.topology.starts, system.topology.ends
    parts = state.parts
    fixed_flow = (system.lowest_flow > 0) & (parts.label[starts] != parts.label[ends])
    overdrawn, overfilled = parts.shortfall[starts] > 0, parts.shortfall[ends] < 0
    unable: Mask = (state.flows < system.stall_flow) | (fixed_flow & (overdrawn | overfilled))
    unable &= ~system.closed & state.wet[starts]
    return unable
