"""The manual, shown offline."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from pipedesk.bundled import RESOURCES


def show_manual(parent: QWidget) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(RESOURCES.parent / "docs"))
