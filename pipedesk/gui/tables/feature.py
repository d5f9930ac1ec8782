"""Joins this package to the main window."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog

from pipedesk.files.formats import DXF_SUFFIX, TABLE_SUFFIXES
from pipedesk.gui.project_files.open_and_save import recent_files
from pipedesk.gui.tables.panel import TablePanel
from pipedesk.model.elements import Selection

if TYPE_CHECKING:
    from pipedesk.gui.importers.import_dialog import ImportDialog
    from pipedesk.gui.window import MainWindow

_TABLE_FILES = f"Tables ({' '.join(f'*{each}' for each in TABLE_SUFFIXES)} *.txt);;All files (*)"


class Tables(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self.panel = TablePanel(window.document, window.live, window.theme)
        window.tabs.insertTab(1, self.panel, "Tables")
        commands = window.commands
        action = commands.add(commands.menus["View"], "Ta&bles", self.toggle, ["Ctrl+T"], "table")
        commands.toolbar.insertAction(commands.toolbar_gap, action)
        commands.add(commands.menus["Import"], "&Nodes and Pipes…", self.choose_tables)
        commands.add(commands.menus["Import"], "Pipes from &DXF…", self.choose_drawing)
        commands.add(commands.menus["Import"], "Pipe &Catalogue…", self.choose_catalogue)
        self.panel.grid.picked.connect(self._reveal)
        window.files.settling.connect(self.panel.grid.finish_typing)

    def toggle(self) -> None:
        window = self._window
        if self.panel.isVisible():
            window.show_tab(window.tabs.convergence)
            window.canvas.setFocus()
        else:
            window.show_tab(self.panel)
            self.panel.grid.setFocus()

    def choose_tables(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(
            self._window, "Import Nodes and Pipes", _folder(), _TABLE_FILES
        )
        if names:
            self.import_tables([Path(name) for name in names])

    def choose_catalogue(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self._window, "Import Pipe Catalogue", _folder(), _TABLE_FILES)
        if name:
            self.import_catalogue(Path(name))

    def choose_drawing(self) -> None:
        kinds = f"DXF drawings (*{DXF_SUFFIX} *{DXF_SUFFIX.upper()});;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._window, "Import Pipes from DXF", _folder(), kinds)
        if name:
            self.import_drawing(Path(name))

    def import_tables(self, paths: Sequence[Path]) -> None:
        from pipedesk.gui.importers.table_dialog import TableDialog

        self._import(partial(TableDialog, paths))

    def import_catalogue(self, path: Path) -> None:
        from pipedesk.gui.importers.table_dialog import CatalogueDialog

        self._import(partial(CatalogueDialog, path))

    def import_drawing(self, path: Path) -> None:
        from pipedesk.gui.importers.dxf_dialog import DrawingDialog

        self._import(partial(DrawingDialog, path))

    def _import(self, make: Callable[["MainWindow"], "ImportDialog"]) -> None:
        window = self._window
        window.files.settling.emit()
        dialog, before = make(window), window.document.network
        if dialog.exec() and (imported := dialog.imported):
            window.banner.tell([imported.summary(before), *imported.cautions])
            if len(window.document.network.nodes) > len(before.nodes):
                window.canvas.fit()
        dialog.deleteLater()

    def _reveal(self, selection: Selection) -> None:
        if len(selection.nodes) + len(selection.links) == 1:
            self._window.canvas.reveal(selection)


def _folder() -> str:
    return str(next((path.parent for path in recent_files()), Path.home()))
