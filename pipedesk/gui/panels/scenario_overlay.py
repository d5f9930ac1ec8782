"""The button that lays other scenarios over a time plot, and solves them in the background."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QToolButton

from pipedesk.gui.state.background_task import Checkpoint, Task
from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.basic import accessible, with_role
from pipedesk.gui.widgets.plots import SERIES_COLOURS
from pipedesk.hydraulics.results.result import Result
from pipedesk.model.edits.scenario_edits import apply_scenario
from pipedesk.model.network import Network
from pipedesk.model.settings.scenarios import BASE

_MOST = len(SERIES_COLOURS) - 1  # the scenario on show has a colour too


def _solve(project: Network, names: Sequence[str], checkpoint: Checkpoint) -> dict[str, Result]:
    from pipedesk.hydraulics.solver import Solver

    return {
        name: Solver().solve(apply_scenario(project, name), None, lambda _: checkpoint()) for name in names
    }


class ScenarioOverlay(QToolButton):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._chosen: set[str] = set()
        self._project: Network | None = None  # that `_solved` and the running job are of
        self._asked: list[str] = []
        self._solved: dict[str, Result] = {}
        self._refusal = ""
        accessible(with_role(self, "menu"), "Overlay scenarios").setText("Overlay scenarios")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setMenu(QMenu(self))
        self.menu().aboutToShow.connect(self._fill_menu)
        self._task = Task("overlay", self)
        self._task.finished.connect(self._on_solved)
        self._task.failed.connect(self._on_refused)
        document.replaced.connect(self._forget)

    @property
    def on_show(self) -> str:
        return self._document.scenario or BASE

    @property
    def others(self) -> list[str]:
        names = BASE, *(each.name for each in self._document.project.settings.scenarios)
        return [name for name in names if name != self.on_show]

    @property
    def wanted(self) -> list[str]:
        return [name for name in self.others if name in self._chosen][:_MOST] if self._chosen else []

    @property
    def note(self) -> str:
        """Why a scenario that was chosen is not in the plot."""
        is_waiting = any(name not in self._solved for name in self.wanted)
        return (self._refusal or "Solving the scenarios…") if is_waiting else ""

    def results(self) -> dict[str, Result]:
        """Only those of the project as it now is. The rest are set solving, once any drag has ended."""
        project = None if self._document.history.in_gesture else self._document.project
        if project is not self._project:
            self._drop_results()
            self._project = project
        missing = [name for name in self.wanted if name not in self._solved]
        if project is not None and missing and missing != self._asked:
            self._asked, self._refusal = missing, ""
            self._task.start(partial(_solve, project, missing))
        return {name: self._solved[name] for name in self.wanted if name in self._solved}

    def _fill_menu(self) -> None:
        self.menu().clear()
        for name in self.others:
            action = self.menu().addAction(name.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(name in self.wanted)
            action.setEnabled(name in self.wanted or len(self.wanted) < _MOST)
            action.toggled.connect(partial(self._choose, name))

    def _choose(self, name: str, is_chosen: bool) -> None:
        self._chosen = self._chosen | {name} if is_chosen else self._chosen - {name}
        self.changed.emit()

    def _on_solved(self, results: dict[str, Result]) -> None:
        self._solved |= results
        self.changed.emit()

    def _on_refused(self, reason: str) -> None:
        self._refusal = reason
        self.changed.emit()

    def _drop_results(self) -> None:
        self._task.cancel()
        self._project, self._asked, self._solved, self._refusal = None, [], {}, ""

    def _forget(self) -> None:
        self._drop_results()
        self._chosen = set()
