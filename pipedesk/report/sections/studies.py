"""Scenarios, fire flow and sizing. Their results are not saved, so they are worked out for the report."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from msgspec.structs import replace

from pipedesk.design.fire_flow import FireFlows, fire_flows
from pipedesk.design.moment import NoSolution
from pipedesk.design.scenarios import compare, comparison_table
from pipedesk.design.sizing.proposal import Proposal, size_pipes
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue
from pipedesk.model.scenarios import BASE
from pipedesk.model.words import some_of
from pipedesk.report import columns
from pipedesk.report.content import Block, Paragraph, Table
from pipedesk.report.subject import Subject

S = TypeVar("S", FireFlows, Proposal)


def scenarios(subject: Subject) -> Iterator[Block]:
    project = subject.order.project or subject.network
    if not project.settings.scenarios:
        return
    try:
        outcomes = compare(project, lambda progress: subject.watch("Solving scenarios", progress.share))
    except BadValue as refusal:
        yield Paragraph(f"The scenarios cannot be compared. {refusal}", "alarm")
        return
    table = columns.from_working(comparison_table(outcomes, subject.settings))
    failing = frozenset(row for row, each in enumerate(outcomes) if not each.verdict.passed)
    marked = [each._replace(failed=failing) if each.heading == "Criteria" else each for each in table.columns]
    yield Paragraph(
        f"Each scenario is judged by its own criteria. The rest of this report is of {_own(subject)}."
    )
    yield table._replace(title="Scenarios compared", columns=marked)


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
    least = subject.settings.criteria.min_pressure_head
    try:
        if (found := _at_hand(subject, FireFlows)) is None:
            if least is None:
                raise BadValue("The criteria set no least pressure.")
            found = fire_flows(
                subject.network, least, None, subject.time, lambda share: subject.watch("Fire flow", share)
            )
    except (BadValue, NoSolution) as refusal:
        yield Paragraph(f"The fire flow was not found. {refusal}")
        return
    yield Paragraph(
        "The available flow is the extra that can be drawn at one junction, on top of every demand, before "
        "any junction falls below the pressure named. The weakest come first."
    )
    yield columns.from_working(found.table())


def sizing(subject: Subject) -> Iterator[Block]:
    try:
        proposal = _at_hand(subject, Proposal) or size_pipes(
            subject.network,
            subject.settings.catalogue,
            watcher=lambda progress: subject.watch("Sizing pipes", progress.share),
        )
    except (BadValue, NoSolution) as refusal:
        yield Paragraph(f"The pipes were not sized. {refusal}")
        return
    yield Paragraph("This is a proposal. The rest of the report is of the sizes that the network has now.")
    yield Paragraph(proposal.summary, "body" if proposal.feasible else "alarm")
    yield from map(Paragraph, proposal.cautions)
    yield from map(columns.from_working, proposal.tables())


def _at_hand(subject: Subject, kind: type[S]) -> S | None:
    """One that was made of the network as it now is."""
    made = (each for each in subject.order.studies if isinstance(each, kind))
    return next((each for each in made if _same_but_for_the_report(each.network, subject.network)), None)


def _same_but_for_the_report(one: Network, other: Network) -> bool:
    return Network(one.nodes, one.links, replace(one.settings, report=other.settings.report)) == other
