"""Solves the first instant by every method, and plots how each closes in on the answer."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Checkpoint, Task
from pipedesk.gui.widgets.basic import accessible
from pipedesk.gui.widgets.error_axes import ErrorAxes
from pipedesk.gui.widgets.layouts import GAP, Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import SERIES_COLOURS, Plot
from pipedesk.gui.widgets.table_view import TableView
from pipedesk.hydraulics.hand_methods.comparison import ERROR_FLOOR, Trial, trials_of, trials_table
from pipedesk.hydraulics.methods import METHOD_NAMES, MOST_LINKS_WITH_STEPS
from pipedesk.model import units
from pipedesk.model.network import Network


def _compare(network: Network, checkpoint: Checkpoint) -> list[Trial]:
    trials: list[Trial] = []
    for trial in trials_of(network, checkpoint):
        trials.append(trial)
        checkpoint(list(trials), at_once=True)
    return trials


class ComparePanel(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document, theme = context.document, context.theme
        self.trials: list[Trial] = []
        self.plot, self.view = Plot(theme, "Methods compared"), TableView(theme, "Methods")
        self.view.setFixedWidth(340)
        self.export = accessible(QPushButton("Export…"), "Export comparison")
        self.export.setToolTip("Save this comparison as PDF, Word, Excel or CSV.")
        self.export.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.export.clicked.connect(lambda: context.actions.trigger("worksheet.export_comparison"))
        row(
            Stretched(self.plot),
            self.view,
            column(self.export, GAP, margins=(0, 4, 8, 0)),
            on=self,
            margins=(0, 4, 0, 0),
        )
        self._task = Task("compare", self)
        self._task.progressed.connect(self._show)
        self._task.finished.connect(self._show)
        self._task.failed.connect(self._refuse)
        self._document.replaced.connect(self._forget)
        self.follow(self._document.changed, theme.changed)

    def refresh(self) -> None:
        network = self._document.network
        self.trials = []
        self.view.setEnabled(False)
        self.plot.view.getPlotItem().setOpacity(0.4)
        if len(network.links) <= MOST_LINKS_WITH_STEPS:
            self._task.start(partial(_compare, network))
        else:
            self._task.cancel()
            self._refuse(f"Methods are compared on networks of up to {MOST_LINKS_WITH_STEPS:,} links.")

    def _forget(self) -> None:
        self._task.cancel()
        if self.view.toPlainText():  # or else nothing was ever plotted, and pyqtgraph need not be loaded
            self._refuse("Solving…")

    def _refuse(self, message: str) -> None:
        self.plot.start()
        self.view.show_tables([], [message])

    def _show(self, trials: list[Trial]) -> None:
        self.trials, system = trials, self._document.network.settings.shown_units
        self.view.setEnabled(True)
        self.plot.view.getPlotItem().setOpacity(1)
        self.plot.start("iteration", f"flow error, {units.FLOW.unit(system)}")
        key, top = [], 0.0
        for trial, colour in zip(trials, SERIES_COLOURS, strict=False):
            if trial.errors.size:
                powers = trial.powers(system)
                self.plot.line(np.arange(1, len(powers) + 1), powers, colour)
                self.plot.points([len(powers)], powers[-1:], colour)
                name = METHOD_NAMES[trial.method].replace("Hardy Cross, s", "S")
                key.append((colour, name))
                top = max(top, powers.max())
        self.plot.show_key(key)
        axes = ErrorAxes.framing(max(trial.errors.size for trial in trials), top, ERROR_FLOOR)
        self.plot.view.setRange(xRange=axes.x_range, yRange=axes.y_range, padding=0)
        self.plot.ticks("bottom", axes.x_ticks)
        self.plot.ticks("left", axes.y_ticks)
        self.view.show_tables([trials_table("", trials, "The plot has the largest error in any flow.")])
