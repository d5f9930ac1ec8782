"""Scenarios, fire flow, outages and sizing. Only their settings are saved, so they are worked out anew."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from pipedesk.design.fire_flow import FireFlows, fire_flows
from pipedesk.design.outages import Outages, pipe_outages
from pipedesk.design.saved_settings import least_pressure_head, range_name, scope_words, sizes_for, studies_of
from pipedesk.design.scenarios.comparison import compare, comparison_table
from pipedesk.design.sizing.proposal import Proposal, size_pipes
from pipedesk.design.staleness import same_hydraulics
from pipedesk.hydraulics.methods import GRADIENT, METHOD_NAMES
from pipedesk.model import units
from pipedesk.model.errors import BadValue, NoSolution
from pipedesk.model.settings.scenarios import BASE
from pipedesk.model.settings.studies import InstantStudy
from pipedesk.model.table import Table
from pipedesk.model.words import some_of
from pipedesk.report import columns
from pipedesk.report.content import Block, Paragraph
from pipedesk.report.subject import Subject

S = TypeVar("S", FireFlows, Outages, Proposal)
M = TypeVar("M", FireFlows, Outages)

_METHOD = "Method", METHOD_NAMES[GRADIENT]  # of every study, whichever gave the rest of the report


def scenarios(subject: Subject) -> Iterator[Block]:
    project = subject.order.project or subject.network
    if not project.settings.scenarios:
        return
    try:
        outcomes = compare(project, lambda progress: subject.watch("Solving scenarios", progress.share))
    except BadValue as refusal:
        yield Paragraph(f"The scenarios cannot be compared. {refusal}", "alarm")
        return
    table = comparison_table(outcomes, subject.settings)
    failing = frozenset(row for row, each in enumerate(outcomes) if not each.verdict.passed)
    marked = [
        dataclasses.replace(each, failed=failing) if each.heading == "Criteria" else each
        for each in table.columns
    ]
    yield Paragraph(
        f"Each scenario is judged by its own criteria. The rest of this report is of {_own(subject)}."
    )
    notes = [*table.notes, *subject.method_notes("Scenarios")]
    yield table._replace(title="Scenarios compared", columns=marked, notes=notes)


def other_scenarios(subject: Subject, blocks: Sequence[Block]) -> str:
    """What the verdict must add, lest a pass be taken for all of them. `blocks` are those of `scenarios`."""
    if not (subject.order.project or subject.network).settings.scenarios:
        return ""
    failing = [
        table.columns[0].cells[row]
        for table in blocks
        if isinstance(table, Table)
        for row in sorted(frozenset[int]().union(*(each.failed for each in table.columns)))
    ]
    others = [
        f"“{name}”" for name in failing if name.casefold() != (subject.order.scenario or BASE).casefold()
    ]
    fails = (
        f" Of the other scenarios, {some_of(others, 'scenario')} {'fail' if others[1:] else 'fails'}."
        if others
        else ""
    )
    return f" This is the outcome for {_own(subject)} alone.{fails}"


def _own(subject: Subject) -> str:
    return f"the scenario “{subject.order.scenario}”" if subject.order.scenario else "the base network"


def fire_flow(subject: Subject) -> Iterator[Block]:
    asked = studies_of(subject.network).fire_flow
    try:
        found = _at_hand(subject, FireFlows, "fire_flow") or _study(subject, fire_flows, asked, "Fire flow")
    except (BadValue, NoSolution) as refusal:
        yield Paragraph(f"The fire flow was not found. {refusal}")
        return
    yield Paragraph(
        "The available flow is the extra that can be drawn at one junction, on top of every demand, before "
        "any junction falls below the pressure named. The weakest come first."
    )
    yield found.table()
    yield columns.facts("Fire flow settings", _instant_settings(subject, found, asked, "junction"))


def outages(subject: Subject) -> Iterator[Block]:
    asked = studies_of(subject.network).outages
    try:
        found = _at_hand(subject, Outages, "outages") or _study(subject, pipe_outages, asked, "Outages")
    except (BadValue, NoSolution) as refusal:
        yield Paragraph(f"The outages were not studied. {refusal}")
        return
    yield Paragraph(f"Each pipe is closed in turn, and the worst come first. {found.summary}")
    yield found.table()
    yield columns.facts("Outage settings", _instant_settings(subject, found, asked, "pipe"))


def _study(subject: Subject, study: Callable[..., M], asked: InstantStudy, stage: str) -> M:
    if (least := least_pressure_head(asked, subject.settings)) is None:
        raise BadValue("The criteria set no least pressure, and nor does the study.")
    time = min(subject.options.time, subject.settings.times.duration) if asked.time is None else asked.time
    return study(subject.network, least, asked.ids, time, lambda share: subject.watch(stage, share))


def _instant_settings(
    subject: Subject, found: FireFlows | Outages, asked: InstantStudy, noun: str
) -> Iterator[tuple[str, str]]:
    settings = subject.settings
    least = settings.quantity(units.GAUGE_HEAD).exact_with_unit(found.min_pressure_head, settings.units)
    is_own = (
        asked.min_pressure_head is not None or found.min_pressure_head != settings.criteria.min_pressure_head
    )
    yield "Least pressure", least if is_own else f"{least}, as in the criteria"
    if subject.is_a_run:
        yield "Time", units.clock_text(found.time)
    yield "Studied", scope_words(asked.ids, noun)
    yield _METHOD


def sizing(subject: Subject) -> Iterator[Block]:
    asked = studies_of(subject.network).sizing
    try:
        proposal = _at_hand(subject, Proposal, "sizing") or size_pipes(
            subject.network,
            sizes_for(asked, subject.settings),
            asked.ids,
            asked.effort,
            asked.seed,
            lambda progress: subject.watch("Sizing pipes", progress.share),
        )
    except (BadValue, NoSolution) as refusal:
        yield Paragraph(f"The pipes were not sized. {refusal}")
        return
    yield Paragraph("This is a proposal. The rest of the report is of the sizes that the network has now.")
    yield Paragraph(proposal.summary, "body" if proposal.feasible else "alarm")
    yield from map(Paragraph, proposal.cautions)
    settings = [
        ("Catalogue", range_name(asked, subject.settings) or ""),
        ("Sized", scope_words(asked.ids, "round pipe" if asked.ids is None else "pipe")),
        ("Search", f"effort {asked.effort:g}, seed {asked.seed}"),
        _METHOD,
    ]
    yield from proposal.tables()
    yield columns.facts("Sizing settings", settings)


def _at_hand(subject: Subject, kind: type[S], key: str) -> S | None:
    """One that was made of the network as it now is, with the settings that are saved under `key`."""
    for found in subject.order.studies:
        if isinstance(found, kind) and same_hydraulics(found.network, subject.network):
            then, now = (getattr(each.settings.studies, key) for each in (found.network, subject.network))
            if then == now:
                return dataclasses.replace(found, network=subject.network)  # in today's units
    return None
