"""Keeps a verdict for the live result."""

from functools import partial
from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from pipedesk.design.analyses import SPRINKLER_DEMAND
from pipedesk.design.criteria.verdict import Verdict, check
from pipedesk.design.findings import Watcher
from pipedesk.gui.state.background_task import Task
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.hydraulics.diagnosis.design_flows import off_design
from pipedesk.hydraulics.input_review.assumed import ASSUMED
from pipedesk.hydraulics.results.result import Result
from pipedesk.model.elements import Selection
from pipedesk.model.english import counted
from pipedesk.model.errors import BadValue, NoSolution
from pipedesk.model.network import Network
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
            if result is None or self._live.share < 1 or not _is_held_to_anything(result.network):
                self._task.cancel()
                self._answer(None)
                return
            self._task.start(partial(_judge, result))
            self._grace.start()
        self.changed.emit()

    def _on_failed(self, failure: str) -> None:
        self._answer(Verdict((), (f"The criteria were not checked. {failure}",), ()))

    def _answer(self, verdict: Verdict | None) -> None:
        self._answered, self.verdict = self._asked, verdict
        self.failing = Selection(*map(frozenset, verdict.failing)) if verdict else Selection()
        self.changed.emit()


def _is_held_to_anything(network: Network) -> bool:
    return network.settings.criteria != Criteria() or network.settings.studies.asks_of_sprinklers


def _judge(result: Result, watcher: Watcher) -> Verdict:
    """As on a report's cover, nothing passes while the sprinklers lack what they need."""
    verdict, network = check(result), result.network
    if verdict.obstacles or not network.settings.studies.asks_of_sprinklers:
        return verdict
    try:
        found = SPRINKLER_DEMAND.run(network, SPRINKLER_DEMAND.saved(network), 0.0, watcher)
    except NoSolution as reason:
        return verdict._replace(obstacles=(str(reason),))
    except BadValue:  # their needs are not all typed yet, as their page says
        return verdict
    return verdict._replace(obstacles=(f"Sprinkler demand. {found.summary}",)) if found.failed else verdict
