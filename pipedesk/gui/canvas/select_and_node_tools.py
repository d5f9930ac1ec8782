"""What the left mouse button does. Each tool is one small class."""

from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QPainter

from pipedesk.drawing import symbols
from pipedesk.drawing.batches import pen
from pipedesk.drawing.labels import note_box
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.canvas import drags
from pipedesk.gui.canvas.handles import Handle, handle_under, handles_of, paint_handles
from pipedesk.gui.canvas.overlays import paint_level, paint_spot
from pipedesk.gui.canvas.pointer_snapping import Pointer, note_metrics
from pipedesk.gui.state.document import Document
from pipedesk.model.edits import add_move_delete, bends_and_ends, plan_and_notes
from pipedesk.model.elements import Junction, Selection
from pipedesk.model.elements.base import Drawn
from pipedesk.model.isometric import seen_note
from pipedesk.model.settings.project import Label


class Tool:
    cursor: ClassVar = Qt.CursorShape.CrossCursor
    prompts: ClassVar[bool] = False  # its hint is shown over the drawing too

    def __init__(self, document: Document) -> None:
        self.document = document
        self.makes: tuple[Drawn, ...] = ()  # the kinds of element that it draws
        self.spent = False  # set by a tool that is for one use, to be put down

    @property
    def hint(self) -> str:
        raise NotImplementedError

    @property
    def busy(self) -> bool:
        """In the middle of a gesture."""
        return False

    def press(self, pointer: Pointer) -> None:
        pass

    def drag(self, pointer: Pointer) -> None:
        pass

    def release(self, pointer: Pointer) -> None:
        pass

    def double_click(self, pointer: Pointer) -> None:
        self.press(pointer)

    def wants_key(self, event: QKeyEvent) -> bool:
        """If so, the key goes to `key`, and is no shortcut."""
        return False

    def key(self, event: QKeyEvent, pointer: Pointer) -> None:
        pass

    def abort(self) -> None:
        """Drop the gesture in progress."""

    def follow_values(self) -> None:
        """A preset or a link was edited during the gesture, but no node moved and nothing came or went."""
        self.abort()

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        """Called while the pointer is over the canvas."""

    def paint_marks(self, painter: QPainter, view: Viewport, palette: Palette) -> None:
        """Called wherever the pointer is."""


class PanTool(Tool):
    """The canvas does the panning, as it does for the other buttons."""

    cursor = Qt.CursorShape.OpenHandCursor
    hint = "Drag to pan. With any tool, drag with the middle or right button, or hold Space."


class SelectTool(Tool):
    cursor = Qt.CursorShape.ArrowCursor

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._start: Pointer | None = None
        self._handle: Handle | None = None
        self._drag: drags.Drag | None = None
        self._note: Label | None = None

    @property
    def hint(self) -> str:
        selection = self.document.selection
        if self._drag:
            return self._drag.hint
        if self.note is not None:
            return drags.NoteDrag.hint
        if len(selection.links) == 1 and not selection.nodes:
            return "Drag a diamond to reconnect an end, or a small circle to bend it. Right-click for more."
        return "Drag to move or select. Right-click for more. Scroll to zoom; right-drag to pan."

    @property
    def busy(self) -> bool:
        return self._start is not None

    @property
    def note(self) -> int | None:
        """The number of the note that was clicked last, for as long as nothing else is selected."""
        notes = self.document.network.settings.labels
        held = self._note is not None and not self.document.selection and self._note in notes
        return notes.index(self._note) if held else None

    def press(self, pointer: Pointer) -> None:
        self._start, self._drag = pointer, None
        self._handle = None if pointer.adding else handle_under(pointer, self.document.selection)
        self._hold_note(pointer.note)
        clicked = Selection.of(pointer.meant) if pointer.meant else Selection()
        if not (self._handle or pointer.adding or (clicked and self.document.selection.covers(clicked))):
            self.document.select(clicked)

    def drag(self, pointer: Pointer) -> None:
        if self._start and not self._drag and pointer.has_left(self._start):
            self._drag = self._begin(self._start)
        if self._drag:
            self._drag.move(pointer)

    def release(self, pointer: Pointer) -> None:
        start, drag, self._start, self._drag = self._start, self._drag, None, None
        if drag:
            try:
                drag.finish(pointer)
            finally:
                self.document.cancel()  # a drop that is refused must not stay half made
            self._hold_note(drag.start.note)
        elif start and start.meant and not self._handle:
            clicked = Selection.of(start.meant)
            self.document.select(self.document.selection.toggled(clicked) if start.adding else clicked)

    def double_click(self, pointer: Pointer) -> None:
        handle = handle_under(pointer, self.document.selection)
        if handle and handle.kind == "bend":
            self.document.apply(bends_and_ends.remove_bend(self.document.network, handle.link, handle.number))
        elif pointer.note is None:
            self.press(pointer)

    def wants_key(self, event: QKeyEvent) -> bool:
        deleting = event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)
        return deleting and self.note is not None and not self.busy

    def key(self, event: QKeyEvent, pointer: Pointer) -> None:
        if (number := self.note) is not None:
            self._note = None
            self.document.apply(plan_and_notes.put_note(self.document.network, number, None, "Delete Note"))

    def abort(self) -> None:
        start, self._start, self._drag, self._note = self._start, None, None, None
        if start:
            self.document.cancel()

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        if self._drag:
            self._drag.paint(painter, pointer, palette)

    def paint_marks(self, painter: QPainter, view: Viewport, palette: Palette) -> None:
        network = self.document.network
        paint_handles(painter, handles_of(network, self.document.selection, view), palette)
        if (number := self.note) is not None:
            painter.setPen(pen(palette.accent, 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            box = note_box(seen_note(network, network.settings.labels[number]), view, note_metrics())
            painter.drawRoundedRect(box.adjusted(-4, -3, 4, 3), 4, 4)

    def _hold_note(self, number: int | None) -> None:
        self._note = None if number is None else self.document.network.settings.labels[number]

    def _begin(self, start: Pointer) -> drags.Drag:
        if handle := self._handle:
            return (drags.EndDrag if handle.kind == "end" else drags.BendDrag)(self.document, start, handle)
        if start.element:
            return drags.MoveDrag(self.document, start, start.element)
        if start.label and start.meant:
            return drags.LabelDrag(self.document, start, start.meant, start.label)
        if start.note is not None:
            return drags.NoteDrag(self.document, start, start.note)
        return drags.BoxDrag(self.document, start)


class NodeTool(Tool):
    def __init__(self, document: Document, kind: Drawn) -> None:
        super().__init__(document)
        self.kind, self.makes = kind, (kind,)

    @property
    def hint(self) -> str:
        if self.kind is Junction:
            return "Click to place a junction. Click a pipe to split it."
        what = self.kind.info.description or f"a {self.kind.info.noun}"
        return f"Click to place {what}. Click another node to turn it into one."

    def press(self, pointer: Pointer) -> None:
        change, node = add_move_delete.add_node(self.document.network, self.kind, pointer.spot())
        self.document.apply(change, Selection.of(node))

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        paint_level(painter, pointer.spot(), pointer.view, self.document.network.settings, palette)
        if self.kind is Junction:
            paint_spot(painter, pointer.spot(), pointer.view, palette)
            return
        with symbols.placed(painter, pointer.view.point_to_screen(pointer.spot().seen)):
            painter.setOpacity(0.55)
            symbols.draw(painter, self.kind.info.symbol, palette.ink, palette.accent, palette.ground)
