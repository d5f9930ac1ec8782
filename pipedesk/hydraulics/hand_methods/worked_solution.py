"""Solves one instant by the chosen method, and keeps its working."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np

from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.hydraulics.hand_methods import first_guess
from pipedesk.hydraulics.hand_methods.circuit import Circuit
from pipedesk.hydraulics.hand_methods.gradient_pages import gradient_pages
from pipedesk.hydraulics.hand_methods.hardy_cross import hardy_cross
from pipedesk.hydraulics.hand_methods.least_squares import USUAL_START, LeastSquares
from pipedesk.hydraulics.hand_methods.loop_finding import find_loops
from pipedesk.hydraulics.hand_methods.nodal import Nodal
from pipedesk.hydraulics.hand_methods.steps import Iteration, Step
from pipedesk.hydraulics.methods import GRADIENT, METHOD_NAMES
from pipedesk.hydraulics.steady import gradient
from pipedesk.hydraulics.steady.gradient import Equations, Estimate, Move
from pipedesk.hydraulics.steady.matrix import HeadMatrix
from pipedesk.hydraulics.steady.steady_state import Guess, SteadyState, solve_steady
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.numbering import Floats, Mask
from pipedesk.model.english import listed, some_of

_MOST_ITERATIONS = {
    "hardy-cross": 2000,
    "hardy-cross-simultaneous": 10_000,
    "nodal": 2000,
    "least-squares": 300,
}


class WorkedSolution:
    """The method starts anew whenever a valve or a pump is found to be at a limit."""

    def __init__(self, method: str, matrix: HeadMatrix | None, report: Callable[[Estimate], None]) -> None:
        self._method, self._matrix, self._report = method, matrix, report
        self.steps: list[Step] = []
        self.problems: list[Problem] = []
        self._notes: list[str] = []
        self._last_free: Mask | None = None
        self._budget = 2 * _MOST_ITERATIONS.get(method, 0)  # for all its starts together

    def solve(self, system: System, guess: Guess) -> SteadyState:
        state = solve_steady(system, self._iterate, guess)
        if state.failed_links.any() and self._method != GRADIENT:
            message = f"The {METHOD_NAMES[self._method]} method did not converge. Try the gradient method."
            self.problems.append(Problem("error", message))
        return state

    def _iterate(self, equations: Equations, flows: Floats, heads: Floats) -> Estimate:
        if self._matrix is None or not (equations.free | equations.regulating).any():
            return Estimate(equations, flows, heads)
        is_first = self._last_free is None
        self._note_what_is_held(equations)
        if is_first:
            flows = np.where(equations.free, first_guess.given_flows(equations.system.model), flows)
        if self._method == GRADIENT:
            plain = bool(is_first and np.isfinite(flows[equations.free]).any())
            keep = partial(self._keep_move, equations, plain)
            return gradient.iterate(equations, self._matrix, flows, heads, keep, plain)
        circuit = Circuit(equations, flows, heads)
        iterations = self._iterations(circuit, flows[circuit.links], is_first)
        most = max(min(_MOST_ITERATIONS[self._method], self._budget), 1)
        for number, iteration in enumerate(islice(iterations, most)):
            self._keep(equations, iteration)
            self._budget -= 1
            estimate = iteration.estimate
            runs_away = number >= 10 and not np.abs(estimate.flows).max() < gradient.RUNAWAY_FLOW
            if estimate.converged or runs_away:
                break
        return estimate

    def _iterations(self, circuit: Circuit, flows: Floats, is_first: bool) -> Iterator[Iteration]:
        if self._method == "nodal":
            nodal, given = Nodal(circuit), first_guess.given_heads(circuit.system.model)
            heads, change = nodal.starting_heads(given if is_first else given * np.nan)
            self._warn(change, is_first)
            return nodal.iterations(heads)
        walks, changes = find_loops(circuit)
        self._warn(f"The chosen loops were mended: {'; '.join(changes)}." if changes else "", is_first)
        if self._method == "least-squares":
            return LeastSquares(circuit, walks).iterations(np.where(np.isnan(flows), USUAL_START, flows))
        flows, change = first_guess.balanced_flows(circuit, flows)
        self._warn(change, is_first)
        return hardy_cross(circuit, walks, flows, simultaneous=self._method != "hardy-cross")

    def _warn(self, message: str, is_first: bool) -> None:
        if message and is_first:
            self.problems.append(Problem("warning", message))
            self._notes.append(message)

    def _note_what_is_held(self, equations: Equations) -> None:
        system, last, free = equations.system, self._last_free, equations.free
        self._last_free = free
        if last is None:
            last = (system.highest_flow > 0) & (np.isfinite(system.highest_flow) | (system.sense != 0))
        clauses = []
        for chosen, words in (last & ~free, "held at a limit"), (free & ~last & bool(self.steps), "set free"):
            if names := [system.topology.link_ids[link] for link in np.flatnonzero(chosen)]:
                clauses.append(f"{some_of(names, 'link')} {words}")
        if clauses:
            starts = "starts again" if self.steps else "starts"
            self._notes.append(f"The method {starts} with {listed(clauses)}.")

    def _keep_move(self, equations: Equations, plain: bool, move: Move) -> None:
        self._keep(equations, Iteration(move.end, partial(gradient_pages, equations, move, plain)))

    def _keep(self, equations: Equations, iteration: Iteration) -> None:
        estimate, notes = iteration.estimate, (*self._notes, *filter(None, [iteration.note]))
        step = Step(equations, estimate.flows, estimate.heads, iteration.pages, iteration.corrections, notes)
        self.steps.append(step)
        self._notes = []
        self._report(estimate)
