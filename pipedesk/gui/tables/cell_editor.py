"""The box in which a cell is typed."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from pipedesk.gui.tables.model import ElementModel, Index
from pipedesk.gui.widgets.basic import pressed_key


class CellEditor(QStyledItemDelegate):
    """Always a line of text, so that a number may have a unit. A cell that has choices lists them."""

    entered = Signal()  # a value was accepted with the Enter key

    def __init__(self, table: ElementModel, parent: QObject) -> None:
        super().__init__(parent)
        self._table, self._accepted = table, False

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        rows, editor = self._table.rows, QLineEdit(parent)
        column = rows.columns[index.column()]
        editor.setAccessibleName(column.heading)
        editor.setPlaceholderText(column.when_blank)
        if column.quantity:
            editor.setAlignment(Qt.AlignmentFlag.AlignRight)
        if choices := [*filter(None, column.choices(self._table.element(index.row()), rows.network))]:
            self._offer(editor, choices)
        return editor

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        self._accepted = model.setData(index, editor.text())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if pressed_key(event) in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(editor, QLineEdit):
            self._enter(editor)
            return True
        return super().eventFilter(editor, event)

    def _enter(self, editor: QLineEdit) -> None:
        """A refused value stays in the box, to be mended."""
        self.commitData.emit(editor)
        if self._accepted:
            self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)
            self.entered.emit()

    def _offer(self, editor: QLineEdit, choices: list[str]) -> None:
        completer = QCompleter(choices, editor)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setMaxVisibleItems(12)
        editor.setCompleter(completer)
        if popup := completer.popup():
            popup.setStyleSheet("QListView { border: 1px solid palette(highlight); padding: 2px }")
            popup.setMinimumWidth(max(map(editor.fontMetrics().horizontalAdvance, choices)) + 30)
            popup.clicked.connect(lambda: self._enter(editor))
        editor.returnPressed.connect(lambda: self._enter(editor))  # Enter in the list bypasses eventFilter
        QTimer.singleShot(0, completer, completer.complete)
