"""One steady state: finds which links are at a limit, and solves the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.steady.connectivity import components
from pipedesk.hydraulics.steady.gradient import Equations, Estimate
from pipedesk.hydraulics.steady.link_and_valve_status import Limits
from pipedesk.hydraulics.steady.pressure_valve_conflicts import FREE, REGULATING, Sides
from pipedesk.hydraulics.steady.solvable_parts import Parts
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.caches import lazy
from pipedesk.model.arrays.numbering import Floats, Mask, any_of

# Solves the equations from a guess of the flows and heads.
Iterate = Callable[[Equations, Floats, Floats], Estimate]

_MOST_ROUNDS = 100


class Guess(NamedTuple):
    flows: Floats  # NaN where there is none
    sides: Sides | None = None
    limits: Limits | None = None  # that have those sides


@dataclass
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
    held: Mask
    limits: Limits | None  # as they ended, unless they had moved on from `sides`

    @property
    def follows_law(self) -> Mask:
        return np.equal(self.sides, FREE)

    @property
    def regulating(self) -> Mask:
        return np.equal(self.sides, REGULATING)

    @lazy
    def as_guess(self) -> Guess:
        """The start for the next solve. A link that was forced shut gives no guess for when it reopens."""
        sides = self.sides.copy()
        sides[~self.adjustable] = FREE
        return Guess(self.flows, sides, self.limits)


def solve_steady(system: System, iterate: Iterate, guess: Guess) -> SteadyState:
    limits = guess.limits and guess.limits.carried_to(system)
    limits = limits or Limits(system, np.zeros(len(guess.flows), bool), guess.sides)
    while True:
        state = _settle(limits, iterate, guess.flows)
        unable = _pumps_that_cannot_run(system, state)
        if not any_of(unable) or not any_of(unable & ~limits.stopped):
            return state
        limits = Limits(system, limits.stopped | unable, guess.sides)


def _settle(limits: Limits, iterate: Iterate, guess: Floats) -> SteadyState:
    system = limits.system
    tried: set[bytes] = set()
    circling: np.random.Generator | None = None
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        sides, parts, statuses, equations = limits.side, limits.parts, limits.statuses, limits.equations
        passing = statuses.passing
        first_flows = np.where(equations.flowing, guess, statuses.held_flows)
        estimate = iterate(equations, first_flows, _first_heads(equations, parts))
        heads = estimate.heads.copy()
        heads[statuses.unsolvable] = np.nan
        wanted = limits.wanted_sides(estimate.flows, estimate.loss, heads)
        unsettled = _what_changes(limits, wanted)
        if not any_of(unsettled) or not rounds_left:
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
    flows[passing & (np.abs(flows) < statuses.trickle)] = 0.0
    if statuses.unsolvable.size:
        flows[passing & ~statuses.solvable[system.topology.starts]] = np.nan
    flows[failed_links] = heads[failed_nodes] = np.nan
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
        statuses.held,
        limits if limits.side is sides else None,
    )


def _what_changes(limits: Limits, wanted: Sides) -> Mask:
    """Move on to the wanted sides. A valve that should regulate but cannot does not count as a change."""
    before = limits.side
    unsettled: Mask = wanted != before
    if any_of(unsettled):
        limits.change_to(wanted)
        if np.array_equal(limits.side, before):
            unsettled &= (wanted != REGULATING) | (before != FREE)
    return unsettled


def _first_heads(equations: Equations, parts: Parts) -> Floats:
    system = equations.system
    fixed = system.ranges.fixed_nodes
    given, heads = system.fixed_head[fixed], np.empty(len(parts.anchored))
    heads.fill(max([0.0, *given.tolist()]))
    heads[parts.adrift], heads[fixed] = 0.0, given
    if valves := equations.valves:
        heads[system.laws.watched[valves.links]] = system.laws.set_head[valves.links]
    return heads


def _spread(limits: Limits, bad_nodes: Mask, bad_links: Mask) -> tuple[Mask, Mask]:
    """One unmet equation casts doubt on everything that is joined to it, as far as the fixed heads."""
    if not (any_of(bad_nodes) or any_of(bad_links)):
        return bad_nodes, bad_links
    topology, junction = limits.system.topology, ~limits.system.is_fixed
    starts, ends = topology.starts, topology.ends
    label = components(topology, limits.adjustable & junction[starts] & junction[ends])
    seeds = np.concatenate([np.flatnonzero(bad_nodes), starts[bad_links], ends[bad_links]])
    nodes = np.isin(label, label[seeds]) & junction
    return nodes, bad_links | (limits.adjustable & (nodes[starts] | nodes[ends]))


def _pumps_that_cannot_run(system: System, state: SteadyState) -> Mask:
    """A fixed flow that has nowhere to go or come from, or a constant power with next to no flow."""
    if not any_of(system.model.is_pump):
        return system.model.is_pump
    starts, ends = system.topology.starts, system.topology.ends
    parts = state.parts
    unable: Mask = state.flows < system.stall_flow
    if any_of(parts.unbalanced):
        fixed_flow = (system.lowest_flow > 0) & (parts.label[starts] != parts.label[ends])
        unable |= fixed_flow & ((parts.shortfall[starts] > 0) | (parts.shortfall[ends] < 0))
    if any_of(unable):
        unable &= (system.highest_flow > 0) & state.wet[starts]
    return unable
