"""Starts the application."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QStandardPaths, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

from pipedesk import __version__
from pipedesk.gui.project_files.autosave import Recovery
from pipedesk.gui.shell.crash_handler import FaultHandler
from pipedesk.gui.window import MainWindow


class Application(QApplication):
    file_opened = Signal(object)  # macOS sends a double-clicked file as an event, not as an argument

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


class GarbageCollector(QObject):
    """Collects cycles on the UI thread alone. Left to itself, Python may destroy a widget on a worker."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        timer = QTimer(self, interval=1000)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            gc.collect(max(generation for generation, is_due in enumerate(due) if is_due))


def configure(app: QApplication) -> None:
    app.setOrganizationName("PipeDesk")
    app.setApplicationName("PipeDesk")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("pipedesk")
    app.setStyle("Fusion")
    # With busy cores, BLAS threads make the triangulation's many tiny solves a hundred times slower.
    threadpool_limits(1)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for scipy's own BLAS, which is not yet loaded
    # Painting gives up the interpreter at many calls, and each time waits this long (s) for a busy worker.
    sys.setswitchinterval(2e-4)


def guard(window: MainWindow, folder: Path) -> tuple[Recovery, FaultHandler]:
    """Give the window autosave and a handler for faults, which keep their files in `folder`."""
    recovery = Recovery(window.context, window.files, folder / "recovery")
    faults = FaultHandler(window, folder / "pipedesk.log", recovery.copy_now)
    window.context.closing.connect(faults.stop)
    return recovery, faults


def run(path: Path | None) -> int:
    app = Application(sys.argv[:1])
    configure(app)
    GarbageCollector(app)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C in the terminal; Qt's loop would swallow it
    window = MainWindow()
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation))
    recovery, _ = guard(window, folder)
    app.file_opened.connect(window.files.open)
    window.show()
    if not recovery.offer() and path:
        window.files.open(path)
    return app.exec()
