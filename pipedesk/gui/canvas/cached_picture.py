"""The canvas's still picture, kept in layers so that each is painted again only when it must be."""

from collections.abc import Callable, Sequence
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from pipedesk.drawing.background_plan import paint_plan
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.label_fonts import LABEL_SIZE
from pipedesk.drawing.labels import Layout
from pipedesk.drawing.legend import paint_scale_bar
from pipedesk.drawing.painter import ScenePainter
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.canvas.flow_marks import FlowMarks
from pipedesk.gui.canvas.overlays import paint_grid
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.model.elements import Selection
from pipedesk.model.settings.project import Settings


class Backdrop:
    """The ground, the plan and the grid, which stay as they are throughout a drag."""

    def __init__(self) -> None:
        self._key: object = None
        self._pixmap = QPixmap()

    def pixmap(self, canvas: QWidget, view: Viewport, settings: Settings, palette: Palette) -> QPixmap:
        ratio = canvas.devicePixelRatioF()
        if (key := (view, canvas.size(), ratio, settings.units, settings.display.plan, palette)) != self._key:
            self._key, self._pixmap = key, QPixmap(canvas.size() * ratio)
            self._pixmap.setDevicePixelRatio(ratio)
            self._pixmap.fill(QColor(palette.ground))
            with QPainter(self._pixmap) as painter:
                paint_plan(painter, view, settings.display, palette)
                paint_grid(painter, view, settings.units, palette)
        return self._pixmap.copy()


class Picture:
    """The scene, painted on `ground`. Moving the mouse does not repaint it."""

    def __init__(
        self,
        ground: QPixmap,
        presenter: Presenter,
        selection: Selection,
        overlays: Sequence[Callable[[ScenePainter], None]],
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
            focus, layout = preview.focus if preview else None, earlier._layout if earlier else None
            self._layout: Layout = scene.paint(presenter.contours, selection, focus, layout, moving)
            for overlay in overlays:
                overlay(scene)
            painter.setFont(font)
            paint_scale_bar(painter, view, scene.scene.geometry.network.settings, palette)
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
