"""The network with its results, contours, legend and scale bar, at a fixed size."""

from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pipedesk.drawing.background_plan import paint_plan
from pipedesk.drawing.contour_painting import paint_tint
from pipedesk.drawing.contour_tracing import ContourTracer
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.legend import (
    contour_words,
    paint_colour_bar,
    paint_scale_bar,
    trouble_words,
    width_words,
)
from pipedesk.drawing.painter import Marks, ScenePainter
from pipedesk.drawing.palette import LIGHT
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.viewport import Box, Viewport
from pipedesk.model.elements.base import Selection
from pipedesk.report import style
from pipedesk.report.content import Picture
from pipedesk.report.subject import Subject
from pipedesk.report.text_layout import Face, Ruler

LEGEND_HEIGHT = 58.0
MARGIN = 62.0  # round the network, for the labels of its outermost nodes
_FLATTEST = 0.35  # height over width


def scene_of(subject: Subject) -> Scene:
    return Scene(Geometry(subject.network), subject.result, subject.appearance, subject.row)


def failing_in(subject: Subject) -> Selection:
    return (
        Selection(*map(frozenset, subject.verdict.failing))
        if subject.appearance.marks_failures
        else Selection()
    )


def extent(scene: Scene) -> Box:
    return scene.geometry.bounds() or (0.0, 0.0, 0.0, 0.0)


class PlanView:
    """Traces its contours when it is made, so that painting it is quick."""

    def __init__(self, scene: Scene, view: Viewport, failing: Selection) -> None:
        self.scene, self.view, self.failing, self.contours = scene, view, failing, None
        if scale := scene.contour_scale:
            values = scene.contour_values
            self.contours = ContourTracer().trace(scene.geometry, values, scene.jumps, scale, view)

    def paint(self, painter: QPainter) -> None:
        view, settings = self.view, self.scene.geometry.network.settings
        painter.save()
        painter.setClipRect(QRectF(0, 0, view.width, view.height))
        painter.setFont(style.font(11))
        paint_plan(painter, view, settings.display)
        if self.contours:
            paint_tint(painter, view, self.contours.footprint, LIGHT, self.scene.has_plan)
        ScenePainter(painter, self.scene, view, LIGHT).paint(self.contours, Marks(self.failing))
        painter.setFont(style.font(11))
        paint_scale_bar(painter, view, settings, LIGHT)
        painter.restore()

    def paint_legend(self, painter: QPainter, box: QRectF) -> None:
        scene, ruler, width = self.scene, Ruler(), min((box.width() - 48) / 3, 340)
        of_nodes = (
            scene.node_scale if scene.shows_node_colours(Projection.of(scene.geometry, self.view)) else None
        )
        keys = ("links", "Pipes", scene.link_scale), ("nodes", "Nodes", of_nodes)
        left = box.left()
        for name, scale in ((name, scale) for key, name, scale in keys if key in scene.appearance.coloured):
            if scale:
                title = (
                    f"{name}: {scale.variable.label.lower()} ({scale.variable.quantity.unit(scale.system)})"
                )
                ruler.write(painter, title, Face(11), left, box.top() + 20)
                paint_colour_bar(painter, QRectF(left, box.top() + 26, width, 26), scale, LIGHT)
                left += width + 24
        for row, (words, colour) in enumerate(self._remarks()):
            ruler.write(painter, words, Face(11, colour=colour), left, box.top() + 20 + 14 * row)

    def _remarks(self) -> Iterator[tuple[str, str]]:
        if contours := self.contours:
            yield (
                f"Contours: {contours.scale.variable.label.lower()}, {contour_words(contours.scale)}",
                style.INK,
            )
        if words := width_words(self.scene):
            yield words, style.INK
        if words := trouble_words(self.scene, self.failing):
            yield words, style.ALARM


def plan_picture(
    subject: Subject, title: str, width: float, tallest: float, names_pipes: bool = False
) -> Picture:
    """As tall as the network's shape asks for."""
    scene = scene_of(subject)
    if names_pipes:
        scene = replace(scene, appearance=replace(scene.appearance, link_ids=True))
    left, bottom, right, top = box = extent(scene)
    margin = max(MARGIN, width / 12)
    shape = (top - bottom) / (right - left) if right > left else float(top > bottom)
    height = min(max(shape * (width - 2 * margin) + 2 * margin, _FLATTEST * width), tallest - LEGEND_HEIGHT)
    plan = PlanView(scene, Viewport(width, round(height)).fitted(box, margin), failing_in(subject))
    caution = subject.caution

    def paint(painter: QPainter) -> None:
        plan.paint(painter)
        painter.fillRect(QRectF(0, height, width, LEGEND_HEIGHT), QColor("white"))  # an SVG is not clipped
        plan.paint_legend(painter, QRectF(12, height, width - 24, LEGEND_HEIGHT))
        Ruler().write(painter, caution, Face(13, True, style.ALARM), width - 12, 22, 1)
        Face(11, colour=style.RULE).use(painter)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(QRectF(0.5, 0.5, width - 1, height))

    return Picture(title, width, round(height) + LEGEND_HEIGHT, paint)
