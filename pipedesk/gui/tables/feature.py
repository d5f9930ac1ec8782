"""Joins this package to the main window."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from pipedesk.gui.tables.panel import TablePanel
from pipedesk.model.elements import Selection

if TYPE_CHECKING:
    from pipedesk.gui.window import MainWindow


class Tables(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self.panel = TablePanel(window.document, window.live, window.theme)
        window.tabs.insertTab(1, self.panel, "Tables")
        commands = window.commands
        action = commands.add(commands.menus["View"], "Ta&bles", self.toggle, ["Ctrl+T"], "table")
        commands.toolbar.insertAction(commands.toolbar_gap, action)
        self.panel.grid.picked.connect(self._reveal)
        window.filing.settling.connect(self.panel.grid.finish_typing)

    def toggle(self) -> None:
        window = self._window
        if self.panel.isVisible():
            window.show_tab(window.tabs.convergence)
            window.canvas.setFocus()
        else:
            window.show_tab(self.panel)
            self.panel.grid.setFocus()

    def _reveal(self, selection: Selection) -> None:
        if len(selection.nodes) + len(selection.links) == 1:
            self._window.canvas.reveal(selection)
