"""A pump's curves over the system curve, with its duty at several speeds."""

import re
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PySide6.QtWidgets import QGridLayout, QPushButton

from pipedesk.gui.analyses.pump_curve_dialog import FitDialog
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Checkpoint, Task
from pipedesk.gui.widgets.basic import Choice, label, with_role
from pipedesk.gui.widgets.entry import Entry
from pipedesk.gui.widgets.layouts import GAP, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import SERIES_COLOURS, Plot
from pipedesk.gui.widgets.table_view import TableView
from pipedesk.model import units
from pipedesk.model.elements import Pump
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.project import Settings
from pipedesk.model.table import Column, Table
from pipedesk.report.ticks import least_span

if TYPE_CHECKING:
    from pipedesk.design.pumps.system_curve import PumpStudy

_MOST_SPEEDS = 5
_USUAL_SPEEDS = 0.9, 1.1


class _Measure(NamedTuple):
    key: str  # in a duty
    label: str
    quantity: units.Quantity
    pump_row: int | None  # in the pump's curve
    system_row: int | None


_MEASURES = (
    _Measure("head", "Head", units.PUMP_HEAD, 1, 1),
    _Measure("efficiency", "Efficiency", units.SHARE, 2, None),
    _Measure("shaft_power", "Shaft power", units.POWER, 3, None),
    _Measure("npsh_available", "NPSH available", units.HEAD, None, 2),
)
_SHORT = {"efficiency": "η", "shaft_power": "Shaft", "npsh_available": "NPSHa"}


class _Job(NamedTuple):
    network: Network
    pump: str
    time: int
    speeds: tuple[float, ...]


def _study(job: _Job, checkpoint: Checkpoint) -> "tuple[_Job, PumpStudy]":
    from pipedesk.design.pumps.system_curve import study_pump

    return job, study_pump(*job, lambda _: checkpoint())


class PumpPanel(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        document, live, theme = context.document, context.live, context.theme
        self._document, self._live, self._theme = document, live, theme
        self._pump, self._measure = "", _MEASURES[0]
        self._speeds: tuple[float, ...] = _USUAL_SPEEDS
        self._asked: _Job | None = None
        self.study: PumpStudy | None = None
        self.plot, self.view = Plot(theme, "Pump and system curves"), TableView(theme, "Duty points")
        self.pumps = with_role(Choice({}, "Pump"), "flat")
        self.measures = with_role(Choice({each: each.label for each in _MEASURES}, "Plot"), "flat")
        self.speeds, self.fit = Entry("Other speeds", self._set_speeds), QPushButton("Fit Curve…")
        self.pumps.chosen.connect(self._choose_pump)
        self.measures.chosen.connect(self._choose_measure)
        self.fit.clicked.connect(self.fit_curve)
        self._lay_out()
        self._task = Task("pump", self, trailing=True)
        self._task.finished.connect(self._show)
        self._task.failed.connect(self._refuse)
        document.replaced.connect(self._forget)
        document.selection_changed.connect(self._follow_selection)
        self.follow(document.changed, document.selection_changed, live.updated, theme.changed)

    @property
    def is_current(self) -> bool:
        return not self._task.is_running

    def refresh(self) -> None:
        network, ids = self._document.network, self._pump_ids()
        self.pumps.set_names({key: key for key in ids})
        self.pumps.show_value(self._pump)
        self.measures.show_value(self._measure)
        self.speeds.show_text("  ".join(units.SHARE.exact(each, units.SI) for each in self._speeds))
        time = min(self._live.time, int(network.settings.times.duration))
        job, asked = _Job(network, self._pump, time, self._speeds), self._asked
        if ids and not (asked and asked.network is network and asked[1:] == job[1:]):
            self._asked = job
            self._task.start(partial(_study, job))
        self._draw()

    def fit_curve(self) -> None:
        if self._pump_ids():
            dialog = FitDialog(self._document, self._pump, self._theme, self.window())
            dialog.exec()
            dialog.deleteLater()

    def _pump_ids(self) -> list[str]:
        """Also falls back on the first, if the one on show has gone."""
        ids = [key for key, link in self._document.network.links.items() if isinstance(link, Pump)]
        self._pump = self._pump if self._pump in ids else next(iter(ids), "")
        return ids

    def _lay_out(self) -> None:
        left = row(self.pumps, self.measures, GAP, margins=(10, 0, 0, 0))
        right = row(
            label("Other speeds, %", "muted"), self.speeds, self.fit, margins=(10, 0, 0, 0), spacing=8
        )
        self.pumps.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.pumps.setMaximumWidth(160)
        self.view.setFixedWidth(370)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 4, 8, 0)
        grid.setSpacing(0)
        grid.addLayout(left, 0, 0)
        grid.addLayout(right, 0, 1)
        grid.addWidget(self.speeds.reason, 1, 1)
        grid.addWidget(self.plot, 1, 0, 2, 1)
        grid.addWidget(self.view, 2, 1)
        grid.setColumnStretch(0, 1)
        grid.setRowStretch(2, 1)

    def _forget(self) -> None:
        self._task.cancel()
        self._pump, self._measure, self._speeds = "", _MEASURES[0], _USUAL_SPEEDS
        self._asked = self.study = None
        self.view.show_tables([])

    def _follow_selection(self) -> None:
        links = self._document.network.links
        if pumps := [key for key in self._document.selection.links if isinstance(links.get(key), Pump)]:
            self._pump = self._pump if self._pump in pumps else min(pumps)

    def _choose_pump(self, key: str) -> None:
        self._pump = key
        self.refresh()

    def _choose_measure(self, measure: _Measure) -> None:
        self._measure = measure
        self._draw()

    def _set_speeds(self, text: str) -> None:
        speeds = {parse_value(each, units.SHARE, units.SI) for each in re.findall(r"[^\s,;%]+", text)}
        if len(speeds) > _MOST_SPEEDS or not all(0.1 <= each <= 3 for each in speeds):
            raise BadValue(f"Type up to {_MOST_SPEEDS} speeds, from 10 to 300 %.")
        self._speeds = tuple(sorted(speeds))
        self.refresh()

    def _show(self, outcome: "tuple[_Job, PumpStudy]") -> None:
        job, self.study = outcome
        self.view.show_tables([_table(self.study, job)])
        self._draw()

    def _refuse(self, reason: str) -> None:
        self.study = None
        self.view.show_tables([], [reason])
        self._draw()

    def _draw(self) -> None:
        self.view.setEnabled(self.is_current)
        self.plot.view.getPlotItem().setOpacity(1 if self.is_current else 0.55)
        if self.study is None:
            self.plot.start()
        else:
            _plot(self.plot, self.study, self._measure, self._document.network.settings)


def _plot(plot: Plot, study: "PumpStudy", measure: _Measure, settings: Settings) -> None:
    system, ink = settings.shown_units, plot.theme.colours.text
    across, up = units.FLOW.size(system), measure.quantity.size(system)
    plot.start(
        f"flow, {units.FLOW.unit(system)}",
        measure.quantity.unit(system),
        least_span(measure.quantity, system),
    )
    key = []
    if measure.system_row is not None:
        plot.line(study.system_curve[0] / across, study.system_curve[measure.system_row] / up, ink)
        key.append((ink, "System"))
    for duty, colour in zip((study.duty, *study.variants), SERIES_COLOURS, strict=False):
        is_present = duty is study.duty
        if measure.pump_row is not None:
            width = 2.5 if is_present else 1
            plot.line(duty.curve[0] / across, duty.curve[measure.pump_row] / up, colour, width)
        if np.isfinite(value := getattr(duty, measure.key)):
            plot.points([duty.flow / across], [value / up], colour, 12 if is_present else 8)
        key.append((colour, units.SHARE.exact_with_unit(duty.speed, system)))
    if measure.key == "head" and study.data_sheet.size:
        muted = plot.theme.colours.muted
        plot.points(study.data_sheet[0] / across, study.data_sheet[1] / up, muted, 9, "s")
        key.append((muted, "Data sheet"))
    plot.show_key(key)


def _table(study: "PumpStudy", job: _Job) -> Table:
    settings, duties = job.network.settings, [study.duty, *study.variants]
    system, speeds = settings.shown_units, [each.speed for each in duties]
    columns = [
        Column.of("Speed", speeds, units.SHARE, system, lambda x: units.SHARE.exact(x, system)),
        Column.of("Flow", [each.flow for each in duties], units.FLOW, system),
    ] + [
        Column.of(_SHORT.get(key, name), [getattr(each, key) for each in duties], quantity, system)
        for key, name, quantity, *_ in _MEASURES
    ]
    when = f" at {units.clock_text(job.time)}" if settings.times.duration else ""
    notes = [f"The pump is off{when}: these are its figures if it ran."] if study.is_off else []
    if np.isfinite(study.system_curve[1]).sum() <= len(duties):
        notes.append("The demands fix the flow, so there is no system curve.")
    if study.duty.npsh_available <= 0:
        notes.append("There is no NPSH available: the liquid would boil at the inlet.")
    air = units.ABSOLUTE_PRESSURE.with_unit(study.air_pressure, system)
    notes.append(f"NPSH is for a pump at the level of {study.datum.name}, with the air at {air}.")
    return Table(f"Duty{when}" if when else "", columns, notes)
