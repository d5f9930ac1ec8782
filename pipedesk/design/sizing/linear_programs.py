"""Sizing by repeated linear programs, with each pipe allowed to be laid partly in two sizes.

Each program chooses the share of each pipe to lay in each size, under the network's linear equations. They
hold only near the present flows, so the flows may move a limited way at each step, and less at each.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import block_diag, bmat, coo_matrix, identity, vstack

from pipedesk.design.sizing.choices import Choices, Design, either_side
from pipedesk.design.sizing.criteria_margins import FAR, Bound
from pipedesk.design.sizing.linearised_network import Linear
from pipedesk.design.sizing.trial_solve import Judge, Trial
from pipedesk.hydraulics.results.variables import GRADIENT, VELOCITY
from pipedesk.model.arrays.numbering import Floats, Ints, Mask

_PENALTY = 0.2  # of the design's cost, for each metre by which it misses the criteria
_SLOW, _FAR_TOO_FAST = 0.3, 12.0  # m/s


def merit(trial: Trial) -> float:
    return trial.cost * (1 + 0.01 * trial.violation)


def step(judge: Judge, trial: Trial, freedom: float, held: Mask | None = None, reach: int = 3) -> Trial:
    """`freedom` is the share by which each flow may change. A pipe may move `reach` sizes, unless `held`."""
    choices = judge.choices
    program = _Program(choices, trial, np.where(False if held is None else held, 0, reach))
    shares = program.solve(judge.bounds, freedom, max(trial.cost, 1e-9))
    judge.spend(program.work)
    if shares is None:
        return trial
    # The two neighbouring sizes that lose as much as the program's mixture does.
    resistance = np.bincount(program.pipes, shares * choices.resistance[program.sizes])
    design = np.interp(-resistance, -choices.resistance, np.arange(len(choices.sizes)))
    return judge(np.where(np.abs(design - design.round()) < 1e-4, design.round(), design), trial)


class _Program:
    """Its unknowns are the shares; each case's changes in flow and head; and what each margin misses by."""

    def __init__(self, choices: Choices, trial: Trial, reach: Ints) -> None:
        self._choices, self._cases = choices, trial.cases
        self._linears = [Linear(case.instant) for case in trial.cases]
        self.pipes, self.sizes = self._candidates(trial.design, reach)
        self._links = choices.links[self.pipes]
        self._law = choices.law(self.pipes, self.sizes)
        self.work = 0.0

    def _candidates(self, design: Design, reach: Ints) -> tuple[Ints, Ints]:
        """Sizes that are far too narrow for their flows are left out, for they make the program slow."""
        choices, (low, high, _) = self._choices, either_side(design)
        places = np.arange(len(choices.sizes))[:, np.newaxis]
        pipes, sizes = np.nonzero(((places >= low - reach) & (places <= high + reach)).T)
        flows = np.abs([each.flows for each in self._linears]).max(axis=0)[choices.links[pipes]]
        kept = (flows < _FAR_TOO_FAST * choices.area[sizes]) | (sizes >= low[pipes] - 1)
        return pipes[kept], sizes[kept]

    def solve(self, bounds: Sequence[Bound], freedom: float, cost: float) -> Floats | None:
        cases, linears = self._cases, self._linears
        count, pipe_count = len(self.pipes), len(self._choices.pipes)
        margins = np.concatenate([case.margins for case in cases])
        applying = np.flatnonzero(np.abs(margins) < FAR)
        room = np.concatenate([self._room(each, freedom) for each in linears])
        none, endless = np.zeros(len(applying)), np.full(len(applying), np.inf)
        equal = np.append(np.ones(pipe_count), np.zeros(len(room)))
        prices = self._choices.costs[self.pipes, self.sizes] / cost
        rows = len(equal) + len(applying)
        self.work = 4 + rows / 50 + (rows / 400) ** 2
        objective = 1e3 * np.concatenate([prices, np.zeros(len(room)), none + _PENALTY])
        table = self._table(bounds, linears, applying)
        limits = LinearConstraint(table, np.append(equal, -margins[applying]), np.append(equal, endless))
        least = np.concatenate([np.zeros(count), -room, none])
        most = np.concatenate([np.ones(count), room, endless])
        # No unknown is a whole number: `milp` is only the shortest way to HiGHS.
        answer = milp(objective, constraints=limits, bounds=Bounds(least, most))
        return np.asarray(answer.x)[:count] if answer.success else None

    def _table(self, bounds: Sequence[Bound], linears: Sequence[Linear], applying: Ints) -> Any:
        """Its rows are each pipe's shares, which add up to one; the network's equations; and the margins."""
        whole = self._over_shares(self.pipes, np.ones(len(self.pipes)), len(self._choices.pipes))
        added = vstack([-self._added_loss(each) for each in linears])
        by_shares = vstack([self._by_shares(bound, each) for each in linears for bound in bounds], "csr")
        by_changes = block_diag(
            [vstack([_by_changes(bound, each) for bound in bounds]) for each in linears], "csr"
        )
        blocks: list[list[Any]] = [
            [whole, None, None],
            [added, block_diag([each.matrix for each in linears]), None],
            [by_shares.tocsr()[applying], by_changes.tocsr()[applying], identity(len(applying))],
        ]
        return bmat(blocks, "csc")

    def _room(self, linear: Linear, freedom: float) -> Floats:
        flows = np.abs(linear.flows)
        slight = max(_SLOW * self._choices.area[0], 0.1 * np.median(flows))  # so that a flow can turn round
        return np.append(freedom * (flows + slight), np.full(linear.size - linear.link_count, np.inf))

    def _added_loss(self, linear: Linear) -> "coo_matrix[np.float64]":
        links = self._links
        added = (self._law.evaluate(linear.flows[links])[0] - linear.loss[links]) * linear.free[links]
        return self._over_shares(links, added, linear.size)

    def _by_shares(self, bound: Bound, linear: Linear) -> "coo_matrix[np.float64]":
        """Only a velocity changes with the size itself, apart from the flows and heads."""
        if bound.variable is not VELOCITY:
            return self._over_shares(self._links[:0], np.empty(0), len(bound.elements))
        links, area = self._links, self._choices.area[self.sizes]
        rise = np.abs(linear.flows[links]) * (1 / area - 1 / linear.system.area[links])
        by_link = self._over_shares(links, rise, linear.link_count).tocsr()
        return coo_matrix(by_link[bound.elements].multiply(bound.weights[:, np.newaxis]))

    def _over_shares(self, rows: Ints, values: Floats, height: int) -> "coo_matrix[np.float64]":
        return coo_matrix((values, (rows, np.arange(len(rows)))), (height, len(self.pipes)))


def _by_changes(bound: Bound, linear: Linear) -> "coo_matrix[np.float64]":
    """How the bound's margins follow the changes in flow and head."""
    elements, first_node, system = bound.elements, linear.link_count, linear.system
    rows, columns, values = np.arange(len(elements)), first_node + elements, bound.weights
    if bound.variable is VELOCITY:
        columns, values = elements, values * np.sign(linear.flows[elements]) / system.area[elements]
    elif bound.variable is GRADIENT:
        values = values * np.sign(linear.flows[elements]) / np.maximum(system.length[elements], 1e-9)
        columns = first_node + np.append(linear.topology.starts[elements], linear.topology.ends[elements])
        rows, values = np.tile(rows, 2), np.append(values, -values)
    return coo_matrix((values, (rows, columns)), (len(elements), linear.size))
