"""Pass or fail, the criteria, the extremes, and whatever is wrong."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from pipedesk.design.analyses import BALANCE, SPRINKLER_DEMAND
from pipedesk.design.balancing.proposal import Balance
from pipedesk.design.criteria.as_problems import worst_failures
from pipedesk.design.criteria.verdict import CRITERIA, Criterion, Failure, limits_of
from pipedesk.design.sprinklers.demand import SprinklerDemand
from pipedesk.hydraulics.diagnosis.design_flows import off_design
from pipedesk.hydraulics.input_review.assumed import ASSUMED
from pipedesk.hydraulics.results.variables import FLOW, HEADLOSS
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Pipe, drawn_as
from pipedesk.model.elements.pump import Pump
from pipedesk.model.english import capitalised, counted, listed
from pipedesk.model.errors import BadValue, NoSolution
from pipedesk.model.graph.closed_circuit import is_closed_circuit
from pipedesk.model.table import Column, Table
from pipedesk.report import columns
from pipedesk.report.content import Block, Paragraph, Verdict
from pipedesk.report.sections import analyses
from pipedesk.report.subject import Subject

_MOST_FAILURES = 20  # of each criterion; the result tables mark them all


def verdict(subject: Subject) -> Verdict:
    """Sprinklers must get what they need as well, whichever sections the report has."""
    usual = _verdict_on_criteria(subject)
    if usual.tone == "fail" or not subject.has_sprinklers:
        return usual
    try:
        found = analyses.findings(SPRINKLER_DEMAND, subject)
    except NoSolution as reason:
        return Verdict("fail", "Fail", str(reason))
    except BadValue:  # its section gives the reason
        return usual._replace(detail=f"{usual.detail} {SPRINKLER_DEMAND.refusal}")
    detail = f"Sprinkler demand. {found.summary}"
    if found.failed:
        return Verdict("fail", "Fail", detail)
    assert isinstance(found, SprinklerDemand)
    if not found.passed:
        return Verdict("warning", "Not yet a pass", f"{detail} {usual.detail}")
    if usual.tone == "plain":  # there are no criteria, and no warnings
        return Verdict("pass", "Pass", detail)
    return usual._replace(detail=f"{detail} {usual.detail}")


def _verdict_on_criteria(subject: Subject) -> Verdict:
    judged = subject.verdict
    if not subject.network.links:
        return Verdict("fail", "No solution", "The network has no pipes, so there is nothing to calculate.")
    if subject.result.has_errors:
        warning = "Figures that could not be found are shown as dashes. Do not design from this report."
        return Verdict("fail", "No solution", f"{judged.obstacles[0]} {warning}")
    warnings = [each.message for each in subject.problems if each.severity == "warning"]
    assumed = [each.message for each in subject.problems if each.topic == ASSUMED]
    quoted = list(dict.fromkeys([*warnings[:1], *assumed]))
    if len(warnings) > len(quoted):
        quoted.append(f"There are {len(warnings):,} warnings in all.")
    besides = "".join(f" {each}" for each in quoted if each not in judged.obstacles[:1])
    if not judged.passed:
        worst = worst_failures(judged.failures, subject.network.settings)
        cause = judged.obstacles[0] if judged.obstacles else " ".join([judged.summary, *worst])
        return Verdict("fail", "Fail", cause + besides)
    if unbalanced := off_design(subject.problems):
        criteria = " The criteria are met, but not at the design flows." if judged.checked else ""
        worst_valve = capitalised(unbalanced.finding.removeprefix(unbalanced.lead).strip())
        detail = worst_valve + criteria + besides.replace(f" {unbalanced.message}", "")
        return Verdict("warning", "Not balanced", detail)
    if judged.checked:
        span = " throughout the run" if subject.is_a_run else ""
        detail = f"The network meets all the criteria{span}.{besides}"
        return (
            Verdict("warning", "Pass, with warnings", detail) if warnings else Verdict("pass", "Pass", detail)
        )
    detail = "No design criteria are set, so the network neither passes nor fails."
    if warnings:
        return Verdict("warning", "Solved, with warnings", detail + besides)
    return Verdict("plain", "Solved", detail)


def blocks(subject: Subject) -> Iterator[Block]:
    if not subject.network.nodes:
        return
    yield Paragraph(_scope(subject))
    if subject.has_sprinklers:
        yield Paragraph(
            "The design figures are those of the sprinkler demand. The extremes, the drawing and the result "
            "tables show another state: every head open at the supply’s own pressure, with no hoses."
        )
    yield from map(Paragraph, _pump_duties(subject))
    yield _criteria(subject)
    if rows := subject.result.extremes.overview(subject.result.trace.peak_demand):
        names, values, quantities, places, times = zip(*rows, strict=True)
        found = [
            columns.words("Quantity", names),
            *columns.mixed({"Value": values}, quantities, subject.settings),
            columns.words("Where", places),
        ]
        yield Table(
            f"Extremes{'' if subject.is_a_run else subject.when}",
            found + ([columns.times("Time", times)] if subject.is_a_run else []),
        )
    errors = frozenset(row for row, each in enumerate(subject.problems) if each.severity == "error")
    severities = Column("Kind", [capitalised(each.severity) for each in subject.problems], failed=errors)
    yield Table("Problems", [severities, columns.words("Problem", (x.message for x in subject.problems))])
    yield _failures(subject)


def _scope(subject: Subject) -> str:
    network, settings = subject.network, subject.settings
    elements = (each for kind in (*NODE_TYPES, *LINK_TYPES) for each in subject.all_of(kind))
    nouns = Counter(drawn_as(each).info.noun for each in elements)
    text = f"The network has {listed([counted(count, noun) for noun, count in nouns.items()])}"
    if (length := sum(map(network.length, subject.all_of(Pipe)))) > 0:  # NaN if any pipe has none
        shown = length / units.LENGTH.size(settings.shown_units)
        text += (
            f", with {shown:,.{0 if shown >= 100 else 2}f} {units.LENGTH.unit(settings.shown_units)} of pipe"
        )
    if not subject.is_a_run:
        return f"{text}. The calculation is of one steady state."
    return (
        f"{text}. The calculation follows it for {units.clock_text(settings.times.duration)} (hours and "
        f"minutes). The criteria and the extremes cover all {len(subject.result.trace.times):,} instants "
        f"that were solved; the drawing and the result tables show the state{subject.when}."
    )


def _pump_duties(subject: Subject) -> Iterator[str]:
    """Of a circuit, which is designed for the sake of this figure. Other networks have it under Pumps."""
    result, system, can_balance = (
        subject.result,
        subject.settings.shown_units,
        BALANCE.applies(subject.network),
    )
    if not (can_balance or is_closed_circuit(subject.network)):
        return
    duties = [
        f"{pump.id}, {units.PUMP_HEAD.with_unit(-result.value(HEADLOSS, pump.id, subject.row), system)} "
        f"at {units.FLOW.with_unit(flow, system)}"
        for pump in subject.all_of(Pump)
        if (flow := result.value(FLOW, pump.id, subject.row)) > 0
    ]
    if duties:
        yield f"Pump dut{'ies' if duties[1:] else 'y'}{subject.when}: {'; '.join(duties)}."
    if can_balance:
        with suppress(BadValue, NoSolution):  # the section on balancing gives the reason
            found = analyses.findings(BALANCE, subject)
            assert isinstance(found, Balance)
            yield found.standing


def _criteria(subject: Subject) -> Table:
    checked, settings = subject.verdict.checked, subject.settings
    failing = Counter(each.criterion for each in subject.verdict.failures)
    limits = dict(zip(CRITERIA, limits_of(subject.network), strict=True))
    held = [limits[each][np.isfinite(limits[each])] for each in checked]

    def limit(criterion: Criterion, values: Floats) -> str:
        quantity = criterion.quantity
        ends = sorted({float(values.min()), float(values.max())})
        return " to ".join(quantity.with_unit(end, settings.shown_units) for end in ends)

    if subject.result.has_errors:
        otherwise = "No solution"
    else:  # a pressure may hold only because a demand is not met
        otherwise = "In doubt" if subject.verdict.obstacles else "Pass"
    outcomes = ["Fail" if failing[each] else otherwise for each in checked]
    found = [
        columns.words("Criterion", (each.label for each in checked)),
        columns.words("Limit", map(limit, checked, held)),
        columns.counts("Elements checked", map(len, held)),
        columns.counts("Failing", (failing[each] for each in checked)),
        Column("Outcome", outcomes, failed=frozenset(i for i, x in enumerate(outcomes) if x != "Pass")),
    ]
    return Table("Criteria", found)


def _failures(subject: Subject) -> Table:
    every, seen = subject.verdict.failures, Counter[Criterion]()
    worst: list[Failure] = []
    for failure in every:
        seen[failure.criterion] += 1
        if seen[failure.criterion] <= _MOST_FAILURES:
            worst.append(failure)
    values = {"Limit": [each.limit for each in worst], "Worst": [each.worst for each in worst]}
    times = [each.when for each in worst]
    found = [
        Column("Element", [each.name for each in worst]),
        columns.words("Criterion", (each.criterion.label for each in worst)),
        *columns.mixed(values, [each.criterion.quantity for each in worst], subject.settings),
        *([Column("Time", times, "h:min")] if subject.is_a_run else []),
    ]
    note = f"These are the worst {_MOST_FAILURES} for each criterion, of {len(every):,} in all."
    return Table("Criteria not met", found, [note] if len(worst) < len(every) else [])
