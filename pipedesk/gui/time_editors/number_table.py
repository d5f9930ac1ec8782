"""A small table of numbers, with a blank row at its end for one more."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

_DELETING = Qt.Key.Key_Delete, Qt.Key.Key_Backspace


class NumberTable(QTableWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Values")
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(24)
        self.itemChanged.connect(self.edited)

    def rows(self) -> list[list[str]]:
        """Without the blank ones."""
        columns = range(self.columnCount())
        cells = [[self.item(row, column) for column in columns] for row in range(self.rowCount())]
        texts = [[item.text().strip() if item else "" for item in row] for row in cells]
        return [row for row in texts if any(row)]

    def show_rows(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], names: Sequence[str] = ()
    ) -> None:
        self.blockSignals(True)
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows) + 1)
        self.setHorizontalHeaderLabels(list(headings))
        self.setVerticalHeaderLabels([*(names or map(str, range(1, len(rows) + 1))), "+"])
        for row, texts in enumerate([*rows, [""] * len(headings)]):
            for column, text in enumerate(texts):
                self._put(row, column, text)
        self.blockSignals(False)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            event.setAccepted(event.matches(QKeySequence.StandardKey.Paste) or event.key() in _DELETING)
            return event.isAccepted()  # these keys are the table's here, and not the canvas's
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._change(self._pasted(QGuiApplication.clipboard().text()))
        elif event.key() in _DELETING:
            rows = {index.row() for index in self.selectedIndexes()}
            self._change({(row, column): "" for row in rows for column in range(self.columnCount())})
        else:
            super().keyPressEvent(event)
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), self.currentColumn())

    def _pasted(self, text: str) -> dict[tuple[int, int], str]:
        lines = filter(None, map(str.strip, text.splitlines()))
        block = [re.split(r"\s*[\t;]\s*|,? +(?=[-+.\d])", line) for line in lines]
        if self.columnCount() == 1:  # a row of multipliers is as good as a column
            block = [[cell] for line in block for cell in line]
        top, left = max(self.currentRow(), 0), max(self.currentColumn(), 0)
        left = 0 if any(len(line) > 1 for line in block) else left
        return {
            (top + i, left + j): cell
            for i, line in enumerate(block)
            for j, cell in enumerate(line[: self.columnCount()])
        }

    def _change(self, cells: dict[tuple[int, int], str]) -> None:
        self.blockSignals(True)
        self.setRowCount(max([self.rowCount(), *(row + 2 for (row, _), text in cells.items() if text)]))
        for (row, column), text in cells.items():
            self._put(row, column, text)
        self.blockSignals(False)
        self.edited.emit()

    def _put(self, row: int, column: int, text: str) -> None:
        if item := self.item(row, column):
            item.setText(text)
        else:
            self.setItem(row, column, item := QTableWidgetItem(text))
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
