"""Paints contours: a faint tint under the network, and fine lines that fade out with it."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from pipedesk.drawing.batches import is_on_pixels, path_of, pen, translucent
from pipedesk.drawing.contour_footprint import Footprint
from pipedesk.drawing.contour_tracing import Contours
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.viewport import Viewport

_TINT = 0.033  # the opacity of the ink
_LAYERS = 0.1, 0.23, 0.36, 0.5, 0.63, 0.76, 0.9  # strengths
_FINER = 4
# A line is painted in a few steps of strength, each in one go.
_STEPS = 0.04, 0.25, 0.6, 1.0 + 1e-9
_LINES_OVER_A_PLAN, _TINT_OVER_A_PLAN = 0.8, 0.2  # of their usual opacities


def paint_tint(
    painter: QPainter, view: Viewport, footprint: Footprint, palette: Palette, over_a_plan: bool
) -> None:
    colour = translucent(palette.ink, _TINT * (_TINT_OVER_A_PLAN if over_a_plan else 1.0))
    (_tint_as_pixels if is_on_pixels(painter) else _tint_as_shapes)(painter, view, footprint, colour)


def _tint_as_pixels(painter: QPainter, view: Viewport, footprint: Footprint, colour: QColor) -> None:
    """It is smoothed only part of the way, which is quicker, and it is too faint for the steps to show."""
    rows, columns = footprint.strength.shape
    pixels = np.rint(colour.alpha() * footprint.strength[::-1]).astype(np.uint32) << 24
    pixels |= colour.rgb() & 0xFFFFFF
    image = QImage(pixels.data, columns, rows, QImage.Format.Format_ARGB32)
    image = image.scaledToWidth(_FINER * columns, Qt.TransformationMode.SmoothTransformation)
    left, _, right, top = footprint.box
    cell = (right - left) / (columns - 1) * view.scale
    x, y = view.point_to_screen((left, top))
    whole = QRectF(x - cell / 2, y - cell / 2, columns * cell, rows * cell)
    seen, to_image = whole.intersected(QRectF(0, 0, view.width, view.height)), _FINER / cell
    painter.drawImage(
        seen, image, QRectF((seen.topLeft() - whole.topLeft()) * to_image, seen.size() * to_image)
    )


def _tint_as_shapes(painter: QPainter, view: Viewport, footprint: Footprint, colour: QColor) -> None:
    """Layer upon layer, so that a drawing on paper has no pixels in it."""
    layer = translucent(colour.name(), colour.alphaF() / len(_LAYERS))
    for strength in _LAYERS:
        rings = footprint.rings(strength)
        offsets = np.cumsum([0, *map(len, rings)])
        painter.fillPath(path_of(view.to_screen(np.concatenate(rings)), offsets), layer)


def paint_lines(
    painter: QPainter, view: Viewport, contours: Contours, palette: Palette, over_a_plan: bool
) -> None:
    for weakest, strongest in pairwise(_STEPS):
        points, offsets, _ = contours.stretches(weakest, strongest)
        opacity = min(strongest, 1.0) * (_LINES_OVER_A_PLAN if over_a_plan else 1.0)
        # A hairline, since Qt paints any that is wider than a pixel of the device ten times more slowly.
        width = min(1 / painter.deviceTransform().m11(), 1.0) if is_on_pixels(painter) else 0.6
        line = pen(translucent(palette.contour_line, opacity), width)
        painter.strokePath(path_of(view.to_screen(points), offsets), line)
