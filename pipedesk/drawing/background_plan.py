"""Paints the background plan."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter

from pipedesk.drawing.batches import draw_lines, pen
from pipedesk.drawing.cad_linework import Linework, Words
from pipedesk.drawing.geometry import clipped
from pipedesk.drawing.palette import LIGHT, Palette
from pipedesk.drawing.symbols import placed
from pipedesk.drawing.viewport import Viewport
from pipedesk.model.settings.plan_and_legend import Display, Plan

if TYPE_CHECKING:
    from PySide6.QtSvg import QSvgRenderer

_FONT_SIZE, _CAPITAL = 40, 29.0  # pixels: words are set at this size, and then scaled
_LEGIBLE = (3.0, 600.0)  # pixels, the height of a capital
_PAPER = 190  # the mean grey from which a picture is taken for ink on paper, and not for a photograph
_GREATEST_MAGNIFICATION = 2000  # of an SVG, in views; past it, Qt's own coordinates overflow


def paint_plan(painter: QPainter, view: Viewport, display: Display, palette: Palette = LIGHT) -> None:
    """Paints nothing if there is no plan, or it is hidden or damaged."""
    plan = display.shown_plan
    if plan is None:
        return
    left, bottom, right, top = plan.box
    whole = QRectF(
        QPointF(*view.point_to_screen((left, top))), QPointF(*view.point_to_screen((right, bottom)))
    )
    seen = whole.intersected(QRectF(0, 0, view.width, view.height))
    if seen.isEmpty():
        return
    dark = palette.ground if QColor(palette.ground).lightness() < 128 else ""
    painter.save()
    painter.setOpacity(plan.opacity)
    painter.setRenderHints(QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing)
    if plan.kind == "image":
        _paint_image(painter, plan.data, whole, seen, dark)
    elif plan.kind == "svg":
        _paint_svg(painter, plan.data, whole, seen, dark)
    elif linework := _linework(plan.data):
        _paint_linework(painter, linework, whole, view, palette)
    painter.restore()


def is_readable(plan: Plan) -> bool:
    if plan.kind == "image":
        return not _levels(plan.data, "")[0].isNull()
    return svg_of(plan.data).isValid() if plan.kind == "svg" else _linework(plan.data) is not None


def notes_on(plan: Plan) -> tuple[str, ...]:
    """What the user should know of how it was read."""
    linework = _linework(plan.data) if plan.kind == "linework" else None
    return linework.notes if linework else ()


@lru_cache(maxsize=1)
def svg_of(data: bytes) -> "QSvgRenderer":
    from PySide6.QtSvg import QSvgRenderer

    renderer = QSvgRenderer()
    renderer.setAnimationEnabled(False)
    renderer.load(data)
    return renderer


@lru_cache(maxsize=1)
def _linework(data: bytes) -> Linework | None:
    return Linework.unpacked(data)


@lru_cache(maxsize=2)
def _levels(data: bytes, dark: str) -> list[QImage]:
    """The picture, and then each half the size of the last: Qt loses thin lines if it shrinks by more.

    `dark` is the background colour, if that is dark.
    """
    image = QImage.fromData(data).convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    levels = [_for_the_dark(image, dark) if dark and not image.isNull() else image]
    while min(levels[-1].width(), levels[-1].height()) > 64:
        half = levels[-1].width() // 2
        levels.append(levels[-1].scaledToWidth(half, Qt.TransformationMode.SmoothTransformation))
    return levels


def _for_the_dark(image: QImage, ground: str) -> QImage:
    """Ink on paper has its light and dark exchanged, and keeps its hues. A photograph stays as it is."""
    flat = QImage(image.size(), QImage.Format.Format_RGBX8888)
    flat.fill(Qt.GlobalColor.white)
    with QPainter(flat) as painter:
        painter.drawImage(0, 0, image)
    pixels = np.frombuffer(flat.bits(), np.uint8).reshape(-1, 4)
    if pixels[::37, :3].mean() < _PAPER:
        return image
    red, green, blue = pixels[:, 0], pixels[:, 1], pixels[:, 2]
    shift = 255 - np.maximum(np.maximum(red, green), blue) - np.minimum(np.minimum(red, green), blue)
    for channel, darkest in zip((red, green, blue), bytes.fromhex(ground[1:]), strict=True):
        channel += shift  # the shift may have wrapped round; the sum then wraps back
        np.maximum(channel, darkest, out=channel)
    return flat.convertToFormat(QImage.Format.Format_RGB32)


def _paint_image(painter: QPainter, data: bytes, whole: QRectF, seen: QRectF, dark: str) -> None:
    levels = _levels(data, dark)
    wanted = whole.width() * abs(painter.deviceTransform().m11())
    image = next((level for level in reversed(levels) if level.width() >= wanted), levels[0])
    if image.isNull():
        return
    across, down = image.width() / whole.width(), image.height() / whole.height()
    part = seen.translated(-whole.topLeft())
    source = QRectF(part.x() * across, part.y() * down, part.width() * across, part.height() * down)
    painter.drawImage(seen, image, source)


def _paint_svg(painter: QPainter, data: bytes, whole: QRectF, seen: QRectF, dark: str) -> None:
    """By way of a picture, since an SVG sets its own opacities and would ignore the plan's."""
    renderer = svg_of(data)
    if not renderer.isValid() or whole.width() > _GREATEST_MAGNIFICATION * max(seen.width(), 1000):
        return
    sharpness = min(abs(painter.deviceTransform().m11()) or 1.0, 4.0)
    size = math.ceil(seen.width() * sharpness), math.ceil(seen.height() * sharpness)
    layer = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
    layer.fill(Qt.GlobalColor.transparent)
    with QPainter(layer) as inner:
        inner.scale(size[0] / seen.width(), size[1] / seen.height())
        renderer.render(inner, whole.translated(-seen.topLeft()))
    painter.drawImage(seen, _for_the_dark(layer, dark) if dark else layer)


def _paint_linework(
    painter: QPainter, work: Linework, whole: QRectF, view: Viewport, palette: Palette
) -> None:
    size = whole.width()
    lines = work.lines * (size, -size) + (whole.left(), whole.bottom())
    low, high = np.minimum(lines[:, 0], lines[:, 1]), np.maximum(lines[:, 0], lines[:, 1])
    in_view = (high >= 0).all(axis=1) & (low <= (view.width, view.height)).all(axis=1)
    frame = -2.0, -2.0, view.width + 2, view.height + 2
    draw_lines(painter, clipped(lines[in_view], frame), pen(palette.soft_ink, 0.8))
    font = QFont(painter.font())
    font.setPixelSize(_FONT_SIZE)
    painter.setFont(font)
    for words in work.words:
        x, y, height = whole.left() + words.x * size, whole.bottom() - words.y * size, words.height * size
        reach = max(height * len(words.text), words.length * size)
        near = -reach < x < view.width + reach and -reach < y < view.height + reach
        if near and _LEGIBLE[0] < height < _LEGIBLE[1] and math.isfinite(words.angle):
            turn = math.radians(words.angle)
            with placed(painter, (x, y), (math.cos(turn), -math.sin(turn)), height / _CAPITAL):
                _paint_words(painter, words)


def _paint_words(painter: QPainter, words: Words) -> None:
    """They fill the length that the drawing gives them, so that they keep their alignment in any font."""
    natural = QFontMetricsF(painter.font()).horizontalAdvance(words.text)
    length = words.length / words.height * _CAPITAL or natural
    if words.mirrored:  # in the same place, but from the other end, so that they can be read
        painter.translate(length, 0)
        painter.rotate(180)
    if natural:
        painter.scale(length / natural, 1)
        painter.drawText(QPointF(), words.text)
