"""The heights of a table's rows and the widths of its columns, without looking at every row."""

from PySide6.QtCore import QItemSelectionModel, QObject
from PySide6.QtWidgets import QHeaderView, QTableView

from pipedesk.gui.tables.model import ElementModel

_ROWS_TO_MEASURE = 40
_WIDEST = 260


class Headers(QObject):
    def __init__(self, view: QTableView, table: ElementModel) -> None:
        super().__init__(view)
        self._table, self._across = table, view.horizontalHeader()
        self._measured: object = None
        across, down = self._across, view.verticalHeader()
        down.hide()
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setDefaultSectionSize(view.fontMetrics().height() + 7)
        across.setHighlightSections(False)
        across.setStretchLastSection(True)
        across.sectionPressed.disconnect()  # a click sorts, and does not select the column as well
        across.sectionEntered.disconnect()
        for header in across, down:
            # To paint itself a header asks whether its whole column is selected, which visits every row.
            header.setSelectionModel(QItemSelectionModel(table, self))

    def fit(self) -> None:
        """Size the columns, but only if they changed or the rows doubled, so that dragged widths stay."""
        rows, room = self._table.rows, self._across.fontMetrics().horizontalAdvance
        count = len(rows.ids)
        shape = rows.kind, [column.heading for column in rows.columns], count.bit_length()
        if shape == self._measured:
            return
        self._measured = shape
        sample = range(count - 1, -1, -(count // _ROWS_TO_MEASURE + 1))
        for place, column in enumerate(rows.columns):
            texts = [column.label, f"{column.unit} ↓", column.typical, column.when_blank]
            texts += [rows.text(number, column) for number in sample]
            self._across.resizeSection(place, min(max(map(room, texts)) + 16, _WIDEST))
