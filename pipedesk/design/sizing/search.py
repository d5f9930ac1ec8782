"""The search for the cheapest design. It has two stages, and a budget of work.

In a cheap design, each loop has one pipe that is narrow and all but idle. The first stage looks for the best
places for those pipes, with linear programs that may split a pipe between two sizes. The second gives each
pipe one size, and improves the design a neighbourhood at a time.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from pipedesk.design.sizing import linear_programs
from pipedesk.design.sizing.choices import Choices, Design
from pipedesk.design.sizing.diversion import diverted
from pipedesk.design.sizing.linear_programs import merit
from pipedesk.design.sizing.moves import foresee
from pipedesk.design.sizing.tabu import best_moves
from pipedesk.design.sizing.trial_solve import Judge, Trial
from pipedesk.model.arrays.numbering import Ints

# Told the share of the budget that is spent, and the best design so far. It returns whether that will do,
# and may raise to abandon the search.
Watcher = Callable[[float, Trial], bool]

# How far the flows may move in each linear program: from the widest sizes, and after a diversion.
_MOST_FREEDOM, _LEAST_FREEDOM = 0.6, 0.02
_FREEDOMS = (0.3, 0.3, 0.15, 0.05, 0.01)
_FIRST_STAGE = 0.65  # of the budget, at most
# The share of its budget that a search with no feasible design gets: less if it has come nowhere near one.
_HOPELESS, _OVERTIME = 0.4, 2.0
_NEAR = 0.1  # m of violation
_NEIGHBOURHOOD = 60  # pipes
_MISSES = 3


class _Finished(Exception):
    pass


class Search:
    """It starts from the widest size everywhere, whatever the pipes' own sizes are."""

    def __init__(self, choices: Choices, effort: float, seed: int, watcher: Watcher) -> None:
        self._choices, self._effort, self._watcher = choices, effort, watcher
        self._random = np.random.default_rng(seed)
        self._budget, self._spent = math.inf, 0.0
        self._judge = Judge(choices, self._spend)
        self._tried: set[bytes] = set()
        self._least_violation, self._has_descended = math.inf, False
        self._best: Trial | None = None

    def run(self) -> Trial:
        widest = self._solved(np.full(len(self._choices.pipes), float(self._choices.widest)))
        self._budget = self._effort * _budget(len(widest.design), one_solve=self._spent)
        if self._choices.widest:
            with suppress(_Finished):
                self._choose_sizes(self._choose_routes(widest))
        return self._best or widest

    def _spend(self, work: float) -> None:
        self._spent += work
        if self._best is None:
            return
        share, limit = self._spent / self._budget, 1.0
        if self._best.violation:
            is_hopeless = self._has_descended and self._spent > 2000 and self._least_violation > _NEAR
            limit = _HOPELESS if is_hopeless else _OVERTIME
        if share > limit or self._watcher(min(share, 1.0), self._best):
            raise _Finished

    def _solved(self, design: Design, near: Trial | None = None) -> Trial:
        """For designs of whole sizes, any of which may be the answer."""
        trial = self._judge(design, near)
        self._tried.add(_key(design))
        self._least_violation = min(self._least_violation, trial.violation)
        if self._best is None or trial.rank < self._best.rank:
            self._best = trial
        return trial

    def _rounded(self, split: Trial) -> Trial:
        self._least_violation = min(self._least_violation, split.violation)
        return self._solved(np.ceil(split.design - 1e-3), split)

    @property
    def _in_first_stage(self) -> bool:
        return self._spent < _FIRST_STAGE * self._budget

    def _descended(self, trial: Trial) -> Trial:
        """Take long steps for as long as they gain much, and then ever shorter ones."""
        best, freedom = trial, _MOST_FREEDOM
        while freedom > _LEAST_FREEDOM and self._in_first_stage:
            trial = linear_programs.step(self._judge, trial, freedom, reach=self._choices.widest)
            if merit(trial) >= 0.995 * merit(best):
                freedom /= 2
            best = min(best, trial, key=merit)
            self._least_violation = min(self._least_violation, trial.violation)
        return best

    def _choose_routes(self, widest: Trial) -> Trial:
        best, idle = self._descended(widest), 0
        self._mend(self._rounded(best))
        self._has_descended = True
        while self._in_first_stage and idle < len(best.design):
            trial = self._rerouted(best)
            idle = 0 if merit(trial) < 0.9999 * merit(best) else idle + 1
            if merit(trial) < merit(best):
                best = trial
                if not idle:  # so that there is an answer, should the search be stopped now
                    self._mend(self._rounded(best))
        return best

    def _rerouted(self, start: Trial) -> Trial:
        if (diversion := diverted(self._judge, start, self._random)) is None:
            return start
        held = self._choices.everywhere == diversion[1]
        best = trial = linear_programs.step(self._judge, self._judge(diversion[0], start), 0.1, held)
        for number, freedom in enumerate(_FREEDOMS):
            trial = linear_programs.step(self._judge, trial, freedom, None if number else held)
            best = min(best, trial, key=merit)
            if number and min(merit(best), trial.cost) > merit(start) * (1 + 0.01 / number**2):
                break  # it is too far behind to catch up
        return best

    def _mend(self, trial: Trial) -> None:
        misses = 0
        while trial.violation and misses < _MISSES:
            before, trial = trial, self._improved(trial, self._neighbourhood(trial))
            misses += trial.violation > 0.9 * before.violation

    def _choose_sizes(self, split: Trial) -> None:
        """Goes on until the budget is spent."""
        current = self._rounded(split)
        while True:
            pipes = self._neighbourhood(current)
            trial = self._improved(current, pipes)
            if trial is current:
                trial = self._guessed(current, pipes) or self._improved(self._shaken(current, pipes), pipes)
            if trial.rank < current.rank or self._is_worth_a_detour(trial):
                current = trial

    def _is_worth_a_detour(self, trial: Trial) -> bool:
        """A dearer design may lead out of a dead end; but in a large network such steps would add up."""
        assert self._best
        count = len(trial.design)
        allowance = self._random.exponential(0.1 / count) * min(_NEIGHBOURHOOD / count, 1.0) ** 2
        return trial.rank < (self._best.rank[0], self._best.cost * (1 + allowance))

    def _guessed(self, trial: Trial, pipes: Ints) -> Trial | None:
        """Solve a few cheaper designs close by: the linear equations know nothing of tanks or controls."""
        nearby = (self._nudged(trial.design, pipes, reach=1) for _ in range(20))
        cheaper = (each for each in nearby if self._choices.cost(each) < trial.cost)
        for design in islice((each for each in cheaper if _key(each) not in self._tried), 3):
            if (guess := self._solved(design, trial)).rank < trial.rank:
                return guess
        return None

    def _shaken(self, trial: Trial, pipes: Ints) -> Trial:
        luck, is_whole = self._random.random(), len(pipes) == len(trial.design)
        if is_whole and luck < 0.1:
            return self._rounded(self._rerouted(trial))
        if is_whole and luck < 0.4 and (diversion := diverted(self._judge, trial, self._random)):
            return self._solved(diversion[0], trial)
        reach = self._choices.widest if luck > 0.8 else 2
        return self._solved(self._nudged(trial.design, pipes, reach), trial)

    def _nudged(self, design: Design, pipes: Ints, reach: int) -> Design:
        random, steps = self._random, np.zeros(len(design))
        some = random.choice(pipes, min(int(random.integers(1, 6)), len(pipes)), replace=False)
        steps[some] = random.choice([-1, 1], len(some)) * random.integers(1, reach + 1, len(some))
        return np.clip(design + steps, 0, self._choices.widest)

    def _neighbourhood(self, trial: Trial) -> Ints:
        """Pipes near to one place, taken at random: mostly a place that fails, if there is one."""
        choices, topology, random = self._choices, self._choices.model.topology, self._random
        if len(choices.pipes) <= _NEIGHBOURHOOD:
            return choices.everywhere
        size, steps = len(topology.node_ids), random.random(len(topology.link_ids)) + 0.01
        graph = coo_matrix((steps, (topology.starts, topology.ends)), (size, size))
        starts, failing = topology.starts[choices.links], self._judge.failing_nodes(trial)
        centre = random.choice(failing if failing.size and random.random() < 0.8 else starts)
        distance = dijkstra(graph, directed=False, indices=[centre])[0][starts]
        by_distance = np.argsort(distance * random.uniform(0.3, 1, len(starts)), kind="stable")
        return np.sort(by_distance[:_NEIGHBOURHOOD])

    def _improved(self, best: Trial, pipes: Ints) -> Trial:
        """Predict the best moves, and solve them. If they fail, go on from there with shorter moves."""
        trial, misses = best, 0
        while misses < _MISSES:
            moves = foresee(self._judge, trial, pipes)
            steps = (10 + 3 * len(pipes)) // 2**misses
            self._spend(steps * (0.04 + moves.effects.size / 6e5))
            saving = -math.inf if best.violation else trial.cost - best.cost * (1 - 1e-9)
            if (chosen := best_moves(moves, saving, steps, self._random)) is None:
                break
            design = trial.design.copy()
            design[pipes] = moves.sizes[np.arange(len(pipes)), chosen]
            trial = self._solved(design, trial)
            best, misses = (trial, 0) if trial.rank < best.rank else (best, misses + 1)
        return best


def _budget(pipes: int, one_solve: float) -> float:
    """More for more pipes, up to a couple of minutes' worth; but enough to solve a long run many times."""
    return max(min(400 + 30 * pipes**1.7 + 120 * one_solve, 100_000), 60 * one_solve)


def _key(design: Design) -> bytes:
    return design.astype(np.int16).tobytes()
