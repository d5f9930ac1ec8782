"""Plots over time, and each element's extremes."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pipedesk.hydraulics import result as figures
from pipedesk.hydraulics.result import Figure
from pipedesk.model import units
from pipedesk.model.arrays import Floats
from pipedesk.model.elements import Element, Junction, Pump, Reservoir, Tank
from pipedesk.report import columns
from pipedesk.report.charts import Chart, Series, axis_title
from pipedesk.report.content import Block, Column, Picture, Table
from pipedesk.report.sections.inputs import names
from pipedesk.report.style import SERIES_COLOURS
from pipedesk.report.subject import Subject

_HEIGHT = 205.0  # four to a page


def blocks(subject: Subject) -> Iterator[Block]:
    subject = subject.thorough
    if len(subject.result.times) < 2:
        return
    yield from _overview(subject)
    yield from _each(subject, "Tank levels", "Level", figures.PRESSURE_HEAD, subject.all_of(Tank))
    yield from _each(subject, "Pump flows", "Flow", figures.FLOW, subject.all_of(Pump))
    yield _node_extremes(subject)
    yield _link_extremes(subject)


def _plot(
    subject: Subject, title: str, name: str, quantity: units.Quantity, lines: Mapping[str, Floats]
) -> list[Picture]:
    hours, system = np.divide(subject.result.times, 3600), subject.settings.units
    quantity = subject.settings.quantity(quantity)
    series = [
        Series(key, hours, values / quantity.size(system), colour)
        for (key, values), colour in zip(lines.items(), SERIES_COLOURS, strict=False)
    ]
    chart = Chart("Time from the start (h)", axis_title(name, quantity, system), series, "hours", "from zero")
    return chart.pictures(title, _HEIGHT)


def _overview(subject: Subject) -> Iterator[Picture]:
    groups: dict[str, tuple[Sequence[Element], int]] = {
        "Drawn at junctions": (subject.all_of(Junction), 1),
        "From reservoirs": (subject.all_of(Reservoir), -1),
        "Into tanks": (subject.all_of(Tank), 1),
    }
    totals = {
        name: sign * subject.values(figures.DEMAND, nodes).sum(axis=1)
        for name, (nodes, sign) in groups.items()
        if nodes
    }
    yield from _plot(subject, "Supply and demand", "Flow", units.FLOW, totals)
    if junctions := subject.all_of(Junction):
        heads = subject.values(figures.PRESSURE_HEAD, junctions)
        envelope = {"Greatest": np.fmax.reduce(heads, axis=1), "Least": np.fmin.reduce(heads, axis=1)}
        yield from _plot(subject, "Pressure at any junction", "Pressure", units.GAUGE_HEAD, envelope)


def _each(
    subject: Subject, title: str, name: str, figure: Figure, elements: Sequence[Element]
) -> Iterator[Picture]:
    most = len(SERIES_COLOURS)
    for first in range(0, len(elements), most):
        some = elements[first : first + most]
        part = f" ({first + 1} to {first + len(some)} of {len(elements)})" * (len(elements) > most)
        lines = dict(zip((each.id for each in some), subject.values(figure, some).T, strict=True))
        yield from _plot(subject, title + part, name, figure.quantity, lines)


def _extreme(
    subject: Subject,
    figure: Figure,
    elements: Sequence[Element],
    least: bool,
    quantity: units.Quantity | None = None,
) -> tuple[Column, Column]:
    """The values, and their times."""
    values = subject.values(figure, elements)
    # Rounded, so that a value which holds steady is put at its first time, and not wherever noise peaks.
    rows = np.nan_to_num((values if least else -values).round(7), nan=np.inf).argmin(axis=0)
    found = values[rows, np.arange(len(elements))]
    name = "pressure" if quantity is units.GAUGE_HEAD else figure.label.lower()
    heading = f"{'Least' if least else 'Greatest'} {name}"
    column = columns.results(heading, found, quantity or figure.quantity, subject.settings)
    failed = frozenset(np.flatnonzero(subject.breaches(figure, least).any(axis=0)).tolist())
    seconds = np.where(np.isnan(found), np.nan, np.take(subject.result.times, rows))
    return column._replace(failed=failed), columns.times("At", seconds.tolist())


def _node_extremes(subject: Subject) -> Table:
    nodes = list(subject.network.nodes.values())
    found = [
        *_extreme(subject, figures.PRESSURE_HEAD, nodes, True, units.GAUGE_HEAD),
        *_extreme(subject, figures.PRESSURE_HEAD, nodes, False, units.GAUGE_HEAD),
        *(
            _extreme(subject, figure, nodes, least)[0]
            for figure in (figures.HEAD, figures.DEMAND)
            for least in (True, False)
        ),
    ]
    return Table("Node extremes", [names("Node", nodes), *found])


def _link_extremes(subject: Subject) -> Table:
    links = list(subject.network.links.values())
    found = [
        *(_extreme(subject, figures.FLOW, links, least)[0] for least in (True, False)),
        _extreme(subject, figures.VELOCITY, links, True)[0],
        *_extreme(subject, figures.VELOCITY, links, False),
        *_extreme(subject, figures.GRADIENT, links, False),
    ]
    return Table("Link extremes", [names("Link", links), *found], ["Flows keep their signs."])
