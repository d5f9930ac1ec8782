"""Solves the first instant by every method, and plots how each closes in on the answer."""

import time
from functools import partial
from typing import NamedTuple

import numpy as np

from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Checkpoint, Task
from pipedesk.gui.state.live_results import MOST_LINKS_WITH_STEPS
from pipedesk.gui.widgets.error_axes import ErrorAxes, powers_of
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import SERIES_COLOURS, Plot
from pipedesk.gui.widgets.table_view import TableView
from pipedesk.hydraulics.methods import GRADIENT, METHOD_NAMES, Unsuitable
from pipedesk.hydraulics.results.variables import FLOW
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.network import Network
from pipedesk.model.table import Column, Table

_FLOOR = -8  # power of ten; below it the error of the reference itself would show


class Trial(NamedTuple):
    method: str
    errors: Floats  # the largest in any flow after each iteration, against the gradient method's answer
    seconds: float = np.nan
    converged: bool = False
    refusal: str = ""


def _compare(network: Network, checkpoint: Checkpoint) -> list[Trial]:
    # So that no method's time includes an import.
    import pipedesk.hydraulics.hand_methods.worked_solution  # noqa: F401
    from pipedesk.hydraulics.solver import Request, Solver

    trials: list[Trial] = []
    answer = Solver().solve(network, Request(GRADIENT, 0), lambda _: checkpoint()).variables[FLOW][0]
    for method in METHOD_NAMES:
        started = time.perf_counter()
        try:
            result = Solver().solve(network, Request(method, 0, steps=True), lambda _: checkpoint())
        except Unsuitable as refusal:
            reason = str(refusal).removesuffix(" Use the gradient method.")
            trials.append(Trial(method, np.empty(0), refusal=reason))
            continue
        seconds = time.perf_counter() - started
        steps = result.steps or ()
        errors = [np.nan_to_num(np.abs(step.flows[: len(answer)] - answer)).max() for step in steps]
        trials.append(Trial(method, np.array(errors), seconds, result.converged))
        checkpoint(list(trials), at_once=True)
    return trials


class ComparePanel(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document, theme = context.document, context.theme
        self.trials: list[Trial] = []
        self.plot, self.view = Plot(theme, "Methods compared"), TableView(theme, "Methods")
        self.view.setFixedWidth(340)
        row(Stretched(self.plot), self.view, on=self, margins=(0, 4, 0, 0))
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
                powers = np.maximum(powers_of(trial.errors / units.FLOW.size(system)), _FLOOR)
                self.plot.line(np.arange(1, len(powers) + 1), powers, colour)
                self.plot.points([len(powers)], powers[-1:], colour)
                name = METHOD_NAMES[trial.method].replace("Hardy Cross, s", "S")
                key.append((colour, name))
                top = max(top, powers.max())
        self.plot.show_key(key)
        axes = ErrorAxes.framing(max(trial.errors.size for trial in trials), top, _FLOOR)
        self.plot.view.setRange(xRange=axes.x_range, yRange=axes.y_range, padding=0)
        self.plot.ticks("bottom", axes.x_ticks)
        self.plot.ticks("left", axes.y_ticks)
        self.view.show_tables([_table(trials)])


def _table(trials: list[Trial]) -> Table:
    ran = [trial for trial in trials if not trial.refusal]
    counts = [f"{each.errors.size:,}" + ("" if each.converged else "*") for each in ran]
    columns = [
        Column("Method", [METHOD_NAMES[trial.method] for trial in ran]),
        Column("Iterations", counts, align_right=True),
        Column("Time", [f"{max(1000 * trial.seconds, 1):,.0f} ms" for trial in ran], align_right=True),
    ]
    notes = ["* Not fully solved."] if any(not trial.converged for trial in ran) else []
    notes += [trial.refusal for trial in trials if trial.refusal]
    return Table("", columns, [*notes, "The plot has the largest error in any flow."])
