"""A line of text that is applied on Enter or on leaving it, and can be refused in place."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QHideEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QScrollArea

from pipedesk.gui.widgets.basic import label, with_role
from pipedesk.model.errors import BadValue

_PIXELS_PER_STEP = 3


class Entry(QLineEdit):
    stepped = Signal(int)  # the Up and Down keys
    abandoned = Signal()  # Esc
    entered = Signal()  # Enter, unless what was typed is refused

    def __init__(self, name: str, accept: Callable[[str], None], numeric: bool = False) -> None:
        """`accept` applies the text, or raises BadValue."""
        super().__init__()
        self._accept, self._numeric = accept, numeric
        self._shown = ""
        self._typed = self._just_focused = self._assumed = False
        self.reason = label(role="refusal", wrap=True)
        self.reason.setHidden(True)
        self.setAccessibleName(name)
        self.textEdited.connect(self._on_typed)

    def show_text(self, text: str, placeholder: str = "") -> None:
        """Show the model's value, unless the user is in the middle of typing another."""
        self._shown = text
        self.setPlaceholderText(placeholder)
        if not self._typed and text != self.text():
            self._reset_text()

    def show_assumed(self, assumed: bool) -> None:
        if assumed != self._assumed:
            self._assumed = assumed
            self.refuse(self.reason.text())

    def apply(self) -> bool:
        """False if what was typed is refused. Untouched text is never applied, since it is rounded."""
        if self._typed:
            self.refuse("")  # an earlier refusal must not be reported if this edit changes the form
            try:
                self._accept(self.text())
            except BadValue as refusal:
                self.refuse(str(refusal))
                return False
            self.revert()
        return True

    @property
    def refusal(self) -> str:
        """Why what is typed here was not taken, if it was not."""
        return self.reason.text() if self._typed else ""

    def refuse(self, reason: str) -> None:
        self.reason.setText(reason)
        self.reason.setHidden(not reason)
        if reason and self.hasFocus():
            QTimer.singleShot(0, self, self._scroll_to_reason)  # once it has been laid out
        self.setAccessibleDescription(reason or ("Assumed, not typed" if self._assumed else ""))
        with_role(self, "refused" if reason else "assumed" if self._assumed else "")

    def _scroll_to_reason(self) -> None:
        holder = self.parentWidget()
        while holder and not isinstance(holder, QScrollArea):
            holder = holder.parentWidget()
        if isinstance(holder, QScrollArea) and self.reason.isVisible():
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            holder.ensureWidgetVisible(self.reason, 0, self.reason.height() // 2 + 2)

    def revert(self) -> None:
        self._typed = False
        self.refuse("")
        self._reset_text()

    def forget_attempt(self) -> None:
        if self._typed or self.reason.text():
            self.revert()

    def _reset_text(self) -> None:
        self.setText(self._shown)
        self.setCursorPosition(0)
        if self.hasFocus():
            self.selectAll()

    def _on_typed(self) -> None:
        self._typed = True

    def event(self, event: QEvent) -> bool:
        # With nothing typed, Undo means the last edit to the network. No number begins with a letter, so
        # one that would replace the whole of it means a tool.
        if event.type() == QEvent.Type.ShortcutOverride and not self._typed:
            assert isinstance(event, QKeyEvent)
            if event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo):
                return False
            if self._numeric and event.text().isalpha() and self.selectedText() == self.text():
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.apply():
                self.entered.emit()
        elif key == Qt.Key.Key_Escape:
            self.revert()
            self.abandoned.emit()
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            if self.apply():
                self.stepped.emit(1 if key == Qt.Key.Key_Up else -1)
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._just_focused = event.reason() == Qt.FocusReason.MouseFocusReason
        super().focusInEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._just_focused and not self.hasSelectedText():
            self.selectAll()  # so that a click and a number replace the value
        self._just_focused = False

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.apply()


class ScrubLabel(QLabel):
    """A field's name, which can be dragged sideways to vary the value."""

    began = Signal()
    moved = Signal(int)  # steps from where the drag began
    ended = Signal()
    given_up = Signal()  # Esc

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._start, self._draggable = 0.0, False
        self.setTextFormat(Qt.TextFormat.PlainText)

    def set_draggable(self, draggable: bool) -> None:
        if draggable != self._draggable:
            self._draggable = draggable
            cursor = Qt.CursorShape.SizeHorCursor if draggable else Qt.CursorShape.ArrowCursor
            with_role(self, "scrub" if draggable else "").setCursor(cursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._start = event.globalPosition().x()
        self.grabKeyboard()  # so that Esc comes here, wherever the cursor is
        self.began.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.moved.emit(int((event.globalPosition().x() - self._start) / _PIXELS_PER_STEP))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.releaseKeyboard()
        self.ended.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        self.releaseKeyboard()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.given_up.emit()
