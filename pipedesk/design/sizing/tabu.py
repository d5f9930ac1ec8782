"""A tabu search for the cheapest set of moves that is foreseen to leave no margin below zero.

It goes to and fro across the edge of what is feasible. Each margin has a price for being missed, which
rises while it is missed, and all the prices fall while none is.
"""

import numpy as np

from pipedesk.design.sizing.moves import STAY, Moves
from pipedesk.model.arrays.numbering import Ints

_RISE, _FALL = 1.3, 0.8


class _Position:
    """A move for each pipe. The costs and effects are those of taking another in its place."""

    def __init__(self, moves: Moves) -> None:
        self._all_costs = moves.costs
        self.chosen = np.full(len(moves.costs), STAY)
        self.effects, self.margins = moves.effects.astype(np.float32), moves.margins.astype(np.float32)
        self.costs, self.spent = moves.costs.copy(), 0.0
        self.costs[:, STAY] = np.inf

    def take(self, pipe: int, move: int) -> None:
        self.chosen[pipe] = move
        self.margins += self.effects[pipe, move]
        self.effects[pipe] -= self.effects[pipe, move].copy()
        self.spent += self.costs[pipe, move]
        self.costs[pipe] = self._all_costs[pipe] - self._all_costs[pipe, move]
        self.costs[pipe, move] = np.inf


def best_moves(moves: Moves, saving: float, steps: int, random: np.random.Generator) -> Ints | None:
    """A move for each pipe: the set that misses least, and of those the cheapest.

    None if it finds no set that saves more than `saving` and does better than no moves at all.
    """
    (count, width), at = moves.costs.shape, _Position(moves)
    prices = np.full(len(at.margins), _first_price(moves), np.float32)
    lowest, highest = prices * 1e-4, prices * 1e6
    free_at, tenures = np.zeros(count, np.intp), random.integers(1, 3 + min(count // 3, 8), steps)
    best, best_rank = None, (float(np.maximum(-at.margins, 0).sum()), 0.0)
    for step in range(steps):
        missed = np.minimum(at.effects + at.margins, 0.0).reshape(count * width, -1)
        costs = at.spent + at.costs.ravel()
        violations = np.where(costs < -saving, -missed.sum(axis=1), np.inf)
        if (least := float(violations.min())) <= best_rank[0]:
            place = int(np.where(violations == least, costs, np.inf).argmin())
            if (least, costs[place]) < best_rank:
                best, best_rank = at.chosen.copy(), (least, costs[place])
                best[place // width] = place % width
        scores = (costs - missed @ prices).reshape(count, width)
        scores[free_at > step] = np.inf
        pipe, move = divmod(int(scores.argmin()), width)
        if scores[pipe, move] < np.inf:
            at.take(pipe, move)
            free_at[pipe], short = step + 1 + tenures[step], at.margins < 0
            prices = np.where(short, prices * _RISE, prices) if short.any() else prices * _FALL
            prices = np.minimum(np.maximum(prices, lowest), highest)
    return best


def _first_price(moves: Moves) -> float:
    """About what a move pays for a unit of margin."""
    costs, effects = np.abs(moves.costs), np.abs(moves.effects).sum(axis=2)
    telling = np.isfinite(costs) & (costs > 0) & (effects > 1e-9)
    return float(np.median(costs[telling] / effects[telling])) if telling.any() else 1.0
