"""The symbols for all but junctions and plain pipes. Each is drawn about the origin."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from pipedesk.drawing.batches import pen
from pipedesk.model.elements import Link, Node, Outlet, Pipe, Point, Pump, Tank, Turbine, Valve, ValveKind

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


def draw_node(
    painter: QPainter, kind: type[Node], ink: str, water: str, ground: str, fullness: float = 0.6
) -> None:
    """Any but a junction. `fullness` is a tank's."""
    if kind is Tank:
        _draw_tank(painter, ink, water, ground, min(max(fullness, 0), 1))
    elif kind is Outlet:
        _draw_outlet(painter, ink, water, ground)
    else:
        _draw_reservoir(painter, ink, water, ground)


def _draw_tank(painter: QPainter, ink: str, water: str, ground: str, fullness: float) -> None:
    body = QRectF(-8, -10, 16, 20)
    painter.fillRect(body, QColor(ground))
    painter.fillRect(body.adjusted(0, body.height() * (1 - fullness), 0, 0), QColor(water))
    painter.setPen(pen(ink, 1.8))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(body, 2, 2)


def _draw_outlet(painter: QPainter, ink: str, water: str, ground: str) -> None:
    painter.setPen(pen(water, 1.8))
    painter.drawLines([QLineF(6, -2, 12, -6), QLineF(7, 0, 13, 0), QLineF(6, 2, 12, 6)])
    painter.setPen(pen(ink, 1.6))
    painter.setBrush(QColor(ground))
    painter.drawPolygon(_polygon((-8, -6), (3, -2.5), (3, 2.5), (-8, 6)))


def _draw_reservoir(painter: QPainter, ink: str, water: str, ground: str) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(ground))
    painter.drawPolygon(_polygon((-12, -9), (-9, 8), (9, 8), (12, -9)))
    painter.setBrush(QColor(water))
    painter.drawPolygon(_polygon((-11.1, -4), (-9, 8), (9, 8), (11.1, -4)))
    painter.setPen(pen(ink, 1.8))
    painter.drawPolyline(_polygon((-12, -9), (-9, 8), (9, 8), (12, -9)))


def draw_device(
    painter: QPainter, kind: type[Link], ink: str, fill: str, ground: str, valve: ValveKind | None = None
) -> None:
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
        _draw_actuator(painter, valve)
        painter.drawPolygon(_polygon((10, -7), (0, 0), (10, 7)))
        painter.setBrush(QColor(fill))
        painter.drawPolygon(_polygon((-10, -7), (0, 0), (-10, 7)))
    elif kind is Pipe:
        painter.drawPolygon(_polygon((-6, -6), (5, 0), (-6, 6)))
        painter.drawLine(QLineF(5.5, -7, 5.5, 7))


def _draw_actuator(painter: QPainter, kind: ValveKind | None) -> None:
    """A diaphragm holds a pressure, and its pilot line goes to the side that it watches."""
    if kind not in (None, "GPV"):
        painter.drawLine(QLineF(0, 0, 0, -10))
    if kind in ("PRV", "PSV"):
        side = 1 if kind == "PRV" else -1
        painter.drawPolyline(_polygon((4 * side, -11), (14 * side, -11), (14 * side, -1)))
    if kind in ("PRV", "PSV", "PBV"):
        painter.drawChord(QRectF(-5, -14, 10, 10), 0, 180 * 16)
    elif kind == "FCV":
        painter.drawEllipse(QPointF(0, -11), 3.5, 3.5)
    elif kind == "PCV":
        painter.drawRect(QRectF(-3, -14, 6, 6))
    elif kind == "TCV":
        painter.drawLine(QLineF(-4.5, -10, 4.5, -10))


def draw_closed_mark(painter: QPainter, ink: str, ground: str) -> None:
    painter.fillRect(QRectF(-3, -4, 6, 8), QColor(ground))
    painter.setPen(pen(ink, 2))
    painter.drawLines([QLineF(-3, -7, -3, 7), QLineF(3, -7, 3, 7)])
