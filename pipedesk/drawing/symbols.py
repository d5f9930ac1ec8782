"""The symbols for reservoirs and for links that are not plain pipes. Each is drawn about the origin."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from pipedesk.drawing.batches import pen
from pipedesk.model.elements import Link, Pipe, Point, Pump, Turbine, Valve

SYMBOL_RADIUS = 11.0


@contextmanager
def placed(painter: QPainter, at: Point, towards: Point = (1, 0), size: float = 1.0) -> Iterator[None]:
    painter.save()
    painter.translate(*at)
    painter.rotate(math.degrees(math.atan2(towards[1], towards[0])))
    painter.scale(size, size)
    try:
        yield
    finally:
        painter.restore()


def _polygon(*points: Point) -> QPolygonF:
    return QPolygonF([QPointF(*point) for point in points])


def draw_reservoir(painter: QPainter, ink: str, water: str, ground: str) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(ground))
    painter.drawPolygon(_polygon((-12, -9), (-9, 8), (9, 8), (12, -9)))
    painter.setBrush(QColor(water))
    painter.drawPolygon(_polygon((-11.1, -4), (-9, 8), (9, 8), (11.1, -4)))
    painter.setPen(pen(ink, 1.8))
    painter.drawPolyline(_polygon((-12, -9), (-9, 8), (9, 8), (12, -9)))


def draw_device(painter: QPainter, kind: type[Link], ink: str, fill: str, ground: str) -> None:
    """Pointing along +x, the way that it lets water through. For a pipe, its check valve."""
    painter.setPen(pen(ink, 1.6))
    painter.setBrush(QColor(ground))
    if kind is Pump:
        painter.drawEllipse(QPointF(), 10, 10)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(fill))
        painter.drawPolygon(_polygon((-4, -6.5), (8, 0), (-4, 6.5)))
    elif kind is Turbine:
        painter.drawPolygon(_polygon((-8, -5), (8, -10), (8, 10), (-8, 5)))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(fill))
        painter.drawPolygon(_polygon((-3, -4), (5, 0), (-3, 4)))
    elif kind is Valve:
        painter.drawPolygon(_polygon((10, -7), (0, 0), (10, 7)))
        painter.setBrush(QColor(fill))
        painter.drawPolygon(_polygon((-10, -7), (0, 0), (-10, 7)))
    elif kind is Pipe:
        painter.drawPolygon(_polygon((-6, -6), (5, 0), (-6, 6)))
        painter.drawLine(QLineF(5.5, -7, 5.5, 7))


def draw_closed_mark(painter: QPainter, ink: str, ground: str) -> None:
    painter.fillRect(QRectF(-3, -4, 6, 8), QColor(ground))
    painter.setPen(pen(ink, 2))
    painter.drawLines([QLineF(-3, -7, -3, 7), QLineF(3, -7, 3, 7)])
