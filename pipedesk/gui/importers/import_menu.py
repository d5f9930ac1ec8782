"""The Import menu."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from pkgutil import resolve_name

from pipedesk.files.formats import IMPORTERS, TABLES, FileFormat
from pipedesk.gui.importers.import_dialog import ImportDialog, OptionsDialog
from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.recent_files import recent_folder
from pipedesk.gui.widgets.standard_dialogs import file_filter, files_to_open

# The formats that have a preview of their own. These are named, because they are slow to import.
_PREVIEWS = {"tables": "table_dialog:TableDialog", "dxf": "dxf_dialog:DrawingDialog"}


class Importers:
    def __init__(self, context: Context) -> None:
        self._context = context
        for each, importer in IMPORTERS.items():
            context.actions.add(Action(f"import.{each.key}", importer.menu_text, partial(self.choose, each)))
        context.actions.add(Action("import.catalogue", "Pipe &Catalogue…", self.choose_catalogue))

    def choose(self, file_format: FileFormat) -> None:
        importer = IMPORTERS[file_format]
        if paths := self._files(importer.title, file_format, importer.takes_several):
            self.preview(file_format, paths)

    def choose_catalogue(self) -> None:
        if paths := self._files(title := "Import Pipe Catalogue", TABLES, several=False):
            self._show(partial(_dialog("table_dialog:CatalogueDialog"), title, paths))

    def preview(self, file_format: FileFormat, paths: Sequence[Path]) -> None:
        importer, own = IMPORTERS[file_format], _PREVIEWS.get(file_format.key)
        make = partial(_dialog(own), importer.title) if own else partial(OptionsDialog, importer)
        self._show(partial(make, paths))

    def _files(self, title: str, file_format: FileFormat, several: bool) -> list[Path]:
        plain_text = (".txt",) if file_format is TABLES else ()
        filters = file_filter(file_format.name, file_format.all_suffixes + plain_text)
        return files_to_open(self._context.window, title, recent_folder(), filters, several)

    def _show(self, make: Callable[[Context], ImportDialog]) -> None:
        context = self._context
        context.finish_typing()
        dialog, before = make(context), context.document.network
        if dialog.exec() and (imported := dialog.imported):
            context.banner.tell_of_last_edit(context.document, [imported.summary(before), *imported.cautions])
            if len(context.document.network.nodes) > len(before.nodes):
                context.canvas.fit()
        dialog.deleteLater()


def _dialog(name: str) -> Callable[[str, Sequence[Path], Context], ImportDialog]:
    found: Callable[[str, Sequence[Path], Context], ImportDialog] = resolve_name(f"{__package__}.{name}")
    return found
