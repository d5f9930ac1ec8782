"""The half of the canvas that only looks: it shows the scene, and pans and zooms."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QNativeGestureEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from pipedesk.drawing.geometry import within
from pipedesk.drawing.legend import scale_bar_box
from pipedesk.drawing.painter import Overlay
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.canvas.floating_card import FloatingCard, lay_out_cards
from pipedesk.gui.canvas.overlays import fade, paint_tag
from pipedesk.gui.canvas.picture_keeper import PictureKeeper
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.gui.state.pacer import Pacer
from pipedesk.gui.widgets.theme import Theme
from pipedesk.model.elements import Selection
from pipedesk.model.purposes import PURPOSES

_FIT_MARGIN = 62.0  # pixels, for labels and contours
_IN_A_BUILDING = 30.0  # pixels to the metre, at which a few storeys fit
_EDGE = 12.0  # pixels
_NEW_PIPE = 100.0  # pixels to a usual pipe, on an empty canvas
_MANY_NODES = 30  # too many to label at once, so that a fit needs less margin
_ZOOM_PER_NOTCH = 1.25
_NOTCH = 120  # what Qt calls one step of a wheel
_NOTICE_TIME, _FRAME_TIME = 5000, 40  # ms


class NetworkView(QWidget):
    def __init__(self, presenter: Presenter, pacer: Pacer, theme: Theme) -> None:
        super().__init__()
        self.presenter, self.pacer, self.theme = presenter, pacer, theme
        self.document, self.live = presenter.document, presenter.live
        # Marks that other packages paint over the network. They call `repaint_scene` when theirs change.
        self.overlays: list[Overlay] = []
        self.scrolling_pans = False  # for the trackpads that pass themselves off as wheels
        self.notice = ""
        self.keeper = PictureKeeper(self, presenter, pacer)
        self._stay_fitted: Callable[[], None] | None = None  # until the user takes over the view
        self._is_users_view, self._opened_at = False, 0
        self._cards: tuple[FloatingCard, FloatingCard] | None = None
        self._switch: FloatingCard | None = None
        self._notice_timer = QTimer(self, singleShot=True, interval=_NOTICE_TIME)
        self._notice_timer.timeout.connect(lambda: self.say(""))
        self._animation = QTimer(self, interval=_FRAME_TIME)
        self._animation.timeout.connect(self.update)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(280, 140)
        for signal in presenter.changed, self.document.selection_changed, theme.changed:
            signal.connect(self.repaint_scene)
        self.document.replaced.connect(self._start_afresh)
        self._is_isometric = False
        self.document.edited.connect(self._follow_projection)

    @property
    def view(self) -> Viewport:
        return self.presenter.view

    def say(self, notice: str) -> None:
        """Show a short message over the drawing, for a few seconds."""
        self.notice = notice
        self._notice_timer.start() if notice else self._notice_timer.stop()
        self.update()

    def float_cards(self, corner: FloatingCard, bar: FloatingCard) -> None:
        self._cards = corner, bar
        for card in self._cards:
            is_hidden = card.isHidden()
            card.setParent(self)
            card.setHidden(is_hidden)
            card.reshaped.connect(self._make_room)

    def float_switch(self, switch: FloatingCard) -> None:
        """In the top left corner."""
        self._switch = switch
        switch.setParent(self)
        switch.reshaped.connect(self._make_room)

    def show_flow_marks(self, shown: bool) -> None:
        self._animation.start() if shown else self._animation.stop()
        self.update()

    def fit(self) -> None:
        geometry = self.presenter.scene.geometry
        if len(geometry.nodes) < 2 and self.document.network.settings.display.shown_plan:
            self.fit_plan()
            return
        box = geometry.bounds()
        margin = _FIT_MARGIN if len(geometry.nodes) < _MANY_NODES else 0.65 * _FIT_MARGIN
        margin = min(margin, self.height() / 6)
        if box:
            points = geometry.points[:: len(geometry.nodes) // 2000 + 1]
            points = np.concatenate([points, geometry.legs[:2000].reshape(-1, 2)])
            view = self.view.fitted_clear(box, points, margin)
            if geometry.is_isometric and (box[:2] == box[2:] or view.scale > 2 * _IN_A_BUILDING):
                view = replace(view.fitted(box, margin), scale=2 * _IN_A_BUILDING)  # with room to draw on
            self.set_view(view)
        else:
            scale = _NEW_PIPE / PURPOSES[self.document.network.settings.purpose].pipe_length[0]
            scale = _IN_A_BUILDING if geometry.is_isometric else scale
            self.set_view(Viewport(self.width(), self.height(), (0, 0), scale, self.view.covered))
        self._stay_fitted, self._is_users_view = self.fit if box else None, False

    def fit_plan(self) -> None:
        if plan := self.document.network.settings.display.plan:
            self.set_view(self.view.fitted(plan.box, 8))
            self._stay_fitted, self._is_users_view = self.fit_plan, False

    def zoom(self, notches: float, about: QPointF | None = None) -> None:
        about = self._middle_of_interest() if about is None else about
        self.set_view(self.view.zoomed(_ZOOM_PER_NOTCH**notches, about.x(), about.y()))

    def _middle_of_interest(self) -> QPointF:
        """That of the selection, if it is in view."""
        if box := self.presenter.scene.geometry.bounds(self.document.selection):
            middle = QPointF(*self.view.point_to_screen(((box[0] + box[2]) / 2, (box[1] + box[3]) / 2)))
            if self.rect().contains(middle.toPoint()):
                return middle
        return QPointF(self.rect().center())

    def reveal(self, selection: Selection) -> None:
        """Bring the elements into view, near enough to be told from their neighbours."""
        geometry = self.presenter.scene.geometry
        box, legible = geometry.bounds(selection), geometry.typical_length * self.view.scale > 30
        if box and not (legible and within(np.reshape(box, (2, 2)), self.view.box(-20)).all()):
            fitted = self.view.fitted(box, _FIT_MARGIN)
            near = max(self.view.scale, 90 / geometry.typical_length)
            is_a_point = box[:2] == box[2:]
            self.set_view(replace(fitted, scale=near if is_a_point else min(fitted.scale, near)))

    def set_view(self, view: Viewport) -> None:
        self._stay_fitted, self._is_users_view = None, True
        self._move_view(view)

    def request_paint(self) -> None:
        """For what is painted over the picture. Just after an edit, one paint with its result will do."""
        if not self.keeper.awaits_edit:
            self.update()

    def repaint_scene(self) -> None:
        self.keeper.outdate()

    @property
    def is_at_rest(self) -> bool:
        return self.keeper.is_at_rest

    def _move_view(self, view: Viewport) -> None:
        self.presenter.set_view(view)
        self.keeper.follow_view()

    def _start_afresh(self) -> None:
        self._opened_at = self.document.revision
        self._show_anew()

    def _follow_projection(self) -> None:
        if self.document.network.settings.display.isometric != self._is_isometric:
            self._show_anew()

    def _show_anew(self) -> None:
        self._is_isometric = self.document.network.settings.display.isometric
        self.fit()
        self.keeper.start_afresh()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel zooms and two fingers pan. With Ctrl, which is how some systems send a pinch, both zoom."""
        turn, pixels = event.angleDelta(), event.pixelDelta()
        by_fingers = event.phase() != Qt.ScrollPhase.NoScrollPhase
        zooming = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if not zooming and (by_fingers or self.scrolling_pans or abs(turn.x()) > abs(turn.y())):
            slide = pixels if by_fingers and not pixels.isNull() else turn / 2
            self.set_view(self.view.panned(slide.x(), slide.y()))
        else:
            self.zoom(turn.y() / _NOTCH, event.position())

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QNativeGestureEvent):
            return super().event(event)
        if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            at = event.position()
            self.set_view(self.view.zoomed(max(1 + event.value(), 0.1), at.x(), at.y()))
        elif event.gestureType() == Qt.NativeGestureType.PanNativeGesture:
            self.set_view(self.view.panned(event.delta().x(), event.delta().y()))
        elif event.gestureType() == Qt.NativeGestureType.SmartZoomNativeGesture:
            self.fit()
        return True

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_room()

    def _make_room(self) -> None:
        """For a panel, a card or a smaller window. Until the user moves the view, nothing is cut off."""
        before, size = self.view, self.size()
        covered = (
            lay_out_cards(size, *self._cards, self._switch, round(scale_bar_box(before).right()))
            if self._cards and self._switch
            else before.covered
        )
        view = replace(before, width=size.width(), height=size.height(), covered=covered)
        if view == before:
            return
        self._move_view(view)
        is_resized = (view.width, view.height) != (before.width, before.height)
        if self._is_users_view or self._is_being_drawn_on() or not (is_resized or self._is_unedited()):
            return
        if self._stay_fitted:
            self._stay_fitted()
        elif is_resized and self._shows_all(before) and not self._shows_all(view):
            self.fit()

    def _shows_all(self, view: Viewport) -> bool:
        box = self.presenter.scene.geometry.bounds()
        return box is None or bool(within(np.reshape(box, (2, 2)), view.box(-_EDGE)).all())

    def _is_unedited(self) -> bool:
        """Since it was opened. The cards then come and go only to suit the new project."""
        return self.document.revision == self._opened_at

    def _is_being_drawn_on(self) -> bool:
        return self.document.history.in_gesture

    def paintEvent(self, event: QPaintEvent) -> None:
        keeper, palette = self.keeper, self.theme.palette
        picture = keeper.picture_to_show(self.overlays, palette)
        with QPainter(self) as painter:
            picture.paint(painter, self.view, palette)
            if keeper.is_faded:
                fade(painter, self.view, palette)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._animation.isActive() and not (keeper.is_faded or keeper.is_outdated):
                picture.flow_marks.paint(painter, time.monotonic(), palette)
            self.paint_on_top(painter)
            for row, caption in enumerate(filter(None, self.captions())):
                paint_tag(painter, caption, QPointF(self.width() / 2, 18 + 30 * row), palette)
            if self.presenter.preview and not self.live.stale:
                self._paint_at_the_foot(painter, self.presenter.preview.caption, palette)

    def _paint_at_the_foot(self, painter: QPainter, caption: str, palette: Palette) -> None:
        """For one that stays. A fitted network leaves most room there, beside the scale and over any bar."""
        width, height = self.width(), self.height()
        bars = (top for left, top, *_ in self.view.covered if left < width / 2 and top > height / 2)
        foot = min(bars, default=height)
        paint_tag(painter, caption, QPointF(0, foot - 18), palette, scale_bar_box(self.view).right() + 8)

    def paint_on_top(self, painter: QPainter) -> None:
        """What changes too often to be kept in the picture."""

    def captions(self) -> list[str]:
        return ["Out of date: solving…" if self.live.stale else "", self.notice]
