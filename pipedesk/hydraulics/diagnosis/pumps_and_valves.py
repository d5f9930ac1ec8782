"""Pumps, turbines and valves that are not doing what was asked of them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.problem import Problem, Severity
from pipedesk.hydraulics.laws.loss_laws import STALL_HEAD
from pipedesk.hydraulics.residuals import FLOW_TOLERANCE, HEAD_TOLERANCE
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.steady.pressure_valve_conflicts import FREE
from pipedesk.model.elements import Link, Pipe, Pump, Turbine, Valve
from pipedesk.model.english import capitalised


class Finding(NamedTuple):
    severity: Severity
    topic: str
    words: str  # that follow the link's name
    advice: str = ""


def troubled_devices(case: Case) -> Iterator[Problem]:
    for number in case.system.ranges.links_with_a_task:
        link = case.links[number]
        if finding := _finding(case, link, number):
            severity, topic, words, advice = finding
            told = capitalised(f"{link.name} {words}")
            yield Problem(severity, told, links=(link.id,), advice=advice, topic=(topic, link.id))


def hunting_controls(case: Case) -> Iterator[Problem]:
    for link in map(case.links.__getitem__, case.instant.hunting):
        told = f"Controls switch {link.name} to and fro: each state calls for the other."
        advice = "The results are for one of them. Set the controls’ pressures further apart."
        yield Problem("warning", told, links=(link.id,), advice=advice, topic=("hunting", link.id))


def _finding(case: Case, link: Link, number: int) -> Finding | None:
    if isinstance(link, Pump) and case.state.stopped[number]:
        return _why_stopped(case, link, number)
    flow, loss = case.state.flows.item(number), case.variables[variables.HEADLOSS].item(number)
    if isinstance(link, Pipe) or math.isnan(loss) or case.system.highest_flow[number] == 0:
        return None
    if isinstance(link, Pump):
        return _pump_finding(case, link, number, flow, loss)
    if isinstance(link, Turbine) and case.state.held[number]:
        words = (
            f"stands still: it takes {case.pump_head(link.head)}, and has {case.pump_head(loss)} across it."
        )
        return Finding("warning", "still", words, "Give it less head to take.")
    return _valve_finding(case, link, number, flow) if isinstance(link, Valve) else None


def _why_stopped(case: Case, pump: Pump, number: int) -> Finding:
    rest = "The rest is solved with it stopped."
    if pump.flow is not None:
        fixed = case.flow(case.system.lowest_flow[number])
        words = f"cannot pass its fixed {fixed}: the water has nowhere to go or to come from."
        advice = f"{rest} Add a reservoir on that side, or give it a head instead."
        return Finding("error", "stopped", words, advice)
    words = f"has next to no flow: its constant power would need over {case.pump_head(STALL_HEAD)} of head."
    advice = f"{rest} Give the water a way out, or give the pump a curve."
    return Finding("warning", "stopped", words, advice)


def _pump_finding(case: Case, pump: Pump, number: int, flow: float, loss: float) -> Finding | None:
    speed = case.system.conditions.setting.item(number)
    if pump.flow is None and case.state.held[number]:
        words = f"delivers nothing: it cannot lift against {case.pump_head(-loss)}."
        return Finding("warning", "too weak", words, "Give it more head.")
    if pump.flow is None and flow <= FLOW_TOLERANCE * case.system.typical_flow[number]:
        words = "delivers nothing: it runs against a dead end."
        return Finding("warning", "dead end", words, "Give the water a way out, or turn the pump off.")
    if flow > 0 and loss > HEAD_TOLERANCE:
        words = f"holds the flow back: it loses {case.pump_head(loss)} of head."
        return Finding("warning", "holds back", words, "More would pass without it.")
    if pump.quadratic and 2 * pump.quadratic[0] * flow + pump.quadratic[1] * speed > 0:
        words = "may surge: it works on the rising part of its curve."
        return Finding("warning", "surge", words, "Try a smaller pump.")
    if pump.curve and len(points := case.settings.curves[pump.curve].points) > 1:
        least, most = points[0][0] * speed, points[-1][0] * speed
        if not least * (1 - 1e-6) <= flow <= most * (1 + 1e-6):
            words = f"runs off its curve: it passes {case.flow(flow)}."
            covers = f"The curve covers {case.flow(least)} to {case.flow(most)}."
            return Finding("warning", "off curve", words, f"{covers} Extend it, or choose another pump.")
    return None


def _valve_finding(case: Case, valve: Valve, number: int, flow: float) -> Finding | None:
    setting = case.system.conditions.setting.item(number)
    if math.isnan(setting) or case.state.sides[number] != FREE:
        return None
    if valve.kind == "FCV" and flow < setting * (1 - 1e-6):
        passes = f"{case.flow(-flow)} backwards" if flow < 0 else f"only {case.flow(flow)}"
        words = f"is short of its setting of {case.flow(setting)}: wide open, it passes {passes}."
        return Finding("warning", "open", words, "Lower the setting, or give it more head.")
    if valve.kind == "PBV" and flow < 0 < setting:
        words = "has a backward flow: its fixed drop drives the water like a pump."
        return Finding("warning", "backwards", words, "Reverse it.")
    if valve.kind not in ("PRV", "PSV") or flow == 0:
        return None
    pressure = case.variables[variables.PRESSURE_HEAD][case.system.laws.watched[number]]
    excess = case.system.sense[number] * (pressure - setting)
    side = "outlet" if valve.kind == "PRV" else "inlet"
    has, wanted = case.pressure(pressure), case.pressure(setting)
    if not excess <= 1e-4:
        words = f"cannot hold its {side} at {wanted}: it is wide open, with {has} there."
        advice = "Demands fix its flow, so throttling would not help. Change the setting or the demands."
        return Finding("warning", "powerless", words, advice)
    if valve.kind == "PRV" and excess < -1e-4:
        return Finding("note", "open", f"is wide open: it is set to {wanted}, and its outlet has only {has}.")
    return None
