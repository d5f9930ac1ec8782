"""Balancing in the Studies panel: the proposal, its tables, and the index circuit on the drawing."""

import dataclasses

from PySide6.QtWidgets import QComboBox

from pipedesk.design.analyses import BALANCE
from pipedesk.design.balancing.proposal import Balance
from pipedesk.design.staleness import same_hydraulics
from pipedesk.gui.analyses.studies.study_form import StudyForm
from pipedesk.gui.analyses.studies.study_page import StudyPage
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import accessible, with_role
from pipedesk.model.elements.base import Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.table import Table


class BalancePage(StudyPage[Balance]):
    def __init__(self, context: Context) -> None:
        super().__init__(StudyForm(context, BALANCE))
        self.apply = with_role(self.button("Apply", self._apply), "primary")
        self.shown = accessible(QComboBox(), "Table")
        self.shown.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.shown.activated.connect(self.refresh)
        self.form.rows.addRow("Table", self.shown)
        self.form.rows.addRow(self.notes)  # there is room here, and the table needs all of its own

    @property
    def current(self) -> Balance | None:
        """It holds for the network that its proposal makes, too, so it outlasts both Apply and Undo."""
        found, network = self.found, self.document.network
        if found and found.proposal and same_hydraulics(found.proposal.result.network, network):
            return dataclasses.replace(found, network=network, present=found.proposal.result)
        return super().current

    def table_of(self, found: Balance) -> Table:
        tables = found.tables()
        titles, place = [each.title for each in tables], self.shown.currentIndex()
        if titles != [self.shown.itemText(each) for each in range(self.shown.count())]:
            self.shown.clear()
            self.shown.addItems(titles)
            self.shown.setCurrentIndex(place if 0 <= place < len(titles) else 0)
        return tables[self.shown.currentIndex()]

    def elements_of_row(self, place: int, key: str) -> Selection:
        """A total or a static lift is no link."""
        return Selection(links=frozenset([key]).intersection(self.document.network.links))

    def summary_of(self, found: Balance) -> str:
        return f"Balanced. {found.summary}" if found.is_applied else found.summary

    def notes_on(self, found: Balance) -> list[str]:
        return found.cautions

    def refresh(self) -> None:
        super().refresh()
        if not self.isVisible():
            return
        current = self.current
        self.form.rows.setRowVisible(self.shown, self.found is not None and not self.found.failed)
        self.apply.setVisible(bool(current and current.proposal and not current.is_applied))
        if self.apply.isVisible():
            with_role(self.start, "")
        if current and current.failed:
            with_role(self.summary, "refusal")

    def _apply(self) -> None:
        try:
            if (current := self.current) and current.proposal:
                self.document.apply(current.proposal.change)
        except BadValue as refusal:
            self.complain(str(refusal))
