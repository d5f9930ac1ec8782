"""Every scenario side by side, what the one on show changes, and a map of the difference that it makes."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QProgressBar, QPushButton, QStackedWidget

from pipedesk.drawing.appearance import Appearance
from pipedesk.gui.analyses.scenario_changes import ChangesList
from pipedesk.gui.canvas.presenter import Preview
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Checkpoint, Task
from pipedesk.gui.widgets.basic import Choice, Switch, label
from pipedesk.gui.widgets.layouts import GAP, Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.table_view import TableView, copy_tables
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import Offered, ResultVariable, offered_in
from pipedesk.model.elements import Junction, Selection
from pipedesk.model.network import Network
from pipedesk.model.settings.scenarios import BASE
from pipedesk.model.table import Table
from pipedesk.model.units import clock_text

if TYPE_CHECKING:
    from pipedesk.design.scenarios.comparison import Outcome


def _change_in(variable: ResultVariable) -> ResultVariable:
    key, name = f"{variable.key}_change", f"Δ {variable.short_name or variable.label.lower()}"
    kinds = (Junction,) if variable.of_nodes else variable.compared or variable.kinds
    return ResultVariable(key, name, variable.quantity, kinds, is_a_change=True)


_CHANGES = {variable: _change_in(variable) for variable in offered_in(Offered.LEGEND)}


def _changes_in(chosen: Appearance) -> tuple[ResultVariable, ResultVariable]:
    nodes = _CHANGES.get(chosen.nodes, _CHANGES[variables.PRESSURE_HEAD])
    return nodes, _CHANGES.get(chosen.links, _CHANGES[variables.FLOW])


def _compare(project: Network, checkpoint: Checkpoint) -> "list[Outcome]":
    from pipedesk.design.scenarios.comparison import compare

    return compare(project, lambda _: checkpoint())


class ScenarioPanel(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document, self._live, self._presenter = context.document, context.live, context.presenter
        self._asked: Network | None = None
        self._tables: list[Table] = []
        self._against: str | None = None
        self._preview: Preview | None = None
        self.outcomes: list[Outcome] = []  # empty while they are out of date
        self.view, self.changes = TableView(context.theme, "Scenarios compared"), ChangesList(context)
        self.pages = Switch({0: "Results", 1: "Changes"}, "Show")
        self.against = Choice({}, "Map the difference from")
        self._busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._lay_out()
        self.against.chosen.connect(self._choose)
        self._task = Task("scenarios", self)
        self._task.finished.connect(self._show)
        self._task.failed.connect(self._refuse)
        self.follow(self._document.history_changed)
        self._live.updated.connect(self._show_map)
        self._presenter.changed.connect(self._follow_the_legend)

    def refresh(self) -> None:
        project = self._document.project
        if project is not self._asked:
            self._asked, self.outcomes = project, []
            self.view.setEnabled(False)
            self._busy.show()
            self._task.start(partial(_compare, project))
        others = [BASE, *(each.name for each in project.settings.scenarios)]
        self._against = self._against if self._against in others else None
        self.against.set_names({None: "None"} | {name: name for name in others})
        self.against.show_value(self._against)
        self._show_map()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._set_preview(None)
            if not self.outcomes and self._asked is not None:
                self._asked = None
                self._task.cancel()

    def _lay_out(self) -> None:
        copy = QPushButton("Copy")
        copy.clicked.connect(lambda: copy_tables(self._tables if self.outcomes else []))
        self._busy.setFixedSize(70, 6)
        self.against.setMinimumWidth(120)
        stack = QStackedWidget()
        stack.addWidget(self.view)
        stack.addWidget(self.changes)
        self.pages.chosen.connect(stack.setCurrentIndex)
        self.pages.show_value(0)
        caption = label("  Map the difference from", "muted")
        top = row(self.pages, caption, self.against, self._busy, GAP, copy, margins=(10, 0, 0, 0), spacing=8)
        column(top, Stretched(stack), on=self, margins=(0, 4, 8, 6), spacing=0)

    def _choose(self, name: str | None) -> None:
        self._against = name
        self._show_map()

    def _show(self, outcomes: "list[Outcome]") -> None:
        from pipedesk.design.scenarios.comparison import comparison_table

        self.outcomes = outcomes
        self._tables = [comparison_table(outcomes, self._document.project.settings)._replace(title="")]
        self._finish(self._tables, [])

    def _refuse(self, reason: str) -> None:
        self._finish([], [reason])

    def _finish(self, tables: list[Table], notes: list[str]) -> None:
        self._busy.hide()
        self.view.setEnabled(True)
        self.view.show_tables(tables, notes)
        self._show_map()

    def _follow_the_legend(self) -> None:
        chosen, shown = self._presenter.appearance, self._preview and self._preview.appearance
        if shown and (shown.nodes, shown.links) != _changes_in(chosen):
            self._show_map()

    def _show_map(self) -> None:
        other = next((each.result for each in self.outcomes if each.name == self._against), None)
        result, is_itself = self._live.result, self._against == (self._document.scenario or BASE)
        is_ready = self.isVisible() and self._live.is_current and not is_itself
        self._set_preview(self._map(result, other) if result and other and is_ready else None)

    def _map(self, result: Result, other: Result) -> Preview:
        from pipedesk.design.scenarios.comparison import difference

        chosen = self._presenter.appearance
        time, instant = result.times[self._live.row], result.at_row(self._live.row)
        changes = {
            new: difference(result, other, old, time)[np.newaxis]
            for old, new in _CHANGES.items()
            if old in result.variables and old in other.variables
        }
        instant = replace(instant, variables={**instant.variables, **changes})
        nodes, links = _changes_in(chosen)
        names = (self._document.scenario or BASE, result), (self._against, other)
        caption = " less ".join(
            f"{name} at {clock_text(each.times[each.row_at(time)])}" if each.times[-1] > 0 else f"{name}"
            for name, each in names
        )
        look = replace(chosen, nodes=nodes, links=links, coloured=Appearance.coloured, contours=nodes)
        return Preview(instant, Selection(), caption, look)

    def _set_preview(self, preview: Preview | None) -> None:
        """Leaves alone a map that another panel is showing."""
        is_mine, self._preview = self._presenter.preview is self._preview, None
        if preview or is_mine:
            self._presenter.show_preview(preview)
        self._preview = preview
