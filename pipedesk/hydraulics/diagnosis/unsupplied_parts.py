"""Parts that were not solved, that get no water, or that do not balance."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.problem import Problem, Severity
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.steady.connectivity import components, mask_key
from pipedesk.hydraulics.steady.gradient import RUNAWAY_FLOW
from pipedesk.model.arrays.numbering import Ints, Mask, all_of, any_of
from pipedesk.model.elements import Pipe
from pipedesk.model.english import capitalised, listed, some_of

_MOST_PARTS = 20  # reported one by one; the rest share one problem


def failures(case: Case) -> Iterator[Problem]:
    failed, estimate = case.state.failed_links & case.model.is_drawn_link, case.state.last_estimate
    if not any_of(failed):
        return
    runaway = failed & (np.abs(estimate.flows) > RUNAWAY_FLOW) & ~(case.system.length > 0)
    if runaway.any():
        finding = f"Nothing limits the flow through {some_of(case.link_names(runaway), 'link')}."
        advice = "Put a pipe in series with it, or give the pump a curve."
        yield Problem("error", finding, links=case.link_ids(runaway), advice=advice, topic="runaway")
    else:
        errors = np.where(failed, np.nan_to_num(np.abs(estimate.head_error), nan=np.inf), -1)
        worst = case.links[int(np.argmax(errors))]
        finding = f"No solution was found around {worst.name}."
        advice = "Look there for a size, a demand or a pump curve that is far out."
        yield Problem("error", finding, links=(worst.id,), advice=advice, topic="failure")


def unbalanced_parts(case: Case) -> Iterator[Problem]:
    if not (parts := case.state.parts).adrift.size:
        return
    for part in _each_part(parts.label, case.state.wet & parts.unbalanced):
        nodes, shortfall, border = case.node_ids(part), parts.shortfall[part], case.border(part)
        most = float(np.abs(shortfall).max())
        amount = case.flow(most)
        gap = f"draws {amount} more than it gets" if shortfall[0] > 0 else f"gets {amount} more than it draws"
        if (limiting := border & (case.state.flows > 0)).any():
            cause = f"the flow is fixed by {some_of(case.link_names(limiting), 'link')}"
            advice = "Change that flow or the demands, or add a reservoir there."
        else:
            limiting = border
            cause = _why_shut(case, border) if border.any() else "no reservoir can make up the difference"
            advice = "Add a reservoir, or make the inflows equal the outflows."
        finding = f"Flows do not balance at {case.nodes_named(nodes)}: that part {gap}, and {cause}."
        links = case.link_ids(limiting)
        yield Problem("error", finding, nodes, links, advice=advice, topic=("unbalanced", nodes), weight=most)


def dry_parts(case: Case) -> Iterator[Problem]:
    if all_of(case.state.wet):
        return iter(())
    system, conditions = case.system, case.system.conditions
    shut = system.closed, system.highest_flow == 0, conditions.empty, conditions.full, case.state.stopped
    key = mask_key(case.state.wet, (system.wanted > 0) & ~case.state.wet, *shut)
    if key not in case.memory:  # the same parts are often dry all through a run
        case.memory.clear()
        case.memory[key] = list(_dry_parts(case))
    return iter(case.memory[key])


def _dry_parts(case: Case) -> Iterator[Problem]:
    dry = ~case.state.wet
    if (case.state.wet & case.model.is_drawn_node).any():
        label = components(case.topology, dry[case.topology.starts] & dry[case.topology.ends])
    else:
        label = np.zeros(len(dry), np.intp)
    for part in _each_part(label, dry):
        thirsty = part & (case.system.wanted > 0)
        nodes = case.node_ids(thirsty) + case.node_ids(part & ~thirsty)
        border = case.border(part)
        cause, advice = _why_dry(case, border, len(nodes))
        finding, links = f"No water reaches {case.nodes_named(nodes)}: {cause}.", case.link_ids(border)
        severity: Severity = "error" if thirsty.any() else "warning"
        yield Problem(severity, finding, nodes, links, advice=advice, topic=("dry", frozenset(nodes)))


def _why_dry(case: Case, border: Mask, count: int) -> tuple[str, str]:
    """The cause, and what to do if the cause does not make that plain."""
    if border.any():
        return _why_shut(case, border), ""
    if not case.model.is_source.any():
        return "there is no reservoir", "Add one, or give a junction an inflow as a negative demand."
    them = "it" if count == 1 else "them"
    return f"no pipe joins {them} to a reservoir", f"Draw one, or delete {them}."


def _why_shut(case: Case, border: Mask) -> str:
    reasons = list(dict.fromkeys(_why_impassable(case, number) for number in np.flatnonzero(border).tolist()))
    return listed(reasons if len(reasons) <= 3 else [*reasons[:2], "other links are shut too"])


def _why_impassable(case: Case, number: int) -> str:
    link, conditions = case.links[number], case.system.conditions
    if case.system.closed[number]:
        return f"{link.name} is {'off' if case.model.is_pump[number] else 'closed'}"
    for node in case.topology.starts[number], case.topology.ends[number]:
        if conditions.empty[node] or conditions.full[node]:
            return f"{case.model.nodes[node].name} is {'empty' if conditions.empty[node] else 'full'}"
    if case.state.stopped[number]:
        return f"{link.name} is stopped"
    if case.system.highest_flow[number] == 0:
        return f"{link.name} is set to no flow"
    return f"{'the check valve in ' if isinstance(link, Pipe) else ''}{link.name} points the other way"


def floating_parts(case: Case) -> Iterator[Problem]:
    if not case.state.parts.adrift.size:
        return
    for node in case.node_ids(case.state.parts.datum & ~np.isnan(case.state.heads)):
        finding = f"No pressures in the part with {case.nodes_named((node,))}: no reservoir sets its level."
        advice = f"Its heads are measured from {node}. Join a reservoir or a tank to it to get pressures."
        if _is_sealed_and_pumped(case, node):
            finding = (
                f"No pressures in the closed circuit with {case.nodes_named((node,))}: it has no vessel."
            )
            advice = f"Its heads are measured from {node}. Add an expansion vessel with the Vessel tool."
        yield Problem("note", finding, (node,), advice=advice, topic=("floating", node))


def _is_sealed_and_pumped(case: Case, node: str) -> bool:
    label = case.state.parts.label
    part = label == label[case.topology.node_number[node]]
    has_pump = (case.model.is_pump & part[case.topology.starts]).any()
    return bool(has_pump and not case.system.wanted[part].any() and not case.border(part).any())


def tanks_at_limits(case: Case) -> Iterator[Problem]:
    conditions, inflows = case.system.conditions, case.variables[variables.DEMAND]
    # A tank that starts at a limit and moves away is fine. One that reaches a limit later is reported.
    has_run = case.instant.time + case.instant.lag > 0
    for number, tank in case.model.tanks.items():
        inflow, head = inflows.item(number), case.state.heads.item(number)
        at_the_top = head >= tank.elevation + tank.max_level
        is_empty = conditions.empty[number] or head <= tank.elevation + tank.min_level
        is_at_a_limit = at_the_top or is_empty or conditions.full[number]
        if not (is_at_a_limit or math.isnan(inflow) or number in case.instant.misdrawn):
            continue
        name, ids = capitalised(tank.name), (tank.id,)
        if math.isnan(inflow) and case.settings.times.duration:
            advice = "Its level is held, so the rest of the run is in doubt."
            yield Problem("error", f"{name} has no known flow.", ids, advice=advice, topic=("doubt", ids))
        elif number in case.instant.misdrawn:
            finding = f"{name} would fill or empty in under a second: its level jumps between its limits."
            advice = (
                "Its water does not balance and the run cannot be trusted. Check its volume curve’s unit."
            )
            yield Problem("warning", finding, ids, advice=advice, topic=("misdrawn", ids))
        elif tank.overflow and at_the_top and inflow > 0:
            finding, advice = f"{name} overflows: it spills {case.flow(inflow)}.", "Cut its inflow sooner."
            yield Problem("warning", finding, ids, advice=advice, topic=("spill", ids), weight=inflow)
        elif is_empty and (has_run or not inflow > 0):
            finding, advice = f"{name} is empty: it gives nothing.", "Try more inflow or a larger tank."
            yield Problem("warning", finding, ids, advice=advice, topic=("empty", ids))
        elif conditions.full[number] and (has_run or not inflow < 0):
            yield Problem("note", f"{name} is full: it takes nothing.", ids, topic=("full", ids))


def averaged_tanks(case: Case) -> Iterator[Problem]:
    phases = [phase.system.conditions for _, phase in case.instant.phases]
    shut = np.array([each.full | each.empty for each in phases])
    for number in np.flatnonzero(shut.any(axis=0) & ~shut.all(axis=0)).tolist():
        tank = case.model.tanks[number]
        limit = "full" if case.system.conditions.full[number] else "empty"
        finding = f"{capitalised(tank.name)} stays {limit}: it keeps opening and shutting within minutes."
        advice = "The results at these times are means, but problems and criteria go by both states."
        yield Problem("note", finding, (tank.id,), advice=advice, topic=("averaged", tank.id, limit))


def _each_part(label: Ints, chosen: Mask) -> Iterator[Mask]:
    """The chosen nodes, a part at a time."""
    if not any_of(chosen):
        return
    left = chosen.copy()
    for each in islice(np.unique(label[chosen]), _MOST_PARTS):
        part = chosen & (label == each)
        left &= ~part
        yield part
    if left.any():
        yield left
