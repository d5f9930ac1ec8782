"""The gradient method of Todini and Pilati: Newton's method on heads and flows together.

It solves for corrections, not for the heads themselves, so each iteration also mends the rounding
errors of the one before.
"""

from collections.abc import Callable
from dataclasses import dataclass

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
_ROUNDING = 8 * np.finfo(float).eps


@dataclass(frozen=True)
class Equations:
    """What is to be found. Other links keep their flows, and other nodes their heads."""

    system: System
    free: Mask
    unknown: Mask


class Estimate:
    """Flows and heads, and how far they are from satisfying the equations."""

    def __init__(self, equations: Equations, flows: Floats, heads: Floats) -> None:
        system, topology = equations.system, equations.system.topology
        self.flows, self.heads = flows, heads
        loss, self.slope = system.losses(flows)
        self.head_error = np.where(equations.free, loss - topology.drop(heads), 0.0)
        self.imbalance = np.where(equations.unknown, topology.net_inflow(flows) - system.demand, 0.0)

        scale = np.abs(flows) + 0.01 * system.typical_flow
        # A short, wide pipe can carry a very wrong flow with a tiny head error, so it must do better.
        allowed = np.minimum(HEAD_TOLERANCE, FLOW_TOLERANCE * scale * np.maximum(self.slope, 1e-3))
        allowed += _ROUNDING * topology.sum_of_ends(np.abs(heads))
        # Written so that NaN fails.
        self.bad_links = ~(np.abs(self.head_error) <= allowed)
        self.bad_nodes = ~(np.abs(self.imbalance) <= BALANCE_TOLERANCE * topology.sum_at_both_ends(scale))

    @property
    def converged(self) -> bool:
        return not (self.bad_links.any() or self.bad_nodes.any())

    @property
    def residuals(self) -> Residuals:
        return Residuals(*(float(np.abs(x).max(initial=0)) for x in (self.head_error, self.imbalance)))


def iterate(
    equations: Equations,
    matrix: HeadMatrix,
    flows: Floats,
    heads: Floats,
    report: Callable[[Residuals], None],
) -> Estimate:
    """Iterate from these values until they converge or plainly will not. A NaN flow has no guess."""
    system = equations.system
    estimate, slope = _start(equations, flows, heads)
    least_slope = _LEAST_SLOPE
    for iteration in range(MOST_ITERATIONS):
        step = _newton_step(equations, matrix, estimate, np.maximum(slope, least_slope))
        # Only a step between balanced flows may be shortened: any other is needed whole to balance them.
        may_shorten = iteration > 0 and not estimate.bad_nodes.any()
        estimate, previous = _advance(equations, estimate, *step, may_shorten), estimate
        slope = estimate.slope
        report(estimate.residuals)
        if estimate.converged or (iteration >= 2 and _running_away_past_a_limit(system, estimate.flows)):
            break
        if estimate.bad_nodes.any() and _lost_to_rounding(previous, estimate):
            least_slope = min(least_slope * 100, 1.0)
    return estimate


def _start(equations: Equations, flows: Floats, heads: Floats) -> tuple[Estimate, Floats]:
    """Where there is no guess, a pump starts at a typical flow and a pipe at rest.

    The first step takes such a pipe as a linear resistance. That sets up no false circulation, which
    would take many iterations to die away in a loop where nothing drives a flow.
    """
    system = equations.system
    unguessed = equations.free & ~(np.abs(flows) > 1e-6 * system.typical_flow)
    at_rest = unguessed & ~np.isnan(system.area)
    flows = np.where(at_rest, 0.0, np.where(unguessed, system.typical_flow, flows))
    estimate = Estimate(equations, flows, heads)
    if not at_rest.any():
        return estimate, estimate.slope
    secant = system.losses(system.typical_flow)[0] / system.typical_flow
    return estimate, np.where(at_rest, secant, estimate.slope)


def _newton_step(
    equations: Equations, matrix: HeadMatrix, at: Estimate, slope: Floats
) -> tuple[Floats, Floats]:
    topology = equations.system.topology
    conductance = np.where(equations.free, 1 / slope, 0.0)
    surplus = at.imbalance - topology.net_inflow(conductance * at.head_error)
    head_step = matrix.solve(conductance, equations.unknown, surplus)
    flow_step = np.where(equations.free, conductance * (topology.drop(head_step) - at.head_error), 0.0)
    return flow_step, head_step


def _advance(
    equations: Equations, start: Estimate, flow_step: Floats, head_step: Floats, may_shorten: bool
) -> Estimate:
    """Take the step, or as much of it as does not overshoot.

    The solution minimises the network's content, the sum of each link's ∫h·dQ. Σ(head error · ΔQ) is
    the content's slope along the step: negative at the start, and zero at the best place to stop.
    """
    heads = start.heads + head_step
    estimate = Estimate(equations, start.flows + flow_step, heads)
    if may_shorten and not estimate.converged:
        descent = abs(np.nansum(start.head_error * flow_step))
        for halvings in range(1, 30):
            if not np.nansum(estimate.head_error * flow_step) > 0.9 * descent:
                break
            estimate = Estimate(equations, start.flows + flow_step / 2**halvings, heads)
    return estimate


def _running_away_past_a_limit(system: System, flows: Floats) -> bool:
    """As when one fixed-head pump drives another backwards. Iterating cannot mend it; a status will."""
    return bool((np.maximum(system.lowest_flow - flows, flows - system.highest_flow) > RUNAWAY_FLOW).any())


def _lost_to_rounding(before: Estimate, after: Estimate) -> bool:
    """An exact step balances every node. This one did not, so the slopes span too many digits."""
    moved = np.abs(after.flows - before.flows).max(initial=0)
    return after.residuals.imbalance > 0.1 * max(before.residuals.imbalance, moved)
