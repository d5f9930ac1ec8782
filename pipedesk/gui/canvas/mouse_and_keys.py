"""The canvas: passes the mouse and the keys to the tool in hand."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication, QLineEdit, QToolTip

from pipedesk.drawing.painter import ScenePainter
from pipedesk.drawing.value_classes import round_step
from pipedesk.gui.canvas.arrow_keys import ARROWS, ENTER_KEYS, Nudge, next_along
from pipedesk.gui.canvas.handles import handle_under
from pipedesk.gui.canvas.isometric_pointer import IsometricPointer
from pipedesk.gui.canvas.overlays import grid_step, paint_crosshair
from pipedesk.gui.canvas.pan_and_zoom import NetworkView
from pipedesk.gui.canvas.pointer_snapping import Pointer, Snaps
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.gui.canvas.readouts_and_tooltips import tooltip
from pipedesk.gui.canvas.select_and_node_tools import PanTool, SelectTool, Tool
from pipedesk.gui.state.pacer import Pacer
from pipedesk.gui.widgets.theme import Theme
from pipedesk.model import units
from pipedesk.model.elements import Point, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network

_LEFT = Qt.MouseButton.LeftButton
_Modifier = Qt.KeyboardModifier
_Type = QEvent.Type
# These must not overtake a step of a drag that is waiting.
_AFTER_A_STEP = {_Type.MouseButtonPress, _Type.MouseButtonRelease, _Type.Leave, _Type.FocusOut, _Type.Wheel}
_AFTER_A_STEP |= {_Type.ShortcutOverride, _Type.KeyPress, _Type.KeyRelease}
_KEY_STEP, _KEY_PAN = 10.0, 60.0  # pixels


class Canvas(NetworkView):
    tool_changed = Signal()
    hint_changed = Signal(str)
    tool_dismissed = Signal()  # Esc, with nothing left to cancel; or a single-use tool has finished
    edit_requested = Signal()  # Enter or a double click, on a selection
    note_requested = Signal(int)  # the same, on a note
    menu_requested = Signal(object)  # with the pointer

    def __init__(self, presenter: Presenter, pacer: Pacer, theme: Theme) -> None:
        super().__init__(presenter, pacer, theme)
        document = self.document
        self.tool: Tool = SelectTool(document)
        self.snaps, self._followed = Snaps(), document.network
        self._mouse: QPointF | None = None
        self._modifiers = _Modifier.NoModifier
        self._pan_start: Pointer | None = None
        self._nudge = Nudge(document)
        self._space_held = self._in_tool = False
        self.has_step_in_hand = False  # of a drag, waiting for the last step to be shown
        self._by_keys = False  # the arrow keys moved the pointer last, so Enter is a click
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Network drawing")
        pacer.freed.connect(self._drag_on)
        document.changed.connect(self._on_network_changed)
        document.selection_changed.connect(self._tool_moved_on)

    @property
    def pointer(self) -> Pointer:
        """At the middle of the view, if the mouse is elsewhere."""
        return self._pointer(QPointF(self.rect().center()) if self._mouse is None else self._mouse)

    def set_tool(self, tool: Tool) -> None:
        self._nudge.finish()
        old, self.tool, self._by_keys = self.tool, tool, False
        self._use_tool(old.abort)
        self.tool_changed.emit()
        self.setFocus()

    def captions(self) -> list[str]:
        plan = self.document.network.settings.display.shown_plan
        # A single-use tool shows its hint over the drawing, where the user is looking.
        prompt = self.tool.hint if self.tool.prompts else ""
        if not prompt and plan and not plan.scaled:
            prompt = "The plan has no scale yet: use Draw > Plan > Scale Plan."
        return [prompt, *super().captions()]

    def _on_network_changed(self) -> None:
        before, self._followed = self._followed, self.document.network
        if self._in_tool:
            return
        if self.tool.busy:  # an undo or a delete may have taken away what the gesture had hold of
            is_intact = _has_the_same_layout(before, self._followed)
            self._use_tool(self.tool.follow_values if is_intact else self.tool.abort)
        elif before.settings.presets != self._followed.settings.presets:  # which the hint may quote
            self._tool_moved_on()

    def _use_tool(self, step: Callable[[], None]) -> None:
        outer, self._in_tool = self._in_tool, True
        try:
            step()
        except BadValue as refusal:  # the gesture stays where it last was
            self.say(str(refusal))
        finally:
            self._in_tool = outer
        if self.tool.spent:
            self.tool_dismissed.emit()
        self._tool_moved_on()

    def _tool_moved_on(self) -> None:
        hand = Qt.CursorShape.ClosedHandCursor if self._pan_start else Qt.CursorShape.OpenHandCursor
        cursor = hand if self._pan_start or self._space_held else self.tool.cursor
        if cursor != self.cursor().shape():  # setting it asks the window system
            self.setCursor(cursor)
        self.hint_changed.emit(self.tool.hint)
        self.request_paint()

    def _is_being_drawn_on(self) -> bool:
        return self.tool.busy or super()._is_being_drawn_on()

    def _pointer(self, at: QPointF) -> Pointer:
        geometry, picture = self.presenter.scene.geometry, self.keeper.picture
        labels = picture.labels if picture and picture.view == self.view else ()
        kind, selection = IsometricPointer if geometry.is_isometric else Pointer, self.document.selection
        return kind((at.x(), at.y()), self._modifiers, geometry, self.view, self.snaps, labels, selection)

    def _track(self, event: QMouseEvent) -> Pointer:
        self._nudge.finish()
        self._mouse, self._modifiers, self._by_keys = event.position(), event.modifiers(), False
        return self._pointer(event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pointer = self._track(event)
        if event.button() != _LEFT or self._space_held or isinstance(self.tool, PanTool):
            self._pan_start = pointer
            self._tool_moved_on()
        else:
            self._use_tool(lambda: self.tool.press(pointer))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pointer, start = self._track(event), self._pan_start
        if start:
            x, y = self.view.point_to_screen(start.world)
            self.set_view(self.view.panned(pointer.screen[0] - x, pointer.screen[1] - y))
        elif event.buttons() & _LEFT:
            self.has_step_in_hand = True
            if not self.pacer.is_holding:  # or else each step would overtake the last, and none be shown
                self._drag_on()
        self.request_paint()

    def _drag_on(self) -> None:
        """To where the mouse now is."""
        if self.has_step_in_hand:
            self.has_step_in_hand = False
            self._use_tool(lambda: self.tool.drag(self.pointer))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pointer = self._track(event)
        start, self._pan_start = self._pan_start, None
        if start and event.button() == Qt.MouseButton.RightButton and not pointer.has_left(start):
            self._use_tool(self.tool.abort) if self.tool.busy else self.menu_requested.emit(pointer)
        elif event.button() == _LEFT:
            self._use_tool(lambda: self.tool.release(pointer))
        self._tool_moved_on()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        pointer = self._track(event)
        if event.button() != _LEFT or self._space_held or isinstance(self.tool, PanTool):
            self.mousePressEvent(event)
            return
        handle = handle_under(pointer, self.document.selection)
        on_a_bend = handle and handle.kind == "bend"
        editing = isinstance(self.tool, SelectTool) and not (pointer.adding or on_a_bend)
        self._use_tool(lambda: self.tool.double_click(pointer))
        if editing and pointer.meant:
            self.edit_requested.emit()
        elif editing and pointer.note is not None:
            self.note_requested.emit(pointer.note)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """For the menu key. A right click opens the menu on release, once it is known not to be a pan."""
        if event.reason() == QContextMenuEvent.Reason.Keyboard and not self.tool.busy:
            self.menu_requested.emit(None)

    def leaveEvent(self, event: QEvent) -> None:
        self._mouse, self._by_keys = None, False
        self.request_paint()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, self._modifiers, tool = event.key(), event.modifiers(), self.tool
        if tool.wants_key(event):
            self._mouse = QPointF(*self.pointer.screen)
            before = self.document.revision
            self._use_tool(lambda: tool.key(event, self.pointer))
            if self.document.revision != before and self._is_isometric:
                self._follow_typed_pipe()
        elif key in ARROWS:
            self._use_tool(lambda: self._arrow(ARROWS[key]))
        elif key in ENTER_KEYS:
            self._enter()
        elif key == Qt.Key.Key_Escape and not tool.busy and not isinstance(tool, SelectTool):
            self.tool_dismissed.emit()
        elif key == Qt.Key.Key_Escape:
            if not tool.busy:
                self._nudge.finish()
                self.document.select(Selection())
            self._use_tool(tool.abort)
        elif key == Qt.Key.Key_Space:
            self._space_held = True
        elif self._starts_a_number(event):
            self._start_typing(event)
        else:
            super().keyPressEvent(event)
        self._tool_moved_on()

    def _follow_typed_pipe(self) -> None:
        """A riser soon leaves the top of the view."""
        for key in self.document.selection.links:
            end = self.presenter.scene.geometry.point_of(self.document.network.links[key].to_node)
            x, y = self.view.point_to_screen(end)
            if not (0 < x < self.width() and 20 < y < self.height()):
                self.set_view(self.view.panned(self.width() / 2 - x, self.height() / 2 - y))

    def _starts_a_number(self, event: QKeyEvent) -> bool:
        """Also for what a tool has just placed, which is selected."""
        is_free = self._is_selecting or (bool(self.tool.makes) and not self.tool.busy)
        return (event.text().isdecimal() and is_free) or self._starts_a_negative(event)

    def _starts_a_negative(self, event: QKeyEvent) -> bool:
        """A textbook problem has inflows, and its sign must not be lost. Elsewhere a minus zooms out."""
        if event.text() != "-" or event.modifiers() & _Modifier.ControlModifier or not self._is_selecting:
            return False
        return self.document.network.settings.purpose == "textbook" and bool(self.document.selection)

    @property
    def _is_selecting(self) -> bool:
        return isinstance(self.tool, SelectTool) and not self.tool.busy

    def _start_typing(self, event: QKeyEvent) -> None:
        """A number goes into the selection's first field, as it would into a cell of a spreadsheet."""
        if self.document.selection:
            self.edit_requested.emit()
            if isinstance(entry := self.window().focusWidget(), QLineEdit) and entry.isVisible():
                QApplication.sendEvent(entry, event)

    def _enter(self) -> None:
        tool = self.tool
        if self._by_keys:
            self._use_tool(lambda: tool.press(self.pointer))
            self._use_tool(lambda: tool.release(self.pointer))
        elif tool.busy:
            self._use_tool(tool.abort)
        elif isinstance(tool, SelectTool) and tool.note is not None:
            self.note_requested.emit(tool.note)
        else:
            self.edit_requested.emit()

    def _arrow(self, direction: Point) -> None:
        (dx, dy), view, selection = direction, self.view, self.document.selection
        far = bool(self._modifiers & _Modifier.ShiftModifier)
        selecting = isinstance(self.tool, SelectTool)
        if not selecting and not isinstance(self.tool, PanTool):
            self._move_pointer(QPointF(dx, -dy) * _KEY_STEP * (5 if far else 1))
        elif self.tool.busy:
            return
        elif selecting and self._modifiers & _Modifier.AltModifier:
            self._nudge.finish()
            self.document.select(next_along(self.presenter.scene.geometry, selection, direction, view.centre))
            self.reveal(self.document.selection)
        elif selecting and selection:
            system = self.document.network.settings.shown_units
            unit = units.LENGTH.size(system)
            step = grid_step(view, system) if self.snaps.grid else round_step(1 / view.scale / unit) * unit
            self._nudge.step(*(part * step * (10 if far else 1) for part in direction))
        else:
            self.set_view(view.panned(-dx * _KEY_PAN, dy * _KEY_PAN))

    def _move_pointer(self, step: QPointF) -> None:
        """The first key only shows it: on the selected node, if there is just one."""
        nodes = self.document.selection.nodes
        at = QPointF(*self.pointer.screen) + (step if self._by_keys else QPointF())
        if not self._by_keys and not self.tool.busy and len(nodes) == 1:
            at = QPointF(*self.view.point_to_screen(self.presenter.scene.geometry.point_of(min(nodes))))
        self._mouse = QPointF(
            min(max(at.x(), 20), self.width() - 20), min(max(at.y(), 20), self.height() - 20)
        )
        self._by_keys, beyond = True, self._mouse - at
        if not beyond.isNull():
            self.set_view(self.view.panned(beyond.x(), beyond.y()))

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._modifiers = event.modifiers()
        if not event.isAutoRepeat():
            self._space_held &= event.key() != Qt.Key.Key_Space
            self._nudge.finish()
        self._tool_moved_on()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._space_held = False
        self._nudge.finish()
        self._tool_moved_on()

    def event(self, event: QEvent) -> bool:
        if event.type() in _AFTER_A_STEP:
            self._drag_on()
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            if event.key() not in ARROWS:
                self._nudge.finish()
            event.setAccepted(self.tool.wants_key(event) or self._starts_a_negative(event))
            return True
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self._tooltip(event.pos()), self)
            return True
        return super().event(event)

    def _tooltip(self, at: QPoint) -> str:
        element = None if self.tool.busy else self._pointer(QPointF(at)).element
        result = self.live.result if self.live.is_current else None
        return tooltip(self.document.network, element, result, self.live.row) if element else ""

    def paint_on_top(self, painter: QPainter) -> None:
        palette = self.theme.palette
        if self._mouse is not None and not self._pan_start:
            pointer = self.pointer
            if isinstance(self.tool, SelectTool) and not self.tool.busy and pointer.meant:
                hovered = ScenePainter(painter, self.presenter.scene, self.view, palette)
                hovered.highlight(Selection.of(pointer.meant), 0.3)
            self.tool.paint(painter, pointer, palette)
            if self._by_keys:
                paint_crosshair(painter, self._mouse, palette)
        self.tool.paint_marks(painter, self.view, palette)


def _has_the_same_layout(before: Network, after: Network) -> bool:
    return (
        before.nodes is after.nodes
        and before.links.keys() == after.links.keys()
        and before.settings.display == after.settings.display
    )
