"""The strip above the canvas that switches between scenarios, and says which one takes the edits."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import (
    QFrame,
    QSizePolicy,
    QTabBar,
)

from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import accessible, label, with_role
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.gui.widgets.question import Proposal, Question
from pipedesk.model.defaults import unused_id
from pipedesk.model.edits.change import apply
from pipedesk.model.edits.scenario_edits import (
    project_change,
    scenario_named,
    with_scenario,
    without_scenario,
)
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.scenarios import BASE, Scenario


class ScenarioBar(QFrame):
    """It finishes any typing before it acts, so that the value goes to the scenario that it was typed in."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self._names: list[str | None] = []
        self.tabs = accessible(QTabBar(drawBase=False, expanding=False), "Scenarios")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.currentChanged.connect(self._switch)
        self.tabs.tabBarDoubleClicked.connect(self.rename)
        self.scope = label(role="muted")
        self.scope.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.scope.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.row = row(self.tabs, Stretched(self.scope), on=self, margins=(4, 0, 8, 0), spacing=4)
        self._document.history_changed.connect(self._refresh)
        self._refresh()

    def add(self) -> None:
        self._ask("New Scenario", Scenario(name=self._unused("Scenario ")), None)

    def duplicate(self) -> None:
        if shown := self._shown():
            self._ask("Duplicate Scenario", replace(shown, name=self._unused(f"{shown.name} ")), None)

    def rename(self) -> None:
        if shown := self._shown():
            self._ask("Rename Scenario", shown, shown.name)

    def delete(self) -> None:
        if shown := self._shown():
            self._document.apply_to_project(without_scenario(self._document.project, shown.name), None)

    def choose_at(self, point: QPoint) -> None:
        if (index := self.tabs.tabAt(point)) >= 0:
            self.tabs.setCurrentIndex(index)

    def _shown(self) -> Scenario | None:
        self._context.finish_typing()
        name = self._document.scenario
        return None if name is None else scenario_named(self._document.project, name)

    def _unused(self, prefix: str) -> str:
        return unused_id(prefix, set(filter(None, self._names)))

    def _ask(self, title: str, scenario: Scenario, replacing: str | None) -> None:
        self._context.finish_typing()
        document, question = self._document, Question(self, self._document, title, "OK")
        name = question.text("Name", scenario.name)

        def propose() -> Proposal:
            project = document.project
            change = with_scenario(project, replace(scenario, name=name()), replacing, title)
            apply(project, project_change(project, None, change))  # raises BadValue if the name will not do
            return Proposal("", partial(document.apply_to_project, change, name()))

        question.ask(propose)

    def _switch(self, index: int) -> None:
        name = self._names[index]
        self._context.finish_typing()
        try:
            self._document.show_scenario(name)
        except BadValue as refusal:
            self._context.banner.say(str(refusal))
            self._refresh()

    def _refresh(self) -> None:
        shown = self._document.scenario
        names = [None, *(scenario.name for scenario in self._document.project.settings.scenarios)]
        self.tabs.blockSignals(True)
        if names != self._names:
            self._names = names
            while self.tabs.count():
                self.tabs.removeTab(0)
            for name in names:
                self.tabs.addTab((name or BASE).replace("&", "&&"))
        self.tabs.setCurrentIndex(names.index(shown))
        self.tabs.blockSignals(False)
        self.scope.setText("Edits reach every scenario" if shown is None else f"Edits change only “{shown}”")
        with_role(self.scope, "muted" if shown is None else "link")
        with_role(self, "" if shown is None else "banner").setVisible(len(names) > 1)
