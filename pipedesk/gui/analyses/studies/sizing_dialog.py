"""The window for least-cost sizing: the question, the cost as it falls, and the proposal."""

import threading
from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QPushButton

from pipedesk.design.analyses import SIZING
from pipedesk.design.criteria.verdict import CRITERIA, MAX_VELOCITY, MIN_PRESSURE, Criterion
from pipedesk.design.sizing.proposal import Progress, Proposal, money, size_pipes
from pipedesk.design.sizing.size_ranges import range_name, size_ranges, sizes_for
from pipedesk.design.staleness import same_hydraulics
from pipedesk.drawing.value_classes import round_step
from pipedesk.gui.analyses.studies.study_dialog import OUT_OF_DATE, StudyDialog
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Job
from pipedesk.gui.widgets.basic import Choice, Switch, label, with_role
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.gui.widgets.plots import SERIES_COLOURS, Plot
from pipedesk.gui.widgets.theme import Theme
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.elements import Selection
from pipedesk.model.english import counted, listed
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value

_EFFORTS = {0.25: "Quick", 1.0: "Normal", 4.0: "Thorough"}
_ASKED_HERE = MIN_PRESSURE, MAX_VELOCITY


class _CostPlot(Plot):
    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "Cost")
        self.setMinimumHeight(130)
        self.view.getAxis("left").setWidth(74)

    def show_costs(self, history: Sequence[Progress], share: float) -> None:
        self.start()
        self.view.setXRange(0, 1, padding=0.05)
        self.ticks("bottom", [(part / 4, f"{25 * part} %") for part in range(5)])
        costs = [each.cost or 0.0 for each in history]
        if not costs:
            self.ticks("left", [])
            self.show_key([("", "No design meets the criteria yet" if share < 1 else "")])
            return
        ends = [each.share for each in history[1:]] + [share]
        x = [value for each, end in zip(history, ends, strict=True) for value in (each.share, end)]
        self.line(x, [cost for cost in costs for _ in range(2)], SERIES_COLOURS[0])
        # The widest sizes, where the search starts, cost so much that they would flatten all the rest.
        low, high = costs[-1], max(min(costs[0], 1.5 * costs[-1]), 1.02 * costs[-1], 1.0)
        self.view.setYRange(low, high, padding=0.1)
        step = round_step((high - low) / 4)
        marks = (step * number for number in range(int(low / step), int(high / step) + 2))
        self.ticks("left", [(mark, money(mark)) for mark in marks])
        self.show_key([(SERIES_COLOURS[0], f"Cheapest as the search goes on: {money(low)}")])


class SizingDialog(StudyDialog[Proposal]):
    def __init__(self, context: Context) -> None:
        super().__init__(context, SIZING)
        self.effort = Switch(_EFFORTS, "Search")
        self._history: list[Progress] = []
        self._enough = threading.Event()
        self.catalogue, self.plot = Choice({}, "Catalogue"), _CostPlot(context.theme)
        self._other_criteria = label(role="note", wrap=True)
        self.settle = self.button("Use Best So Far", lambda: self._enough.set())
        self.apply = with_role(self.button("Apply", self._apply), "primary")
        self.column.insertWidget(self.column.indexOf(self.summary), self.plot, 1)
        self._fill_form()

    def defaults_in_use(self) -> dict[str, object]:
        """With no catalogue of the project's own, a standard range is on show."""
        if self.asked.material is None and not self.document.network.settings.catalogue:
            return self._range_named(self.catalogue.currentText())
        return {}

    def study(self) -> Job:
        self._history, self._enough = [], threading.Event()
        self.plot.show_costs([], 0)
        network, asked = self.document.network, self.asked
        sizes, enough = sizes_for(asked, network.settings), self._enough.is_set
        return partial(size_pipes, network, sizes, asked.ids, asked.effort, asked.seed, enough=enough)

    def elements_of_row(self, place: int, key: str) -> Selection:
        if self.found is None or self.found.feasible:
            return super().elements_of_row(place, key)
        failure = self.found.verdict.failures[place]
        ids = frozenset([failure.element])
        return Selection(nodes=ids) if failure.criterion.of_nodes else Selection(links=ids)

    def show_progress(self, progress: Progress) -> None:
        super().show_progress(progress.share)
        if progress.cost is not None and (not self._history or progress.cost != self._history[-1].cost):
            self._history.append(progress)
        self.plot.show_costs(self._history, progress.share)
        self.settle.setEnabled(bool(self._history))

    def notes_on(self, found: Proposal) -> list[str]:
        return [*super().notes_on(found), *found.cautions]

    def when_not_current(self) -> str:
        if self.found and same_hydraulics(self.found.result.network, self.document.network):
            return f"Applied. {self.found.summary}"
        return OUT_OF_DATE

    def refresh(self) -> None:
        super().refresh()
        if not self.isVisible():
            return
        running, current, asked = self.task.is_running, self.current, self.asked
        settings = self.document.network.settings
        names = list(size_ranges(settings))
        self.catalogue.set_names({name: name for name in names})
        self.catalogue.show_value(names[0] if asked.material is None else range_name(asked, settings))
        self.effort.show_value(asked.effort)
        self._other_criteria.setText(self._other_criteria_text())
        self.form.setRowVisible(self._other_criteria, bool(self._other_criteria.text()))
        self.rows.setVisible(not running)
        self.settle.setVisible(running)
        self.settle.setEnabled(bool(self._history))
        self.apply.setVisible(bool(current and current.feasible))
        if self.apply.isVisible():
            with_role(self.start, "")
        self.plot.setVisible(running or bool(current and current.history))
        if current:
            self.plot.show_costs(current.history, 1)

    def _fill_form(self) -> None:
        importer = QPushButton("Import…", autoDefault=False)
        importer.setToolTip("A CSV file with the columns diameter_mm and cost_per_m")
        importer.clicked.connect(self._import)
        self.catalogue.chosen.connect(lambda name: self.save(**self._range_named(name)))
        self.catalogue.setPlaceholderText("Choose one")
        self.catalogue.setMinimumWidth(120)
        self.form.addRow("Catalogue", row(Stretched(self.catalogue), importer))
        for criterion in _ASKED_HERE:
            read, accept = partial(self._limit_text, criterion), partial(self._set_limit, criterion)
            self.add_entry(criterion.label, read, accept)
        self.form.addRow("", self._other_criteria)
        self.effort.chosen.connect(lambda effort: self.save(effort=effort))
        self.form.addRow("Search", self.effort)

    def _range_named(self, name: str) -> dict[str, object]:
        material, standard, _ = size_ranges(self.document.network.settings)[name]
        return {"material": material, "standard": standard}

    def _limit_text(self, criterion: Criterion) -> str:
        settings = self.document.network.settings
        limit, quantity = getattr(settings.criteria, criterion.key), criterion.quantity
        return "" if limit is None else quantity.exact_with_unit(limit, settings.shown_units)

    def _set_limit(self, criterion: Criterion, text: str) -> None:
        network = self.document.network
        quantity = criterion.quantity
        limit = parse_value(text, quantity, network.settings.shown_units) if text.strip() else None
        self.document.apply(set_setting(network, f"criteria.{criterion.key}", limit, "Change Criteria"))

    def _other_criteria_text(self) -> str:
        criteria = self.document.network.settings.criteria
        others = [each for each in CRITERIA if each not in _ASKED_HERE and self._limit_text(each)]
        parts = [f"{each.label.lower()} {self._limit_text(each)}" for each in others]
        if own := len(criteria.nodes) + len(criteria.links):
            parts.append(f"the own limits of {counted(own, 'element')}")
        return f"Also held to {listed(parts)}." if parts else ""

    def _import(self) -> None:
        before = size_ranges(self.document.network.settings)
        self.context.actions.trigger("import.catalogue")
        after = size_ranges(self.document.network.settings)
        if new := [name for name in after if after[name] != before.get(name)]:
            self.save(**self._range_named(new[-1]))

    def _apply(self) -> None:
        try:
            if current := self.current:
                self.document.apply(current.change)
                self.on_map.setChecked(False)
                self.refresh()
        except BadValue as refusal:
            self.complain(str(refusal))
