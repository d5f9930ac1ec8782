"""Solves a network, and remembers enough to solve its next version faster."""

from collections.abc import Callable

import numpy as np

from pipedesk.hydraulics import gradient
from pipedesk.hydraulics.diagnosis import diagnose
from pipedesk.hydraulics.figures import figures_of, statuses_of
from pipedesk.hydraulics.matrix import HeadMatrix
from pipedesk.hydraulics.result import FLOW, Residuals, Result
from pipedesk.hydraulics.steady import SteadyState, solve_steady
from pipedesk.hydraulics.system import System
from pipedesk.model.arrays import Floats, Topology, realigned
from pipedesk.model.elements import Pump
from pipedesk.model.network import Network

# Told the residuals so far after each iteration. It may raise to abandon the solve.
Progress = Callable[[tuple[Residuals, ...]], None]


class Solver:
    """Keeps the matrix's ordering and the last flows. Use each one from a single thread."""

    def __init__(self) -> None:
        self._matrix: HeadMatrix | None = None
        self._last: Result | None = None

    def solve(self, network: Network, progress: Progress | None = None) -> Result:
        # A network with no solution may overflow on the way. The residuals say so, not warnings.
        with np.errstate(all="ignore"):
            system = System(network)
            no_guess = np.full(len(network.links), np.nan)
            guess = self._last_flows(system)
            state, history = self._attempt(system, no_guess if guess is None else guess, progress)
            if guess is not None and state.failed_links.any():
                state, history = self._attempt(system, no_guess, progress)
            figures = figures_of(system, state)
            problems = diagnose(system, state, figures)
        unsolved = (
            state.failed_links.any() or (state.wet & state.parts.unbalanced).any() or state.stopped.any()
        )
        self._last = Result(
            network=network,
            topology=system.topology,
            times=(0,),
            figures={figure: values[np.newaxis] for figure, values in figures.items()},
            status=statuses_of(system, state)[np.newaxis],
            converged=not unsolved,
            history=history,
            problems=problems,
        )
        return self._last

    def _attempt(
        self, system: System, guess: Floats, progress: Progress | None
    ) -> tuple[SteadyState, tuple[Residuals, ...]]:
        history: list[Residuals] = []

        def report(residuals: Residuals) -> None:
            history.append(residuals)
            if progress:
                progress(tuple(history))

        def iterate(equations: gradient.Equations, flows: Floats, heads: Floats) -> gradient.Estimate:
            if not equations.free.any():
                return gradient.Estimate(equations, flows, heads)
            return gradient.iterate(equations, self._matrix_for(system.topology), flows, heads, report)

        return solve_steady(system, iterate, guess), tuple(history)

    def _matrix_for(self, topology: Topology) -> HeadMatrix:
        if self._matrix is None or not self._matrix.topology.same_shape(topology):
            self._matrix = HeadMatrix(topology)
        return self._matrix

    def _last_flows(self, system: System) -> Floats | None:
        if self._last is None or _may_have_two_solutions(system.network):
            return None
        return realigned(self._last.figures[FLOW][0], self._last.topology.link_ids, system.topology.link_ids)


def _may_have_two_solutions(network: Network) -> bool:
    """With a pump curve that rises somewhere, the answer must not depend on the edits that led here."""
    curves = [link.quadratic for link in network.links.values() if isinstance(link, Pump) and link.quadratic]
    return any(a > 0 or b > 0 for a, b, _ in curves)
