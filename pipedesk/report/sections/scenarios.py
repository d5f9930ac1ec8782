"""The scenarios compared, and what they add to the verdict."""

from collections.abc import Iterator, Sequence

from pipedesk.design.scenarios.comparison import compare, comparison_table
from pipedesk.model.english import some_of
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.scenarios import BASE
from pipedesk.model.table import Table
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
    yield Paragraph(
        f"Each scenario is judged by its own criteria. The rest of this report is of {_own(subject)}."
    )
    notes = [*table.notes, *subject.method_notes("Scenarios")]
    yield table._replace(title="Scenarios compared", notes=notes)


def other_scenarios(subject: Subject, blocks: Sequence[Block]) -> str:
    """What the verdict adds, so that one pass is not read as a pass of all. `blocks` are this section’s."""
    if not (subject.order.project or subject.network).settings.scenarios:
        return ""
    failing = [
        table.columns[0].cells[row]
        for table in blocks
        if isinstance(table, Table)
        for row in sorted(frozenset[int]().union(*(each.failed for each in table.columns)))
    ]
    own = (subject.order.scenario or BASE).casefold()
    others = [f"“{name}”" for name in failing if name.casefold() != own]
    alone = f" This is the outcome for {_own(subject)} alone."
    verb = "fail" if len(others) > 1 else "fails"
    return f"{alone} Of the other scenarios, {some_of(others, 'scenario')} {verb}." if others else alone


def _own(subject: Subject) -> str:
    return f"the scenario “{subject.order.scenario}”" if subject.order.scenario else "the base network"
