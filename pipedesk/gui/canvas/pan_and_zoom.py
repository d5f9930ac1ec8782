"""The half of the canvas that only looks: it shows the scene, and pans and zooms."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QNativeGestureEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from pipedesk.drawing.geometry import within
from pipedesk.drawing.painter import ScenePainter
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.canvas.cached_picture import Backdrop, Picture
from pipedesk.gui.canvas.overlays import fade, paint_tag
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.gui.state.pacer import Pacer
from pipedesk.gui.widgets.theme import Theme
from pipedesk.model.elements import Selection

_FIT_MARGIN = 62.0  # pixels, for labels and contours
_MANY_NODES = 30  # too many to label at once, so that a fit needs less margin
_ZOOM_PER_NOTCH = 1.25
_NOTCH = 120  # what Qt calls one step of a wheel
_NOTICE_TIME, _FRAME_TIME = 5000, 40  # ms
_FEW_LEGS, _QUICK_LINKS = 150, 25_000
_REST_TIME, _PATIENCE = 90, 1000  # ms: after a pan or a zoom, and for a result and its contours


class NetworkView(QWidget):
    def __init__(self, presenter: Presenter, pacer: Pacer, theme: Theme) -> None:
        super().__init__()
        self.presenter, self.pacer, self.theme = presenter, pacer, theme
        self.document, self.live = presenter.document, presenter.live
        # Marks that other packages paint over the network. They call `repaint_scene` when theirs change.
        self.overlays: list[Callable[[ScenePainter], None]] = []
        self.scrolling_pans = False  # for the trackpads that pass themselves off as wheels
        self.notice = ""
        self._backdrop = Backdrop()
        self._picture: Picture | None = None
        self._outdated = self._faded = False
        self._painted: object = None  # the view, and whether the result was stale, when last painted
        self._moving = QTimer(self, singleShot=True, interval=_REST_TIME)
        self._moving.timeout.connect(presenter.retrace)
        self._traced_lately = QTimer(self, singleShot=True, interval=2 * _REST_TIME)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE)
        self._patience.timeout.connect(self.update)
        self._stay_fitted: Callable[[], None] | None = None  # until the user takes over the view
        self._notice_timer = QTimer(self, singleShot=True, interval=_NOTICE_TIME)
        self._notice_timer.timeout.connect(lambda: self.say(""))
        self._animation = QTimer(self, interval=_FRAME_TIME)
        self._animation.timeout.connect(self.update)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(280, 140)
        for signal in presenter.changed, self.document.selection_changed, theme.changed:
            signal.connect(self.repaint_scene)
        pacer.freed.connect(self._paint_if_due)
        self.document.replaced.connect(self._start_afresh)

    @property
    def view(self) -> Viewport:
        return self.presenter.view

    def say(self, notice: str) -> None:
        """Show a short message over the drawing, for a few seconds."""
        self.notice = notice
        self._notice_timer.start() if notice else self._notice_timer.stop()
        self.update()

    def show_flow_marks(self, shown: bool) -> None:
        self._animation.start() if shown else self._animation.stop()
        self.update()

    def fit(self) -> None:
        geometry = self.presenter.scene.geometry
        if len(geometry.nodes) < 2 and self.document.network.settings.display.shown_plan:
            self.fit_plan()
            return
        box = geometry.bounds()
        margin = _FIT_MARGIN if len(geometry.nodes) < _MANY_NODES else _FIT_MARGIN / 3
        margin = min(margin, self.height() / 6)
        self.set_view(self.view.fitted(box, margin) if box else Viewport(self.width(), self.height()))
        self._stay_fitted = self.fit if box else None

    def fit_plan(self) -> None:
        if plan := self.document.network.settings.display.plan:
            self.set_view(self.view.fitted(plan.box, 8))
            self._stay_fitted = self.fit_plan

    def zoom(self, notches: float, about: QPointF | None = None) -> None:
        about = QPointF(self.rect().center()) if about is None else about
        self.set_view(self.view.zoomed(_ZOOM_PER_NOTCH**notches, about.x(), about.y()))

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
        self._stay_fitted = None
        self._move_view(view)

    def request_paint(self) -> None:
        """For what is painted over the picture. Just after an edit, one paint with its result will do."""
        if not self._awaits_edit():
            self.update()

    def repaint_scene(self) -> None:
        if not self._outdated:
            self._outdated = True
            self._patience.start()
        self._paint_if_due()

    @property
    def is_at_rest(self) -> bool:
        """What is on the screen is the whole result of the network as it is, with its contours."""
        is_settled = self.live.is_complete and not self.presenter.is_tracing
        return is_settled and not (self._outdated or self._moving.isActive())

    def _move_view(self, view: Viewport) -> None:
        self._moving.start()
        self.presenter.set_view(view)
        if not (self._slides() or self._traced_lately.isActive()):
            self._traced_lately.start()
            self.presenter.retrace()
        self.repaint_scene()

    def _paint_if_due(self) -> None:
        is_as_painted = (self.view, self.live.stale) == self._painted
        if self._outdated and not (self._picture and is_as_painted and self._may_wait(self._picture, True)):
            self.update()

    def _start_afresh(self) -> None:
        self._picture = None
        self.fit()
        self._moving.stop()
        self.presenter.retrace()

    def _slides(self) -> bool:
        """Whether the picture is too slow to make at each step of a pan or a zoom."""
        has_plan = self.document.network.settings.display.shown_plan is not None
        return has_plan or len(self.presenter.scene.geometry.legs) > _FEW_LEGS

    def _is_more_to_come(self) -> bool:
        return self.presenter.is_tracing or not self.live.is_current

    def _awaits_edit(self) -> bool:
        """On a network so large that its result will be late, a dragged node must be seen to move first."""
        is_quick = len(self.document.network.links) <= _QUICK_LINKS
        return self.pacer.is_holding and is_quick and self._is_more_to_come()

    def _may_wait(self, picture: Picture, for_a_paint: bool = False) -> bool:
        """Whether an outdated picture will do, since more change is on its way."""
        if self._awaits_edit():
            return self.view == picture.view and not picture.misses_news(self.presenter)
        geometry = self.presenter.scene.geometry
        if not (picture.is_shaped_like(geometry) and self._patience.isActive()):
            return False
        if self._moving.isActive() and self.live.is_current and picture.shows(self.presenter.scene):
            return self._slides() or for_a_paint  # the next step of the move will bring the new contours
        is_the_same = picture.view == self.view and picture.selection == self.document.selection
        is_worth_waiting = self._is_more_to_come() and (self._slides() or is_the_same)
        return is_worth_waiting and not picture.misses_news(self.presenter)

    def _picture_to_show(self) -> Picture:
        picture, palette = self._picture, self.theme.palette
        is_sharp = picture and picture.pixmap.devicePixelRatio() == self.devicePixelRatioF()
        if picture and is_sharp and (not self._outdated or self._may_wait(picture)):
            return picture
        ground = self._backdrop.pixmap(self, self.view, self.document.network.settings, palette)
        moving = self.document.history.in_gesture or (self._moving.isActive() and not self._slides())
        selection = self.document.selection
        self._picture = Picture(ground, self.presenter, selection, self.overlays, palette, picture, moving)
        self._outdated = False
        self._patience.stop()
        return self._picture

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
        self._move_view(replace(self.view, width=self.width(), height=self.height()))
        if self._stay_fitted:
            self._stay_fitted()

    def paintEvent(self, event: QPaintEvent) -> None:
        picture, palette = self._picture_to_show(), self.theme.palette
        # Once washed out, a picture stays so until it is replaced, even if its result has come.
        self._faded = self.live.stale or (self._faded and self._outdated)
        self._painted = self.view, self.live.stale
        if not (self._outdated or self._is_more_to_come()):
            self.pacer.frame_shown(self.live.is_complete)
        with QPainter(self) as painter:
            picture.paint(painter, self.view, palette)
            if self._faded:
                fade(painter, self.view, palette)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._animation.isActive() and not (self._faded or self._outdated):
                picture.flow_marks.paint(painter, time.monotonic(), palette)
            self.paint_on_top(painter)
            for row, caption in enumerate(filter(None, self.captions())):
                paint_tag(painter, caption, QPointF(self.width() / 2, 18 + 30 * row), palette)
            if self.presenter.preview and not self.live.stale:  # it stays, so it keeps clear of the network
                corner = QPointF(self.width(), self.height() - 20)
                paint_tag(painter, self.presenter.preview.caption, corner, palette)

    def paint_on_top(self, painter: QPainter) -> None:
        """What changes too often to be kept in the picture."""

    def captions(self) -> list[str]:
        return ["Out of date: solving…" if self.live.stale else "", self.notice]
