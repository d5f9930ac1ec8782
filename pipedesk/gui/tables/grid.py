"""The table itself: the cursor, the keys, the clipboard, and the selection that it shares."""

from collections.abc import Callable, Iterator

import numpy as np
from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QItemSelectionRange,
    QLocale,
    Qt,
    Signal,
)
from PySide6.QtGui import QAction, QGuiApplication, QKeyEvent, QKeySequence, QPaintEvent
from PySide6.QtWidgets import QTableView, QWidget

from pipedesk.gui.state.document import Document
from pipedesk.gui.tables.cell_editor import CellEditor
from pipedesk.gui.tables.cell_painting import Spans, paint_cells
from pipedesk.gui.tables.columns import Column
from pipedesk.gui.tables.editing import Entry, block_text, pasted, read_block, with_decimal_points
from pipedesk.gui.tables.headers import Headers
from pipedesk.gui.tables.model import ElementModel
from pipedesk.gui.widgets.table_view import as_text
from pipedesk.model.arrays.numbering import Ints
from pipedesk.model.errors import BadValue

_Select = QItemSelectionModel.SelectionFlag
_Key = QKeySequence.StandardKey
_COMMAND_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
# Qt's selections slow down as the square of their pieces. Beyond this, selected rows are only shaded.
_MOST_RUNS = 300


class Grid(QTableView):
    picked = Signal(object)  # a selection that was made here

    def __init__(self, table: ElementModel, document: Document) -> None:
        super().__init__()
        self.table, self._document = table, document
        self._following = False  # stops a change of selection from echoing back
        self._cursor: tuple[str, int] | None = None
        self.setAccessibleName("Table")
        self.setModel(table)
        self.editor = CellEditor(table, self)
        self.setItemDelegate(self.editor)
        self.setWordWrap(False)
        self.setCornerWidget(QWidget())
        self.setTabKeyNavigation(False)  # or the keyboard could never leave
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self._headers = Headers(self, table)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._command("Copy", self.copy, _Key.Copy)
        self._command("Copy with Headings", lambda: self.copy(headings=True), "Ctrl+Shift+C")
        self._command("Paste", self.paste, _Key.Paste)
        self._command("Fill Down", self.fill_down, "Ctrl+D")
        self._command("Clear", self.clear_cells, "Del", "Backspace")
        self._command("Select All", self.selectAll, _Key.SelectAll)
        table.rearranging.connect(self._put_cursor_away)
        table.rearranged.connect(self._restore_cursor)
        self.selectionModel().selectionChanged.connect(self._share_selection)
        self.editor.entered.connect(self._step_down)

    @property
    def is_editing(self) -> bool:
        return self.state() == QTableView.State.EditingState

    def finish_typing(self) -> None:
        if self.is_editing and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, CellEditor.EndEditHint.NoHint)

    def follow_selection(self, scroll: bool = True) -> None:
        """Show the document's selection, unless it is the one that was made here."""
        self.viewport().update()
        if self._following or self.table.only_selected:
            return
        lines = self._lines_of(self.table.selected_ids)
        if np.array_equal(lines, self._lines()):
            return
        self._following = True
        self.selectionModel().select(self._whole_rows(lines), _Select.ClearAndSelect)
        if len(lines) and self.currentIndex().row() not in lines:
            self._put_cursor(int(lines[0]), max(self.currentIndex().column(), 0), scroll)
        self._following = False

    def copy(self, headings: bool = False) -> None:
        rows, numbers = self.table.rows, self.table.order[self._lines()].tolist()
        places = {place for _, span in self._spans() for place in span}
        columns = [rows.columns[place] for place in sorted(places)]
        mark = "," if _has_decimal_comma() else "."  # or the spreadsheet would take 1.5 for a date

        def cell(number: int, column: Column) -> str:
            text = rows.text(number, column)
            return text.replace(".", mark) if column.quantity else as_text(text)

        cells = [[cell(number, each) for each in columns] for number in numbers]
        if cells:
            top = [[each.heading for each in columns]] if headings else []
            QGuiApplication.clipboard().setText(block_text([*top, *cells]))

    def paste(self) -> None:
        spans, table = self._spans(), self.table
        try:
            block = read_block(QGuiApplication.clipboard().text())
            if not block or not spans:
                return
            if len(block) == len(block[0]) == 1:
                entries = list(self._everywhere(block[0][0]))
            else:
                lines, left = self._lines(), min(span.start for _, span in spans)
                numbers = table.order[lines] if len(lines) == len(block) else table.order[lines[0] :]
                entries = list(pasted(table.rows, block, numbers.tolist(), left))
            entries = with_decimal_points(entries, _has_decimal_comma())
        except BadValue as bad:
            table.told.emit(f"{bad} Nothing was changed.")
            return
        self._apply(entries, "Paste")

    def fill_down(self) -> None:
        """The top selected cell of each column goes into the others; a lone one takes the cell above."""
        rows, lines_of = self.table.rows, dict[int, set[int]]()
        for lines, places in self._targets():
            for place in places:
                lines_of.setdefault(place, set()).update(lines)
        entries = []
        for place, chosen in lines_of.items():
            top, *others = sorted(chosen | {max(min(chosen) - 1, 0)} if len(chosen) == 1 else chosen)
            column, source = rows.columns[place], self.table.element(top)
            if column.editable and column.applies(source):
                text = column.full_text(source, rows.network)
                entries += [Entry(number, column, text) for number in self.table.order[others].tolist()]
        if any(entry.column.path == "id" for entry in entries):
            self.table.told.emit("Ids cannot be filled down. Select the cells of the columns to fill.")
        else:
            self._apply(entries, "Fill Down")

    def clear_cells(self) -> None:
        self._apply(list(self._everywhere("")), "Clear")

    def event(self, event: QEvent) -> bool:
        # The window has shortcuts on plain letters, and its own Copy and Delete. Here the table's come first.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            plain = not event.modifiers() & _COMMAND_KEYS
            moves = Qt.Key.Key_Home <= event.key() <= Qt.Key.Key_PageDown or event.key() == Qt.Key.Key_F2
            if self._action_for(event) or (plain and (event.text() or moves)):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if action := self._action_for(event):
            action.trigger()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.is_editing:
            if self.table.flags(self.currentIndex()) & Qt.ItemFlag.ItemIsEditable:
                self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        paint_cells(self, self.table, event.rect(), self._spans())

    def keyboardSearch(self, search: str) -> None:
        """Typing on a result must not jump to another row."""

    def _command(self, text: str, run: Callable[[], None], *keys: _Key | str) -> None:
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: run())
        self.addAction(action)

    def _action_for(self, event: QKeyEvent) -> QAction | None:
        pressed = QKeySequence(event.keyCombination())
        return next((each for each in self.actions() if pressed in each.shortcuts()), None)

    def _apply(self, entries: list[Entry], label: str) -> None:
        if entries and not any(entry.column.editable for entry in entries):
            self.table.told.emit("These cells cannot be changed here.")
        else:
            self.table.apply(entries, label)

    def _spans(self) -> Spans:
        """The lines and the columns of each selected rectangle."""
        selection = self.selectionModel().selection()
        pieces = (selection.at(i) for i in range(selection.count()))
        return [(range(x.top(), x.bottom() + 1), range(x.left(), x.right() + 1)) for x in pieces]

    def _targets(self) -> Spans:
        """Where one value goes. Of whole rows, as the drawing selects them, it is the cursor's column."""
        place, whole = max(self.currentIndex().column(), 0), range(self.table.columnCount())
        return [(lines, range(place, place + 1) if span == whole else span) for lines, span in self._spans()]

    def _lines(self) -> Ints:
        chosen = np.zeros(len(self.table.order), bool)
        for lines, _ in self._spans():
            chosen[lines.start : lines.stop] = True
        return np.flatnonzero(chosen)

    def _lines_of(self, keys: frozenset[str]) -> Ints:
        return np.flatnonzero(np.isin(self.table.order, self.table.rows.numbers_of(keys)))

    def _everywhere(self, text: str) -> Iterator[Entry]:
        for lines, places in self._targets():
            for number in self.table.order[lines.start : lines.stop].tolist():
                yield from (Entry(number, self.table.rows.columns[place], text) for place in places)

    def _whole_rows(self, lines: Ints) -> QItemSelection:
        selection, table = QItemSelection(), self.table
        breaks = np.flatnonzero(np.diff(lines) > 1) + 1
        for run in np.split(lines, breaks) if len(lines) and len(breaks) < _MOST_RUNS else ():
            corners = table.index(int(run[0]), 0), table.index(int(run[-1]), table.columnCount() - 1)
            selection.append(QItemSelectionRange(*corners))
        return selection

    def _share_selection(self) -> None:
        if self._following:
            return
        ids, numbers = self.table.rows.ids, self.table.order[self._lines()].tolist()
        selection = self.table.selection_of(ids[number] for number in numbers)
        self._following = True
        if not self.table.only_selected:  # or all the other rows would go at the first click
            self._document.select(selection)
        self._following = False
        self.picked.emit(selection)

    def _put_cursor(self, line: int, place: int, scroll: bool) -> None:
        self.setAutoScroll(scroll)
        self.selectionModel().setCurrentIndex(self.table.index(line, place), _Select.NoUpdate)
        self.setAutoScroll(True)

    def _step_down(self) -> None:
        index = self.currentIndex()
        if (below := index.siblingAtRow(index.row() + 1)).isValid():
            self.selectionModel().setCurrentIndex(below, _Select.ClearAndSelect)

    def _put_cursor_away(self) -> None:
        index = self.currentIndex()
        self._cursor = (self.table.element(index.row()).id, index.column()) if index.isValid() else None
        self.reset()  # the selection, and any open editor, belong to the lines as they were

    def _restore_cursor(self) -> None:
        table = self.table
        self._headers.fit()
        key, place = self._cursor or ("", 0)
        for line in self._lines_of(frozenset([key])).tolist():
            self._put_cursor(line, min(place, table.columnCount() - 1), scroll=False)
            if table.selected_ids == {key} and not self._following:
                self._following = True
                self.selectionModel().select(self.currentIndex(), _Select.ClearAndSelect)
                self._following = False
        self.follow_selection(scroll=False)


def _has_decimal_comma() -> bool:
    return QLocale().decimalPoint() == ","
