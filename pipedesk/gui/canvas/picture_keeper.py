"""Decides when the canvas's picture is made again, and when an outdated one will do for a moment."""

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from pipedesk.drawing.painter import Overlay
from pipedesk.drawing.palette import Palette
from pipedesk.gui.canvas.cached_picture import Backdrop, Picture
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.gui.state.pacer import Pacer

_FEW_LEGS, _QUICK_LINKS = 150, 25_000
_REST_TIME, _PATIENCE = 90, 1000  # ms: after a pan or a zoom, and for a result and its contours


class PictureKeeper(QObject):
    def __init__(self, canvas: QWidget, presenter: Presenter, pacer: Pacer) -> None:
        super().__init__(canvas)
        self._canvas, self._presenter, self._pacer = canvas, presenter, pacer
        self._document, self._live = presenter.document, presenter.live
        self._backdrop = Backdrop()
        self.picture: Picture | None = None
        self.is_outdated = self.is_faded = False
        self._painted: object = None  # the view, and whether the result was stale, when last painted
        self._moving = QTimer(self, singleShot=True, interval=_REST_TIME)
        self._moving.timeout.connect(presenter.retrace)
        self._traced_lately = QTimer(self, singleShot=True, interval=2 * _REST_TIME)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE)
        self._patience.timeout.connect(canvas.update)
        pacer.freed.connect(self._paint_if_due)

    @property
    def is_at_rest(self) -> bool:
        """What is on the screen is the whole result of the network as it is, with its contours."""
        is_settled = self._live.is_complete and not self._presenter.is_tracing
        return is_settled and not (self.is_outdated or self._moving.isActive())

    @property
    def awaits_edit(self) -> bool:
        """On a network so large that its result will be late, a dragged node must be seen to move first."""
        is_quick = len(self._document.network.links) <= _QUICK_LINKS
        return self._pacer.is_holding and is_quick and self._is_more_to_come()

    def outdate(self) -> None:
        if not self.is_outdated:
            self.is_outdated = True
            self._patience.start()
        self._paint_if_due()

    def follow_view(self) -> None:
        """After a step of a pan or a zoom."""
        self._moving.start()
        if not (self._slides() or self._traced_lately.isActive()):
            self._traced_lately.start()
            self._presenter.retrace()
        self.outdate()

    def start_afresh(self) -> None:
        self.picture = None
        self._moving.stop()
        self._presenter.retrace()

    def picture_to_show(self, overlays: list[Overlay], palette: Palette) -> Picture:
        """For a paint that is under way."""
        picture = self.picture
        is_sharp = picture and picture.pixmap.devicePixelRatio() == self._canvas.devicePixelRatioF()
        if not (picture and is_sharp and (not self.is_outdated or self._may_wait(picture))):
            picture = self.picture = self._new_picture(overlays, palette)
            self.is_outdated = False
            self._patience.stop()
        # Once washed out, a picture stays so until it is replaced, even if its result has come.
        self.is_faded = self._live.stale or (self.is_faded and self.is_outdated)
        self._painted = self._presenter.view, self._live.stale
        if not (self.is_outdated or self._is_more_to_come()):
            self._pacer.frame_shown(self._live.is_complete)
        return picture

    def _new_picture(self, overlays: list[Overlay], palette: Palette) -> Picture:
        document, presenter = self._document, self._presenter
        ground = self._backdrop.pixmap(self._canvas, presenter, palette)
        moving = document.history.in_gesture or (self._moving.isActive() and not self._slides())
        return Picture(ground, presenter, document.selection, overlays, palette, self.picture, moving)

    def _paint_if_due(self) -> None:
        is_as_painted = (self._presenter.view, self._live.stale) == self._painted
        if self.is_outdated and not (self.picture and is_as_painted and self._may_wait(self.picture, True)):
            self._canvas.update()

    def _slides(self) -> bool:
        """Whether the picture is too slow to make at each step of a pan or a zoom."""
        has_plan = self._document.network.settings.display.shown_plan is not None
        return has_plan or len(self._presenter.scene.geometry.legs) > _FEW_LEGS

    def _is_more_to_come(self) -> bool:
        return self._presenter.is_tracing or not self._live.is_current

    def _may_wait(self, picture: Picture, for_a_paint: bool = False) -> bool:
        """Whether an outdated picture will do, since more change is on its way."""
        presenter = self._presenter
        if self.awaits_edit:
            return presenter.view == picture.view and not picture.misses_news(presenter)
        if not (picture.is_shaped_like(presenter.scene.geometry) and self._patience.isActive()):
            return False
        if self._moving.isActive() and self._live.is_current and picture.shows(presenter.scene):
            return self._slides() or for_a_paint  # the next step of the move will bring the new contours
        is_the_same = picture.view == presenter.view and picture.selection == self._document.selection
        is_worth_waiting = self._is_more_to_come() and (self._slides() or is_the_same)
        return is_worth_waiting and not picture.misses_news(presenter)
