"""The toolbar along the top of the window."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QMainWindow, QSizePolicy, QToolBar, QToolButton, QWidget

from pipedesk.gui.widgets.basic import label, with_role

if TYPE_CHECKING:
    from pipedesk.gui.shell.commands import Commands

_ROOM_FOR_ALL = 1150  # pixels


class MainToolbar(QToolBar):
    def __init__(self, window: QMainWindow, commands: "Commands") -> None:
        super().__init__("Main", movable=False, iconSize=QSize(20, 20))
        self.setObjectName("Main")
        self.toggleViewAction().setVisible(False)
        self._spare: list[QAction] = []  # these go in a narrow window
        window.addToolBar(Qt.ToolBarArea.TopToolBarArea, self)
        for names in ("New", "Open", "Save"), ("Undo", "Redo", "Delete"), ("Zoom Out", "Zoom In", "Fit"):
            self.addActions([commands.actions[name] for name in names])
            self.addSeparator()
        button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setText("Examples")
        button.setMenu(commands.examples)
        self._spare.append(self.addWidget(with_role(button, "menu")))
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.gap = self.addWidget(gap)
        for name, widget in ("Method", commands.method), ("  Units ", commands.units):
            self._spare.append(self.addWidget(label(name, "muted")))
            self.addWidget(widget)
        self.addSeparator()
        self.addActions([commands.actions[name] for name in ("Times", "Project Settings", "Search Commands")])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for action in self._spare:
            action.setVisible(self.window().width() >= _ROOM_FOR_ALL)
