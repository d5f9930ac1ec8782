"""What happens when PipeDesk itself goes wrong: a log, a dialog, and the work stays open."""

import logging
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from pipedesk import __version__


class FaultHandler(QObject):
    _caught = Signal(str)

    def __init__(self, window: QWidget, log: Path, keep_work: Callable[[], None]) -> None:
        super().__init__(window)
        self._window, self._log, self._keep_work = window, log, keep_work
        self._told: set[str] = set()
        self.box: QMessageBox | None = None
        self._logger = logging.getLogger("pipedesk")
        with suppress(OSError):
            log.parent.mkdir(parents=True, exist_ok=True)
        self._handler = RotatingFileHandler(
            log, maxBytes=500_000, backupCount=1, encoding="utf-8", delay=True
        )
        self._handler.setFormatter(logging.Formatter(f"%(asctime)s PipeDesk {__version__}: %(message)s"))
        self._logger.addHandler(self._handler)
        # Queued, because the fault may have come in the middle of painting.
        self._caught.connect(self._tell, Qt.ConnectionType.QueuedConnection)
        self._former_hook, sys.excepthook = sys.excepthook, self._catch

    def stop(self) -> None:
        sys.excepthook = self._former_hook
        self._logger.removeHandler(self._handler)
        self._handler.close()

    def _catch(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if details not in self._told:  # one that recurs at every repaint must not bury the window in dialogs
            self._told.add(details)
            with suppress(OSError):
                self._logger.error("Unexpected error\n%s", details)
            self._caught.emit(details)

    def _tell(self, details: str) -> None:
        self._keep_work()
        if self.box is None:
            text = "PipeDesk has met a fault of its own. Your work is still open."
            self.box = QMessageBox(QMessageBox.Icon.Critical, "PipeDesk", text, parent=self._window)
            self.box.setTextFormat(Qt.TextFormat.PlainText)
            self.box.setInformativeText(
                f"Save it under a new name to be safe. The details are in {self._log}"
            )
        self.box.setDetailedText(details)
        self.box.open()
