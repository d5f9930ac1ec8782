"""The self-check's work with the window. Each step raises if what it tries is not right."""

import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtGui import QFontDatabase, QImageReader
from PySide6.QtWidgets import QApplication

from pipedesk.gui.app import GarbageCollector, configure
from pipedesk.gui.help.manual_window import show_manual
from pipedesk.gui.widgets.icons import app_icon
from pipedesk.gui.window import MainWindow

_PATIENCE = 60  # s
_LEAST_COLOURS = 50  # a canvas with nothing on it has a few


def check_window(example: Path, scratch: Path, on_screen: bool) -> None:
    """Opens the example, waits for its solution, and paints it, each panel of results and the manual."""
    app = QApplication(["pipedesk"] if on_screen else ["pipedesk", "-platform", "offscreen"])
    configure(app)
    GarbageCollector(app)
    # The user's preferences are neither read nor changed.
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(scratch))
    _check_qt()
    window = MainWindow()
    try:
        window.show()
        window.files.open(example)
        _check_results(window)
        _check_manual(window)
    finally:
        window.close()


def _check_qt() -> None:
    readable = {bytes(name.data()).decode() for name in QImageReader.supportedImageFormats()}
    if missing := {"png", "jpeg", "svg"} - readable:
        raise RuntimeError(f"Qt cannot read {', '.join(sorted(missing))}")
    if app_icon().pixmap(32).isNull():
        raise RuntimeError("the program’s icon is missing")
    if not QFontDatabase.families():
        raise RuntimeError("the system has no font")


def _check_results(window: MainWindow) -> None:
    live = window.context.live
    _wait_for(lambda: live.is_complete, "the example’s solution")
    if live.result is None or not live.result.converged:
        raise RuntimeError(live.failure or live.refusal or "the example was not solved")
    _wait_for(lambda: _colours_on_canvas(window) >= _LEAST_COLOURS, "the drawing")
    for key in window.context.panels.all:
        window.context.panels.show(key)
        _pause()


def _colours_on_canvas(window: MainWindow) -> int:
    image = window.context.canvas.grab().toImage()
    return len(set(memoryview(image.constBits()).cast("I")))


def _check_manual(window: MainWindow) -> None:
    manual = show_manual(window.context)
    for page in manual.pages:
        manual.view.show_page(page.path)
        if page.title not in manual.view.toPlainText():
            raise RuntimeError(f"the manual does not show {page.path.name}")
    manual.close()


def _wait_for(holds: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + _PATIENCE
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError(f"{what} did not appear")
        _pause()


def _pause() -> None:
    loop = QEventLoop()
    QTimer.singleShot(50, loop.quit)
    loop.exec()
