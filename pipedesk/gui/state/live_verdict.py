"""Keeps a verdict for the live result."""

from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from pipedesk.design.criteria.verdict import Verdict, check
from pipedesk.gui.state.background_task import Task
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.hydraulics.diagnosis.design_flows import off_design
from pipedesk.hydraulics.input_review.assumed import ASSUMED
from pipedesk.hydraulics.results.result import Result
from pipedesk.model.elements import Selection
from pipedesk.model.english import counted
from pipedesk.model.settings.criteria import Criteria

_GRACE = 120  # ms for which the last verdict may stand, so that it does not flicker during a drag


class Look(NamedTuple):
    """The verdict at a glance."""

    word: str
    sentence: str
    picture: str
    tone: Literal["error", "warning", "good", "muted"]  # the name of one of the theme's colours


class LiveVerdict(QObject):
    changed = Signal()

    def __init__(self, live: LiveResults, parent: QObject) -> None:
        super().__init__(parent)
        self._live = live
        self._asked: Result | None = None
        self._answered: Result | None = None
        self.verdict: Verdict | None = None  # None: there are no criteria, or no finished result
        self.failing = Selection()
        self._grace = QTimer(self, singleShot=True, interval=_GRACE)
        self._grace.timeout.connect(self.changed)
        self._task = Task("criteria", self)
        self._task.finished.connect(self._answer)
        self._task.failed.connect(self._on_failed)
        live.updated.connect(self._ask)

    @property
    def is_current(self) -> bool:
        return self._live.is_complete and self._answered is self._live.result

    @property
    def is_pending(self) -> bool:
        """Nothing may be said to pass yet. Unlike `is_current`, this does not flicker during a drag."""
        live = self._live
        is_overdue = self._answered is not live.result and not (self.verdict and self._grace.isActive())
        return live.stale or live.share < 1 or is_overdue

    @property
    def look(self) -> Look:
        live, verdict = self._live, self.verdict
        if live.refusal or live.failure:
            return Look("Not solved", "The network is not solved.", "x-circle-fill", "error")
        if self.is_pending:
            return Look("Checking…", "Checking…", "circle-dashed", "muted")
        if (verdict is None or verdict.passed) and live.result and off_design(live.result.diagnosis):
            return Look("Not balanced", "Some design flows are not met.", "warning-fill", "warning")
        if verdict is None or (verdict.passed and not verdict.checked):
            return Look("Criteria", "No criteria are set.", "checks", "muted")
        if verdict.passed and live.result and any(each.topic == ASSUMED for each in live.result.problems):
            sentence = "Passes, on assumed values."
            return Look("Passes, as assumed", sentence, "warning-fill", "warning")
        if verdict.passed:
            return Look("Passes", verdict.summary, "check-circle-fill", "good")
        if verdict.obstacles:
            return Look("Fails", "Fails, whatever the limits.", "x-circle-fill", "error")
        return Look(counted(len(verdict.failures), "failure"), verdict.summary, "x-circle-fill", "error")

    def _ask(self) -> None:
        result = self._live.result
        if result is not self._asked:
            self._asked = result
            if result is None or self._live.share < 1 or result.network.settings.criteria == Criteria():
                self._task.cancel()
                self._answer(None)
                return
            self._task.start(lambda _: check(result))
            self._grace.start()
        self.changed.emit()

    def _on_failed(self, failure: str) -> None:
        self._answer(Verdict((), (f"The criteria were not checked. {failure}",), ()))

    def _answer(self, verdict: Verdict | None) -> None:
        self._answered, self.verdict = self._asked, verdict
        self.failing = Selection(*map(frozenset, verdict.failing)) if verdict else Selection()
        self.changed.emit()
