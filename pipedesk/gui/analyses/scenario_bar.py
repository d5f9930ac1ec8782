"""The strip above the canvas that switches between scenarios, and says which one takes the edits."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QLineEdit,
    QSizePolicy,
    QTabBar,
    QWidget,
)

from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import label, with_role
from pipedesk.gui.widgets.layouts import Stretched, column, row
from pipedesk.model.defaults import unused_id
from pipedesk.model.edits.scenario_edits import scenario_named, with_scenario, without_scenario
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.scenarios import BASE, Scenario


class NameDialog(QDialog):
    def __init__(self, title: str, name: str, take: Callable[[str], None], parent: QWidget) -> None:
        """`take` may refuse the name by raising BadValue."""
        super().__init__(parent)
        self._take = take
        self.setWindowTitle(title)
        self.setMinimumWidth(340)
        self.entry, self.reason = QLineEdit(name), label(role="refusal", wrap=True)
        self.entry.setAccessibleName("Name")
        self.entry.selectAll()
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column(label("Name"), self.entry, self.reason, buttons, on=self)

    def accept(self) -> None:
        try:
            self._take(self.entry.text().strip())
        except BadValue as refusal:
            self.reason.setText(str(refusal))
        else:
            super().accept()


class ScenarioBar(QFrame):
    """It finishes any typing before it acts, so that the value goes to the scenario that it was typed in."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self._names: list[str | None] = []
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setAccessibleName("Scenarios")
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
        def take(name: str) -> None:
            change = with_scenario(self._document.project, replace(scenario, name=name), replacing, title)
            self._document.apply_to_project(change, name)

        self._context.finish_typing()
        dialog = NameDialog(title, scenario.name, take, self.window())
        dialog.exec()
        dialog.deleteLater()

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
