"""The rows on show, in their order, as Qt's views ask for them."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.tables.columns import Column, NumberColumn, ResultColumn, StateColumn
from pipedesk.gui.tables.editing import Entry, change_for
from pipedesk.gui.tables.rows import Rows
from pipedesk.gui.widgets.theme import Colours, Theme
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model.arrays.numbering import Ints
from pipedesk.model.elements import Element, Junction, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network

Index = QModelIndex | QPersistentModelIndex
_Role, _Flag = Qt.ItemDataRole, Qt.ItemFlag
_ROOT = QModelIndex()
_READABLE = _Flag.ItemIsEnabled | _Flag.ItemIsSelectable
_EDITABLE = _READABLE | _Flag.ItemIsEditable
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Look(NamedTuple):
    """What one cell shows."""

    text: str
    ink: str
    paper: str | None
    is_italic: bool
    is_number: bool


class ElementModel(QAbstractTableModel):
    told = Signal(str)  # why an edit was refused; empty when one is accepted
    # Before and after the lines come to hold other elements, or the columns change.
    rearranging = Signal()
    rearranged = Signal()

    def __init__(self, document: Document, live: LiveResults, theme: Theme, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._live, self._theme = document, live, theme
        self.kind: type[Element] = Junction
        self.rows = Rows(Junction, Network())
        self.order: Ints = np.zeros(0, np.intp)  # the element on each line
        self.query, self.query_fault, self.only_selected = "", "", False
        self.on_drawing: Callable[[], ResultVariable | None] = lambda: None  # at its nodes
        self.sorted_by: tuple[str, bool] | None = None  # a label, and whether it descends
        # After an edit made here the rows stay put, so that the next one is where the eye expects it.
        self.held = False
        self.is_applying = self._is_stale = False

    @property
    def colours(self) -> Colours:
        return self._theme.colours

    @property
    def selected_ids(self) -> frozenset[str]:
        selection = self._document.selection
        return selection.nodes if self.rows.of_nodes else selection.links

    def selection_of(self, ids: Iterable[str]) -> Selection:
        return Selection(nodes=frozenset(ids)) if self.rows.of_nodes else Selection(links=frozenset(ids))

    def element(self, line: int) -> Element:
        return self.rows.elements[int(self.order[line])]

    def refresh(self) -> None:
        old, rows, network = self.rows, self.rows, self._document.network
        if rows.network is not network or rows.kind is not self.kind:
            rows, self.held = Rows(self.kind, network), self.is_applying
        rows.show_result(self._live.result, self._live.row)
        self._is_stale = self._live.stale
        alike = rows is old or (rows.kind is old.kind and _headings(rows) == _headings(old))
        order = self.order if self.held and len(rows.ids) == len(old.ids) else self._arranged(rows)
        if alike and np.array_equal(order, self.order) and (self.is_applying or rows.ids == old.ids):
            self.rows = rows
            self._announce(results_only=rows is old)
        else:
            self.rearranging.emit()
            (self._replace_lines if alike else self._replace_all)(rows, order)
            self.rearranged.emit()

    def rearrange(self) -> None:
        self.held = False
        self.refresh()

    def apply(self, entries: Iterable[Entry], label: str) -> bool:
        """Apply the cells as one undo step. If any is refused, change nothing and say why."""
        self.is_applying = True
        try:
            change = change_for(self.rows, entries, label)
            table = change.nodes if self.rows.of_nodes else change.links
            renamed = change.label != label
            self._document.apply(change, self.selection_of(filter(table.get, table)) if renamed else None)
        except BadValue as bad:
            self.told.emit(f"{bad} Nothing was changed.")
            return False
        finally:
            self.is_applying = False
        self.told.emit("")
        return True

    def _arranged(self, rows: Rows) -> Ints:
        kept, self.query_fault = np.ones(len(rows.ids), bool), ""
        try:
            kept = rows.matching(self.query, self.on_drawing())
        except BadValue as bad:
            self.query_fault = str(bad)
        if self.only_selected:
            chosen = self._document.selection.nodes if rows.of_nodes else self._document.selection.links
            kept &= np.array([key in chosen for key in rows.ids], bool)
        label, descending = self.sorted_by or ("", False)
        column = next((each for each in rows.columns if each.label == label), None)
        numbers = np.flatnonzero(kept)
        return rows.sorted(numbers, column, descending) if column else numbers

    def _replace_all(self, rows: Rows, order: Ints) -> None:
        self.beginResetModel()
        self.rows, self.order = rows, order
        self.endResetModel()

    def _replace_lines(self, rows: Rows, order: Ints) -> None:
        """Lines come or go at the end, and all are filled anew. A reset would repaint the headings too."""
        before, after = len(self.order), len(order)
        if after > before:
            self.beginInsertRows(_ROOT, before, after - 1)
        elif after < before:
            self.beginRemoveRows(_ROOT, after, before - 1)
        self.rows, self.order = rows, order
        if after > before:
            self.endInsertRows()
        elif after < before:
            self.endRemoveRows()
        self._announce(results_only=False)

    def _announce(self, results_only: bool) -> None:
        """New results leave the inputs alone: Qt would otherwise wipe what is being typed in one."""
        places = [i for i, each in enumerate(self.rows.columns) if is_result(each) or not results_only]
        if places and len(self.order):
            self.dataChanged.emit(self.index(0, places[0]), self.index(len(self.order) - 1, places[-1]))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return _Flag.NoItemFlags
        column = self.rows.columns[index.column()]
        return _EDITABLE if column.editable and column.applies(self.element(index.row())) else _READABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.rows.columns):
            return None
        column = self.rows.columns[section]
        if role == _Role.DisplayRole:
            label, descending = self.sorted_by or ("", False)
            arrow = "" if label != column.label else "↓" if descending else "↑"
            return f"{column.label}\n{f'{column.unit} {arrow}'.strip()}"
        if role == _Role.TextAlignmentRole:
            return _RIGHT if column.quantity else _LEFT
        if role == _Role.ToolTipRole and isinstance(column, NumberColumn):
            return column.field.help
        return "A result, at the time on show." if role == _Role.ToolTipRole and is_result(column) else None

    def look(self, line: int, place: int) -> Look:
        rows, colours = self.rows, self._theme.colours
        number, column = self.order.item(line), rows.columns[place]
        element = rows.elements[number]
        applies, is_assumed = column.applies(element), column.is_assumed(element)
        if is_assumed:
            ink = colours.warning
        elif self._is_stale and is_result(column):
            ink = colours.disabled
        else:
            ink = colours.muted if column.is_implied(element) else colours.text
        paper = None if column.editable and applies else colours.panel
        if element.id in self.selected_ids and not self.only_selected:
            paper = colours.hover
        text = rows.text(number, column) or (column.when_blank if applies else "")
        return Look(text, ink, paper, is_assumed, column.quantity is not None)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if answer := _OF_THE_LOOK.get(role):
            return answer(self.look(index.row(), index.column()))
        number, column = int(self.order[index.row()]), self.rows.columns[index.column()]
        if role == _Role.EditRole:
            return self.rows.text(number, column)
        return self._tip(number, column) if role == _Role.ToolTipRole else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        column = self.rows.columns[index.column()]
        entry = Entry(int(self.order[index.row()]), column, str(value).strip())
        return self.apply([entry], f"Change {column.label}")

    def _tip(self, number: int, column: Column) -> str | None:
        if column.is_assumed(self.rows.elements[number]):
            return "Assumed, not typed"
        if column.is_implied(self.rows.elements[number]):
            return f"{column.label}: {column.when_blank}"
        return "Out of date" if is_result(column) and self._is_stale else None


def _italic() -> QFont:
    font = QFont()
    font.setItalic(True)
    return font


_OF_THE_LOOK: dict[int, Callable[[Look], object]] = {
    _Role.DisplayRole: lambda look: look.text,
    _Role.TextAlignmentRole: lambda look: _RIGHT if look.is_number else _LEFT,
    _Role.ForegroundRole: lambda look: QColor(look.ink),
    _Role.FontRole: lambda look: _italic() if look.is_italic else None,
    _Role.BackgroundRole: lambda look: QColor(look.paper) if look.paper else None,
}


def is_result(column: Column) -> bool:
    return isinstance(column, ResultColumn | StateColumn)


def _headings(rows: Rows) -> list[str]:
    return [column.heading for column in rows.columns]
