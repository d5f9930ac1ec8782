"""The network with its results, contours, legend and scale bar, at a fixed size."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pipedesk.drawing.background_plan import paint_plan
from pipedesk.drawing.contour_painting import paint_tint
from pipedesk.drawing.contour_tracing import ContourTracer
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.legend import paint_colour_bar, paint_scale_bar
from pipedesk.drawing.painter import ScenePainter
from pipedesk.drawing.palette import LIGHT, Ramp
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.value_classes import Scale
from pipedesk.drawing.viewport import Box, Viewport
from pipedesk.report import style
from pipedesk.report.content import Picture
from pipedesk.report.subject import Subject
from pipedesk.report.text_layout import Face, Ruler

LEGEND_HEIGHT = 58.0
MARGIN = 62.0  # round the network, for the labels of its outermost nodes
_FLATTEST = 0.35  # height over width


def scene_of(subject: Subject) -> Scene:
    return Scene(Geometry(subject.network), subject.result, subject.appearance, subject.row)


def extent(scene: Scene) -> Box:
    return scene.geometry.bounds() or (0.0, 0.0, 0.0, 0.0)


class PlanView:
    """Traces its contours when it is made, so that painting it is quick."""

    def __init__(self, scene: Scene, view: Viewport) -> None:
        self.scene, self.view, self.contours = scene, view, None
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
        ScenePainter(painter, self.scene, view, LIGHT).paint(self.contours)
        painter.setFont(style.font(11))
        paint_scale_bar(painter, view, settings, LIGHT)
        painter.restore()

    def paint_legend(self, painter: QPainter, box: QRectF) -> None:
        keys: list[tuple[str, Scale | None, Ramp]] = [
            ("Pipes", self.scene.link_scale, LIGHT.link_ramp),
            ("Nodes", self.scene.node_scale, LIGHT.node_ramp),
        ]
        width, ruler = min((box.width() - 48) / 3, 340), Ruler()
        for place, (name, scale, ramp) in enumerate(key for key in keys if key[1]):
            assert scale
            left, unit = box.left() + place * (width + 24), scale.variable.quantity.unit(scale.system)
            title = f"{name}: {scale.variable.label.lower()} ({unit})"
            ruler.write(painter, title, Face(11), left, box.top() + 20)
            paint_colour_bar(painter, QRectF(left, box.top() + 26, width, 26), scale, ramp, LIGHT)


def plan_picture(subject: Subject, title: str, width: float, tallest: float) -> Picture:
    """As tall as the network's shape asks for."""
    scene = scene_of(subject)
    left, bottom, right, top = box = extent(scene)
    margin = max(MARGIN, width / 12)
    shape = (top - bottom) / (right - left) if right > left else float(top > bottom)
    height = min(max(shape * (width - 2 * margin) + 2 * margin, _FLATTEST * width), tallest - LEGEND_HEIGHT)
    plan = PlanView(scene, Viewport(width, round(height)).fitted(box, margin))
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
