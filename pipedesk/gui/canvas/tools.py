"""What the left mouse button does. Each tool is one small class."""

import math
from typing import ClassVar

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pipedesk.drawing import symbols
from pipedesk.drawing.batches import pen, translucent
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.canvas.overlays import paint_tag
from pipedesk.gui.canvas.pointer import Pointer
from pipedesk.gui.document import Document
from pipedesk.model import shaping, units
from pipedesk.model.elements import Element, Junction, Link, Node, Outlet, Pipe, Reservoir, Selection, Tank
from pipedesk.model.network import Network
from pipedesk.model.shaping import Spot

_NODE_WORDS: dict[type[Node], str] = {
    Reservoir: "a reservoir",
    Tank: "a tank",
    Outlet: "a jet to the open air",
}
_GAP = 30.0  # pixels either side of a pump or a valve that is put in a pipe


class Tool:
    cursor: ClassVar = Qt.CursorShape.CrossCursor

    def __init__(self, document: Document) -> None:
        self.document = document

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

    def abort(self) -> None:
        """Drop the gesture in progress."""

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        pass


class PanTool(Tool):
    """The canvas does the panning, as it does for the other buttons."""

    cursor = Qt.CursorShape.OpenHandCursor

    @property
    def hint(self) -> str:
        return "Drag to pan. With any tool, drag with the middle or right button, or hold Space."


class SelectTool(Tool):
    cursor = Qt.CursorShape.ArrowCursor

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._start: Pointer | None = None
        self._dragging = self._lengths_are_fixed = False

    @property
    def hint(self) -> str:
        if self._start and self._dragging and self._lengths_are_fixed:
            return "These lengths are typed or are a sketch’s, so moving changes no result."
        return "Drag an element to move it, or the ground to select. Scroll to zoom; right-drag to pan."

    @property
    def busy(self) -> bool:
        return self._start is not None

    def press(self, pointer: Pointer) -> None:
        self._start, self._dragging = pointer, False
        clicked = Selection.of(pointer.element) if pointer.element else Selection()
        if not pointer.adding and not (clicked and self.document.selection.covers(clicked)):
            self.document.select(clicked)

    def drag(self, pointer: Pointer) -> None:
        start = self._start
        if start is None or not (self._dragging or pointer.has_left(start)):
            return
        if not self._dragging:
            self._dragging, self._lengths_are_fixed = (
                True,
                _keeps_its_lengths(self.document.network, start.element),
            )
        if start.element:
            moving = self.document.selection.union(Selection.of(start.element))
            self.document.select(moving)
            self.document.preview(
                lambda network: shaping.move(network, moving, *pointer.offset_from(start.world))
            )

    def release(self, pointer: Pointer) -> None:
        start, self._start = self._start, None
        selection = self.document.selection
        if start is None:
            return
        if start.element and self._dragging:
            self.document.commit()
        elif start.element:
            clicked = Selection.of(start.element)
            self.document.select(selection.toggled(clicked) if start.adding else clicked)
        elif self._dragging:
            (left, right), (bottom, top) = (
                sorted(pair) for pair in zip(start.world, pointer.world, strict=True)
            )
            self.document.select(selection.union(pointer.geometry.inside((left, bottom, right, top))))

    def abort(self) -> None:
        if self._start:
            self._start = None
            self.document.cancel()

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        if self._start and self._dragging and not self._start.element:
            painter.setPen(pen(palette.accent, 1))
            painter.setBrush(translucent(palette.accent, 0.1))
            corner = QPointF(*pointer.view.point_to_screen(self._start.world))
            painter.drawRect(QRectF(corner, QPointF(*pointer.screen)).normalized())


class NodeTool(Tool):
    def __init__(self, document: Document, kind: type[Node]) -> None:
        super().__init__(document)
        self.kind = kind

    @property
    def hint(self) -> str:
        if self.kind is Junction:
            return "Click to place a junction. Click a pipe to split it."
        return f"Click to place {_NODE_WORDS[self.kind]}. Click another node to turn it into one."

    def press(self, pointer: Pointer) -> None:
        change, node = shaping.add_node(self.document.network, self.kind, pointer.spot())
        self.document.apply(change, Selection.of(node))

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        if self.kind is Junction:
            _paint_spot(painter, pointer.spot(), pointer.view, palette)
            return
        with symbols.placed(painter, pointer.view.point_to_screen(pointer.spot().point)):
            painter.setOpacity(0.55)
            symbols.draw_node(painter, self.kind, palette.ink, palette.accent, palette.ground)


class LinkTool(Tool):
    """Click from point to point, or drag from one to the other. Pipes go on from where the last one ended."""

    def __init__(self, document: Document, kind: type[Link]) -> None:
        super().__init__(document)
        self.kind = kind
        self._anchor: Spot | None = None
        self._first_press: Pointer | None = None

    @property
    def hint(self) -> str:
        noun = self.kind.__name__.lower()
        if self.kind is not Pipe:
            if self._anchor:
                return f"Click the {noun}’s outlet."
            return f"Click a pipe to put the {noun} in it, or else click its inlet and then its outlet."
        if self._anchor:
            return "Click the next point. Shift keeps to 45°. Esc or right-click ends the run."
        return "Click where the pipe starts. Junctions are made as you go, each with a small demand."

    @property
    def busy(self) -> bool:
        return self._anchor is not None

    def press(self, pointer: Pointer) -> None:
        if self._anchor is None and self.kind is not Pipe and pointer.spot().pipe is not None:
            network, reach = self.document.network, _GAP / pointer.view.scale
            change, link = shaping.insert_link(network, self.kind, pointer.spot(), reach)
            self.document.apply(change, Selection.of(link))
        elif self._anchor is None:
            self._anchor, self._first_press = pointer.spot(), pointer
        else:
            self._connect(pointer, go_on=self.kind is Pipe)

    def release(self, pointer: Pointer) -> None:
        first, self._first_press = self._first_press, None
        if first and math.dist(first.screen, pointer.screen) > 2 * symbols.SYMBOL_RADIUS:
            self._connect(pointer, go_on=False)

    def double_click(self, pointer: Pointer) -> None:
        self.abort()

    def abort(self) -> None:
        self._anchor = self._first_press = None

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        anchor, view = self._anchor, pointer.view
        end = pointer.spot(anchor.point if anchor else None)
        if anchor:
            line = QLineF(*view.point_to_screen(anchor.point), *view.point_to_screen(end.point))
            painter.setPen(pen(palette.accent, 2))
            painter.drawLine(line)
            _paint_spot(painter, anchor, view, palette)
            settings = self.document.network.settings
            if self.kind is not Pipe:
                with symbols.placed(painter, (line.center().x(), line.center().y()), (line.dx(), line.dy())):
                    symbols.draw_device(painter, self.kind, palette.ink, palette.accent, palette.ground)
            elif not settings.sketch and line.length() > 2 * symbols.SYMBOL_RADIUS:
                length = units.LENGTH.with_unit(math.dist(anchor.point, end.point), settings.units)
                paint_tag(painter, length, line.p2() + QPointF(0, -26), palette)
        _paint_spot(painter, end, view, palette)

    def _connect(self, pointer: Pointer, go_on: bool) -> None:
        anchor = self._anchor
        assert anchor is not None
        end = pointer.spot(anchor.point)
        on_the_anchor = math.dist(anchor.point, end.point) * pointer.view.scale < 5
        if on_the_anchor and (end.node is None or anchor.node in (None, end.node)):
            return
        change, link = shaping.add_link(self.document.network, self.kind, anchor, end)
        self.document.apply(change, Selection.of(link))
        self._anchor = Spot(end.point, node=link.to_node) if go_on else None


def _keeps_its_lengths(network: Network, moved: Element | None) -> bool:
    if moved is None:
        return False
    ends = {moved.from_node, moved.to_node} if isinstance(moved, Link) else {moved.id}
    pipes = [link for link in network.links_at(frozenset(ends)) if isinstance(link, Pipe)]
    return bool(pipes) and (network.settings.sketch or all(pipe.length is not None for pipe in pipes))


def _paint_spot(painter: QPainter, spot: Spot, view: Viewport, palette: Palette) -> None:
    """A ring on a node that would be joined, or a dot where one would be made."""
    painter.setPen(pen(palette.accent, 2))
    on_node = spot.node is not None
    painter.setBrush(Qt.BrushStyle.NoBrush if on_node else QColor(palette.ground))
    radius = 11 if on_node else 5
    painter.drawEllipse(QPointF(*view.point_to_screen(spot.point)), radius, radius)
