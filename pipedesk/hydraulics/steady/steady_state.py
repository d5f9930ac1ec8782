"""One steady state: finds which links are at a limit, and solves the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.steady.connectivity import components
from pipedesk.hydraulics.steady.gradient import Equations, Estimate
from pipedesk.hydraulics.steady.link_and_valve_status import FLOW_NOISE, Limits
from pipedesk.hydraulics.steady.pressure_valve_conflicts import FREE, REGULATING, Sides
from pipedesk.hydraulics.steady.solvable_parts import Parts
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.numbering import Floats, Mask

# Solves the equations from a guess of the flows and heads.
Iterate = Callable[[Equations, Floats, Floats], Estimate]

_MOST_ROUNDS = 100


class Guess(NamedTuple):
    flows: Floats  # NaN where there is none
    sides: Sides | None = None


@dataclass(frozen=True)
class SteadyState:
    """Flows and heads are NaN wherever they are not a solution."""

    flows: Floats
    heads: Floats
    inflows: Floats  # what the links bring to each node, less what they take away
    parts: Parts
    sides: Sides
    adjustable: Mask
    stopped: Mask  # pumps that cannot do their duty, and are left out
    wet: Mask
    failed_links: Mask  # where the iteration did not converge
    last_estimate: Estimate

    @cached_property
    def held(self) -> Mask:
        return np.equal(np.abs(self.sides), 1)

    @property
    def follows_law(self) -> Mask:
        return np.equal(self.sides, FREE)

    @property
    def regulating(self) -> Mask:
        return np.equal(self.sides, REGULATING)

    @property
    def as_guess(self) -> Guess:
        """The start for the next solve. A link that was forced shut gives no guess for when it reopens."""
        sides = self.sides.copy()
        sides[~self.adjustable] = FREE
        return Guess(self.flows, sides)


def solve_steady(system: System, iterate: Iterate, guess: Guess) -> SteadyState:
    stopped = np.zeros(len(guess.flows), bool)
    while True:
        state = _settle(Limits(system, stopped, guess.sides), iterate, guess.flows)
        unable = _pumps_that_cannot_run(system, state) & ~stopped
        if not unable.any():
            return state
        stopped = stopped | unable


def _settle(limits: Limits, iterate: Iterate, guess: Floats) -> SteadyState:
    system = limits.system
    tried: set[bytes] = set()
    circling: np.random.Generator | None = None
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        sides, parts = limits.side, limits.parts
        solvable = limits.wet & ~parts.unbalanced
        passing = limits.passing
        equations = _equations(limits, solvable)
        first_flows = np.where(equations.free | equations.regulating, guess, limits.held_flows)
        estimate = iterate(equations, first_flows, _first_heads(equations, parts))
        heads = np.where(solvable, estimate.heads, np.nan)
        wanted = limits.wanted_sides(estimate.flows, estimate.loss, heads)
        unsettled = _what_changes(limits, wanted)
        if not unsettled.any() or not rounds_left:
            break
        # Changing every link at once is quick but can go round in a circle. Changing a few at random cannot.
        tried.add(sides.tobytes())
        if circling is None and limits.side.tobytes() in tried:
            circling = np.random.default_rng(0)
        if circling:
            chosen = unsettled & (circling.random(len(sides)) < 0.5)
            chosen[circling.choice(np.flatnonzero(unsettled))] = True
            limits.side = sides
            limits.change_to(np.where(chosen, wanted, sides))
        guess = np.where(passing & estimate.converged, estimate.flows, np.nan)

    failed_nodes, failed_links = _spread(limits, estimate.bad_nodes, estimate.bad_links | unsettled)
    flows = np.minimum(np.maximum(estimate.flows, limits.lowest), limits.highest)
    flows[passing & (np.abs(flows) < 1e-3 * FLOW_NOISE * system.typical_flow)] = 0.0
    flows[failed_links | (passing & ~solvable[system.topology.starts])] = np.nan
    heads[failed_nodes] = np.nan
    return SteadyState(
        flows,
        heads,
        system.topology.net_inflow(flows),
        parts,
        sides,
        limits.adjustable,
        limits.stopped,
        limits.wet,
        failed_links,
        estimate,
    )


def _equations(limits: Limits, solvable: Mask) -> Equations:
    system = limits.system
    inside = solvable[system.topology.starts]
    unknown = solvable & ~system.is_fixed & ~limits.parts.datum
    return Equations(system, (limits.side == FREE) & inside, (limits.side == REGULATING) & inside, unknown)


def _what_changes(limits: Limits, wanted: Sides) -> Mask:
    """Move on to the wanted sides. A valve that should regulate but cannot does not count as a change."""
    before = limits.side
    unsettled: Mask = wanted != before
    if unsettled.any():
        limits.change_to(wanted)
        if np.array_equal(limits.side, before):
            unsettled &= (wanted != REGULATING) | (before != FREE)
    return unsettled


def _first_heads(equations: Equations, parts: Parts) -> Floats:
    system = equations.system
    highest = system.fixed_head[system.is_fixed].max(initial=0.0)
    heads = np.where(system.is_fixed, system.fixed_head, np.where(parts.anchored, highest, 0.0))
    if equations.regulating.any():
        heads[system.laws.watched[equations.regulating]] = system.laws.set_head[equations.regulating]
    return heads


def _spread(limits: Limits, bad_nodes: Mask, bad_links: Mask) -> tuple[Mask, Mask]:
    """One unmet equation casts doubt on everything that is joined to it, as far as the fixed heads."""
    if not (bad_nodes.any() or bad_links.any()):
        return bad_nodes, bad_links
    topology, junction = limits.system.topology, ~limits.system.is_fixed
    starts, ends = topology.starts, topology.ends
    label = components(topology, limits.adjustable & junction[starts] & junction[ends])
    seeds = np.concatenate([np.flatnonzero(bad_nodes), starts[bad_links], ends[bad_links]])
    nodes = np.isin(label, label[seeds]) & junction
    return nodes, bad_links | (limits.adjustable & (nodes[starts] | nodes[ends]))


def _pumps_that_cannot_run(system: System, state: SteadyState) -> Mask:
    """A fixed flow that has nowhere to go or come from, or a constant power with next to no flow."""
    if not system.model.is_pump.any():
        return system.model.is_pump
    starts, ends = system.topology.starts, system.topology.ends
    parts = state.parts
    unable: Mask = state.flows < system.stall_flow
    if parts.unbalanced.any():
        fixed_flow = (system.lowest_flow > 0) & (parts.label[starts] != parts.label[ends])
        unable |= fixed_flow & ((parts.shortfall[starts] > 0) | (parts.shortfall[ends] < 0))
    unable &= (system.highest_flow > 0) & state.wet[starts]
    return unable
