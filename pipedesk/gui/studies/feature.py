"""Joins this package to the main window."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

if TYPE_CHECKING:
    from pipedesk.gui.window import MainWindow


class Studies(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
