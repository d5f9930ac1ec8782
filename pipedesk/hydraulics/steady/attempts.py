"""Solves one instant by the gradient method: from a guess, and without one if that fails."""

from collections.abc import Callable

import numpy as np

from pipedesk.hydraulics.steady import gradient
from pipedesk.hydraulics.steady.matrix import HeadMatrix
from pipedesk.hydraulics.steady.steady_state import Guess, SteadyState, solve_steady
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.numbering import Floats, any_of


def no_guess(system: System) -> Guess:
    return Guess(np.full(len(system.topology.link_ids), np.nan))


def solve_instant(
    system: System,
    matrix: HeadMatrix | None,
    guess: Guess | None,
    on_iteration: Callable[[gradient.Estimate], None],
    on_restart: Callable[[], None] = lambda: None,
) -> SteadyState:
    def iterate(equations: gradient.Equations, flows: Floats, heads: Floats) -> gradient.Estimate:
        if matrix is None or not any_of(equations.flowing):
            return gradient.Estimate(equations, flows, heads)
        return gradient.iterate(equations, matrix, flows, heads, lambda move: on_iteration(move.end))

    state = solve_steady(system, iterate, guess or no_guess(system))
    if guess is not None and any_of(state.failed_links):
        on_restart()
        state = solve_steady(system, iterate, no_guess(system))
    return state
