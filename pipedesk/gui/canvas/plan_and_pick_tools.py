"""The tools that work on the plan and the notes, or that pick, rather than draw."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from pipedesk.drawing.palette import Palette
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.canvas.overlays import paint_line, paint_spot
from pipedesk.gui.canvas.pointer_snapping import Pointer
from pipedesk.gui.canvas.select_and_node_tools import Tool
from pipedesk.gui.state.document import Document
from pipedesk.model.edits.plan_and_notes import set_plan
from pipedesk.model.edits.spots import Spot
from pipedesk.model.elements import Node, Point

_LEAST_SPAN = 12.0  # pixels; a scale from any less would be mostly the error of the hand


class NoteTool(Tool):
    cursor = Qt.CursorShape.IBeamCursor
    hint = "Click where the note goes, or click a note to change it."

    def __init__(self, document: Document, write: Callable[[int | None, Point], None]) -> None:
        """`write` is given the number of the note that was clicked, if any, and the point."""
        super().__init__(document)
        self._write = write

    def press(self, pointer: Pointer) -> None:
        x, y = pointer.screen
        self._write(pointer.note, pointer.rounded(pointer.view.to_world(x, y - 7)))


class ScaleTool(Tool):
    """Takes two points, by two clicks or by a drag."""

    prompts = True

    def __init__(self, document: Document, measured: Callable[[Point, Point], None]) -> None:
        super().__init__(document)
        self._measured = measured
        self._first: Point | None = None
        self._last: Point | None = None

    @property
    def hint(self) -> str:
        if self._last:
            return "Type the distance between the two points."
        if self._first:
            return "Now click the second point."
        return "To scale the plan, click two points whose distance you know."

    @property
    def busy(self) -> bool:
        return self._first is not None

    def press(self, pointer: Pointer) -> None:
        self._first = self._first or pointer.world

    def release(self, pointer: Pointer) -> None:
        first = self._first
        if first and math.dist(first, pointer.world) * pointer.view.scale > _LEAST_SPAN:
            self._last, self.spent = self._second(first, pointer), True
            self._measured(first, self._last)

    def abort(self) -> None:
        self._first = None

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        if self._first and not self._last:
            paint_line(painter, [self._first, self._second(self._first, pointer)], pointer.view, palette)

    def paint_marks(self, painter: QPainter, view: Viewport, palette: Palette) -> None:
        if self._first and self._last:
            paint_line(painter, [self._first, self._last], view, palette)
        for point in filter(None, (self._first, self._last)):
            paint_spot(painter, Spot(point), view, palette)

    @staticmethod
    def _second(first: Point, pointer: Pointer) -> Point:
        return pointer.ground(first) if pointer.shift else pointer.world


class MovePlanTool(Tool):
    cursor = Qt.CursorShape.SizeAllCursor
    hint = "Drag the plan into place. Esc when it is right."
    prompts = True

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._start: Pointer | None = None

    @property
    def busy(self) -> bool:
        return self._start is not None

    def press(self, pointer: Pointer) -> None:
        self._start = pointer

    def drag(self, pointer: Pointer) -> None:
        if self._start and (plan := self.document.history.committed.settings.display.plan):
            dx, dy = pointer.offset_from(self._start.world)
            self.document.preview(lambda net: set_plan(net, "Move Plan", x=plan.x + dx, y=plan.y + dy))

    def release(self, pointer: Pointer) -> None:
        self._start = None
        self.document.commit()

    def abort(self) -> None:
        self._start = None
        self.document.cancel()


class PathTool(Tool):
    """Asks for the two ends of a path, or for the second if it is given the first."""

    prompts = True

    def __init__(self, document: Document, first: str | None, picked: Callable[[str, str], None]) -> None:
        super().__init__(document)
        self._first, self._picked = first, picked

    @property
    def hint(self) -> str:
        return f"Click the node where the path {f'from {self._first} ends' if self._first else 'starts'}."

    @property
    def busy(self) -> bool:
        return self._first is not None

    def press(self, pointer: Pointer) -> None:
        node = pointer.element
        if not isinstance(node, Node) or node.id == self._first:
            return
        if self._first is None:
            self._first = node.id
        else:
            self._picked(self._first, node.id)
            self.spent = True

    def abort(self) -> None:
        self.spent = True

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        for node in pointer.element, self.document.network.nodes.get(self._first or ""):
            if isinstance(node, Node):
                paint_spot(painter, pointer.spot_on(node), pointer.view, palette)
