"""Foresees what a change of one or two sizes in each of some pipes would do to the margins."""

from typing import NamedTuple

import numpy as np

from pipedesk.design.sizing.choices import Choices
from pipedesk.design.sizing.criteria_margins import FAR, Bound
from pipedesk.design.sizing.linearised_network import Linear
from pipedesk.design.sizing.trial_solve import Case, Judge, Trial
from pipedesk.hydraulics.results.variables import GRADIENT, VELOCITY
from pipedesk.model.arrays.numbering import Floats, Ints

_STEPS = np.arange(-2, 3)
STAY = 2  # the place in `_STEPS` of no change
_MOST_MARGINS = 300
_NEWTON_STEPS = 4


class Moves(NamedTuple):
    """The arrays have a row for each pipe and a column for each move. Effects are taken to add up."""

    sizes: Ints
    costs: Floats  # added; infinite for a move past the end of the catalogue
    effects: Floats  # on each of `margins`, along a third axis
    margins: Floats  # only those that these pipes could use up


def foresee(judge: Judge, trial: Trial, pipes: Ints) -> Moves:
    choices, now = judge.choices, trial.design[pipes].astype(np.intp)[:, np.newaxis]
    sizes = np.clip(now + _STEPS, 0, choices.widest)
    costs = np.take_along_axis(choices.costs[pipes], sizes, axis=1)
    costs = np.where(sizes == now + _STEPS, costs - costs[:, [STAY]], np.inf)
    outcomes = [_Outcomes(choices, case, pipes, sizes) for case in trial.cases]
    effects = np.concatenate([each.effects(bound) for each in outcomes for bound in judge.bounds], axis=2)
    margins = np.concatenate([case.margins for case in trial.cases])
    judge.spend(0.7 * len(outcomes) + len(pipes) * sum(each.size for each in outcomes) / 2e4)
    harm = -effects.min(axis=1).sum(axis=0)
    is_affected = np.abs(effects).max(axis=(0, 1)) > 1e-7
    at_risk = np.flatnonzero((margins < harm) & (np.abs(margins) < FAR) & is_affected)
    kept = at_risk[np.argsort(margins[at_risk], kind="stable")[:_MOST_MARGINS]]
    return Moves(sizes, costs, effects[:, :, kept], margins[kept])


class _Outcomes:
    """The changed pipe follows its true law, and the rest of the network its linear one."""

    def __init__(self, choices: Choices, case: Case, pipes: Ints, sizes: Ints) -> None:
        self._linear = linear = Linear(case.instant)
        self.size = linear.size
        self._links, self._area = choices.links[pipes], choices.area[sizes]
        self._flows, self._heads = linear.responses(self._links)
        links = np.repeat(self._links, len(_STEPS))
        law = choices.law(np.repeat(pipes, len(_STEPS)), sizes.ravel())
        give = np.repeat(self._flows[np.arange(len(pipes)), self._links], len(_STEPS))
        stiffness = np.maximum(1 + linear.slope[links] * give, 0.0)
        added = np.zeros(len(links))
        for _ in range(_NEWTON_STEPS):
            loss, slope = law.evaluate(linear.flows[links] + give * added)
            added -= (stiffness * added + linear.loss[links] - loss) / (stiffness - slope * give)
        self._added = np.nan_to_num(added, posinf=0.0, neginf=0.0).reshape(*sizes.shape, 1)
        self._added[:, STAY] = 0.0

    def effects(self, bound: Bound) -> Floats:
        elements, linear = bound.elements, self._linear
        if bound.variable is VELOCITY:
            flows = linear.flows[elements] + self._scaled(self._flows[:, elements])
            own = (self._links[:, np.newaxis] == elements)[:, np.newaxis]
            values = np.abs(flows) / np.where(own, self._area[..., np.newaxis], linear.system.area[elements])
        elif bound.variable is GRADIENT:
            starts, ends = linear.topology.starts[elements], linear.topology.ends[elements]
            loss = linear.loss[elements] + self._scaled(self._heads[:, starts] - self._heads[:, ends])
            values = np.abs(loss) / np.maximum(linear.system.length[elements], 1e-9)
        else:
            values = self._scaled(self._heads[:, elements])
        return bound.weights * (values - values[:, [STAY]])

    def _scaled(self, responses: Floats) -> Floats:
        return self._added * responses[:, np.newaxis]
