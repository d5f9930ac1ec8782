"""The working of a hand method, iteration by iteration."""

from collections.abc import Iterator

from pipedesk.hydraulics.methods import METHOD_NAMES
from pipedesk.hydraulics.solver import Request, Solver
from pipedesk.model import fields
from pipedesk.model.elements.base import Link
from pipedesk.model.english import counted
from pipedesk.model.errors import BadValue
from pipedesk.model.table import Table
from pipedesk.report import columns
from pipedesk.report.content import Block, Heading, Paragraph
from pipedesk.report.sections.inputs import ends
from pipedesk.report.subject import Subject

_MOST_LINKS = 500
_FIRST_ITERATIONS = 10
_MOST_TABLES = 150  # after which only the last iteration is added


def blocks(subject: Subject) -> Iterator[Block]:
    method, network = subject.options.method, subject.network
    if len(network.links) > _MOST_LINKS:
        yield Paragraph(f"There is no worksheet for a network of more than {_MOST_LINKS} links.")
        return
    request = Request(method, 0, steps=True)
    try:
        result = Solver().solve(network, request, lambda _: subject.watch("Working", 0))
    except BadValue as refusal:
        yield Paragraph(f"There is no worksheet. {refusal}")
        return
    if not (steps := result.steps):
        return
    outcome = "converges in" if result.converged else "has not converged after"
    of_what = "the start of the run" if subject.is_a_run else "the network"
    yield Paragraph(
        f"This is {of_what} worked by the method “{METHOD_NAMES[method]}”, which {outcome} "
        f"{counted(len(steps), 'iteration')}."
    )
    if method != subject.result.method:
        yield Paragraph(f"The report’s other results are by the method “{subject.method_name}”.")
    if method != "nodal":  # which starts from heads
        yield _starting_flows(subject)
    shown = tables = 0
    for number, step in enumerate(steps, 1):
        if number < len(steps) and (number > _FIRST_ITERATIONS or tables > _MOST_TABLES):
            continue
        if skipped := number - shown - 1:
            yield Paragraph(f"Left out here: {counted(skipped, 'more iteration')} of the same form.")
        yield Heading(f"Iteration {number}")
        yield from map(Paragraph, step.notes)
        worked = [table for page in step.pages() for table in page.tables]
        yield from (table._replace(title=f"Iteration {number}. {table.title}") for table in worked)
        shown, tables = number, tables + len(worked)


def _starting_flows(subject: Subject) -> Table:
    typed = [link for link in subject.network.links.values() if link.initial_flow is not None]
    along = [_along_its_flow(link) for link in typed]
    found = [*ends("Link", along), columns.of_field(fields.INITIAL_FLOW, along, subject.settings)]
    return Table("Starting flows", found, ["As they were typed, each along its arrow."])


def _along_its_flow(link: Link) -> Link:
    if (flow := link.initial_flow or 0.0) >= 0:
        return link
    return link.edited(from_node=link.to_node, to_node=link.from_node, initial_flow=-flow)
