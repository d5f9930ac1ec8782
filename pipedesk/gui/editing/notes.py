"""Typing a note where it lies on the drawing."""

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit

from pipedesk.gui.canvas.arrow_keys import ENTER_KEYS
from pipedesk.gui.canvas.mouse_and_keys import Canvas
from pipedesk.model.edits import plan_and_notes
from pipedesk.model.elements import Point
from pipedesk.model.errors import BadValue
from pipedesk.model.isometric import on_level, seen_note
from pipedesk.model.settings.project import Label


class NoteEditor(QLineEdit):
    """Enter or a click elsewhere keeps the text, and Esc drops it. A note with no text is removed."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas, placeholderText="Type a note")
        self._canvas, self._document = canvas, canvas.document
        self._editing: tuple[int, Label] | None = None
        self.setAccessibleName("Note")
        self.resize(240, self.sizeHint().height())
        self.hide()
        self._document.changed.connect(self._close)

    def write(self, number: int | None, point: Point = (0.0, 0.0)) -> None:
        """The note with this number, or else a new one at `point`."""
        self.keep()
        notes = self._document.network.settings.labels
        if number is None or number >= len(notes):
            geometry = self._canvas.presenter.scene.geometry
            level = geometry.level_near(point) if geometry.is_isometric else None
            x, y = point if level is None else on_level(point, level)
            self._editing = len(notes), Label(x=x, y=y, text="", elevation=level)
        else:
            self._editing = number, notes[number]
        note, room = seen_note(self._document.network, self._editing[1]), self._canvas.size() - self.size()
        x, y = self._canvas.view.point_to_screen((note.x, note.y))
        self.move(round(min(max(x - 8, 0), room.width())), round(min(max(y - 6, 0), room.height())))
        self.setText(note.text)
        self.selectAll()
        self.show()
        self.setFocus()

    def keep(self) -> None:
        editing, text = self._editing, " ".join(self.text().split())
        self._close()
        if editing:
            number, note = editing
            label = "Delete Note" if not text else "Change Note" if note.text else "Add Note"
            written = replace(note, text=text) if text else None
            try:
                self._document.apply(plan_and_notes.put_note(self._document.network, number, written, label))
            except BadValue as refusal:
                self._canvas.say(str(refusal))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            self.keep()
        elif event.key() == Qt.Key.Key_Escape:
            self._close()
        else:
            super().keyPressEvent(event)
            event.accept()  # or the canvas would take the arrows for a nudge

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.keep()

    def _close(self) -> None:
        if self._editing:
            self._editing = None
            if self.hasFocus():
                self._canvas.setFocus()
            self.hide()
