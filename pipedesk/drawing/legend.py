"""The keys to a drawing: colour bars and the scale bar."""

from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from pipedesk.drawing.batches import pen, translucent
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.value_classes import Scale, round_step
from pipedesk.drawing.viewport import Viewport
from pipedesk.hydraulics.results.lacking import lacked_by_every_pipe
from pipedesk.hydraulics.results.variables import VELOCITY
from pipedesk.model import units
from pipedesk.model.elements.base import Selection
from pipedesk.model.isometric import DIRECTIONS, projected
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import significant

_BAR_HEIGHT = 7.0


def paint_colour_bar(painter: QPainter, box: QRectF, scale: Scale, palette: Palette) -> None:
    """The classes side by side, with as many of their limits beneath as have room."""
    colours = scale.colours(palette)
    width = box.width() / len(colours)
    for number, colour in enumerate(colours):
        cell = QRectF(box.left() + number * width, box.top(), width, _BAR_HEIGHT)
        painter.fillRect(cell.toAlignedRect(), QColor(colour))

    labels = [significant(size, 4, trim=True) for size in scale.sizes] or scale.labels
    if not labels:
        return
    widest = max(painter.fontMetrics().horizontalAdvance(label) for label in labels)
    painter.setPen(QColor(palette.soft_ink))
    for number in range(0, len(labels), int((widest + 6) // width) + 1):
        x, top = box.left() + (number + (0.5 if scale.sizes else 1)) * width, box.top() + _BAR_HEIGHT
        place = QRectF(x - widest, top + 1, 2 * widest, box.height())
        painter.drawText(place, Qt.AlignmentFlag.AlignHCenter, labels[number])


def contour_words(scale: Scale) -> str:
    """Such as "every 2 m"."""
    unit = scale.variable.quantity.unit(scale.system)
    step = min((high - low for low, high in pairwise(scale.limits)), default=None)
    return f"every {significant(step, 4, trim=True)} {unit}" if step else unit


def width_words(scene: Scene) -> str:
    have_no_bores = VELOCITY in lacked_by_every_pipe(scene.geometry.network)
    return "Wider lines are larger pipes" if scene.appearance.widths and not have_no_bores else ""


def trouble_words(scene: Scene, failing: Selection) -> str:
    """What red means in this picture, if it has any."""
    is_a_run = scene.geometry.network.settings.times.duration > 0
    causes = ["fails a limit at some time" if is_a_run else "fails a limit"] if failing else []
    causes += ["negative pressure"] if scene.has_negative_pressure.any() else []
    return f"Red: {', or '.join(causes)}" if causes else ""


def scale_bar_box(view: Viewport) -> QRectF:
    """The most room that the scale bar takes."""
    return QRectF(6, view.height - 26, 190, 21)


def axes_box(view: Viewport) -> QRectF:
    """The room for the isometric view's key, above the scale bar."""
    return QRectF(6, view.height - 84, 84, 56)


def _paint_axes(painter: QPainter, view: Viewport, palette: Palette) -> None:
    box = axes_box(view)
    origin = QPointF(box.center().x(), box.bottom() - 6)
    painter.setPen(pen(palette.soft_ink, 1.2))
    for name, words in ("east", "E"), ("north", "N"), ("up", "Up"):
        dx, dy = projected(DIRECTIONS[name])
        along, aside = QPointF(dx, -dy), QPointF(dy, dx)
        tip = origin + along * 28
        painter.drawLine(origin, tip)
        painter.drawPolyline(QPolygonF([tip - along * 5 + aside * 3, tip, tip - along * 5 - aside * 3]))
        place = QRectF(0, 0, 30, 16)
        place.moveCenter(tip + along * 10)
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter, words)


def paint_scale_bar(painter: QPainter, view: Viewport, settings: Settings, palette: Palette) -> None:
    """In the isometric view it holds along the three axes, and comes with a key to them."""
    if settings.display.isometric:
        _paint_axes(painter, view, palette)
    unit = units.LENGTH.size(settings.shown_units)
    length = round_step(50 / view.scale / unit) * unit
    text = (
        "Sketch, not to scale"
        if settings.sketch
        else units.LENGTH.exact_with_unit(length, settings.shown_units)
    )
    plate = scale_bar_box(view)
    left, bottom = plate.left() + 7, plate.bottom() - 7
    right = left + length * view.scale
    text_left = left if settings.sketch else right + 7
    plate.setRight(text_left + painter.fontMetrics().horizontalAdvance(text) + 7)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(translucent(palette.ground, 0.8))
    painter.drawRoundedRect(plate, 4, 4)
    painter.setPen(pen(palette.soft_ink, 1))
    painter.drawText(QPointF(text_left, bottom + 1), text)
    if not settings.sketch:
        corners = (left, bottom - 5), (left, bottom), (right, bottom), (right, bottom - 5)
        painter.drawPolyline(QPolygonF([QPointF(x + 0.5, y + 0.5) for x, y in corners]))
