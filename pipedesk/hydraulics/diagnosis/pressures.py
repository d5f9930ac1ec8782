"""Pressures that are too low, and what comes of them."""

from collections.abc import Iterator

import numpy as np

from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.hydraulics.results import variables
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats, Mask, any_of
from pipedesk.model.constants import atm


def low_pressures(case: Case) -> Iterator[Problem]:
    pressure_head, vapour = case.variables[variables.PRESSURE_HEAD], case.settings.fluid.vapour_pressure
    if vapour < atm and not any_of(pressure_head < 0.0):
        return
    junction = ~case.model.is_fixed
    nodes, least = _worst_first(case, junction & (pressure_head < -1e-4), pressure_head)
    if nodes:
        finding = f"Negative pressure at {case.nodes_named(nodes)}: down to {case.pressure(least)}."
        advice = "Try larger or smoother pipes, less demand or more head."
        yield Problem("warning", finding, nodes, advice=advice, topic="negative", weight=-least)
    absolute = case.variables[variables.PRESSURE] + atm
    nodes, least = _worst_first(case, junction & (absolute < vapour), absolute)
    if nodes:
        finding = (
            f"The liquid would boil at {case.nodes_named(nodes)}: it is below its vapour pressure "
            f"({case.say(units.ABSOLUTE_PRESSURE, vapour)} absolute)."
        )
        advice = "These flows cannot really occur. Lower the pipe there, or raise the head."
        yield Problem("warning", finding, nodes, advice=advice, topic="vapour", weight=-least)


def unmet_demands(case: Case) -> Iterator[Problem]:
    if (shortfall := case.variables.get(variables.SHORTFALL)) is None:
        return
    short = case.state.wet & (shortfall > 1e-6 * case.system.wanted)
    if nodes := _worst_first(case, short, -shortfall)[0]:
        total = float(shortfall[short].sum())
        finding = f"Demand not met in full at {case.nodes_named(nodes)}: {case.flow(total)} short in all."
        advice = "The pressure is too low to meet the demand. Try larger pipes or more head."
        yield Problem("warning", finding, nodes, advice=advice, topic="short", weight=total)


def sucking_emitters(case: Case) -> Iterator[Problem]:
    flow = case.variables.get(variables.EMITTER_FLOW)
    if flow is not None and (nodes := _worst_first(case, flow < -1e-9, flow)[0]):
        finding = f"Backflow at {case.nodes_named(nodes)}: water is drawn in through the emitter."
        advice = "If nothing could really enter there, turn off backflow in the project’s settings."
        yield Problem("warning", finding, nodes, advice=advice, topic="backflow")


def _worst_first(case: Case, chosen: Mask, values: Floats) -> tuple[tuple[str, ...], float]:
    """The chosen nodes from the least value up, and that value."""
    if not any_of(chosen):
        return (), np.inf
    numbers = np.flatnonzero(chosen)
    numbers = numbers[np.argsort(values[numbers])]
    return tuple(case.topology.node_ids[i] for i in numbers), float(values[numbers].min())
