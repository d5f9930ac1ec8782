"""Starts the application."""

import gc
import signal
import sys
from pathlib import Path

import scipy.linalg  # noqa: F401  (loads scipy's own BLAS, so that the thread limit reaches it too)
from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

from pipedesk import __version__
from pipedesk.gui.window import MainWindow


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
    app.setStyle("Fusion")
    # With busy cores, BLAS threads make the triangulation's many tiny solves a hundred times slower.
    threadpool_limits(1)


def run(path: Path | None) -> int:
    app = QApplication(sys.argv[:1])
    configure(app)
    GarbageCollector(app)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C in the terminal; Qt's loop would swallow it
    window = MainWindow()
    window.show()
    if path:
        window.filing.open(path)
    return app.exec()
