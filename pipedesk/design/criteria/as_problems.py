"""The failures of a verdict, told as any other problem is."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from pipedesk.design.criteria import verdict as criteria
from pipedesk.design.criteria.verdict import Criterion, Failure
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.hydraulics.results.lacking import NEEDS
from pipedesk.model.english import counted, in_a_sentence
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import clock_text

_MOST_TOLD = 100  # of each criterion; the rest share one problem
_WORDS = {
    criteria.MIN_PRESSURE: ("Low pressure", "Try larger pipes on the way there, or more head."),
    criteria.MAX_PRESSURE: ("High pressure", "Try a pressure-reducing valve, or less head."),
    criteria.MIN_VELOCITY: ("Low velocity", "Try a smaller pipe."),
    criteria.MAX_VELOCITY: ("High velocity", "Try a larger pipe."),
    criteria.MIN_GRADIENT: ("Low gradient", "Try a smaller pipe."),
    criteria.MAX_GRADIENT: ("High gradient", "Try a larger or smoother pipe."),
    criteria.PRESSURE_CLASS: ("Too much pressure", "Try a higher class, or reduce the pressure."),
}


def failure_problems(failures: Sequence[Failure], settings: Settings) -> Iterator[Problem]:
    """By criterion, the worst first. Only that one has the advice, which is the same for all."""
    for criterion, group in groupby(failures, lambda each: each.criterion):
        (what, advice), some = _WORDS[criterion], list(group)
        for place, failure in enumerate(some[:_MOST_TOLD]):
            finding = _sentence(failure, settings)
            if math.isnan(failure.worst) and criterion.variable in NEEDS:
                advice = f"Give it a {NEEDS[criterion.variable]}, or exempt it from the criteria."
            yield Problem(
                "error", finding, *_ids(criterion, [failure]), failure.time, "" if place else advice
            )
        if rest := some[_MOST_TOLD:]:
            where = counted(len(rest), "more junction" if criterion.of_nodes else "more pipe")
            yield Problem("error", f"{what} {_at(criterion)} {where}.", *_ids(criterion, rest))


def worst_failures(failures: Sequence[Failure], settings: Settings) -> list[str]:
    """A sentence on the worst of each criterion."""
    return [_sentence(next(group), settings) for _, group in groupby(failures, lambda each: each.criterion)]


def _sentence(failure: Failure, settings: Settings) -> str:
    criterion = failure.criterion
    where = f"{_at(criterion)} {in_a_sentence(failure.name)}"
    when = "" if failure.time is None else f" at {clock_text(failure.time)}"
    worst, limit = (
        criterion.quantity.with_unit(value, settings.shown_units) for value in (failure.worst, failure.limit)
    )
    is_class = criterion is criteria.PRESSURE_CLASS
    bound = f"its class of {limit}" if is_class else f"the limit of {limit}"
    if math.isnan(failure.worst):
        return f"No known {criterion.subject} {where}: it cannot be held to {bound}{when}."
    if is_class and not when:
        when = " with the water at rest"
    side = "below" if criterion.is_least else "above"
    return f"{_WORDS[criterion][0]} {where}: {worst}{when}, {side} {bound}."


def _at(criterion: Criterion) -> str:
    return "at" if criterion.of_nodes else "in"


def _ids(criterion: Criterion, failures: Sequence[Failure]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Those of the nodes, and those of the links."""
    ids = tuple(each.element for each in failures)
    return (ids, ()) if criterion.of_nodes else ((), ids)
