"""Hands whole arrays to QPainter. One call for many shapes is several times faster than one for each."""

import numpy as np
from pyqtgraph import arrayToQPath
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from pipedesk.model.arrays import Floats, Ints


def pen(colour: str | QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def pipe_pen(colour: str, width: float) -> QPen:
    """Round ends take twice as long to paint, and cannot be seen on a thin line."""
    line_pen = pen(colour, width)
    if width < 2:
        line_pen.setCapStyle(Qt.PenCapStyle.SquareCap)
    return line_pen


def translucent(colour: str, opacity: float) -> QColor:
    seen_through = QColor(colour)
    seen_through.setAlphaF(opacity)
    return seen_through


def draw_lines(painter: QPainter, lines: Floats, line_pen: QPen) -> None:
    if len(lines):
        batch = _batch(QLineF, lines.reshape(-1, 4))
        painter.setPen(line_pen)
        painter.drawLines(*batch.drawargs())


def draw_dots(painter: QPainter, points: Floats, colour: str | QColor, radius: float) -> None:
    if len(points):
        batch = _batch(QPointF, points)
        painter.setPen(pen(colour, 2 * radius))
        painter.drawPoints(*batch.drawargs())


def draw_specks(painter: QPainter, points: Floats, colour: str | QColor, radius: float) -> None:
    """Dots so small that squares will do."""
    if len(points):
        batch = _batch(QRectF, np.column_stack([points - radius, np.full(points.shape, 2 * radius)]))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRects(*batch.drawargs())
        painter.restore()


def path_of(points: Floats, offsets: Ints) -> QPainterPath:
    """Polylines that lie end to end in `points`, each beginning at one of `offsets`."""
    joined_to_next = np.ones(len(points), np.int32)
    joined_to_next[offsets[1:] - 1] = 0
    path: QPainterPath = arrayToQPath(points[:, 0], points[:, 1], connect=joined_to_next, finiteCheck=False)
    return path


def _batch(kind: type, rows: Floats) -> PrimitiveArray:
    """Qt is given a bare pointer into this, so the caller must hold it until the drawing is done."""
    batch = PrimitiveArray(kind, rows.shape[1])
    batch.resize(len(rows))
    batch.ndarray()[:] = rows
    return batch
