"""The ground and the grade lines along each saved path."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.profile import Profile, profile_of
from pipedesk.model import units
from pipedesk.model.table import Table
from pipedesk.report import columns
from pipedesk.report.charts import Chart, Series, axis_title
from pipedesk.report.content import Block
from pipedesk.report.style import AMBER, BLUE, BROWN, GREY
from pipedesk.report.subject import Subject
from pipedesk.report.ticks import least_span


def blocks(subject: Subject) -> Iterator[Block]:
    for path in subject.settings.profiles:
        if profile := profile_of(subject.result, path, subject.row):
            title = f"{profile.nodes[0]} to {profile.nodes[-1]}{subject.when}"
            yield from _chart(subject, profile).pictures(f"Profile from {title}", 280)
            yield _table(subject, profile, f"Levels from {title}")


def _chart(subject: Subject, profile: Profile) -> Chart:
    system = subject.settings.shown_units
    across, size = units.LENGTH.size(system) if profile.to_scale else 1.0, units.HEAD.size(system)
    along, along_grade = profile.chainage / across, profile.grade_chainage / across
    series = [
        Series("Hydraulic grade", along_grade, profile.grade / size, BLUE),
        Series("Total head", along, profile.energy / size, AMBER, "dashes"),
        Series("Elevation", along, profile.ground / size, BROWN),
    ]
    if subject.is_a_run:
        nodes = subject.numbers([subject.network.nodes[key] for key in profile.nodes])
        heads = subject.result.extremes.least[variables.HEAD].values[nodes]
        series.append(Series("Least head of the run", along, heads / size, GREY, "dashes"))
    titles = axis_title("Distance", units.LENGTH, system), axis_title("Level", units.HEAD, system)
    stations = list(zip(along.tolist(), profile.nodes, strict=True))
    chart = Chart(*titles, series, stations=stations, least_y_span=least_span(units.HEAD, system))
    return (
        chart if profile.to_scale else replace(chart, x_title="Links passed (not to scale)", x_kind="count")
    )


def _table(subject: Subject, profile: Profile, title: str) -> Table:
    nodes, settings = [subject.network.nodes[key] for key in profile.nodes], subject.settings
    heads = subject.values(variables.PRESSURE_HEAD, nodes)[subject.row]
    failed = np.flatnonzero(subject.breaches(variables.PRESSURE_HEAD)[subject.row, subject.numbers(nodes)])
    pressures = columns.results("Pressure", heads, units.GAUGE_HEAD, settings)
    found = [
        columns.words("Node", profile.nodes),
        columns.words("Reached by", ["", *profile.links]),
        *(
            [columns.results("Distance", profile.chainage, units.LENGTH, settings)]
            if profile.to_scale
            else []
        ),
        columns.results("Elevation", profile.ground, units.HEAD, settings),
        columns.results("Head", profile.energy, units.HEAD, settings),
        replace(pressures, failed=frozenset(failed.tolist())),
    ]
    return Table(title, found)
