"""The one way to do work off the UI thread, to drop what is out of date, and to stop on closing."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from PySide6.QtCore import QObject, Qt, Signal

from pipedesk.model.errors import Refusal

_PATIENCE = 0.25  # s for which a trailing task's overtaken job may go on
_BETWEEN_REPORTS = 0.1  # s


class Checkpoint(Protocol):
    def __call__(self, progress: object = None, *, at_once: bool = False, hurry: bool = False) -> None:
        """A job calls this often. It ends the job here, if that has been overtaken or cancelled.

        `progress` is passed on a few times a second, or `at_once`. `hurry` waives a trailing task's patience.
        """


# A job, its progress and its outcome are plain data: nothing of Qt's may cross to the thread.
Job = Callable[[Checkpoint], object]


class _Abandoned(Exception):
    pass


class Task(QObject):
    """Runs one job at a time on a thread of its own. A new job overtakes the last, whose outcome is dropped.

    A `trailing` task does deliver an overtaken job's outcome, since otherwise a steady drag would show
    nothing. The signals are emitted on the UI thread. The window stops every task under it on closing.
    """

    progressed = Signal(object)
    finished = Signal(object)
    failed = Signal(str)  # a refusal, or a fault of PipeDesk's own, in words for the user
    _relayed = Signal(int, str, object)

    def __init__(self, name: str, parent: QObject, *, trailing: bool = False) -> None:
        super().__init__(parent)
        self.is_running = False  # the newest job has yet to end
        self.speaks_for_newest = True  # what was last emitted came from the newest job
        self._name, self._is_trailing, self._is_stopped = name, trailing, False
        self._newest = self._oldest_wanted = 0  # jobs are numbered as they are started
        self._thread = ThreadPoolExecutor(1, f"pipedesk-{name}")
        self._relayed.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(self, job: Job) -> None:
        if not self._is_stopped:
            self.cancel(drop_outcome=not self._is_trailing)
            self.is_running = True
            self._thread.submit(self._run, job, self._newest)

    def run_ahead(self, work: Callable[[], object]) -> None:
        """Work that only saves the next job time. It has no outcome: a fault is for that job to meet."""
        if not self._is_stopped:
            self._thread.submit(work)

    def cancel(self, *, drop_outcome: bool = True) -> None:
        """Without `drop_outcome`, a job that ends before its next checkpoint still reports its outcome."""
        self._newest += 1
        self.is_running = False
        if drop_outcome:
            self._oldest_wanted = self._newest

    def stop(self) -> None:
        """Stops the task for good, and waits for its thread."""
        self.cancel()
        self._is_stopped = True
        self._thread.shutdown(cancel_futures=True)

    def _run(self, job: Job, number: int) -> None:
        if number != self._newest:
            return
        try:
            self._relayed.emit(number, "finished", job(self._checkpoint_for(number)))
        except _Abandoned:
            pass
        except Refusal as refusal:
            self._relayed.emit(number, "failed", str(refusal))
        except Exception as error:  # it must not pass unseen
            logging.getLogger(__name__).exception("The task %s failed", self._name)
            words = f"This stopped on a fault of PipeDesk’s own. ({type(error).__name__}: {error})"
            self._relayed.emit(number, "failed", words)

    def _checkpoint_for(self, number: int) -> Checkpoint:
        started = reported = time.monotonic()

        def checkpoint(progress: object = None, *, at_once: bool = False, hurry: bool = False) -> None:
            nonlocal reported
            now = time.monotonic()
            may_go_on = self._is_trailing and not hurry and now - started < _PATIENCE
            if number < self._oldest_wanted or (number != self._newest and not may_go_on):
                raise _Abandoned
            if progress is not None and (at_once or now - reported >= _BETWEEN_REPORTS):
                reported = now
                self._relayed.emit(number, "progressed", progress)

        return checkpoint

    def _deliver(self, number: int, signal: str, news: object) -> None:
        if number >= self._oldest_wanted:
            self.speaks_for_newest = number == self._newest
            if self.speaks_for_newest and signal != "progressed":
                self.is_running = False
            getattr(self, signal).emit(news)
