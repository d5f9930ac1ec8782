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
from pipedesk.model.edits.spots import Spot
from pipedesk.model.elements import Point
from pipedesk.model.isometric import projected
from pipedesk.model.settings.project import Settings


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


def paint_isometric_grid(
    painter: QPainter, view: Viewport, system: units.ShownUnits, palette: Palette
) -> None:
    """Faint lines along the three axes, a grid step apart."""
    step, (left, bottom, right, top) = grid_step(view, system), view.box()
    across, lines = projected((step, 0, 0))[0], []
    for x in np.arange(left // across, right // across + 1) * across:
        lines.append(((x, bottom), (x, top)))
    for slope in step / 2 / across, -step / 2 / across:
        heights = [y - slope * x for x in (left, right) for y in (bottom, top)]
        for y in np.arange(min(heights) // step, max(heights) // step + 1) * step:
            lines.append(((left, y + slope * left), (right, y + slope * right)))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    draw_lines(painter, view.to_screen(np.array(lines)), pen(translucent(palette.grid, 0.3), 1))


def paint_level(painter: QPainter, spot: Spot, view: Viewport, settings: Settings, palette: Palette) -> None:
    """The isometric view cannot show how high a lone point is, so it is told."""
    if spot.level is not None:
        words = f"Elevation {units.HEAD.with_unit(spot.level, settings.shown_units)}"
        paint_tag(painter, words, QPointF(*view.point_to_screen(spot.seen)) + QPointF(0, -32), palette)


def paint_tag(painter: QPainter, text: str, centre: QPointF, palette: Palette, leftmost: float = 4) -> None:
    metrics = painter.fontMetrics()
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 20, metrics.height() + 9)
    box.moveCenter(centre)
    right = painter.device().width() - box.width() - 4
    box.moveTopLeft(QPointF(max(min(box.left(), right), leftmost), max(box.top(), 4)))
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
    painter.drawEllipse(QPointF(*view.point_to_screen(spot.seen)), radius, radius)


def paint_crosshair(painter: QPainter, at: QPointF, palette: Palette) -> None:
    painter.setPen(pen(palette.ink, 1))
    for arm in QPointF(16, 0), QPointF(0, 16):
        painter.drawLine(at - arm, at + arm)


def fade(painter: QPainter, view: Viewport, palette: Palette) -> None:
    """Wash out what has been painted, because it is out of date."""
    painter.fillRect(QRectF(0, 0, view.width, view.height), translucent(palette.ground, 0.55))
