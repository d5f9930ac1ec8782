"""Keeps a verdict for the live result, and marks its failures on the drawing."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from pipedesk.design.criteria.verdict import Verdict, check
from pipedesk.drawing.batches import draw_lines, pen
from pipedesk.drawing.painter import ScenePainter
from pipedesk.gui.state.background_task import Task
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.widgets.theme import Colours
from pipedesk.hydraulics.input_review.assumed import ASSUMED
from pipedesk.hydraulics.results.result import Result
from pipedesk.model.elements import Selection
from pipedesk.model.english import counted
from pipedesk.model.settings.criteria import Criteria

_GRACE = 120  # ms for which the last verdict may stand, so that it does not flicker during a drag
_ANGLES = np.linspace(0, 2 * np.pi, 17)
_CORNERS = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1)
_RING = np.stack([_CORNERS[:-1], _CORNERS[1:]], axis=1)  # as lines


class Look(NamedTuple):
    """The verdict at a glance."""

    word: str
    sentence: str
    picture: str
    colour: str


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

    def look(self, colours: Colours) -> Look:
        live, verdict = self._live, self.verdict
        if live.refusal or live.failure:
            return Look("Not solved", "The network is not solved.", "x-circle-fill", colours.error)
        is_overdue = self._answered is not live.result and not (verdict and self._grace.isActive())
        if live.stale or live.share < 1 or is_overdue:
            return Look("Checking…", "Checking…", "circle-dashed", colours.muted)
        if verdict is None or (verdict.passed and not verdict.checked):
            return Look("Criteria", "No criteria are set.", "checks", colours.muted)
        if verdict.passed and live.result and any(each.topic == ASSUMED for each in live.result.problems):
            sentence = f"{verdict.summary} That rests on assumed values: see Problems."
            return Look("Passes, as assumed", sentence, "warning-fill", colours.warning)
        if verdict.passed:
            return Look("Passes", verdict.summary, "check-circle-fill", colours.good)
        word = "Fails" if verdict.obstacles else counted(len(verdict.failures), "failure")
        return Look(word, verdict.summary, "x-circle-fill", colours.error)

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


def mark_failures(scene: ScenePainter, failing: Selection) -> None:
    """Outlines, which leave each element its own colour: rails along a pipe, and a ring round a junction."""
    seen, outline = scene.seen, pen(scene.palette.alarm, min(max(scene.seen.line_width, 1.0), 1.8))
    nodes, links = scene.scene.geometry.masks(failing)
    lines = seen.lines[links[seen.line_link]]
    spans = lines[:, 1] - lines[:, 0]
    across = spans[:, ::-1] * (-1, 1) / np.maximum(np.hypot(*spans.T), 1e-9)[:, np.newaxis]
    for side in -1, 1:
        draw_lines(scene.painter, lines + side * (seen.line_width + 2) * across[:, np.newaxis], outline)
    rings = seen.points[nodes[seen.nodes]][:, np.newaxis, np.newaxis] + (1.5 * seen.node_radius + 2.5) * _RING
    draw_lines(scene.painter, rings.reshape(-1, 2, 2), outline)
