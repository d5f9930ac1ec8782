"""The times of a run and the price of energy, beside the demand that results."""

import numpy as np

from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import Plot
from pipedesk.gui.widgets.setting_rows import SettingRows
from pipedesk.model import units
from pipedesk.model.checks.references import PRICE_PATTERN
from pipedesk.model.english import counted
from pipedesk.model.settings import project_fields
from pipedesk.report.ticks import least_span


class TimesPage(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._live = context.live
        self.form, self.plot = Form(context.document), Plot(context.theme, "Demand through the run")
        rows = SettingRows(self.form)
        for field in project_fields.TIME_FIELDS:
            rows.number(field)
        self.form.note(lambda: "Type times as 6:30, 90 min, 7 d or 3 pm.")
        self.form.section("Energy")
        for field in project_fields.ENERGY_FIELDS:
            rows.number(field)
        rows.reference(PRICE_PATTERN)
        self.form.setFixedWidth(330)
        row(self.form, Stretched(self.plot), on=self)
        self.follow(context.document.changed, context.live.updated, context.theme.changed)

    def refresh(self) -> None:
        self.form.refresh()
        result, plot = self._live.result, self.plot
        if result is None or not result.times[-1]:
            plot.start()
            plot.show_key([("", self._live.refusal or "Give the run a duration to see it through time.")])
            return
        system, hours = result.network.settings.shown_units, np.divide(result.times, 3600)
        total = result.junction_demand / units.FLOW.size(system)
        plot.start("hours", units.FLOW.unit(system), least_span(units.FLOW, system))
        plot.line(hours[result.ready], total[result.ready], plot.theme.colours.accent)
        if len(hours) <= 200:
            plot.points(hours[result.ready], total[result.ready], plot.theme.colours.accent, 6)
        plot.span_hours(hours[-1])
        plot.show_key([(plot.theme.colours.accent, f"Demand met, at {counted(len(hours), 'reported time')}")])
