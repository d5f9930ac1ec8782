"""The gradient method of Todini and Pilati: Newton's method on heads and flows together.

It solves for corrections, not for the heads themselves, so each iteration also mends the rounding
errors of the one before.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.matrix import HeadMatrix
from pipedesk.hydraulics.result import Residuals
from pipedesk.hydraulics.system import System
from pipedesk.model.arrays import Floats, Mask

HEAD_TOLERANCE = 1e-6  # m
FLOW_TOLERANCE = 1e-6  # of a link's own flow
BALANCE_TOLERANCE = 1e-9  # of the flow through a node
MOST_ITERATIONS = 100
RUNAWAY_FLOW = 1e4  # m³/s: more than any pipe carries

# A link with no resistance, such as a fixed-head pump, needs some in the matrix (m per m³/s). It
# changes the way to the answer and not the answer, since the residuals use the true law.
_LEAST_SLOPE = 1e-7
_PATIENCE = 30  # iterations for the rest of a network, when one flow in it has no bound
_ROUNDING = 8 * np.finfo(float).eps


@dataclass(frozen=True)
class Equations:
    """What is to be found. Other links keep their flows, and other nodes their heads."""

    system: System
    free: Mask  # links that follow their laws
    regulating: Mask  # valves that pass whatever keeps the head at one end as it is
    unknown: Mask  # nodes that must balance

    @cached_property
    def movable(self) -> Mask:
        """The nodes whose heads are to be found."""
        movable = self.unknown.copy()
        if self.regulating.any():
            movable[self.system.watched[self.regulating]] = False
        return movable


class Estimate:
    """Flows and heads, and how far they are from satisfying the equations."""

    def __init__(self, equations: Equations, flows: Floats, heads: Floats) -> None:
        system, topology = equations.system, equations.system.topology
        self.flows, self.heads = flows, heads
        self.loss, self.slope = system.losses(flows)
        self.head_error = np.where(equations.free, self.loss - topology.drop(heads), 0.0)
        self.imbalance = np.where(equations.unknown, topology.net_inflow(flows) - system.demand, 0.0)

        self._equations = equations

    @cached_property
    def _scale(self) -> Floats:
        return np.abs(self.flows) + 0.01 * self._equations.system.typical_flow

    @cached_property
    def bad_links(self) -> Mask:
        """Written so that NaN fails."""
        # A short, wide pipe can carry a very wrong flow with a tiny head error, so it must do better.
        allowed = np.minimum(HEAD_TOLERANCE, FLOW_TOLERANCE * self._scale * np.maximum(self.slope, 1e-3))
        bad = ~(np.abs(self.head_error) <= allowed)
        if bad.any():
            allowed += _ROUNDING * self._equations.system.topology.sum_of_ends(np.abs(self.heads))
            bad = ~(np.abs(self.head_error) <= allowed)
        return bad

    @cached_property
    def bad_nodes(self) -> Mask:
        if self.residuals.imbalance <= BALANCE_TOLERANCE * self._scale.min(initial=1):
            return np.zeros(len(self.heads), bool)
        through = self._equations.system.topology.sum_at_both_ends(self._scale)
        return ~(np.abs(self.imbalance) <= BALANCE_TOLERANCE * through)

    @cached_property
    def converged(self) -> bool:
        loosest = HEAD_TOLERANCE + 2 * _ROUNDING * np.abs(self.heads).max(initial=0)
        return self.residuals.head_error <= loosest and not (self.bad_links.any() or self.bad_nodes.any())

    @cached_property
    def residuals(self) -> Residuals:
        return Residuals(*(float(np.abs(x).max(initial=0)) for x in (self.head_error, self.imbalance)))


class Move(NamedTuple):
    """One iteration."""

    start: Estimate
    slope: Floats
    share: float  # of the whole step that was taken
    end: Estimate


def iterate(
    equations: Equations,
    matrix: HeadMatrix,
    flows: Floats,
    heads: Floats,
    report: Callable[[Move], None],
    plain: bool = False,
) -> Estimate:
    """Iterate from these values until they converge or plainly will not. A NaN flow has no guess.

    `plain` takes the textbooks' slope in place of the true one.
    """
    system = equations.system
    estimate, slope = _start(equations, flows, heads, plain)
    least_slope = _LEAST_SLOPE
    for iteration in range(MOST_ITERATIONS):
        slope = np.maximum(slope, least_slope)
        step = _newton_step(equations, matrix, estimate, slope)
        # Only a step between balanced flows may be shortened: any other is needed whole to balance them.
        may_shorten = iteration > 0 and not estimate.bad_nodes.any()
        previous = estimate
        share, estimate = _advance(equations, previous, *step, may_shorten)
        report(Move(previous, slope, share, estimate))
        slope = (
            taught_slope(system, estimate.flows, estimate.loss, estimate.slope) if plain else estimate.slope
        )
        if estimate.converged or (iteration >= 2 and running_away(equations, estimate.flows)):
            break
        if iteration >= _PATIENCE and np.abs(estimate.flows).max() > RUNAWAY_FLOW:
            break
        if estimate.bad_nodes.any() and _lost_to_rounding(previous, estimate):
            least_slope = min(least_slope * 100, 1.0)
    return estimate


def taught_slope(system: System, flows: Floats, loss: Floats, slope: Floats) -> Floats:
    """n·h/Q, which holds f still through a step. A pump has only its true slope."""
    secant = np.divide(loss, flows, out=slope.copy(), where=flows != 0)
    return np.where(np.isnan(system.exponent), slope, system.exponent * secant)


def _start(equations: Equations, flows: Floats, heads: Floats, plain: bool) -> tuple[Estimate, Floats]:
    """Where there is no guess, a pump starts at a typical flow and a pipe at rest.

    The first step takes such a pipe as a linear resistance. That sets up no false circulation, which
    would take many iterations to die away in a loop where nothing drives a flow.
    """
    system = equations.system
    unguessed = equations.free & ~(np.abs(flows) > 1e-6 * system.typical_flow)
    at_rest = unguessed & ~np.isnan(system.area * system.exponent)
    flows = np.where(at_rest, 0.0, np.where(unguessed, system.typical_flow, flows))
    estimate = Estimate(equations, np.nan_to_num(flows), heads)
    slope = taught_slope(system, estimate.flows, estimate.loss, estimate.slope) if plain else estimate.slope
    if at_rest.any():
        slope = np.where(at_rest, system.typical_secant, slope)
    return estimate, slope


def _newton_step(
    equations: Equations, matrix: HeadMatrix, at: Estimate, slope: Floats
) -> tuple[Floats, Floats]:
    topology = equations.system.topology
    conductance = np.where(equations.free, 1 / slope, 0.0)
    surplus = at.imbalance - topology.net_inflow(conductance * at.head_error)
    matrix.factor(conductance, equations.movable)
    valve_step = np.zeros_like(conductance)
    if equations.regulating.any():
        valve_step[equations.regulating] = _valve_steps(equations, matrix, conductance, surplus)
        surplus = surplus + topology.net_inflow(valve_step)
    head_step = matrix.solve(surplus)
    flow_step = conductance * (topology.drop(head_step) - at.head_error)
    return np.where(equations.free, flow_step, valve_step), head_step


def _valve_steps(equations: Equations, matrix: HeadMatrix, conductance: Floats, surplus: Floats) -> Floats:
    """The change in each regulating valve's flow that balances the node that it watches.

    These few equations would spoil the matrix's symmetry, so they are solved apart, as a Schur complement.
    """
    topology, valves = equations.system.topology, np.flatnonzero(equations.regulating)
    watched = equations.system.watched[valves]

    def left_over(inflow: Floats) -> Floats:
        return (inflow + topology.net_inflow(conductance * topology.drop(matrix.solve(inflow))))[watched]

    responses = np.empty((len(valves), len(valves)))
    for place, valve in enumerate(valves):
        unit = np.zeros_like(surplus)
        unit[topology.starts[valve]], unit[topology.ends[valve]] = -1.0, 1.0
        responses[:, place] = left_over(unit)
    wanted = -left_over(surplus)
    if not (np.isfinite(responses).all() and np.isfinite(wanted).all()):
        return np.zeros(len(valves))
    return np.linalg.lstsq(responses, wanted, rcond=None)[0].astype(np.float64)


def _advance(
    equations: Equations, start: Estimate, flow_step: Floats, head_step: Floats, may_shorten: bool
) -> tuple[float, Estimate]:
    """Take the step, or as large a share of it as does not overshoot.

    The solution minimises the network's content, the sum of each link's ∫h·dQ. Σ(head error · ΔQ) is
    the content's slope along the step: negative at the start, and zero at the best place to stop.
    """
    heads = start.heads + head_step
    share, estimate = 1.0, Estimate(equations, start.flows + flow_step, heads)
    if may_shorten and not estimate.converged:
        descent = abs(np.nansum(start.head_error * flow_step))
        while share > 1e-9 and np.nansum(estimate.head_error * flow_step) > 0.9 * descent:
            share /= 2
            estimate = Estimate(equations, start.flows + share * flow_step, heads)
    return share, estimate


def running_away(equations: Equations, flows: Floats) -> bool:
    """As when one fixed-head pump drives another backwards. Iterating cannot mend it; a status will."""
    system = equations.system
    highest = np.where(equations.regulating, 0.0, system.highest_flow)
    return bool((np.maximum(system.lowest_flow - flows, flows - highest) > RUNAWAY_FLOW).any())


def _lost_to_rounding(before: Estimate, after: Estimate) -> bool:
    """An exact step balances every node. This one did not, so the slopes span too many digits."""
    moved = np.abs(after.flows - before.flows).max(initial=0)
    return after.residuals.imbalance > 0.1 * max(before.residuals.imbalance, moved)
