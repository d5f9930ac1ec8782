"""What the canvas paints that is not part of the drawing."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pipedesk.drawing.batches import draw_dots, translucent
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.scales import round_step
from pipedesk.drawing.viewport import Viewport
from pipedesk.model import units


def paint_grid(painter: QPainter, view: Viewport, system: units.UnitSystem, palette: Palette) -> None:
    unit = units.LENGTH.size(system)
    step = round_step(28 / view.scale / unit) * unit
    left, bottom, right, top = view.box()
    xs, ys = (np.arange(low // step, high // step + 1) * step for low, high in ((left, right), (bottom, top)))
    points = view.to_screen(np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    draw_dots(painter, np.rint(points) + 0.5, palette.grid, 0.9)


def paint_tag(painter: QPainter, text: str, centre: QPointF, palette: Palette) -> None:
    metrics = painter.fontMetrics()
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 20, metrics.height() + 9)
    box.moveCenter(centre)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(translucent(palette.ink, 0.86))
    painter.drawRoundedRect(box, box.height() / 2, box.height() / 2)
    painter.setPen(QColor(palette.ground))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def fade(painter: QPainter, view: Viewport, palette: Palette) -> None:
    """Wash out what has been painted, because it is out of date."""
    painter.fillRect(QRectF(0, 0, view.width, view.height), translucent(palette.ground, 0.55))
