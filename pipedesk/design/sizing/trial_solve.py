"""Solves a design over the whole run, and says how far it is from meeting the criteria."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipedesk.design.sizing.choices import Choices, Design
from pipedesk.design.sizing.criteria_margins import FAR, bounds_of
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.hydraulics.solver import TrialSolver
from pipedesk.model.arrays.numbering import Floats, Ints

# Told the work that a step took. The unit is about a millisecond, but reckoned from the sizes of the arrays
# and never from a clock, so that a search is the same on a slow machine. It may raise to end the search.
Spend = Callable[[float], None]

_MOST_CASES = 4


class Case(NamedTuple):
    """One of the instants at which the criteria are hardest to meet."""

    instant: Instant
    margins: Floats  # of all the bounds, end to end


@dataclass(frozen=True, eq=False)
class Trial:
    design: Design
    cost: float
    violation: float  # the sum of the margins that are missed
    cases: tuple[Case, ...]

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better. Violations that differ only by rounding are equal."""
        return float(np.ceil(self.violation * 1e4)), self.cost


class Judge:
    def __init__(self, choices: Choices, spend: Spend) -> None:
        self.choices, self.spend = choices, spend
        self.bounds = bounds_of(choices.model)
        self._duration = choices.network.settings.times.duration
        size = 1 + len(choices.model.topology.link_ids) / 600
        has_devices = bool(choices.model.devices or choices.model.discharges)
        iteration_work = size * (0.3 if has_devices else 0.1)
        self._solver = TrialSolver(choices.model.topology, lambda: spend(iteration_work))
        self._work = size * (1.5 if has_devices else 0.7)  # of an instant, apart from its iterations

    def __call__(self, design: Design, near: Trial | None = None) -> Trial:
        """The solve starts from the flows of `near`."""
        start = near.cases[0].instant if near else None
        cases, faults = [], 0
        for instant in self._solver.run(self.choices.model_with(design), self._duration, start):
            self.spend(self._work)
            faults += not instant.converged or bool((~instant.state.wet & (instant.system.wanted > 0)).any())
            faults += bool(instant.hunting)
            cases.append(Case(instant, np.concatenate([each.margins(instant) for each in self.bounds])))
        margins = np.array([case.margins for case in cases])
        violation = float(np.maximum(-margins.min(axis=0), 0.0).sum()) + FAR * faults
        return Trial(design, self.choices.cost(design), violation, _hardest(cases, margins))

    def failing_nodes(self, trial: Trial) -> Ints:
        """Where a margin is missed; for a pipe's, one of its ends."""
        starts = self.choices.model.topology.starts
        nodes = [each.elements if each.variable.of_nodes else starts[each.elements] for each in self.bounds]
        failing: Ints = np.concatenate(nodes)[np.min([case.margins for case in trial.cases], axis=0) < 0]
        return failing


def _hardest(cases: list[Case], margins: Floats) -> tuple[Case, ...]:
    """A few instants stand for the run. A margin that is least at another goes to the most similar."""
    if len(cases) == 1:
        return (cases[0],)
    least = margins.min(axis=0)
    by_need = margins.argmin(axis=0)[np.argsort(least, kind="stable")]
    rows = list(dict.fromkeys(by_need.tolist()))[:_MOST_CASES]
    kept = margins[rows]
    kept[kept.argmin(axis=0), np.arange(len(least))] = least
    return tuple(Case(cases[row].instant, each) for row, each in zip(rows, kept, strict=True))
