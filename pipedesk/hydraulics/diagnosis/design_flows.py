"""Balancing valves that do not pass their design flows."""

from collections.abc import Iterable, Iterator

import numpy as np

from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.model.arrays.numbering import any_of, numbers_of
from pipedesk.model.english import named

_TOPIC = "off design flow"
_ALLOWED = 0.02  # of a design flow: enough for settings that were rounded to a valve's scale


def off_design_flows(case: Case) -> Iterator[Problem]:
    """One problem for them all, since one cause, such as the pump, usually puts them all out."""
    if not any_of(case.model.is_valve):
        return
    design = case.model.network.link_columns.values("design_flow")
    numbers = numbers_of((case.model.is_valve & ~case.system.closed)[: len(design)] & (design > 0))
    flows = np.abs(case.state.flows[numbers])
    misses = flows / design[numbers] - 1
    if not (off := numbers_of(np.abs(misses) > _ALLOWED)).size:
        return
    off = off[np.argsort(-np.abs(misses[off]), kind="stable")]
    ids, worst = tuple(case.links[number].id for number in numbers[off]), off[0]
    finding = (
        f"Not balanced: valve {ids[0]} passes {case.flow(flows[worst])}, {abs(misses[worst]) * 100:,.0f} % "
        f"{'over' if misses[worst] > 0 else 'under'} its design flow of {case.flow(design[numbers[worst]])}"
    )
    if others := ids[1:]:
        finding += f", and {named(others, 'valve')} {'are' if others[1:] else 'is'} off too"
    advice = "Design > Balance finds the settings and the pump’s duty."
    yield Problem("warning", f"{finding}.", links=ids, advice=advice, topic=_TOPIC, weight=abs(misses[worst]))


def off_design(problems: Iterable[Problem]) -> Problem | None:
    """The one that tells of valves off their design flows, if there is one."""
    return next((each for each in problems if each.topic == _TOPIC), None)
