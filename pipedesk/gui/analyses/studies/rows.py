"""A table of a study's results, quick however many rows it has, in which a row stands for an element."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from pipedesk.model.table import Column, Table

_Index = QModelIndex | QPersistentModelIndex
_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag
_TOP = QModelIndex()
_BLANK = Table("", [])


def _side(column: Column, place: int) -> Qt.AlignmentFlag:
    """Text that follows a number is centred, so that the two do not read as one."""
    return _Align.AlignRight if column.numeric else _Align.AlignHCenter if place else _Align.AlignLeft


class _Model(QAbstractTableModel):
    table = _BLANK

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else self.table.length

    def columnCount(self, parent: _Index = _TOP) -> int:
        return len(self.table.columns)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        column = self.table.columns[index.column()]
        if role == _Role.TextAlignmentRole:
            return _side(column, index.column()) | _Align.AlignVCenter
        return column.cells[index.row()] if role == _Role.DisplayRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        column = self.table.columns[section]
        if role == _Role.TextAlignmentRole:
            return _side(column, section) | _Align.AlignTop
        return f"{column.heading}\n{column.unit}".strip() if role == _Role.DisplayRole else None


class Rows(QTableView):
    chosen = Signal(int, str)  # a row, and its first cell

    def __init__(self, name: str) -> None:
        super().__init__()
        self._model = _Model(self)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(100)
        self.selectionModel().selectionChanged.connect(self._announce)

    @property
    def table(self) -> Table:
        return self._model.table

    def show_table(self, table: Table | None) -> None:
        if (table or _BLANK) != self.table:
            self._model.beginResetModel()
            self._model.table = table or _BLANK
            self._model.endResetModel()
            self._fit_columns()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        """Each as wide as its cells, with an equal share of any room that is over."""
        header, columns = self.horizontalHeader(), range(len(self.table.columns))
        widths = [max(self.sizeHintForColumn(each), header.sectionSizeHint(each)) for each in columns]
        spare = max(self.viewport().width() - sum(widths), 0) // max(len(widths), 1)
        for column, width in enumerate(widths):
            header.resizeSection(column, width + spare)

    def _announce(self) -> None:
        for index in self.selectionModel().selectedRows():
            self.chosen.emit(index.row(), self.table.columns[0].cells[index.row()])
