"""Keeps a result for the document, and knows when that result is out of date."""

import threading
import time
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from pipedesk.gui.state.background_task import Checkpoint, Task
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.pacer import Pacer
from pipedesk.hydraulics.methods import GRADIENT, MOST_LINKS_WITH_STEPS, Unsuitable
from pipedesk.hydraulics.residuals import Residuals
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network

if TYPE_CHECKING:
    from pipedesk.hydraulics.solver import Progress, Solver

# A result may trail the edits by this long (ms) before it is shown as out of date. Any less, and the
# picture would flicker throughout a drag.
_GRACE = 120
_BETWEEN_ITERATIONS, _BETWEEN_PARTS = 0.04, 0.25  # the least time between progress reports, s
_FOR_THE_CANVAS = 0.04  # s for which a run may pause, while the instant on show is painted


class _Job(NamedTuple):
    network: Network
    method: str
    steps: bool
    first: int
    also: int | None


class _Outcome(NamedTuple):
    result: Result | None = None
    seconds: float = 0.0
    share: float = 1.0  # of the run
    refusal: BadValue | None = None
    failure: str | None = None


class _Solving:
    """The part that runs on the solver's thread."""

    def __init__(self) -> None:
        self._solver: Solver | None = None
        self.is_shown = threading.Event()

    def __call__(self, job: _Job, checkpoint: Checkpoint) -> _Outcome:
        from pipedesk.hydraulics.solver import Request, Solver  # slow to import, so not on the UI thread

        self._solver = self._solver or Solver()
        started = time.perf_counter()
        due, delivered = started + _BETWEEN_ITERATIONS, False

        def watch(progress: "Progress") -> None:
            nonlocal due, delivered, started
            now, news = time.perf_counter(), None
            if progress.result and (now >= due or not delivered):
                self.is_shown.clear()
                checkpoint(_Outcome(progress.result(), now - started, progress.share), at_once=True)
                if not delivered:  # side by side, painting and solving would each take twice as long
                    self.is_shown.wait(_FOR_THE_CANVAS)
                    started += time.perf_counter() - now
                due, delivered = now + _BETWEEN_PARTS, True
            elif not delivered and now >= due:
                news, due = progress, now + _BETWEEN_ITERATIONS
            checkpoint(news, at_once=True, hurry=delivered)

        try:
            request = Request(job.method, None, job.steps, job.first, job.also)
            result = self._solver.solve(job.network, request, watch)
        except BadValue as refusal:
            return _Outcome(refusal=refusal.with_traceback(None))
        seconds = time.perf_counter() - started
        _ = result.problems  # worked out here, and not on the UI thread
        return _Outcome(result, seconds)


class LiveResults(QObject):
    arrived = Signal()  # the result, the time on show, or whether it is stale: for the canvas
    updated = Signal()  # the same for the panels, once the canvas has shown it
    progressed = Signal(object, float)  # of a slow solve: its residuals, and its share of the run
    method_changed = Signal()

    def __init__(self, document: Document, pacer: Pacer, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.method, self.wants_steps = GRADIENT, False
        self.time = 0  # on show
        self.unreported: int | None = None  # an instant that has a row only because it was asked for
        self._outcome = _Outcome()
        self._trailing, self._is_answered = False, True
        self._grace = QTimer(self, singleShot=True, interval=_GRACE)
        self._grace.timeout.connect(self._turn_stale)
        self._solving, self.task = _Solving(), Task("solver", self, trailing=True)
        self.task.progressed.connect(self._on_progress)
        self.task.finished.connect(self._answer)
        self.task.failed.connect(self._on_failed)
        pacer.freed.connect(self._solving.is_shown.set)
        pacer.follow(self.updated.emit, self.arrived)
        document.replaced.connect(self._forget)
        document.changed.connect(self._submit)

    @property
    def result(self) -> Result | None:
        return self._outcome.result

    @property
    def seconds(self) -> float:
        return self._outcome.seconds

    @property
    def share(self) -> float:
        """The share of the run that the result holds so far."""
        return self._outcome.share

    @property
    def refusal(self) -> str | None:
        """Why the network was not solved as asked."""
        return None if self._outcome.refusal is None else str(self._outcome.refusal)

    @property
    def method_is_unsuitable(self) -> bool:
        return isinstance(self._outcome.refusal, Unsuitable)

    @property
    def failure(self) -> str | None:
        """The message of an internal error, if the solve raised one."""
        return self._outcome.failure

    @property
    def row(self) -> int:
        return self.result.row_at(self.time) if self.result else 0

    @property
    def history(self) -> tuple[Residuals, ...]:
        return self.result.histories[self.row] if self.result else ()

    @property
    def is_current(self) -> bool:
        """The result is of the network as it is, and has the time on show."""
        return self._is_answered and self._has_the_time

    @property
    def is_complete(self) -> bool:
        return self.is_current and self.share == 1

    @property
    def stale(self) -> bool:
        return self._trailing or not self._has_the_time

    @property
    def _has_the_time(self) -> bool:
        return self.result is None or bool(self.result.ready[self.row])

    def value(self, variable: ResultVariable, element_id: str) -> float:
        """At the time on show; NaN if there is none."""
        known = self.result is not None and self._has_the_time
        return self.result.value(variable, element_id, self.row) if self.result and known else float("nan")

    def set_method(self, method: str) -> None:
        if method != self.method:
            self.method = method
            self.method_changed.emit()
            self._submit()

    def want_steps(self, wanted: bool) -> None:
        if wanted != self.wants_steps:
            self.wants_steps = wanted
            if wanted:
                self._submit()
            else:
                self.arrived.emit()

    def show_time(self, seconds: float) -> None:
        """The nearest reported time, unless the run was solved at this very one.

        Then it is solved again to keep that instant, since a failure may not show at any reported time.
        """
        if self._was_solved_unreported(seconds):
            self.time = round(seconds)
            self._ask(unreported=self.time)
            self._turn_stale()
            return
        seconds = self.result.times[self.result.row_at(seconds)] if self.result else round(seconds)
        if seconds != self.time:
            self.time = seconds
            self.arrived.emit()

    def _was_solved_unreported(self, seconds: float) -> bool:
        result = self.result
        if result is None or result.network is not self._document.network:
            return False
        return seconds not in result.times and seconds in result.trace.times

    def _forget(self) -> None:
        self.task.cancel()
        self._outcome, self.method, self.time = _Outcome(), GRADIENT, 0
        self.method_changed.emit()
        self.arrived.emit()

    def _submit(self) -> None:
        if self.result and self.time == self.unreported:  # an edited run may not stop at that instant
            reported = (each for each in self.result.times if each != self.unreported)
            self.time = min(reported, key=lambda each: abs(each - self.time))
        self._ask(unreported=None)

    def _ask(self, unreported: int | None) -> None:
        network, self.unreported = self._document.network, unreported
        self._is_answered = False
        steps = self.wants_steps and len(network.links) <= MOST_LINKS_WITH_STEPS
        self.task.start(partial(self._solving, _Job(network, self.method, steps, self.time, unreported)))
        if not self._grace.isActive():
            self._grace.start()

    def _turn_stale(self) -> None:
        if not self._trailing:
            self._trailing = True
            self.arrived.emit()

    def _on_progress(self, news: "_Outcome | Progress") -> None:
        if isinstance(news, _Outcome):
            self._answer(news)
        elif self.stale:
            self.progressed.emit(news.residuals, news.share)

    def _on_failed(self, failure: str) -> None:
        self._answer(_Outcome(failure=failure))

    def _answer(self, outcome: _Outcome) -> None:
        self._outcome, self._is_answered = outcome, self.task.speaks_for_newest
        if self._is_answered:
            self._trailing = False
            self._grace.stop()
        else:
            self._grace.start()
        self.arrived.emit()
