"""Balancing valves, and the coils among them, that do not pass their design flows."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.model.arrays.numbering import Floats, any_of, numbers_of
from pipedesk.model.elements.component import Component
from pipedesk.model.english import named

if TYPE_CHECKING:  # the window asks `off_design`, and must start without the solver
    from pipedesk.hydraulics.diagnosis.case import Case

_TOPIC = "off design flow"
_ALLOWED = 0.02  # of a design flow: enough for settings that were rounded to a valve's scale


def off_design_flows(case: "Case") -> Iterator[Problem]:
    """One problem for them all, since one cause, such as the pump, usually puts them all out."""
    if not any_of(case.model.network.link_columns.has("design_flow")):
        return
    design = _design_flows(case)
    numbers = numbers_of(~case.system.closed[: len(design)] & (design > 0))
    flows = np.abs(case.state.flows[numbers])
    misses, is_valve = flows / design[numbers] - 1, case.model.is_valve[numbers]
    is_off = np.abs(misses) > _ALLOWED
    if any_of(is_off & is_valve):
        off, noun = numbers_of(is_off & is_valve), "valve"
        advice = "Design > Balance finds the settings and the pump’s duty."
    else:  # a coil that gets nothing has been shut off
        off, noun = numbers_of(is_off & (misses > _ALLOWED - 1)), "coil"
        advice = "Give its branch a balancing valve that has the same design flow, and balance again."
    if not off.size:
        return
    off = off[np.argsort(-np.abs(misses[off]), kind="stable")]
    ids, worst = tuple(case.links[number].id for number in numbers[off]), off[0]
    finding = (
        f"Not balanced: {noun} {ids[0]} passes {case.flow(flows[worst])}, {abs(misses[worst]) * 100:,.0f} % "
        f"{'over' if misses[worst] > 0 else 'under'} its design flow of {case.flow(design[numbers[worst]])}"
    )
    if others := ids[1:]:
        finding += f", and {named(others, noun)} {'are' if others[1:] else 'is'} off too"
    yield Problem("warning", f"{finding}.", links=ids, advice=advice, topic=_TOPIC, weight=abs(misses[worst]))


def off_design(problems: Iterable[Problem]) -> Problem | None:
    """The one that tells of valves off their design flows, if there is one."""
    return next((each for each in problems if each.topic == _TOPIC), None)


def _design_flows(case: "Case") -> Floats:
    """By link, or NaN. Without a duty, a coil's flow may be only the one that its data sheet quotes."""
    links = case.model.network.link_columns
    design = np.where(case.model.is_valve[: len(links.ids)], links.values("design_flow"), np.nan)
    if any_of(design > 0):
        for number in numbers_of(links.are(Component) & links.has("duty")):
            if isinstance(coil := case.links[number], Component) and coil.kind == "coil":
                design[number] = coil.design_flow or np.nan
    return design
