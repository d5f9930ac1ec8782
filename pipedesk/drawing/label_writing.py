"""Writes labels that have their places: upright or slanted, on a veil, and with a leader if they need one."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QTransform

from pipedesk.drawing.batches import draw_lines, fill_polygons, is_on_pixels, pen, translucent
from pipedesk.drawing.label_fonts import LabelFonts
from pipedesk.drawing.label_texts import Line
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.viewport import Box
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.record import Point

LINE_HEIGHT = 13.0
BETWEEN_WORDS = 4.0  # pixels between the lines of a label that are set side by side
_VEIL = 0.66  # its opacity
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
_FINER = 2  # pixels to a pixel, in the picture of a slanted label

Owner = tuple[bool, str]  # whether it is a node, and its id


class Placed(NamedTuple):
    lines: Sequence[Line]
    middle: Point
    size: Point
    angle: float = 0.0  # radians, clockwise
    alignment: float = 0.5  # 0 left, 1 right
    owner: Owner | None = None
    anchor: Point = (0.0, 0.0)  # where that is
    has_leader: bool = False

    @property
    def box(self) -> Box:
        """As it would be if it were upright."""
        (x, y), (width, height) = self.middle, self.size
        return x - width / 2, y - height / 2, x + width / 2, y + height / 2

    def covers(self, point: Point) -> bool:
        offset = (complex(*point) - complex(*self.middle)) * complex(
            math.cos(self.angle), -math.sin(self.angle)
        )
        return abs(offset.real) <= self.size[0] / 2 and abs(offset.imag) <= self.size[1] / 2


def corners_of(labels: Sequence[Placed], margin: float = 0.0) -> Floats:
    """Five for each, the last of which is the first."""
    rows = np.array([(*each.middle, *each.size, each.angle) for each in labels]).reshape(-1, 5)
    offsets = _CORNERS * (rows[:, np.newaxis, 2:4] / 2 + (margin, 0))
    turned = (offsets[..., 0] + 1j * offsets[..., 1]) * np.exp(1j * rows[:, 4:])
    corners: Floats = rows[:, np.newaxis, :2] + np.stack([turned.real, turned.imag], axis=2)
    return corners


def write_labels(
    painter: QPainter, labels: Sequence[Placed], fonts: LabelFonts, palette: Palette, is_busy: bool
) -> None:
    """All the veils and then all the text, a font and a colour at a time, as that is quickest.

    Only on a ground that `is_busy` does a label that found its own place need a veil.
    """
    if leaders := [line for each in labels if (line := _leader(each))]:
        draw_lines(painter, np.array(leaders), pen(palette.ink, 1.0, Qt.PenStyle.DotLine))
    if veiled := [each for each in labels if is_busy or each.has_leader]:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        fill_polygons(painter, corners_of(veiled, 1.5), translucent(palette.ground, _VEIL))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _write_upright(painter, [each for each in labels if not each.angle], fonts)
    if slanted := [each for each in labels if each.angle]:
        painter.save()
        (_stamp_slanted if is_on_pixels(painter) else _write_slanted)(painter, slanted, fonts)
        painter.restore()


def _leader(label: Placed) -> tuple[Point, Point] | None:
    if not label.has_leader:
        return None
    left, top, right, bottom = label.box
    x, y = label.anchor
    start = min(max(x, left - 2), right + 2), min(max(y, top), bottom)
    length, clear = math.dist(start, label.anchor), 7.0 if label.owner and label.owner[0] else 2.0
    if length < clear + 6:
        return None
    return start, (x + (start[0] - x) * clear / length, y + (start[1] - y) * clear / length)


def _baselines(label: Placed, fonts: LabelFonts, left: float, top: float) -> Iterator[tuple[Line, int, int]]:
    """Where each line begins. A label that is only one line high has them side by side."""
    is_one_row = label.size[1] == LINE_HEIGHT
    for row, line in enumerate(label.lines):
        width = fonts.width(line.text, line.bold)
        if is_one_row:
            yield line, round(left), round(top + 0.8 * LINE_HEIGHT)
            left += width + BETWEEN_WORDS
        else:
            indent = label.alignment * (label.size[0] - width)
            yield line, round(left + indent), round(top + (row + 0.8) * LINE_HEIGHT)


def _write_upright(painter: QPainter, labels: Sequence[Placed], fonts: LabelFonts) -> None:
    by_look = defaultdict[tuple[bool, str], list[tuple[int, int, str]]](list)
    for label in labels:
        for line, x, y in _baselines(label, fonts, *label.box[:2]):
            by_look[line.bold, line.colour].append((x, y, line.text))
    for (bold, colour), texts in by_look.items():
        painter.setFont(fonts.by_weight[bold])
        painter.setPen(QColor(colour))
        for x, y, text in texts:
            painter.drawText(x, y, text)


def _turn_to(painter: QPainter, upright: QTransform, label: Placed) -> None:
    painter.setWorldTransform(QTransform(upright).translate(*label.middle).rotateRadians(label.angle))


def _write_slanted(painter: QPainter, labels: Sequence[Placed], fonts: LabelFonts) -> None:
    upright = painter.worldTransform()
    for label in labels:
        _turn_to(painter, upright, label)
        _write_upright(painter, [label._replace(middle=(0, 0))], fonts)


def _stamp_slanted(painter: QPainter, labels: Sequence[Placed], fonts: LabelFonts) -> None:
    """Qt takes five times as long over slanted letters as over a slanted picture of upright ones."""
    upright, ratio = painter.worldTransform(), max(_FINER, painter.deviceTransform().m11())
    widest, row = (max(each.size[axis] for each in labels) + 2 for axis in (0, 1))
    sheet = QImage(
        math.ceil(widest * ratio),
        math.ceil(row * len(labels) * ratio),
        QImage.Format.Format_ARGB32_Premultiplied,
    )
    sheet.fill(Qt.GlobalColor.transparent)
    rows = [each._replace(middle=(widest / 2, (number + 0.5) * row)) for number, each in enumerate(labels)]
    with QPainter(sheet) as writer:
        writer.scale(ratio, ratio)
        _write_upright(writer, rows, fonts)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # its edges are clear
    for label, ((x, y), (width, height)) in zip(labels, (each[1:3] for each in rows), strict=True):
        _turn_to(painter, upright, label)
        target = QRectF(-width / 2 - 1, -height / 2 - 1, width + 2, height + 2)
        source = QRectF((target.topLeft() + QPointF(x, y)) * ratio, target.size() * ratio)
        painter.drawImage(target, sheet, source)
