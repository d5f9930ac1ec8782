"""Each pump's duty, its energy, and its curve with the points at which it works."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from pipedesk.design.pumps.system_curve import PumpStudy, pump_curve, sheet_points, study_pump
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.energy_table import energy_table
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Link, Pump, Turbine
from pipedesk.model.errors import NoSolution
from pipedesk.model.table import Column, Table
from pipedesk.report import columns
from pipedesk.report.charts import Chart, Series, axis_title
from pipedesk.report.content import Block, Paragraph
from pipedesk.report.sections.inputs import names
from pipedesk.report.style import AMBER, BLUE, INK, MUTED, TEAL
from pipedesk.report.subject import Subject

_MOST_STUDIED = 6  # pumps; each system curve takes some thirty solves


def blocks(subject: Subject) -> Iterator[Block]:
    pumps, result = subject.all_of(Pump), subject.result
    studies = [_study(subject, pump) if len(pumps) <= _MOST_STUDIED else None for pump in pumps]
    yield _duties(subject, pumps, studies)
    if any(studies):
        yield from map(Paragraph, subject.method_notes("System curves and NPSH"))
    if result.energy:
        yield energy_table(result.energy, subject.settings, subject.settings.times.duration)
    yield _turbines(subject)
    for pump, study in zip(pumps, studies, strict=True):
        height = 205 if study is None else 250
        yield from _chart(subject, pump, study).pictures(f"Curve and duty of pump {pump.id}", height)


def _study(subject: Subject, pump: Pump) -> PumpStudy | None:
    try:
        return study_pump(subject.network, pump.id, subject.time, (), partial(subject.watch, "Pump curves"))
    except NoSolution:
        return None


def _duties(subject: Subject, pumps: list[Pump], studies: list[PumpStudy | None]) -> Table:
    row, settings = subject.row, subject.settings
    flows = subject.values(variables.FLOW, pumps)[row]
    gains = np.where(flows > 0, -subject.values(variables.HEADLOSS, pumps)[row], np.nan)
    npsh = [
        study.duty.npsh_available if study and flow > 0 else np.nan
        for study, flow in zip(studies, flows, strict=True)
    ]
    statuses = ("running" if flow > 0 else "stopped" if flow == 0 else "" for flow in flows)
    found = [
        names("Pump", pumps),
        columns.words("Status", statuses),
        columns.results("Flow", flows, units.FLOW, settings),
        columns.results("Head", gains, units.PUMP_HEAD, settings),
        _column(subject, "Power to the fluid", variables.POWER, pumps),
        _column(subject, "Efficiency", variables.EFFICIENCY, pumps),
        _column(subject, "Shaft power", variables.SHAFT_POWER, pumps),
    ]
    suction = columns.if_used(columns.results("NPSH available", npsh, units.HEAD, settings))
    datums = [f"{pump.id} at {study.datum.name}" for pump, study in zip(pumps, studies, strict=True) if study]
    note = f"For NPSH, each pump is taken to stand at the level of a node: {'; '.join(datums)}."
    return Table(f"Pump duties{subject.when}", found + suction, [note] if suction else [])


def _column(subject: Subject, name: str, variable: variables.ResultVariable, links: Sequence[Link]) -> Column:
    values = subject.values(variable, links)[subject.row]
    quantity = variable.quantity_for(type(links[0])) if links else variable.quantity
    return columns.results(name, values, quantity, subject.settings)


def _turbines(subject: Subject) -> Table:
    turbines, shown = subject.all_of(Turbine), (variables.FLOW, variables.HEADLOSS, variables.POWER)
    found = [_column(subject, each.label, each, turbines) for each in shown]
    return Table(f"Turbine duties{subject.when}", [names("Turbine", turbines), *found])


def _chart(subject: Subject, pump: Pump, study: PumpStudy | None) -> Chart:
    system, result = subject.settings.shown_units, subject.result
    over_time = result.trace.series
    points = np.array([over_time(variables.FLOW, pump.id), -over_time(variables.HEADLOSS, pump.id)])
    points[:, ~(points[0] > 0)] = np.nan

    def series(name: str, pairs: Floats, colour: str, dots: bool = False) -> Series:
        flows, heads = pairs[0] / units.FLOW.size(system), pairs[1] / units.PUMP_HEAD.size(system)
        return Series(name, flows, heads, colour, "dots" if dots else "line")

    if study and study.duty.curve.size:
        speed, curve = study.duty.speed, study.duty.curve
        # Far above the pump's own curve, the system's would only squeeze the rest.
        needed = np.where(study.system_curve[1] <= 1.5 * curve[1].max(), study.system_curve, np.nan)
        lines = [series(f"System curve{subject.when}", needed, TEAL)]
    else:
        speed, lines = pump.speed or 1.0, []
        flow, head = np.nan_to_num(points[:, np.nan_to_num(points[0]).argmax()]).tolist()
        curve = pump_curve(subject.network, pump, speed, flow, head)
    lines.insert(0, series("Pump curve" + (f" at speed {speed:.3g}" if speed != 1 else ""), curve, BLUE))
    lines.append(series("Data sheet", sheet_points(pump, subject.settings), MUTED, dots=True))
    if subject.is_a_run:
        lines.append(series("Duties through the run", points, AMBER, dots=True))
    if (flow := result.value(variables.FLOW, pump.id, subject.row)) > 0:
        loss = result.value(variables.HEADLOSS, pump.id, subject.row)
        lines.append(series(f"Duty{subject.when}", np.array([[flow], [-loss]]), INK, dots=True))
    titles = axis_title("Flow", units.FLOW, system), axis_title("Head", units.PUMP_HEAD, system)
    return Chart(*titles, lines, y_kind="from zero")
