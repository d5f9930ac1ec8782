"""The scenarios compared, and what they add to the verdict."""

import dataclasses
from collections.abc import Iterator, Sequence

from pipedesk.design.scenarios.comparison import compare, comparison_table
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.scenarios import BASE
from pipedesk.model.table import Table
from pipedesk.model.words import some_of
from pipedesk.report.content import Block, Paragraph
from pipedesk.report.subject import Subject


def blocks(subject: Subject) -> Iterator[Block]:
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
    """What the verdict must add, lest a pass be taken for all of them. `blocks` are this section’s."""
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
