"""What the scenario on show changes, with the means to take each change back."""

from itertools import islice

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton

from pipedesk.design.scenarios.changes import Departure, departures, without_departure
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import with_role
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.model.edits.scenario_edits import scenario_named, with_scenario
from pipedesk.model.errors import BadValue

_MOST_LISTED = 500


class ChangesList(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self._departures: list[Departure] = []
        self._lines: list[str] = []
        self.list, self.take_back = with_role(QListWidget(), "boxed"), QPushButton("Take Back")
        self.list.setAccessibleName("Changes")
        self.list.currentRowChanged.connect(self._offer)
        self.list.itemClicked.connect(self._go_to)
        self.take_back.setToolTip("Make this as it is in the base again")
        self.take_back.clicked.connect(self._take_back)
        line = row(Stretched(self.list), self.take_back, on=self, margins=(10, 8, 0, 0))
        line.setAlignment(self.take_back, Qt.AlignmentFlag.AlignTop)
        self.follow(self._document.history_changed)

    def refresh(self) -> None:
        name = self._document.scenario
        found = list(islice(departures(self._document.project, name), _MOST_LISTED + 1)) if name else []
        self._departures = found[:_MOST_LISTED]
        lines = [each.words for each in self._departures]
        if len(found) > _MOST_LISTED:
            lines.append("And more.")
        blank = "Nothing is changed yet: edit as usual." if name else "Choose a scenario above the drawing."
        if (lines := lines or [blank]) != self._lines:
            self._lines = lines
            self.list.clear()
            self.list.addItems(lines)
        self._offer(self.list.currentRow())

    def _offer(self, place: int) -> None:
        self.take_back.setEnabled(0 <= place < len(self._departures))

    def _go_to(self, item: QListWidgetItem) -> None:
        if (place := self.list.row(item)) < len(self._departures):
            self._context.go_to(self._departures[place].selection)

    def _take_back(self) -> None:
        project, name = self._document.project, self._document.scenario or ""
        left = without_departure(scenario_named(project, name), self._departures[self.list.currentRow()])
        try:
            self._document.apply_to_project(with_scenario(project, left, name, "Take Back Change"), name)
        except BadValue as refusal:
            self._context.banner.say(str(refusal))
