"""What the canvas paints that is not part of the drawing."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pipedesk.drawing.batches import draw_dots, draw_lines, pen, translucent
from pipedesk.drawing.geometry import clipped
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.value_classes import round_step
from pipedesk.drawing.viewport import Viewport
from pipedesk.model import units
from pipedesk.model.edits.add_move_delete import Spot
from pipedesk.model.elements import Point


def grid_step(view: Viewport, system: units.ShownUnits) -> float:
    unit = units.LENGTH.size(system)
    return round_step(28 / view.scale / unit) * unit


def paint_grid(painter: QPainter, view: Viewport, system: units.ShownUnits, palette: Palette) -> None:
    step = grid_step(view, system)
    left, bottom, right, top = view.box()
    xs, ys = (np.arange(low // step, high // step + 1) * step for low, high in ((left, right), (bottom, top)))
    points = view.to_screen(np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    draw_dots(painter, np.rint(points) + 0.5, palette.grid, 0.9)


def paint_tag(painter: QPainter, text: str, centre: QPointF, palette: Palette) -> None:
    metrics = painter.fontMetrics()
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 20, metrics.height() + 9)
    box.moveCenter(centre)
    right = painter.device().width() - box.width() - 4
    box.moveTopLeft(QPointF(max(min(box.left(), right), 4), max(box.top(), 4)))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(translucent(palette.ink, 0.86))
    painter.drawRoundedRect(box, box.height() / 2, box.height() / 2)
    painter.setPen(QColor(palette.ground))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def paint_line(painter: QPainter, points: Sequence[Point], view: Viewport, palette: Palette) -> None:
    """One that is being drawn."""
    screen = view.to_screen(np.array(points))
    lines = clipped(np.stack([screen[:-1], screen[1:]], axis=1), (-9, -9, view.width + 9, view.height + 9))
    draw_lines(painter, lines, pen(palette.accent, 2))


def paint_spot(painter: QPainter, spot: Spot, view: Viewport, palette: Palette) -> None:
    """A ring on a node that would be joined, or a dot where one would be made."""
    painter.setPen(pen(palette.accent, 2))
    on_node = spot.node is not None
    painter.setBrush(Qt.BrushStyle.NoBrush if on_node else QColor(palette.ground))
    radius = 11 if on_node else 5
    painter.drawEllipse(QPointF(*view.point_to_screen(spot.point)), radius, radius)


def paint_crosshair(painter: QPainter, at: QPointF, palette: Palette) -> None:
    painter.setPen(pen(palette.ink, 1))
    for arm in QPointF(16, 0), QPointF(0, 16):
        painter.drawLine(at - arm, at + arm)


def fade(painter: QPainter, view: Viewport, palette: Palette) -> None:
    """Wash out what has been painted, because it is out of date."""
    painter.fillRect(QRectF(0, 0, view.width, view.height), translucent(palette.ground, 0.55))
