"""Pumps, turbines and valves that are not doing what was asked of them."""

import math
from collections.abc import Iterator

from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.problem import Problem, Severity
from pipedesk.hydraulics.laws.loss_laws import STALL_HEAD
from pipedesk.hydraulics.residuals import FLOW_TOLERANCE, HEAD_TOLERANCE
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.steady.pressure_valve_conflicts import FREE
from pipedesk.model.elements import Link, Pipe, Pump, Turbine, Valve
from pipedesk.model.english import capitalised

Finding = tuple[Severity, str, str]  # with a topic, and the words that follow the link's name


def troubled_devices(case: Case) -> Iterator[Problem]:
    for number in case.system.ranges.links_with_a_task:
        link = case.links[number]
        if finding := _finding(case, link, number):
            severity, topic, words = finding
            message = capitalised(f"{link.name} {words}")
            yield Problem(severity, message, links=(link.id,), topic=(topic, link.id))


def hunting_controls(case: Case) -> Iterator[Problem]:
    for link in map(case.links.__getitem__, case.instant.hunting):
        message = (
            f"Controls switch {link.name} to and fro: each state makes the pressure that calls for the "
            "other. The results are for one of them. Set the controls’ pressures further apart."
        )
        yield Problem("warning", message, links=(link.id,), topic=("hunting", link.id))


def _finding(case: Case, link: Link, number: int) -> Finding | None:
    if isinstance(link, Pump) and case.state.stopped[number]:
        return _why_stopped(case, link, number)
    flow, loss = case.state.flows.item(number), case.variables[variables.HEADLOSS].item(number)
    if isinstance(link, Pipe) or math.isnan(loss) or case.system.highest_flow[number] == 0:
        return None
    if isinstance(link, Pump):
        return _pump_finding(case, link, number, flow, loss)
    if isinstance(link, Turbine) and case.state.held[number]:
        words = f"stands still: it takes {case.head(link.head)}, and has {case.head(loss)} across it."
        return "warning", "still", words
    return _valve_finding(case, link, number, flow) if isinstance(link, Valve) else None


def _why_stopped(case: Case, pump: Pump, number: int) -> Finding:
    if pump.flow is not None:
        words = (
            f"cannot pass its fixed {case.flow(case.system.lowest_flow[number])}: it has nowhere to go or to "
            "come from. The rest is solved with it stopped. "
            "Add a reservoir on that side, or give it a head instead."
        )
        return "error", "stopped", words
    words = (
        f"has next to no flow, so its constant power would need over {case.head(STALL_HEAD)} of head. "
        "The rest is solved with it stopped. Give the water a way out, or give the pump a curve."
    )
    return "warning", "stopped", words


def _pump_finding(case: Case, pump: Pump, number: int, flow: float, loss: float) -> Finding | None:
    speed = case.system.conditions.setting.item(number)
    if pump.flow is None and case.state.held[number]:
        words = f"delivers nothing: it cannot lift against {case.head(-loss)}. Give it more head."
    elif pump.flow is None and flow <= FLOW_TOLERANCE * case.system.typical_flow[number]:
        words = "runs against a dead end and delivers nothing."
    elif flow > 0 and loss > HEAD_TOLERANCE:
        words = f"holds the flow back by {case.head(loss)}: more would pass without it."
    elif pump.quadratic and 2 * pump.quadratic[0] * flow + pump.quadratic[1] * speed > 0:
        words = "works on the rising part of its curve, where it may surge."
    elif pump.curve and len(points := case.settings.curves[pump.curve].points) > 1:
        least, most = points[0][0] * speed, points[-1][0] * speed
        if least * (1 - 1e-6) <= flow <= most * (1 + 1e-6):
            return None
        words = (
            f"runs off its curve, at {case.flow(flow)}; "
            f"the curve covers {case.flow(least)} to {case.flow(most)}."
        )
    else:
        return None
    return "warning", words[:12], words


def _valve_finding(case: Case, valve: Valve, number: int, flow: float) -> Finding | None:
    setting = case.system.conditions.setting.item(number)
    if math.isnan(setting) or case.state.sides[number] != FREE:
        return None
    if valve.kind == "FCV" and flow < setting * (1 - 1e-6):
        passes = f"{case.flow(-flow)} backwards" if flow < 0 else f"only {case.flow(flow)}"
        words = f"is wide open and passes {passes}, short of its setting of {case.flow(setting)}."
        return "warning", "open", words
    if valve.kind == "PBV" and flow < 0 < setting:
        words = "has a backward flow, which its fixed drop drives like a pump. Reverse it."
        return "warning", "backwards", words
    if valve.kind not in ("PRV", "PSV") or flow == 0:
        return None
    pressure = case.variables[variables.PRESSURE_HEAD][case.system.laws.watched[number]]
    excess = case.system.sense[number] * (pressure - setting)
    side = "outlet" if valve.kind == "PRV" else "inlet"
    has, wanted = case.pressure(pressure), case.pressure(setting)
    if not excess <= 1e-4:
        words = (
            f"cannot hold its {side} at {wanted}: demands fix its flow, so throttling would not help. "
            f"It is wide open, with {has} there. Change the setting or the demands."
        )
        return "warning", "powerless", words
    if valve.kind == "PRV" and excess < -1e-4:
        return "note", "open", f"is wide open, and its outlet has only {has} of {wanted}."
    return None
