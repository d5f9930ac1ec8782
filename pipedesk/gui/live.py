"""Keeps a result for the document, and knows when that result is out of date."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from pipedesk.gui.document import Document
from pipedesk.gui.worker import Worker
from pipedesk.hydraulics.result import Residuals, Result
from pipedesk.model.network import Network

if TYPE_CHECKING:
    from pipedesk.hydraulics.solver import Solver

# A result may trail the edits by this long (ms) before it is shown as out of date. Any less, and the
# picture would flicker throughout a drag.
_GRACE = 120


@dataclass(frozen=True)
class _Job:
    network: Network
    revision: int


class _Solving:
    """The worker thread's side."""

    def __init__(self) -> None:
        self._solver: Solver | None = None

    def __call__(self, job: _Job, report: Callable[[object], None]) -> tuple[Result, float]:
        from pipedesk.hydraulics.solver import Solver  # slow to import, so not on the UI thread

        self._solver = self._solver or Solver()
        started = time.perf_counter()
        return self._solver.solve(job.network, report), time.perf_counter() - started


class LiveResults(QObject):
    updated = Signal()  # the result, or whether it is stale
    progressed = Signal(object)  # the residuals so far of a solve that is taking a while

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.result: Result | None = None
        self.seconds = 0.0
        self.failure: str | None = None  # a fault of the program's own
        self.stale = False
        self._answered = self._opened_at = document.revision
        self._grace = QTimer(self, singleShot=True, interval=_GRACE)
        self._grace.timeout.connect(self._turn_stale)
        self._worker = Worker("solver", _Solving(), self)
        self._worker.progressed.connect(self._on_progress)
        self._worker.finished.connect(self._on_finished)
        self._worker.failed.connect(self._on_failed)
        document.replaced.connect(self._forget)
        document.changed.connect(self._submit)

    @property
    def is_current(self) -> bool:
        return self._answered == self._document.revision

    def stop(self) -> None:
        self._grace.stop()
        self._worker.stop()

    def _forget(self) -> None:
        self._opened_at = self._document.revision
        self.result, self.failure = None, None
        self.updated.emit()

    def _submit(self) -> None:
        self._worker.submit(_Job(self._document.network, self._document.revision))
        if not self._grace.isActive():
            self._grace.start()

    def _turn_stale(self) -> None:
        if not self.stale:
            self.stale = True
            self.updated.emit()

    def _on_progress(self, job: _Job, history: tuple[Residuals, ...]) -> None:
        if self.stale and job.revision >= self._opened_at:
            self.progressed.emit(history)

    def _on_finished(self, job: _Job, outcome: tuple[Result, float]) -> None:
        self._answer(job, *outcome, failure=None)

    def _on_failed(self, job: _Job, failure: str) -> None:
        self._answer(job, None, 0.0, failure)

    def _answer(self, job: _Job, result: Result | None, seconds: float, failure: str | None) -> None:
        if job.revision < self._opened_at:
            return
        self.result, self.seconds, self.failure, self._answered = result, seconds, failure, job.revision
        if self.is_current:
            self.stale = False
            self._grace.stop()
        else:
            self._grace.start()
        self.updated.emit()
