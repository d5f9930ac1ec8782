"""Previews the tables of some files, and lets each column's meaning and unit be put right."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Generic

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTabBar, QTableWidget, QTableWidgetItem

from pipedesk.files.code_pages import CODE_PAGES
from pipedesk.files.outcomes import Imported
from pipedesk.files.tables.headings import Heading, is_unit, unit_size
from pipedesk.files.tables.table import T
from pipedesk.gui.importers.import_dialog import ImportDialog
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, accessible, label
from pipedesk.gui.widgets.layouts import GAP, row
from pipedesk.model.english import counted
from pipedesk.model.network import Network
from pipedesk.model.units import SI

_ROWS_SHOWN = 50
_DECIMALS = {None: "As the numbers show", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_ENCODINGS = {None: "As the text shows"} | CODE_PAGES

Reader = Callable[[Path, str | None], list[T]]  # takes an encoding
Importer = Callable[[Sequence[T], Network], Imported]


def _read(read: Reader[T], paths: Sequence[Path], encoding: str | None) -> list[T]:
    """The encoding is only for the files that are not Unicode."""
    tables = []
    for path in paths:
        found = read(path, None)
        tables += read(path, encoding) if encoding and found[0].sheet.page.guessed_code_page else found
    return tables


class SheetsDialog(ImportDialog, Generic[T]):
    def __init__(
        self, title: str, read: Reader[T], importer: Importer[T], paths: Sequence[Path], context: Context
    ) -> None:
        super().__init__(title, context)
        self._read, self._importer = partial(_read, read, paths), importer
        self._tables: list[T] = []
        self.tabs = accessible(QTabBar(expanding=False, drawBase=False), "Tables")
        self.decimal = Choice(_DECIMALS, "Decimal mark")
        self.encoding, self._encoding_label = Choice(_ENCODINGS, "Encoding"), label("Encoding", "muted")
        self._count = label(role="muted")
        self.preview = accessible(QTableWidget(), "Preview")
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.preview.setTabKeyNavigation(False)
        self.preview.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self._lay_out()
        self.tabs.currentChanged.connect(self._show_table)
        self.decimal.chosen.connect(lambda mark: self._put(self._table.with_decimal(mark)))
        self.encoding.chosen.connect(self._read_files)
        self.encoding.show_value(None)
        self._read_files(None)

    @property
    def _table(self) -> T:
        return self._tables[self.tabs.currentIndex()]

    def on_read(self, contents: Any) -> None:
        self._tables = contents
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for table in self._tables:
            page = table.sheet.page
            self.tabs.addTab((table.path.name if page.separator else page.name).replace("&", "&&"))
        self.tabs.blockSignals(False)
        self.decimal.setEnabled(True)
        if any(table.sheet.page.guessed_code_page for table in self._tables):
            self._encoding_label.show()
            self.encoding.show()
        self._put(self._table)

    def _lay_out(self) -> None:
        self._encoding_label.hide()
        self.encoding.hide()
        choices = label("Decimal mark", "muted"), self.decimal, self._encoding_label, self.encoding
        self.bar = row(*choices, GAP, self._count)
        self.body.addWidget(self.tabs)
        self.body.addLayout(self.bar)
        self.body.addWidget(self.preview, 1)

    def _read_files(self, encoding: str | None) -> None:
        self.decimal.setEnabled(False)
        self.work(partial(self._read, encoding))

    def _put(self, table: T) -> None:
        self._tables[self.tabs.currentIndex()] = table
        self._show_table()
        self.work(partial(self._importer, tuple(self._tables), self.network))

    def _show_table(self) -> None:
        table, preview = self._table, self.preview
        sheet, shown = table.sheet, table.sheet.rows[:_ROWS_SHOWN]
        self.decimal.show_value(sheet.decimal)
        self._count.setText(counted(len(sheet.rows), "row"))
        preview.setColumnCount(len(sheet.headings))
        preview.setRowCount(2 + len(shown))
        preview.setHorizontalHeaderLabels([heading.text for heading in sheet.headings])
        preview.setVerticalHeaderLabels(["Meaning", "Unit", *(str(each.number) for each in shown)])
        for heading in sheet.headings:
            self._offer_choices(table, heading)
            for line, each in enumerate(shown, 2):
                preview.setItem(
                    line, heading.place, item := QTableWidgetItem(sheet.cell(each, heading.place))
                )
                if not table.key_of(heading):
                    item.setForeground(QColor(self.colours.disabled))
            room = self.fontMetrics().horizontalAdvance
            meaning = sheet.meanings[heading.key].label if heading.key else ""
            preview.setColumnWidth(heading.place, max(room(meaning) + 44, room(heading.text) + 20, 104))
        for line in range(preview.rowCount()):
            preview.setRowHeight(line, self.fontMetrics().height() + (12 if line < 2 else 6))

    def _offer_choices(self, table: T, heading: Heading) -> None:
        key, place, meanings = table.key_of(heading), heading.place, table.sheet.meanings
        labels = {"": "Not used"} | {each: meanings[each].label for each in table.keys}
        meaning = Choice(labels, f"{heading.text} is")
        meaning.show_value(key)
        meaning.chosen.connect(lambda key: self._choose(place, key, None))
        self.preview.setCellWidget(0, place, meaning)
        quantity = meanings[key].quantity if key else None
        if quantity is None or not quantity.si:
            self.preview.removeCellWidget(1, place)
            return
        unit = Choice({name: name for name in quantity.sizes_in(SI)}, f"{heading.text} is in")
        unit.setPlaceholderText(f"{heading.unit}?" if heading.unit else "no unit")
        given = heading.unit or table.usual_unit(key, self.network.settings)
        size = unit_size(given, quantity) if is_unit(given, quantity) else None
        unit.show_value(next((name for name, each in quantity.sizes_in(SI).items() if each == size), None))
        unit.chosen.connect(lambda name: self._choose(place, key, name))
        self.preview.setCellWidget(1, place, unit)

    def _choose(self, place: int, key: str, unit: str | None) -> None:
        self._put(self._table.with_meaning(place, key, unit))
        self.preview.cellWidget(0 if unit is None else 1, place).setFocus()
