"""Runs one long study at a time in the background, and can cancel it."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from pipedesk.design.held_instant import NoSolution
from pipedesk.gui.state.background import Report, Worker
from pipedesk.model.typed_numbers import BadValue

# Given a function to tell its progress to, it returns what it found. It must hold nothing of Qt's.
Study = Callable[[Callable[[object], None]], object]

_BETWEEN_REPORTS = 0.1  # s


@dataclass(frozen=True, eq=False)
class _Job:
    study: Study | None  # None: only there to take the place of the one before


def _work(job: _Job, report: Report) -> object:
    due = 0.0

    def tell(progress: object) -> None:
        nonlocal due
        is_due = time.monotonic() >= due
        report(progress if is_due else None, hurry=True)
        due = time.monotonic() + _BETWEEN_REPORTS if is_due else due

    try:
        return job.study(tell) if job.study else None
    except (BadValue, NoSolution) as refusal:
        return str(refusal)


class Runner(QObject):
    progressed = Signal(object)
    finished = Signal(object)
    refused = Signal(str)

    def __init__(self, name: str, parent: QObject) -> None:
        super().__init__(parent)
        self._job: _Job | None = None
        self._worker = Worker(name, _work, self)
        self._worker.progressed.connect(self._on_progress)
        self._worker.finished.connect(self._on_end)
        self._worker.failed.connect(self._on_failure)

    @property
    def is_running(self) -> bool:
        return self._job is not None

    def start(self, study: Study) -> None:
        self._job = _Job(study)
        self._worker.submit(self._job)

    def cancel(self) -> None:
        self._job = None
        self._worker.submit(_Job(None))

    def stop(self) -> None:
        self._job = None
        self._worker.stop()

    def _on_progress(self, job: _Job, progress: object) -> None:
        if job is self._job:
            self.progressed.emit(progress)

    def _on_end(self, job: _Job, outcome: object) -> None:
        if job is self._job:
            self._job = None
            (self.refused if isinstance(outcome, str) else self.finished).emit(outcome)

    def _on_failure(self, job: _Job, failure: str) -> None:
        self._on_end(job, f"The study stopped on a fault in PipeDesk: {failure}")
