"""The Import menu."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog

from pipedesk.files.formats import DXF_SUFFIX, TABLE_SUFFIXES
from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.recent_files import recent_folder

if TYPE_CHECKING:
    from pipedesk.gui.importers.import_dialog import ImportDialog


_TABLE_FILES = f"Tables ({' '.join(f'*{each}' for each in TABLE_SUFFIXES)} *.txt);;All files (*)"


class Importers:
    def __init__(self, context: Context) -> None:
        self._context = context
        context.actions.add(
            Action("import.tables", "&Nodes and Pipes…", self.choose_tables),
            Action("import.dxf", "Pipes from &DXF…", self.choose_drawing),
            Action("import.catalogue", "Pipe &Catalogue…", self.choose_catalogue),
        )

    def choose_tables(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(
            self._context.window, "Import Nodes and Pipes", str(recent_folder()), _TABLE_FILES
        )
        if names:
            self.import_tables([Path(name) for name in names])

    def choose_catalogue(self) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self._context.window, "Import Pipe Catalogue", str(recent_folder()), _TABLE_FILES
        )
        if name:
            self.import_catalogue(Path(name))

    def choose_drawing(self) -> None:
        kinds = f"DXF drawings (*{DXF_SUFFIX} *{DXF_SUFFIX.upper()});;All files (*)"
        name, _ = QFileDialog.getOpenFileName(
            self._context.window, "Import Pipes from DXF", str(recent_folder()), kinds
        )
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

    def _import(self, make: Callable[[Context], "ImportDialog"]) -> None:
        context = self._context
        context.finish_typing()
        dialog, before = make(context), context.document.network
        if dialog.exec() and (imported := dialog.imported):
            context.banner.tell([imported.summary(before), *imported.cautions])
            if len(context.document.network.nodes) > len(before.nodes):
                context.canvas.fit()
        dialog.deleteLater()
