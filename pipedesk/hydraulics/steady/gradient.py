"""The gradient method of Todini and Pilati: Newton's method on heads and flows together.

It solves for corrections, not for the heads themselves, so each iteration also mends the rounding
errors of the one before.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.residuals import BALANCE_TOLERANCE, FLOW_TOLERANCE, HEAD_TOLERANCE, Residuals
from pipedesk.hydraulics.steady.matrix import HeadMatrix
from pipedesk.hydraulics.steady.pressure_valve_equations import PressureValveEquations
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.caches import lazy, shallow_copy
from pipedesk.model.arrays.numbering import (
    Floats,
    Ints,
    Mask,
    any_of,
    largest_size,
    numbers_of,
    zero_if_unknown,
)

MOST_ITERATIONS = 100
RUNAWAY_FLOW = 1e4  # m³/s: more than any pipe carries

# A link with no resistance, such as a fixed-head pump, is given this slope (m per m³/s) in the matrix.
# It affects convergence but not the solution, since the residuals use the true law.
_LEAST_SLOPE = 1e-7
_PATIENCE = 30  # iterations for the rest of a network, when one flow in it has no bound
_ROUNDING = 8 * math.ulp(1.0)


@dataclass
class Equations:
    """What is to be found. Other links keep their flows, and other nodes their heads."""

    system: System
    free: Mask  # links that follow their laws
    regulating: Mask  # pressure valves that hold the head at one end
    unknown: Mask  # nodes that must balance

    def carried_to(self, system: System) -> "Equations":
        """The same, with all that has been derived from them, for a system with the same `ranges`."""
        later = shallow_copy(self)
        later.system = system
        return later

    @lazy
    def flowing(self) -> Mask:
        """The links whose flows are to be found."""
        return self.free | self.regulating

    @lazy
    def movable(self) -> Mask:
        """The nodes whose heads are to be found."""
        movable = self.unknown.copy()
        if any_of(self.regulating):
            movable[self.system.laws.watched[self.regulating]] = False
        return movable

    # These are few, so indexing by number is much quicker than by a mask.
    @lazy
    def other_links(self) -> Ints:
        return numbers_of(~self.free)

    @lazy
    def other_nodes(self) -> Ints:
        return numbers_of(~self.unknown)

    @lazy
    def valves(self) -> PressureValveEquations | None:
        return PressureValveEquations(self.system, self.regulating) if any_of(self.regulating) else None


class Estimate:
    """Flows and heads, and how far they are from satisfying the equations."""

    def __init__(self, equations: Equations, flows: Floats, heads: Floats) -> None:
        system, topology = equations.system, equations.system.topology
        self.flows, self.heads = flows, heads
        self.loss, self.slope = system.losses(flows)
        self.head_error = self.loss - topology.drop(heads)
        self.imbalance = topology.net_inflow(flows) - system.demand
        self.head_error[equations.other_links] = self.imbalance[equations.other_nodes] = 0.0
        self.residuals = Residuals(largest_size(self.head_error), largest_size(self.imbalance))
        self._equations = equations

    @lazy
    def _scale(self) -> Floats:
        return np.abs(self.flows) + self._equations.system.laws.small_flow

    @lazy
    def bad_links(self) -> Mask:
        """The links that have not converged. A NaN counts as not converged."""
        # A short, wide pipe can carry a very wrong flow with a tiny head error, so its tolerance is tighter.
        allowed = np.minimum(HEAD_TOLERANCE, FLOW_TOLERANCE * self._scale * np.maximum(self.slope, 1e-3))
        bad = ~(np.abs(self.head_error) <= allowed)
        if any_of(bad):
            allowed += _ROUNDING * self._equations.system.topology.sum_of_ends(np.abs(self.heads))
            bad = ~(np.abs(self.head_error) <= allowed)
        return bad

    @lazy
    def bad_nodes(self) -> Mask:
        system = self._equations.system
        if self.residuals.imbalance <= BALANCE_TOLERANCE * 0.01 * system.laws.least_typical_flow:
            return np.zeros(len(self.heads), bool)
        through = system.topology.sum_at_both_ends(self._scale)
        return ~(np.abs(self.imbalance) <= BALANCE_TOLERANCE * through)

    @lazy
    def converged(self) -> bool:
        excess = self.residuals.head_error - HEAD_TOLERANCE
        is_near = excess <= 0 or excess <= 2 * _ROUNDING * largest_size(self.heads)
        return is_near and not (any_of(self.bad_links) or any_of(self.bad_nodes))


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
        previous = estimate
        share, estimate = _advance(equations, previous, *step, may_shorten=iteration > 0)
        report(Move(previous, slope, share, estimate))
        slope = (
            textbook_slope(system, estimate.flows, estimate.loss, estimate.slope) if plain else estimate.slope
        )
        if estimate.converged or (iteration >= 2 and running_away(equations, estimate.flows)):
            break
        if iteration >= _PATIENCE and largest_size(estimate.flows) > RUNAWAY_FLOW:
            break
        if _lost_to_rounding(previous, estimate) and estimate.bad_nodes.any():
            least_slope = min(least_slope * 100, 1.0)
    return estimate


def textbook_slope(system: System, flows: Floats, loss: Floats, slope: Floats) -> Floats:
    """n·h/Q, which takes f as constant through a step. A pump has only its true slope."""
    secant = np.divide(loss, flows, out=slope.copy(), where=flows != 0)
    return np.where(np.isnan(system.exponent), slope, system.exponent * secant)


def _start(equations: Equations, flows: Floats, heads: Floats, plain: bool) -> tuple[Estimate, Floats]:
    """Where there is no guess, a pump starts at a typical flow and a pipe at rest.

    The first step takes such a pipe as a linear resistance. That sets up no false circulation, which
    would take many iterations to die away in a loop where nothing drives a flow.
    """
    system = equations.system
    unguessed = numbers_of(equations.free & ~(np.abs(flows) > system.laws.negligible_flow))
    at_rest, flows = unguessed, zero_if_unknown(flows)
    if unguessed.size:
        is_discharge = np.isnan(system.area[unguessed]) & (unguessed >= len(system.model.links))
        at_rest = unguessed[~np.isnan(system.exponent[unguessed]) & ~is_discharge]
        flows[unguessed] = system.typical_flow[unguessed]
        flows[at_rest] = 0.0
    estimate = Estimate(equations, flows, heads)
    slope = textbook_slope(system, estimate.flows, estimate.loss, estimate.slope) if plain else estimate.slope
    if at_rest.size:
        slope = slope.copy()
        slope[at_rest] = system.laws.typical_secant[at_rest]
    return estimate, slope


def _newton_step(
    equations: Equations, matrix: HeadMatrix, at: Estimate, slope: Floats
) -> tuple[Floats, Floats]:
    topology = equations.system.topology
    conductance = np.reciprocal(slope)
    conductance[equations.other_links] = 0.0
    surplus = at.imbalance - topology.net_inflow(conductance * at.head_error)
    matrix.factor(conductance, equations.movable)
    valves = equations.valves
    valve_step, head_step = (
        valves.steps(matrix, conductance, surplus) if valves else (0, matrix.solve(surplus))
    )
    flow_step = conductance * (topology.drop(head_step) - at.head_error)
    flow_step[equations.other_links] = 0.0
    if valves:
        flow_step[valves.links] = valve_step
    return flow_step, head_step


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
        descent = abs(_sum_of_known(start.head_error * flow_step))
        while share > 1e-9 and _sum_of_known(estimate.head_error * flow_step) > 0.9 * descent:
            if start.bad_nodes.any():
                break  # the whole step is needed to balance them
            share /= 2
            estimate = Estimate(equations, start.flows + share * flow_step, heads)
    return share, estimate


def _sum_of_known(values: Floats) -> float:
    total = float(values.sum())
    return float(np.nansum(values)) if math.isnan(total) else total


def running_away(equations: Equations, flows: Floats) -> bool:
    """A flow has no bound, as when one fixed-head pump drives another backwards. A status must change."""
    if largest_size(flows) <= RUNAWAY_FLOW:
        return False
    system = equations.system
    highest = np.where(equations.regulating, 0.0, system.highest_flow)
    return bool((np.maximum(system.lowest_flow - flows, flows - highest) > RUNAWAY_FLOW).any())


def _lost_to_rounding(before: Estimate, after: Estimate) -> bool:
    """An exact step balances every node. If this one did not, the matrix is too ill-conditioned."""
    left = 10 * after.residuals.imbalance
    return left > before.residuals.imbalance and left > largest_size(after.flows - before.flows)
