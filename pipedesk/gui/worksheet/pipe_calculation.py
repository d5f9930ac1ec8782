"""The selected pipe's calculation, and its point on the Moody chart."""

import math

import numpy as np

from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import AMBER, Plot, power_of_ten
from pipedesk.gui.widgets.table_view import TableView
from pipedesk.hydraulics.hand_methods.pipe_calculation import PipeCalculation
from pipedesk.hydraulics.results.variables import FLOW
from pipedesk.model.elements import Pipe
from pipedesk.model.friction_factor import LAMINAR_LIMIT, ROUND_LAMINAR, TURBULENT_LIMIT, colebrook_white

_ROUGHNESSES = (0, 1e-5, 1e-4, 1e-3, 0.01, 0.05)
_FEW_ROUGHNESSES = (0, 1e-3, 0.05)  # whose names stay apart on a low chart
_FACTOR_TICKS = (0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 10, 100)


class PipePanel(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document, self._live, theme = context.document, context.live, context.theme
        self.view, self.chart = TableView(theme, "Pipe calculation"), Plot(theme, "Moody chart")
        row(Stretched(self.view, 2), Stretched(self.chart), on=self, margins=(0, 4, 0, 0))
        self.follow(self._live.updated, self._document.selection_changed, theme.changed)

    def refresh(self) -> None:
        result, keys = self._live.result, self._document.selection.links
        # The pipe as it was solved, so that the sizes and the flow belong together.
        pipe = result.network.links.get(next(iter(keys))) if result and len(keys) == 1 else None
        self.view.setEnabled(not self._live.stale)
        working = None
        if not (result and isinstance(pipe, Pipe)):
            self.view.show_tables([], ["Select one pipe to see its calculation."])
        elif math.isnan(flow := self._live.value(FLOW, pipe.id)):
            self.view.show_tables([], [f"Pipe {pipe.id} has no result."])
        else:
            working = PipeCalculation(result.network, pipe, flow)
            self.view.show_tables([working.table()])
        has_no_factor = isinstance(pipe, Pipe) and pipe.loss_form == "resistance"
        self.chart.setVisible(not has_no_factor)
        self._draw_chart(working if working and working.factor > 0 and not has_no_factor else None)

    def _draw_chart(self, working: PipeCalculation | None) -> None:
        chart, colours = self.chart, self.chart.theme.colours
        point = np.log10([working.reynolds, working.factor]) if working else np.array([5, -1.7])
        left, right = min(2.7, point[0] - 0.3), max(8, point[0] + 0.3)
        chart.start(*(("Re", "f") if chart.is_short else ("Reynolds number", "friction factor f")))
        laminar, turbulent = np.array([10**left, LAMINAR_LIMIT]), np.geomspace(TURBULENT_LIMIT, 10**right, 50)
        chart.line(np.log10(laminar), np.log10(ROUND_LAMINAR / laminar), colours.disabled, 1)
        for relative in _FEW_ROUGHNESSES if chart.is_short else _ROUGHNESSES:
            factors = np.log10(colebrook_white(turbulent, np.full_like(turbulent, relative))[0])
            chart.line(np.log10(turbulent), factors, colours.disabled, 1)
            name = f"{relative:.5f}".rstrip("0") if relative else "smooth"
            chart.note(name, right, factors[-1], colours.muted, anchor=(0, 0.5)).setScale(0.8)
        key = [(colours.disabled, "k/D")]
        if working:
            transition = np.linspace(LAMINAR_LIMIT, TURBULENT_LIMIT, 9)
            reynolds = np.union1d(np.geomspace(10**left, 10**right, 60), transition)
            if (curve := working.moody_curve(reynolds)) is not None:
                chart.line(np.log10(reynolds), np.log10(curve), colours.accent)
            chart.points(point[:1], point[1:], AMBER, 11)
            key.insert(0, (AMBER, f"Pipe {working.pipe.id}"))
        chart.show_key(key)
        bottom, top = min(-2.3, point[1] - 0.1), max(-0.9, point[1] + 0.2)
        chart.view.setRange(xRange=(left, right + 1.7), yRange=(bottom, top), padding=0)
        powers = range(math.ceil(left), math.floor(right) + 1)
        chart.ticks("bottom", [(power, power_of_ten(power)) for power in powers])
        chart.ticks("left", [(math.log10(each), f"{each:g}") for each in _FACTOR_TICKS])
