"""Remembers where the window was."""

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMainWindow, QWidget

_ROOMY = QSize(1440, 900)


def remember_placement(window: QMainWindow) -> None:
    QSettings().setValue("window/geometry", window.saveGeometry())


def restore_placement(window: QMainWindow) -> None:
    geometry = QSettings().value("window/geometry")
    if isinstance(geometry, QByteArray) and window.restoreGeometry(geometry) and is_in_reach(window):
        return
    room = QGuiApplication.primaryScreen().availableGeometry()
    window.resize(_ROOMY.boundedTo(room.size() * 0.9))
    window.move(room.center() - window.rect().center())
    if room.height() < _ROOMY.height():
        window.setWindowState(Qt.WindowState.WindowMaximized)


def is_in_reach(window: QWidget) -> bool:
    """The screen that it was on may have been unplugged."""
    frame = window.geometry()
    grip = frame.center()
    grip.setY(frame.top())
    return any(screen.geometry().contains(grip) for screen in QGuiApplication.screens())
