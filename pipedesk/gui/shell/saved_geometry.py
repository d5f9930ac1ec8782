"""Remembers where the window and its panels were."""

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMainWindow

_ROOMY = QSize(1440, 900)


def remember_placement(window: QMainWindow) -> None:
    QSettings().setValue("window/geometry", window.saveGeometry())
    QSettings().setValue("window/panels", window.saveState())


def has_placement() -> bool:
    return QSettings().contains("window/panels")


def restore_placement(window: QMainWindow) -> None:
    geometry, panels = (QSettings().value(f"window/{name}") for name in ("geometry", "panels"))
    if isinstance(panels, QByteArray):
        window.restoreState(panels)
    if isinstance(geometry, QByteArray) and window.restoreGeometry(geometry) and _is_in_reach(window):
        return
    room = QGuiApplication.primaryScreen().availableGeometry()
    window.resize(_ROOMY.boundedTo(room.size() * 0.9))
    window.move(room.center() - window.rect().center())
    if room.height() < _ROOMY.height():
        window.setWindowState(Qt.WindowState.WindowMaximized)


def _is_in_reach(window: QMainWindow) -> bool:
    """The screen that it was on may have been unplugged."""
    frame = window.geometry()
    grip = frame.center()
    grip.setY(frame.top())
    return any(screen.geometry().contains(grip) for screen in QGuiApplication.screens())
