"""Small widgets that several panels use. A widget's `role` picks its look in the style sheet."""

from collections.abc import Mapping
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QButtonGroup, QComboBox, QFrame, QLabel, QPushButton, QWidget

from pipedesk.gui.widgets.layouts import row

W = TypeVar("W", bound=QWidget)


def with_role(widget: W, role: str) -> W:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        if widget.parent() or widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().polish(widget)
    return widget


def accessible(widget: W, name: str) -> W:
    """The widget, with the name that a screen reader gives it."""
    widget.setAccessibleName(name)
    return widget


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Always plain text, since it may hold a user's id or title."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setWordWrap(wrap)
    return with_role(made, role)


def show_or_hide(widget: QLabel, text: str) -> None:
    widget.setText(text)
    widget.setVisible(bool(text))


def link_button(name: str) -> QPushButton:
    button = with_role(accessible(QPushButton(name, autoDefault=False), name), "link")
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    return button


def pressed_key(event: QEvent) -> int | None:
    """None for any event but the press of a key."""
    return event.key() if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress else None


class Choice(QComboBox):
    """A drop-down list of values with names."""

    chosen = Signal(object)

    def __init__(self, names: Mapping[Any, str], accessible_name: str) -> None:
        super().__init__()
        self._values: list[object] = []
        self.set_names(names)
        self.setMaxVisibleItems(20)
        self.setAccessibleName(accessible_name)
        self.setPlaceholderText("mixed")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.activated.connect(self._announce)

    def set_names(self, names: Mapping[Any, str]) -> None:
        if list(names) != self._values:
            if self._values:  # clearing makes the pop-up, which takes milliseconds
                self.clear()
            self._values = list(names)
            self.addItems(list(names.values()))

    def showPopup(self) -> None:
        # The names are often wider than the box.
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()

    def close_list(self) -> None:
        if QApplication.activePopupWidget():
            self.hidePopup()

    def show_value(self, value: object) -> None:
        if (index := self._values.index(value) if value in self._values else -1) != self.currentIndex():
            self.setCurrentIndex(index)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past must not change the network

    def _announce(self, index: int) -> None:
        self.chosen.emit(self._values[index])


class Switch(QFrame):
    """A few values side by side, of which one is on."""

    chosen = Signal(object)

    def __init__(self, names: Mapping[Any, str], accessible_name: str) -> None:
        super().__init__()
        with_role(self, "switch").setAccessibleName(accessible_name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._values = list(names)
        self._group = QButtonGroup(self, exclusive=False)
        self._group.idClicked.connect(self._announce)
        for number, name in enumerate(names.values()):
            button = QPushButton(name)
            button.setCheckable(True)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self._group.addButton(button, number)
        row(*self._group.buttons(), on=self, margins=(2, 2, 2, 2), spacing=0)

    def show_value(self, value: object) -> None:
        for number, each in enumerate(self._values):
            self._group.button(number).setChecked(each == value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Space: 1}
        if step := steps.get(event.key()):
            on = next((self._group.id(each) for each in self._group.buttons() if each.isChecked()), -1)
            self._announce((on + step) % len(self._values))
        else:
            super().keyPressEvent(event)

    def _announce(self, number: int) -> None:
        self.show_value(self._values[number])
        self.chosen.emit(self._values[number])
