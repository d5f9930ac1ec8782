"""The canvas: shows the scene, pans and zooms, and passes the left button to the tool."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from pipedesk.drawing.geometry import within
from pipedesk.drawing.legend import paint_scale_bar
from pipedesk.drawing.painter import ScenePainter
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.canvas.overlays import fade, paint_grid, paint_tag
from pipedesk.gui.canvas.pointer import Pointer
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.gui.canvas.tools import PanTool, SelectTool, Tool
from pipedesk.gui.document import Document
from pipedesk.gui.live import LiveResults
from pipedesk.gui.readouts import tooltip
from pipedesk.gui.theme import Theme
from pipedesk.model.elements import Selection
from pipedesk.model.parsing import BadValue

_FIT_MARGIN = 62.0  # pixels, for labels and contours
_MANY_NODES = 30  # too many to label at once, so that a fit needs less margin
_ZOOM_PER_NOTCH = 1.25
_LEFT = Qt.MouseButton.LeftButton


class Canvas(QWidget):
    hint_changed = Signal(str)
    tool_dismissed = Signal()  # Esc, with nothing left to cancel
    edit_requested = Signal()  # Enter or a double click, on a selection

    def __init__(self, document: Document, live: LiveResults, presenter: Presenter, theme: Theme) -> None:
        super().__init__()
        self.document, self.live, self.presenter, self.theme = document, live, presenter, theme
        self.tool: Tool = SelectTool(document)
        self._picture: QPixmap | None = None  # the scene, kept so that moving the mouse does not repaint it
        # Marks that other packages paint over the network. They call `repaint_scene` when theirs change.
        self.overlays: list[Callable[[ScenePainter], None]] = []
        self._mouse: QPointF | None = None
        self._modifiers = Qt.KeyboardModifier.NoModifier
        self._pan_start: Pointer | None = None
        self._space_held = self._in_tool = False
        self._stay_fitted = False  # until the user takes over the view
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Network drawing")
        self.setMinimumSize(280, 140)
        for signal in presenter.changed, document.selection_changed, theme.changed:
            signal.connect(self.repaint_scene)
        document.replaced.connect(self.fit)
        document.changed.connect(self._on_network_changed)

    @property
    def view(self) -> Viewport:
        return self.presenter.view

    def set_tool(self, tool: Tool) -> None:
        self._use_tool(self.tool.abort)
        self.tool = tool
        self._tool_moved_on()

    def fit(self) -> None:
        geometry = self.presenter.scene.geometry
        box = geometry.bounds()
        margin = _FIT_MARGIN if len(geometry.nodes) < _MANY_NODES else _FIT_MARGIN / 3
        self._set_view(self.view.fitted(box, margin) if box else Viewport(self.width(), self.height()))
        self._stay_fitted = box is not None

    def zoom(self, notches: float, about: QPointF | None = None) -> None:
        about = QPointF(self.rect().center()) if about is None else about
        self._set_view(self.view.zoomed(_ZOOM_PER_NOTCH**notches, about.x(), about.y()))

    def reveal(self, selection: Selection) -> None:
        """Bring the elements into view, near enough to be told from their neighbours."""
        geometry = self.presenter.scene.geometry
        box, legible = geometry.bounds(selection), geometry.typical_length * self.view.scale > 30
        if box and not (legible and within(np.reshape(box, (2, 2)), self.view.box(-20)).all()):
            fitted = self.view.fitted(box, _FIT_MARGIN)
            near = max(self.view.scale, 90 / geometry.typical_length)
            is_a_point = box[:2] == box[2:]
            self._set_view(replace(fitted, scale=near if is_a_point else min(fitted.scale, near)))

    def _set_view(self, view: Viewport) -> None:
        self._stay_fitted = False
        self.presenter.set_view(view)

    def repaint_scene(self) -> None:
        self._picture = None
        self.update()

    def _on_network_changed(self) -> None:
        # An undo or a delete may have taken away what the gesture had hold of.
        if not self._in_tool and self.tool.busy:
            self._use_tool(self.tool.abort)

    def _use_tool(self, step: Callable[[], None]) -> None:
        self._in_tool = True
        try:
            with suppress(BadValue):  # off the edge of the world: the gesture stays where it last was
                step()
        finally:
            self._in_tool = False
        self._tool_moved_on()

    def _tool_moved_on(self) -> None:
        hand = Qt.CursorShape.ClosedHandCursor if self._pan_start else Qt.CursorShape.OpenHandCursor
        self.setCursor(hand if self._pan_start or self._space_held else self.tool.cursor)
        self.hint_changed.emit(self.tool.hint)
        self.update()

    def _pointer(self, at: QPointF) -> Pointer:
        return Pointer((at.x(), at.y()), self._modifiers, self.presenter.scene.geometry, self.view)

    def _track(self, event: QMouseEvent) -> Pointer:
        self._mouse, self._modifiers = event.position(), event.modifiers()
        return self._pointer(event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pointer, self._stay_fitted = self._track(event), False
        if event.button() != _LEFT or self._space_held or isinstance(self.tool, PanTool):
            self._pan_start = pointer
            self._tool_moved_on()
        else:
            self._use_tool(lambda: self.tool.press(pointer))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pointer, start = self._track(event), self._pan_start
        if start:
            x, y = self.view.point_to_screen(start.world)
            self._set_view(self.view.panned(pointer.screen[0] - x, pointer.screen[1] - y))
        elif event.buttons() & _LEFT:
            self._use_tool(lambda: self.tool.drag(pointer))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pointer = self._track(event)
        start, self._pan_start = self._pan_start, None
        if start and event.button() == Qt.MouseButton.RightButton and not pointer.has_left(start):
            self._use_tool(self.tool.abort)
        elif event.button() == _LEFT:
            self._use_tool(lambda: self.tool.release(pointer))
        self._tool_moved_on()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        pointer = self._track(event)
        if event.button() != _LEFT or self._space_held or isinstance(self.tool, PanTool):
            self.mousePressEvent(event)
            return
        self._use_tool(lambda: self.tool.double_click(pointer))
        if isinstance(self.tool, SelectTool) and pointer.element and not pointer.adding:
            self.edit_requested.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(event.angleDelta().y() / 120, event.position())

    def leaveEvent(self, event: QEvent) -> None:
        self._mouse = None
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, self._modifiers = event.key(), event.modifiers()
        entered = key in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if self.tool.busy and (entered or key == Qt.Key.Key_Escape):
            self._use_tool(self.tool.abort)
        elif entered:
            self.edit_requested.emit()
        elif key == Qt.Key.Key_Escape and isinstance(self.tool, SelectTool):
            self.document.select(Selection())
        elif key == Qt.Key.Key_Escape:
            self.tool_dismissed.emit()
        elif key == Qt.Key.Key_Space:
            self._space_held = True
        else:
            super().keyPressEvent(event)
        self._tool_moved_on()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._modifiers = event.modifiers()
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_held = False
        self._tool_moved_on()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._space_held = False
        self._tool_moved_on()

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip:
            return super().event(event)
        assert isinstance(event, QHelpEvent)
        element = None if self.tool.busy else self._pointer(QPointF(event.pos())).element
        result = self.live.result if self.live.is_current else None
        text = tooltip(self.document.network, element, result, self.live.row) if element else ""
        QToolTip.showText(event.globalPos(), text, self)
        return True

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.presenter.set_view(replace(self.view, width=self.width(), height=self.height()))
        if self._stay_fitted:
            self.fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._picture is None or self._picture.devicePixelRatio() != self.devicePixelRatioF():
            self._picture = self._paint_scene()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._mouse is not None and not self._pan_start:
                self._paint_pointer(painter, self._pointer(self._mouse))
            preview = self.presenter.preview
            if caption := "Out of date: solving…" if self.live.stale else preview and preview.caption:
                paint_tag(painter, caption, QPointF(self.width() / 2, 18), self.theme.palette)

    def _paint_scene(self) -> QPixmap:
        palette, settings = self.theme.palette, self.document.network.settings
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(QColor(palette.ground))
        with QPainter(picture) as painter:
            font = self.font()
            font.setPixelSize(11)
            painter.setFont(font)
            paint_grid(painter, self.view, settings.units, palette)
            scene = ScenePainter(painter, self.presenter.scene, self.view, palette)
            preview = self.presenter.preview
            scene.paint(self.presenter.contours, self.document.selection, preview.focus if preview else None)
            for overlay in self.overlays:
                overlay(scene)
            if self.live.stale:
                fade(painter, self.view, palette)
            painter.setFont(font)
            paint_scale_bar(painter, self.view, settings, palette)
        return picture

    def _paint_pointer(self, painter: QPainter, pointer: Pointer) -> None:
        if isinstance(self.tool, SelectTool) and not self.tool.busy and pointer.element:
            hovered = ScenePainter(painter, self.presenter.scene, self.view, self.theme.palette)
            hovered.highlight(Selection.of(pointer.element), 0.2)
        self.tool.paint(painter, pointer, self.theme.palette)
