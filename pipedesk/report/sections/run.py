"""Plots over time, and each element's extremes. Both cover every instant that was solved."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.extremes import NO_TIME
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Element, Junction, Pump, Reservoir, Tank
from pipedesk.model.english import some_of
from pipedesk.model.table import Column, Table
from pipedesk.report import columns
from pipedesk.report.charts import Chart, Series, axis_title
from pipedesk.report.content import Block, Picture
from pipedesk.report.sections.inputs import names
from pipedesk.report.style import SERIES_COLOURS
from pipedesk.report.subject import Subject
from pipedesk.report.ticks import least_span

_HEIGHT = 205.0  # four to a page


def blocks(subject: Subject) -> Iterator[Block]:
    if len(subject.result.trace.times) < 2:
        return
    yield from _overview(subject)
    yield from _each(subject, "Tank levels", "Level", variables.PRESSURE_HEAD, subject.all_of(Tank))
    yield from _each(subject, "Pump flows", "Flow", variables.FLOW, subject.all_of(Pump))
    yield _node_extremes(subject)
    yield _link_extremes(subject)


def _plot(
    subject: Subject, title: str, name: str, quantity: units.Quantity, lines: Mapping[str, Floats]
) -> list[Picture]:
    hours, system = subject.result.trace.times / 3600, subject.settings.shown_units
    series = [
        Series(key, hours, values / quantity.size(system), colour)
        for (key, values), colour in zip(lines.items(), SERIES_COLOURS, strict=False)
    ]
    titles = "Time from the start (h)", axis_title(name, quantity, system)
    chart = Chart(*titles, series, "hours", "from zero", least_y_span=least_span(quantity, system))
    return chart.pictures(title, _HEIGHT)


def _overview(subject: Subject) -> Iterator[Picture]:
    trace, totals = subject.result.trace, dict[str, Floats]()
    if subject.all_of(Junction):
        totals["Drawn at junctions"] = trace.net_demand
    for name, kind, sign in ("From reservoirs", Reservoir, -1), ("Into tanks", Tank, 1):
        if nodes := subject.all_of(kind):
            totals[name] = sign * np.sum([trace.series(variables.DEMAND, node.id) for node in nodes], axis=0)
    yield from _plot(subject, "Supply and demand", "Flow", units.FLOW, totals)
    envelope = {"Greatest": trace.greatest_pressure_head, "Least": trace.least_pressure_head}
    yield from _plot(subject, "Pressure at any junction", "Pressure", units.GAUGE_HEAD, envelope)


def _each(
    subject: Subject, title: str, name: str, variable: ResultVariable, elements: Sequence[Element]
) -> Iterator[Picture]:
    most = len(SERIES_COLOURS)
    for first in range(0, len(elements), most):
        some = elements[first : first + most]
        part = f" ({first + 1} to {first + len(some)} of {len(elements)})" if len(elements) > most else ""
        lines = {each.id: subject.result.trace.series(variable, each.id) for each in some}
        yield from _plot(subject, title + part, name, variable.quantity, lines)


def _extreme(subject: Subject, variable: ResultVariable, least: bool) -> tuple[Column, Column]:
    """The values of all the nodes or links, and their times."""
    result, is_pressure = subject.result, variable is variables.PRESSURE_HEAD
    extreme = result.extremes.limiting(variable, least)
    heading = f"{'Least' if least else 'Greatest'} {'pressure' if is_pressure else variable.label.lower()}"
    quantity = units.GAUGE_HEAD if is_pressure else variable.quantity
    numbers = variable.ids_in(result.topology).number
    failed = frozenset(
        numbers[each.element]
        for each in subject.verdict.failures
        if each.criterion.variable is variable and each.criterion.is_least == least
    )
    column = replace(columns.results(heading, extreme.values, quantity, subject.settings), failed=failed)
    return column, columns.times("At", np.where(np.isnan(extreme.values), np.nan, extreme.times).tolist())


def _node_extremes(subject: Subject) -> Table:
    nodes = list(subject.network.nodes.values())
    found = [names("Node", nodes)]
    for least in True, False:
        found += _extreme(subject, variables.PRESSURE_HEAD, least)
    for variable in variables.HEAD, variables.DEMAND:
        found += [_extreme(subject, variable, least)[0] for least in (True, False)]
    notes = []
    times = subject.result.extremes.first_without_pressure
    if dry := [node.id for node, time in zip(nodes, times, strict=True) if time != NO_TIME]:
        notes.append(f"There is no pressure for some or all of the run at {some_of(dry, 'node')}.")
    return Table("Node extremes", found, notes)


def _link_extremes(subject: Subject) -> Table:
    links = list(subject.network.links.values())
    found = [
        *(_extreme(subject, variables.FLOW, least)[0] for least in (True, False)),
        _extreme(subject, variables.VELOCITY, True)[0],
        *_extreme(subject, variables.VELOCITY, False),
        *_extreme(subject, variables.GRADIENT, False),
    ]
    note = "Flows keep their signs. The least velocity is that while the link is open."
    return Table("Link extremes", [names("Link", links), *found], [note])
