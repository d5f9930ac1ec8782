"""Solves the first instant by every method, and tells how each closes in on the answer."""

import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.methods import GRADIENT, METHOD_NAMES, Unsuitable
from pipedesk.hydraulics.results.variables import FLOW
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.network import Network
from pipedesk.model.table import Column, Table

ERROR_FLOOR = -8  # power of ten; below it the error of the reference itself would show


class Trial(NamedTuple):
    method: str
    errors: Floats  # the largest in any flow after each iteration, against the gradient method's answer
    seconds: float = np.nan
    converged: bool = False
    refusal: str = ""

    def powers(self, system: units.ShownUnits) -> Floats:
        """Its errors as powers of ten of the flow unit, for a plot."""
        return np.log10(np.maximum(self.errors / units.FLOW.size(system), 10.0**ERROR_FLOOR))


def trials_of(network: Network, watch: Callable[[], None]) -> Iterator[Trial]:
    """`watch` may raise to abandon the work."""
    # So that no method's time includes an import.
    import pipedesk.hydraulics.hand_methods.worked_solution  # noqa: F401
    from pipedesk.hydraulics.solver import Request, Solver

    answer = Solver().solve(network, Request(GRADIENT, 0), lambda _: watch()).variables[FLOW][0]
    for method in METHOD_NAMES:
        started = time.perf_counter()
        try:
            result = Solver().solve(network, Request(method, 0, steps=True), lambda _: watch())
        except Unsuitable as refusal:
            yield Trial(method, np.empty(0), refusal=str(refusal).removesuffix(" Use the gradient method."))
            continue
        seconds = time.perf_counter() - started
        steps = result.steps or ()
        errors = [np.nan_to_num(np.abs(step.flows[: len(answer)] - answer)).max() for step in steps]
        yield Trial(method, np.array(errors), seconds, result.converged)


def trials_table(title: str, trials: Sequence[Trial], *notes: str) -> Table:
    ran = [trial for trial in trials if not trial.refusal]
    counts = [f"{each.errors.size:,}" + ("" if each.converged else "*") for each in ran]
    times = [f"{max(1000 * trial.seconds, 1):,.0f} ms" for trial in ran]
    columns = [
        Column("Method", [METHOD_NAMES[trial.method] for trial in ran]),
        Column("Iterations", counts, numbers=[trial.errors.size for trial in ran]),
        Column("Time", times, align_right=True),
    ]
    unsolved = [METHOD_NAMES[trial.method] for trial in ran if not trial.converged]
    remarks = [f"Not fully solved (*): {'; '.join(unsolved)}."] if unsolved else []
    return Table(title, columns, [*remarks, *(trial.refusal for trial in trials if trial.refusal), *notes])
