"""Pressures that are too low, and what comes of them."""

from collections.abc import Iterator, Sequence

import numpy as np

from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.hydraulics.results import variables
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats, Mask, any_of
from pipedesk.model.constants import atm
from pipedesk.model.english import named, some_of


def low_pressures(case: Case) -> Iterator[Problem]:
    pressure_head, vapour = case.variables[variables.PRESSURE_HEAD], case.settings.fluid.vapour_pressure
    if vapour < atm and not any_of(pressure_head < 0.0):
        return
    junction = ~case.model.is_fixed
    nodes, least = _worst_first(case, junction & (pressure_head < -1e-4), pressure_head)
    if nodes:
        message = (
            f"The pressure is negative at {_places(nodes)}, down to {case.pressure(least)}. "
            "Try larger or smoother pipes, less demand or more head."
        )
        yield Problem("warning", message, nodes, topic="negative", weight=-least)
    absolute = case.variables[variables.PRESSURE] + atm
    nodes, least = _worst_first(case, junction & (absolute < vapour), absolute)
    if nodes:
        message = (
            "The pressure is below the vapour pressure "
            f"({case.say(units.ABSOLUTE_PRESSURE, vapour)} absolute) at "
            f"{_places(nodes)}. The liquid would boil there, so these flows cannot really occur."
        )
        yield Problem("warning", message, nodes, topic="vapour", weight=-least)


def unmet_demands(case: Case) -> Iterator[Problem]:
    if (shortfall := case.variables.get(variables.SHORTFALL)) is None:
        return
    short = case.state.wet & (shortfall > 1e-6 * case.system.wanted)
    if nodes := _worst_first(case, short, -shortfall)[0]:
        total = float(shortfall[short].sum())
        message = (
            f"The pressure is too low to meet the demand at {_places(nodes)}: "
            f"{case.flow(total)} short in all."
        )
        yield Problem("warning", message, nodes, topic="short", weight=total)


def sucking_emitters(case: Case) -> Iterator[Problem]:
    flow = case.variables.get(variables.EMITTER_FLOW)
    if flow is not None and (nodes := _worst_first(case, flow < -1e-9, flow)[0]):
        message = (
            f"Water is drawn in through the emitter at {_places(nodes)}. "
            "If nothing could really enter there, turn off backflow in the project’s settings."
        )
        yield Problem("warning", message, nodes, topic="backflow")


def _worst_first(case: Case, chosen: Mask, values: Floats) -> tuple[tuple[str, ...], float]:
    """The chosen nodes from the least value up, and that value."""
    if not any_of(chosen):
        return (), np.inf
    numbers = np.flatnonzero(chosen)
    numbers = numbers[np.argsort(values[numbers])]
    return tuple(case.topology.node_ids[i] for i in numbers), float(values[numbers].min())


def _places(junctions: Sequence[str]) -> str:
    """After “at”, a bare id such as 10 would read as a time."""
    return (named if junctions[0][0].isdigit() else some_of)(junctions, "junction")
