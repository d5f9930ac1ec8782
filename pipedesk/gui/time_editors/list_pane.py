"""A list with buttons beneath it and a line for refusals."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QPushButton, QWidget

from pipedesk.gui.widgets.basic import accessible, label, show_or_hide, with_role
from pipedesk.gui.widgets.layouts import GAP, NO_MARGINS, Stretched, column, row
from pipedesk.model.errors import BadValue


class ListPane(QWidget):
    moved = Signal()  # the user went to another entry

    def __init__(self, name: str) -> None:
        super().__init__()
        self._texts: Sequence[str] = ()
        self.list, self.reason = with_role(QListWidget(), "boxed"), label(role="refusal", wrap=True)
        self.list.setAccessibleName(name)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self.moved)
        self.moved.connect(self.reason.hide)
        self.reason.hide()
        self._row = row(GAP)
        column(Stretched(self.list), self.reason, self._row, on=self, margins=NO_MARGINS)

    @property
    def row(self) -> int:
        """−1 if the list is empty."""
        return self.list.currentRow()

    def add_button(self, name: str, act: Callable[[], None] | None = None) -> QPushButton:
        button = accessible(QPushButton(name, autoDefault=False), name)
        if act:
            button.clicked.connect(lambda: self.attempt(act))
        self._row.insertWidget(self._row.count() - 1, button)
        return button

    def attempt(self, act: Callable[[], None]) -> None:
        self.reason.hide()
        try:
            act()
        except BadValue as refusal:
            show_or_hide(self.reason, str(refusal))

    def show_entries(self, texts: Sequence[str]) -> None:
        if texts != self._texts:
            current, place, self._texts = self.row, self.list.verticalScrollBar().value(), texts
            self.list.blockSignals(True)
            self.list.clear()
            self.list.addItems(list(texts))
            self.list.setCurrentRow(min(max(current, 0), len(texts) - 1))
            self.list.verticalScrollBar().setValue(place)
            self.list.blockSignals(False)
