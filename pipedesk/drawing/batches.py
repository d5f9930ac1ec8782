"""Hands whole arrays to QPainter. One call for many shapes is several times faster than one for each.

pyqtgraph has the like, but takes a quarter of a second to import.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPaintEngine, QPainter, QPainterPath, QPen, QPixmap
from shiboken6 import Shiboken

from pipedesk.drawing.geometry import across
from pipedesk.model.arrays.numbering import Floats, Ints

_MANY_DOTS, _MANY_SPECKS = 2, 15_000
_LARGEST_STAMP = 40.0  # a radius, in device pixels
_PHASES = 4  # places within a pixel, each way, for which a stamp is made
_STEP = np.dtype([("is_a_line", "<i4"), ("to", "<f8", 2)])  # QDataStream's layout for one element of a path


def pen(colour: str | QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def pipe_pen(colour: str, width: float) -> QPen:
    """Round ends take several times as long to paint, and a pipe's ends are hidden by its nodes."""
    return QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.SquareCap)


def translucent(colour: str, opacity: float) -> QColor:
    seen_through = QColor(colour)
    seen_through.setAlphaF(opacity)
    return seen_through


def draw_lines(painter: QPainter, lines: Floats, line_pen: QPen) -> None:
    if len(lines):
        lines = np.ascontiguousarray(lines, np.float64)
        painter.setPen(line_pen)
        painter.drawLines(_first(QLineF, lines), len(lines))


def draw_strands(painter: QPainter, lines: Floats, colour: str, width: float) -> None:
    """Wide lines as hairlines side by side, which Qt paints several times as fast."""
    if not is_on_pixels(painter):
        draw_lines(painter, lines, pen(colour, width))
        return
    pixel = 1 / painter.deviceTransform().m11()
    # Any further apart, and the ground would show between them.
    if (count := 1 + math.ceil((width / pixel - 1.15) / 0.6)) > 1:
        offsets = np.linspace(-0.5, 0.5, count) * (width - pixel)
        sideways = offsets[:, np.newaxis, np.newaxis] * across(lines)
        lines = (lines + sideways[:, :, np.newaxis]).reshape(-1, 2, 2)
    draw_lines(painter, lines, pipe_pen(colour, pixel))


def draw_dots(painter: QPainter, points: Floats, colour: str | QColor, radius: float) -> None:
    if len(points):
        draw_dots_by_class(painter, points, np.zeros(len(points), np.intp), [colour], radius)


def draw_dots_by_class(
    painter: QPainter, points: Floats, classes: Ints, colours: Sequence[str | QColor], radius: float
) -> None:
    if len(points) > _MANY_DOTS and _can_stamp(painter, radius):
        _stamp_dots(painter, points, classes, tuple(QColor(each).rgba() for each in colours), radius)
    else:
        for colour, own in zip(colours, sorted_out(points, classes, len(colours)), strict=True):
            _paint_dots(painter, own, colour, radius)


def _paint_dots(painter: QPainter, points: Floats, colour: str | QColor, radius: float) -> None:
    if len(points):
        points = np.ascontiguousarray(points, np.float64)
        painter.setPen(pen(colour, 2 * radius))
        painter.drawPoints(_first(QPointF, points), len(points))


def draw_specks(painter: QPainter, points: Floats, colour: str | QColor, radius: float) -> None:
    """Dots so small that squares will do."""
    if len(points):
        squares = np.full((len(points), 4), 2 * radius, np.float64)
        squares[:, :2] = points - radius
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRects(_first(QRectF, squares), len(squares))
        painter.restore()


def draw_crowd(
    painter: QPainter, points: Floats, classes: Ints, colours: Sequence[str | QColor], radius: float
) -> None:
    """Specks, each in the colour of its class. A higher class hides a lower."""
    if len(points) > _MANY_SPECKS and _can_stamp(painter, radius) and len(colours) < 256:
        _set_pixels(painter, points, classes, colours, radius)
    else:
        for colour, own in zip(colours, sorted_out(points, classes, len(colours)), strict=True):
            draw_specks(painter, own, colour, radius)


def sorted_out(shapes: Floats, classes: Ints, count: int) -> list[Floats]:
    """The shapes of each of the first `count` classes."""
    ends = np.cumsum(np.bincount(classes, minlength=count)).tolist()
    order = np.argsort(classes.astype(np.int16), kind="stable")  # a radix sort, for small integers
    shapes = shapes.take(order, axis=0)
    return [shapes[start:end] for start, end in pairwise([0, *ends[:count]])]


def fill_polygons(painter: QPainter, corners: Floats, colour: str | QColor) -> None:
    if len(corners):
        path = path_of(corners.reshape(-1, 2), np.arange(len(corners) + 1) * corners.shape[1])
        path.setFillRule(Qt.FillRule.WindingFill)
        painter.fillPath(path, QColor(colour))


def path_of(points: Floats, offsets: Ints) -> QPainterPath:
    """Polylines that lie end to end in `points`, each beginning at one of `offsets`."""
    path, steps = QPainterPath(), np.empty(len(points), _STEP)
    if len(points):
        steps["is_a_line"], steps["to"] = 1, points
        steps["is_a_line"][offsets[:-1]] = 0
        stream = QDataStream(QByteArray(len(steps).to_bytes(4, "little") + steps.tobytes() + bytes(8)))
        stream.setByteOrder(QDataStream.ByteOrder.LittleEndian)
        stream >> path
    return path


def _first(kind: type, rows: Floats) -> Any:
    """The first row as a `kind`. Qt gets a bare pointer, so the caller must hold `rows` while it draws."""
    return Shiboken.wrapInstance(rows.ctypes.data, kind)


def is_on_pixels(painter: QPainter) -> bool:
    """And upright, so that a ready picture can be copied there. On paper, shapes stay shapes."""
    to_device = painter.deviceTransform()
    is_upright = not to_device.isRotating() and math.isclose(to_device.m11(), to_device.m22())
    return is_upright and painter.paintEngine().type() == QPaintEngine.Type.Raster


def _can_stamp(painter: QPainter, radius: float) -> bool:
    return is_on_pixels(painter) and 0 < radius * painter.deviceTransform().m11() <= _LARGEST_STAMP


def _stamp_dots(
    painter: QPainter, points: Floats, classes: Ints, rgbas: tuple[int, ...], radius: float
) -> None:
    """Copying a ready picture of a dot is some fifty times as fast as painting a smooth circle."""
    to_device = painter.deviceTransform()
    stamps = _stamps(rgbas, round(radius * to_device.m11(), 1))
    side = stamps.width() // _PHASES
    on_device = points * to_device.m11() + np.array([to_device.dx(), to_device.dy()])
    pixel, phase = np.divmod(np.rint(on_device * _PHASES), _PHASES)
    fragments = np.empty((len(points), 10))
    fragments[:, :2], fragments[:, 2:4] = pixel, phase * side
    fragments[:, 3] += classes * _PHASES * side
    fragments[:, 4:] = side, side, 1, 1, 0, 1  # width, height, two scales, rotation, opacity
    painter.save()
    painter.setWorldTransform(to_device.inverted()[0], combine=True)
    painter.drawPixmapFragments(_first(QPainter.PixmapFragment, fragments), len(fragments), QPixmap(stamps))
    painter.restore()


def _set_pixels(
    painter: QPainter, points: Floats, classes: Ints, colours: Sequence[str | QColor], radius: float
) -> None:
    """For 100,000 specks, this is five times as fast as painting squares."""
    to_device, frame = painter.deviceTransform(), painter.device()
    side = max(1, round(2 * radius * to_device.m11()))
    width, height = (round(each * frame.devicePixelRatioF()) for each in (frame.width(), frame.height()))
    pixels = np.zeros((height + side + 1, width + side + 1), np.uint8)  # with a rim for those out of view
    shifts = to_device.dx(), to_device.dy()
    x, y = (
        np.clip(along * to_device.m11() + (shift + side / 2 + 0.5), 0, most - 1).astype(np.intp)
        for along, shift, most in zip(points.T, shifts, pixels.shape[::-1], strict=True)
    )
    np.maximum.at(pixels.ravel(), y * pixels.shape[1] + x, (classes + 1).astype(np.uint8))
    pixels = reduce(np.maximum, (pixels[step : step + height] for step in range(1, side + 1)))
    pixels = reduce(np.maximum, (pixels[:, step : step + width] for step in range(1, side + 1))).copy()
    image = QImage(pixels.data, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable([0, *(QColor(colour).rgba() for colour in colours)])
    painter.save()
    painter.setWorldTransform(to_device.inverted()[0], combine=True)
    painter.drawImage(0, 0, image)
    painter.restore()


@lru_cache(maxsize=64)
def _stamps(rgbas: tuple[int, ...], radius: float) -> QImage:
    """A square of stamps for each colour, one under another."""
    side = 2 * math.ceil(radius + 1)
    sheet = QImage(side * _PHASES, side * _PHASES * len(rgbas), QImage.Format.Format_ARGB32_Premultiplied)
    sheet.fill(Qt.GlobalColor.transparent)
    centres = side / 2 + np.arange(_PHASES) * (side + 1 / _PHASES)
    points = np.dstack(np.meshgrid(centres, centres)).reshape(-1, 2)
    with QPainter(sheet) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for number, rgba in enumerate(rgbas):
            _paint_dots(painter, np.add(points, (0, number * side * _PHASES)), QColor.fromRgba(rgba), radius)
    return sheet
