"""Paints the symbols that the kinds of element declare."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter

from pipedesk.drawing.batches import pen
from pipedesk.model.elements import Point
from pipedesk.model.elements.shapes import Symbol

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


def draw(painter: QPainter, symbol: Symbol, ink: str, water: str, ground: str) -> None:
    """About the origin."""
    colours = {"ink": ink, "water": water, "ground": ground}
    for shape in symbol:
        painter.setPen(pen(colours[shape.stroke], shape.width) if shape.stroke else Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours[shape.fill]) if shape.fill else Qt.BrushStyle.NoBrush)
        points = [QPointF(*point) for point in shape.points]
        if shape.radius:
            painter.drawEllipse(points[0], shape.radius, shape.radius)
        elif shape.closed:
            painter.drawPolygon(points)
        else:
            painter.drawPolyline(points)
