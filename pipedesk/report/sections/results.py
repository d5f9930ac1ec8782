"""The results of every node and link, with those that fail the criteria marked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pipedesk.design.criteria.verdict import PRESSURE_CLASS
from pipedesk.hydraulics.results.lacking import lacked_by_every_pipe
from pipedesk.hydraulics.results.result import STATUSES
from pipedesk.hydraulics.results.variables import (
    OF_MACHINES,
    PRESSURE_DROP,
    Offered,
    ResultVariable,
    offered_in,
)
from pipedesk.model.elements import Component, Element, Pipe
from pipedesk.model.english import capitalised, some_of
from pipedesk.model.table import Column, Table
from pipedesk.report import columns
from pipedesk.report.content import Block, Paragraph
from pipedesk.report.sections import components
from pipedesk.report.sections.inputs import ends, names
from pipedesk.report.subject import Subject

_MOST_ROWS = 250_000


def at_one_time(subject: Subject) -> Iterator[Block]:
    if subject.result.has_errors:
        yield Paragraph("There is no solution. These are the figures of the parts that were solved.", "alarm")
    elif _fails_at_other_times(subject):
        text = f"These are the figures{subject.when}. The worst failures of the criteria are at other times."
        yield Paragraph(text, "alarm")
    yield from _tables(subject, [subject.row], subject.when)
    if subject.all_of(Component):
        yield components.duties(subject)


def _fails_at_other_times(subject: Subject) -> bool:
    times = {each.time for each in subject.verdict.failures} - {None}
    return bool(times) and subject.time not in times


def at_every_time(subject: Subject) -> Iterator[Block]:
    times, network = subject.result.times, subject.network
    count = len(times) * (len(network.nodes) + len(network.links))
    if count > _MOST_ROWS:
        yield Paragraph(
            f"These tables would have {count:,} rows, and a report takes at most {_MOST_ROWS:,}. "
            "Use a longer report step, or “pipedesk solve --json”."
        )
    elif len(times) > 1:
        yield from _tables(subject, range(len(times)), " at every time")


def _tables(subject: Subject, rows: Sequence[int], when: str) -> Iterator[Table]:
    nodes, links = list(subject.network.nodes.values()), list(subject.network.links.values())

    def table(title: str, labels: list[Column], found: list[Column], notes: list[str]) -> Table:
        """`labels` hold one time's rows, and `found` every time's."""
        seconds = [subject.result.times[row] for row in rows for _ in labels[0].cells]
        labels = [replace(each, words=[*each.cells] * len(rows)) for each in labels]
        times = [columns.times("Time", seconds)] if len(rows) > 1 else []
        return Table(title + when, times + labels + found, notes)

    found = _columns(subject, offered_in(Offered.TABLES, of_nodes=True), nodes, rows)
    note = "Demand is what leaves the network, so a source’s is negative."
    yield table("Node results", [names("Node", nodes), _kinds(nodes)], found, [note])

    shown = offered_in(Offered.TABLES, of_nodes=False)
    if len(rows) == 1:  # pumps and components have tables of their own for the one time
        shown = tuple(each for each in shown if each not in (*OF_MACHINES, PRESSURE_DROP))
    lacking = lacked_by_every_pipe(subject.network)
    shown = tuple(x for x in shown if x not in lacking or np.isfinite(subject.values(x, links)).any())
    found = _columns(subject, shown, links, rows)
    statuses = [STATUSES[code] for code in subject.result.status[list(rows)].ravel()]
    if set(statuses) != {"open"}:
        found.append(columns.words("Status", statuses))
    labels = ends("Link", links)
    if len(subject.all_of(Pipe)) < len(links):
        labels.insert(1, _kinds(links))
    notes = ["Head loss is the head at From less the head at To. A negative flow runs from To to From."]
    if weak := [each.element for each in subject.verdict.failures if each.criterion is PRESSURE_CLASS]:
        notes.append(f"The pressure class is exceeded in {some_of(weak, 'pipe')}.")
    yield table("Link results", labels, found, notes)


def _kinds(elements: Sequence[Element]) -> Column:
    return columns.words("Type", (capitalised(each.noun) for each in elements))


def _columns(
    subject: Subject, variables: Sequence[ResultVariable], elements: Sequence[Element], rows: Sequence[int]
) -> list[Column]:
    found = {each: _column(subject, each, elements, rows) for each in variables}
    return [column for each, column in found.items() if each.basic or columns.if_used(column)]


def _column(
    subject: Subject, variable: ResultVariable, elements: Sequence[Element], rows: Sequence[int]
) -> Column:
    values = subject.values(variable, elements)[list(rows)].ravel()
    failed = np.flatnonzero(subject.breaches(variable)[list(rows)]).tolist()
    column = columns.results(variable.label, values, variable.quantity, subject.settings)
    return replace(column, failed=frozenset(failed))
