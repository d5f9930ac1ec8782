"""Sends the water another way round a loop: the jump that takes a search from one layout to the next."""

import numpy as np

from pipedesk.design.sizing.choices import Design
from pipedesk.design.sizing.linearised_network import Linear
from pipedesk.design.sizing.trial_solve import Judge, Trial

_MOST_CANDIDATES = 200
_SLOWEST = 0.1  # m/s


def diverted(judge: Judge, trial: Trial, random: np.random.Generator) -> tuple[Design, int] | None:
    """Narrow one pipe of a loop, most often one with little flow, and widen the way round it.

    Gives the new design and that pipe, or None if no pipe was found that has a way round it.
    """
    choices, linear = judge.choices, Linear(trial.cases[0].instant)
    pipes = random.permutation(len(trial.design))[:_MOST_CANDIDATES]
    links = choices.links[pipes]
    responses = linear.responses(links)[0]
    judge.spend(0.5 + len(pipes) * linear.size / 3e4)
    own = responses[np.arange(len(pipes)), links]
    looped = np.flatnonzero(-own * linear.slope[links] > 1e-7)
    if not looped.size:
        return None
    by_flow = looped[np.argsort(np.abs(linear.flows[links[looped]]), kind="stable")]
    place = by_flow[int(len(by_flow) * random.random() ** 1.5)]
    pipe, before = int(pipes[place]), linear.flows[choices.links]
    after = np.abs(before - before[pipe] * responses[place, choices.links] / own[place])
    velocity = max(abs(before[pipe]) / linear.system.area[links[place]], _SLOWEST)
    needed = np.interp(after / velocity, np.maximum.accumulate(choices.area), np.arange(len(choices.sizes)))
    widened = np.maximum(trial.design, needed.round() + 1)
    design = np.where(after > 1.2 * np.abs(before), widened, trial.design)
    design[pipe] = 0.0
    return np.minimum(design, choices.widest), pipe
