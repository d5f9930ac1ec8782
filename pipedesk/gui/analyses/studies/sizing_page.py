"""Least-cost sizing in the Studies panel: the cost as it falls, and the proposal."""

import threading
from functools import partial

from PySide6.QtGui import QResizeEvent

from pipedesk.design.sizing.proposal import Progress, Proposal, size_pipes
from pipedesk.design.sizing.size_ranges import sizes_for
from pipedesk.design.staleness import same_hydraulics
from pipedesk.gui.analyses.studies.cost_plot import CostPlot
from pipedesk.gui.analyses.studies.sizing_form import SizingForm
from pipedesk.gui.analyses.studies.study_page import OUT_OF_DATE, StudyPage
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Job
from pipedesk.gui.widgets.basic import with_role
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue

_ROOM_FOR_PLOT = 1300  # pixels of width


class SizingPage(StudyPage[Proposal]):
    def __init__(self, context: Context) -> None:
        super().__init__(SizingForm(context))
        self._history: list[Progress] = []
        self._enough = threading.Event()
        self.plot = CostPlot(context.theme)
        self.settle = self.button("Use Best So Far", lambda: self._enough.set())
        self.apply = with_role(self.button("Apply", self._apply), "primary")
        self.findings.addWidget(self.plot, 2)

    def study(self) -> Job:
        self._history, self._enough = [], threading.Event()
        self.plot.show_costs([], 0)
        network, asked = self.document.network, self.form.asked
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
        running, current = self.task.is_running, self.current
        self.copy.setVisible(not running)
        self.rows.setVisible(not running)
        self.settle.setVisible(running)
        self.settle.setEnabled(bool(self._history))
        self.apply.setVisible(bool(current and current.feasible))
        if self.apply.isVisible():
            with_role(self.start, "")
        self._offer_plot()
        if current:
            self.plot.show_costs(current.history, 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._offer_plot()

    def _offer_plot(self) -> None:
        """Once the search is over, the proposal has first call on the room."""
        has_room = self.width() >= _ROOM_FOR_PLOT and bool((found := self.current) and found.history)
        self.plot.setVisible(self.task.is_running or has_room)

    def _apply(self) -> None:
        try:
            if current := self.current:
                self.document.apply(current.change)
                self.on_map.setChecked(False)
                self.refresh()
        except BadValue as refusal:
            self.complain(str(refusal))
