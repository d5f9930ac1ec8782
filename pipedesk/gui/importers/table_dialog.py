"""The previews of tables of nodes and pipes, and of a pipe catalogue."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pipedesk.files.tables.catalogue import SizeTable, import_catalogue, read_size_tables
from pipedesk.files.tables.element_tables import ElementTable, read_tables
from pipedesk.files.tables.rows_to_network import import_tables
from pipedesk.gui.importers.sheets_dialog import SheetsDialog
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, label
from pipedesk.model.elements import KINDS, Element, Turbine
from pipedesk.model.english import capitalised

_KINDS = {kind: capitalised(kind.info.plural) for kind in KINDS.values() if kind is not Turbine}


class TableDialog(SheetsDialog[ElementTable]):
    def __init__(self, title: str, paths: Sequence[Path], context: Context) -> None:
        super().__init__(title, read_tables, import_tables, paths, context)
        self.kind = Choice({**_KINDS, None: "Leave out"}, "Rows are")
        self.kind.setEnabled(False)
        self.kind.chosen.connect(self._choose_kind)
        self.bar.insertWidget(0, label("Rows are", "muted"))
        self.bar.insertWidget(1, self.kind)
        self.bar.insertSpacing(2, 8)
        self.setTabOrder(self.tabs, self.kind)

    def _choose_kind(self, kind: type[Element] | None) -> None:
        self._put(replace(self._table, kind=kind))

    def _show_table(self) -> None:
        super()._show_table()
        self.kind.setEnabled(True)
        self.kind.show_value(self._table.kind)
        self.preview.setEnabled(self._table.kind is not None)


class CatalogueDialog(SheetsDialog[SizeTable]):
    def __init__(self, title: str, paths: Sequence[Path], context: Context) -> None:
        super().__init__(title, read_size_tables, import_catalogue, paths, context)
