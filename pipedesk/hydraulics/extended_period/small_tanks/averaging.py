"""The share of the time for which each tank must be open, if its level is to stay at a limit.

Think of a very short cycle. All the tanks open at its start, and each shuts when its duty is over, so N tanks
make at most N + 1 phases. The mean flows are linear in the duties while their order stays the same, and
Newton's method finds the duties at which no tank gains or loses.
"""

from collections.abc import Callable

import numpy as np

from pipedesk.hydraulics.extended_period.tank_levels import STILL
from pipedesk.model.arrays.numbering import Floats, Mask

# Given which of the tanks are shut, the flow with which each is driven past its limit.
Excess = Callable[[Mask], Floats]

_MOST_ROUNDS = 20


def phases(duties: Floats) -> list[tuple[float, Mask]]:
    """The share of the cycle that each phase takes, and the tanks that are shut in it."""
    starts = np.unique(np.append(duties[duties < 1], 0.0))
    shares = np.diff(starts, append=1.0)
    return [(share, duties <= start) for share, start in zip(shares.tolist(), starts, strict=True)]


def find_duties(excess: Excess, duties: Floats) -> Floats:
    """From a guess. A tank that leaves its limit even though it is always open has a duty of 1."""
    for _ in range(_MOST_ROUNDS):
        if (error := _error(excess, duties)) <= STILL:
            return duties
        # Newton's method stalls where a duty has no effect until it passes another, as for tanks in series.
        trial = _newton_step(excess, duties)
        duties = trial if _error(excess, trial) < error / 2 else _one_by_one(excess, duties)
    # A tank that is always shut cannot pass its limit, so this at least conserves water.
    while (overrun := (_mean(excess, duties) > STILL) & (duties > 0)).any():
        duties = np.where(overrun, 0.0, duties)
    return duties


def _mean(excess: Excess, duties: Floats) -> Floats:
    mean: Floats = np.sum([share * excess(shut) for share, shut in phases(duties)], axis=0)
    return mean


def _error(excess: Excess, duties: Floats) -> float:
    mean = _mean(excess, duties)
    return float(np.where(duties < 1, np.abs(mean), mean).max())


def _newton_step(excess: Excess, duties: Floats) -> Floats:
    mean = _mean(excess, duties)
    slopes, shut = np.zeros((len(duties), len(duties))), np.zeros(len(duties), bool)
    for tank in np.argsort(duties, kind="stable"):
        while_open = excess(shut)
        shut[tank] = True
        slopes[:, tank] = while_open - excess(shut)
    free = (duties < 1) | (mean > STILL)
    better = duties.copy()
    better[free] -= np.linalg.lstsq(slopes[np.ix_(free, free)], mean[free], rcond=1e-9)[0]
    return np.clip(better.round(12), 0.0, 1.0)


def _one_by_one(excess: Excess, duties: Floats) -> Floats:
    duties = duties.copy()
    for tank in range(len(duties)):
        duties[tank] = _own_duty(excess, duties, tank)
    return duties


def _own_duty(excess: Excess, duties: Floats, tank: int) -> float:
    """One tank's duty, with the others' fixed. Its mean flow is piecewise linear between theirs."""
    trial, corners = duties.copy(), np.unique(np.append(duties, (0.0, 1.0)))
    duty, mean = duties[tank], _mean(excess, duties)[tank]
    if abs(mean) <= STILL:
        return float(duty)
    for corner in corners[corners < duty][::-1] if mean > 0 else corners[corners > duty]:
        trial[tank] = corner
        there = _mean(excess, trial)[tank]
        if there * mean <= 0:
            return float(duty + (corner - duty) * mean / (mean - there))
        duty, mean = corner, there
    return float(duty)
