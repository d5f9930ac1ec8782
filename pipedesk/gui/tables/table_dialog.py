"""Previews tables of nodes and pipes, and lets each column's meaning and unit be put right."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QTabBar, QTableWidget, QTableWidgetItem

from pipedesk.files.element_tables import KINDS, LABELS, MEANINGS, ElementTable, read_tables
from pipedesk.files.headings import Heading, is_unit, unit_size
from pipedesk.files.table_import import import_tables
from pipedesk.gui.tables.import_dialog import ImportDialog
from pipedesk.gui.widgets import Choice, label
from pipedesk.model.elements import Turbine
from pipedesk.model.words import counted

if TYPE_CHECKING:
    from pipedesk.gui.window import MainWindow

_ROWS_SHOWN = 50
_KINDS = {kind: f"{name.title()}s" for name, kind in KINDS.items() if kind is not Turbine} | {
    None: "Leave out"
}
_DECIMALS = {None: "As the numbers show", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_ENCODINGS = {
    None: "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1256": "Arabic",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
    "mac_roman": "Macintosh",
    "cp850": "DOS",
}


def _read(paths: Sequence[Path], encoding: str | None) -> list[ElementTable]:
    """The encoding is only for the files that are not Unicode."""
    tables = []
    for path in paths:
        found = read_tables(path)
        tables += read_tables(path, encoding) if encoding and found[0].sheet.page.code_page_assumed else found
    return tables


class TableDialog(ImportDialog):
    def __init__(self, paths: Sequence[Path], window: "MainWindow") -> None:
        super().__init__("Import Nodes and Pipes", window)
        self._paths, self._tables = paths, list[ElementTable]()
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName("Tables")
        self.kind, self.decimal = Choice(_KINDS, "Rows are"), Choice(_DECIMALS, "Decimal mark")
        self.encoding, self._encoding_label = Choice(_ENCODINGS, "Encoding"), label("Encoding", "muted")
        self._count = label(role="muted")
        self.preview = QTableWidget()
        self.preview.setAccessibleName("Preview")
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.preview.setTabKeyNavigation(False)
        self.preview.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self._lay_out()
        self.tabs.currentChanged.connect(self._show_table)
        self.kind.chosen.connect(lambda kind: self._put(replace(self._table, kind=kind)))
        self.decimal.chosen.connect(lambda mark: self._put(self._table.with_decimal(mark)))
        self.encoding.chosen.connect(self._read_files)
        self.encoding.show_value(None)
        self._read_files(None)

    @property
    def _table(self) -> ElementTable:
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
        for widget in self.kind, self.decimal:
            widget.setEnabled(True)
        if any(table.sheet.page.code_page_assumed for table in self._tables):
            self._encoding_label.show()
            self.encoding.show()
        self._put(self._table)

    def _lay_out(self) -> None:
        bar = QHBoxLayout()
        for widget in label("Rows are", "muted"), self.kind, label("  Decimal mark", "muted"), self.decimal:
            bar.addWidget(widget)
        for widget in self._encoding_label, self.encoding:
            bar.addWidget(widget)
            widget.hide()
        bar.addStretch()
        bar.addWidget(self._count)
        self.body.addWidget(self.tabs)
        self.body.addLayout(bar)
        self.body.addWidget(self.preview, 1)

    def _read_files(self, encoding: str | None) -> None:
        for widget in self.kind, self.decimal:
            widget.setEnabled(False)
        self.work(partial(_read, self._paths, encoding))

    def _put(self, table: ElementTable) -> None:
        self._tables[self.tabs.currentIndex()] = table
        self._show_table()
        self.work(partial(import_tables, tuple(self._tables), self.network))

    def _show_table(self) -> None:
        table, preview = self._table, self.preview
        sheet, shown = table.sheet, table.sheet.rows[:_ROWS_SHOWN]
        self.kind.show_value(table.kind)
        self.decimal.show_value(sheet.decimal)
        self._count.setText(counted(len(sheet.rows), "row"))
        preview.setEnabled(table.kind is not None)
        preview.setColumnCount(len(sheet.headings))
        preview.setRowCount(2 + len(shown))
        preview.setHorizontalHeaderLabels([heading.text for heading in sheet.headings])
        preview.setVerticalHeaderLabels(["Meaning", "Unit", *(str(row.number) for row in shown)])
        for heading in sheet.headings:
            self._offer_choices(table, heading)
            for line, row in enumerate(shown, 2):
                preview.setItem(line, heading.place, item := QTableWidgetItem(sheet.cell(row, heading.place)))
                if not table.key_of(heading):
                    item.setForeground(QColor(self.colours.disabled))
            room = self.fontMetrics().horizontalAdvance
            preview.setColumnWidth(
                heading.place, max(room(LABELS.get(heading.key, "")) + 44, room(heading.text) + 20, 104)
            )
        for line in range(preview.rowCount()):
            preview.setRowHeight(line, self.fontMetrics().height() + (12 if line < 2 else 6))

    def _offer_choices(self, table: ElementTable, heading: Heading) -> None:
        key, place = table.key_of(heading), heading.place
        meaning = Choice({"": "Not used"} | {each: LABELS[each] for each in table.keys}, f"{heading.text} is")
        meaning.show_value(key)
        meaning.chosen.connect(lambda key: self._choose(place, key, None))
        self.preview.setCellWidget(0, place, meaning)
        quantity, usual = (
            MEANINGS[key].quantity if key else None,
            key and table.usual_unit(key, self.network.settings),
        )
        if quantity is None or not quantity.si:
            self.preview.removeCellWidget(1, place)
            return
        unit = Choice({name: name for name in quantity.sizes}, f"{heading.text} is in")
        unit.setPlaceholderText(f"{heading.unit}?" if heading.unit else "no unit")
        size = unit_size(given, quantity) if is_unit(given := heading.unit or usual, quantity) else None
        unit.show_value(next((name for name, each in quantity.sizes.items() if each == size), None))
        unit.chosen.connect(lambda name: self._choose(place, key, name))
        self.preview.setCellWidget(1, place, unit)

    def _choose(self, place: int, key: str, unit: str | None) -> None:
        self._put(self._table.with_meaning(place, key, unit))
        self.preview.cellWidget(0 if unit is None else 1, place).setFocus()
