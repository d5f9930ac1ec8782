"""A background thread that only ever works on the newest job."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, Protocol

from PySide6.QtCore import QObject, Qt, Signal

# A superseded job may run this long (s). Were it dropped at once, a steady drag would show nothing.
_PATIENCE = 0.25


class _Abandoned(Exception):
    pass


class Report(Protocol):
    def __call__(self, progress: object, hurry: bool = False) -> None:
        """Pass on `progress`, unless it is None. With `hurry`, a newer job need not wait at all."""


class Worker(QObject):
    """Jobs and their outcomes are plain data: nothing of Qt's may cross to the thread.

    The signals are emitted on the UI thread, with the job first.
    """

    progressed = Signal(object, object)
    finished = Signal(object, object)
    failed = Signal(object, object)
    _relayed = Signal(object)

    def __init__(self, name: str, work: Callable[[Any, Report], object], parent: QObject) -> None:
        """`work(job, report)` should call `report` now and then; that is also where it can be abandoned."""
        super().__init__(parent)
        self._work = work
        self._wake = threading.Condition()
        self._waiting: object = None
        self._stopping = False
        self._relayed.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(target=self._loop, name=f"pipedesk-{name}", daemon=True)
        self._thread.start()

    def submit(self, job: object) -> None:
        with self._wake:
            self._waiting = job
            self._wake.notify()

    def stop(self) -> None:
        with self._wake:
            self._stopping = True
            self._wake.notify()
        self._thread.join()

    def _loop(self) -> None:
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._stopping or self._waiting is not None)
                if self._stopping:
                    return
                job, self._waiting = self._waiting, None
            self._do(job)

    def _do(self, job: object) -> None:
        started = time.monotonic()

        def report(progress: object, hurry: bool = False) -> None:
            overdue = hurry or time.monotonic() - started > _PATIENCE
            if self._stopping or (self._waiting is not None and overdue):
                raise _Abandoned
            if progress is not None:
                self._relayed.emit(("progressed", job, progress))

        try:
            self._relayed.emit(("finished", job, self._work(job, report)))
        except _Abandoned:
            pass
        except Exception as error:  # a fault in one job must not end the thread, or pass unseen
            logging.getLogger(__name__).exception("%s failed", self._thread.name)
            self._relayed.emit(("failed", job, f"{type(error).__name__}: {error}"))

    def _deliver(self, message: tuple[str, object, object]) -> None:
        signal, job, outcome = message
        if not self._stopping:
            getattr(self, signal).emit(job, outcome)
