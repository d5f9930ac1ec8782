"""The canvas's still picture, kept in layers so that each is painted again only when it must be."""

from collections.abc import Sequence
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from pipedesk.drawing.background_plan import paint_plan
from pipedesk.drawing.contour_painting import paint_tint
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.label_fonts import LABEL_SIZE
from pipedesk.drawing.labels import Layout
from pipedesk.drawing.legend import paint_scale_bar
from pipedesk.drawing.painter import Marks, Overlay, ScenePainter
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.canvas.flow_marks import FlowMarks
from pipedesk.gui.canvas.overlays import paint_grid, paint_isometric_grid
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.model.elements import Selection


class Backdrop:
    """The ground, the plan, the grid and the contours' tint, which seldom change during a drag."""

    def __init__(self) -> None:
        self._ground_key: object = None
        self._tinted_key: object = None
        self._ground = self._tinted = QPixmap()

    def pixmap(self, canvas: QWidget, presenter: Presenter, palette: Palette) -> QPixmap:
        view, settings, ratio = (
            presenter.view,
            presenter.document.network.settings,
            canvas.devicePixelRatioF(),
        )
        is_isometric = settings.display.isometric
        key = view, canvas.size(), ratio, settings.shown_units, settings.display.plan, is_isometric, palette
        if key != self._ground_key:
            self._ground_key, self._ground = key, QPixmap(canvas.size() * ratio)
            self._ground.setDevicePixelRatio(ratio)
            self._ground.fill(QColor(palette.ground))
            with QPainter(self._ground) as painter:
                paint_plan(painter, view, settings.display, palette)
                (paint_isometric_grid if is_isometric else paint_grid)(
                    painter, view, settings.shown_units, palette
                )
        if not presenter.contours:
            return self._ground.copy()
        footprint = presenter.contours.footprint
        if (key, footprint) != self._tinted_key:
            self._tinted_key, self._tinted = (key, footprint), self._ground.copy()
            with QPainter(self._tinted) as painter:
                paint_tint(painter, view, footprint, palette, presenter.scene.has_plan)
        return self._tinted.copy()


class Picture:
    """The scene, painted on `ground`. Moving the mouse does not repaint it."""

    def __init__(
        self,
        ground: QPixmap,
        presenter: Presenter,
        selection: Selection,
        overlays: Sequence[Overlay],
        palette: Palette,
        earlier: "Picture | None",
        moving: bool,
    ) -> None:
        """While things are `moving`, the labels keep their spots in the `earlier` picture."""
        self.pixmap, self.selection = ground, selection
        view, preview = presenter.view, presenter.preview
        with QPainter(ground) as painter:
            font = painter.font()
            font.setPixelSize(LABEL_SIZE)
            painter.setFont(font)
            scene = ScenePainter(painter, presenter.scene, view, palette)
            marks = Marks(presenter.failing, selection, preview.focus if preview else Selection(), overlays)
            labeller = scene.paint(presenter.contours, marks, earlier._layout if earlier else None, moving)
            painter.setFont(font)
            paint_scale_bar(painter, view, scene.scene.geometry.network.settings, palette)
        self._layout: Layout | None = labeller.layout
        self.labels = labeller.placed
        self._scene, self._seen, self._contours = scene.scene, scene.seen, presenter.contours

    @property
    def view(self) -> Viewport:
        return self._seen.view

    def shows(self, scene: Scene) -> bool:
        return scene is self._scene

    def is_shaped_like(self, geometry: Geometry) -> bool:
        return self._scene.geometry.legs is geometry.legs

    def misses_news(self, presenter: Presenter) -> bool:
        """Newer results are ready to be shown. With contours on, that is once they have been traced."""
        if presenter.contours is not self._contours:
            return True
        return not presenter.is_tracing and presenter.result is not self._scene.result

    def paint(self, painter: QPainter, view: Viewport, palette: Palette) -> None:
        """Slid and stretched, if the view is no longer the one that it was made for."""
        if view == self._seen.view:
            painter.drawPixmap(0, 0, self.pixmap)
            return
        left, bottom, right, top = self._seen.view.box()
        corners = (QPointF(*view.point_to_screen(corner)) for corner in ((left, top), (right, bottom)))
        painter.fillRect(QRectF(0, 0, view.width, view.height), QColor(palette.ground))
        painter.drawPixmap(QRectF(*corners), self.pixmap, QRectF(self.pixmap.rect()))

    @cached_property
    def flow_marks(self) -> FlowMarks:
        return FlowMarks(self._scene, self._seen)
