"""The labels along contour lines."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from pipedesk.drawing.batches import is_on_pixels
from pipedesk.drawing.contour_tracing import Contours
from pipedesk.drawing.label_fonts import LABEL_SIZE, LabelFonts
from pipedesk.drawing.labels import Labeller
from pipedesk.drawing.symbols import placed
from pipedesk.drawing.viewport import Viewport
from pipedesk.model.arrays.numbering import Floats, Ints, runs
from pipedesk.model.elements import Point

_HEIGHT = 12.0  # pixels
_STRONG_ENOUGH = 0.25  # of a line that fades, to carry a label
_TURN = 5  # degrees between the angles that a label may have
_SPACING, _SHORTEST = 520.0, 50.0  # pixels along a line
_REACH = 16.0  # pixels either way along a line
_STRAIGHT = 29.0  # pixels: the chord across that reach, of a line that is straight enough
_FROM_THE_MIDDLE = np.array(sorted(np.linspace(0.08, 0.92, 15), key=lambda share: abs(share - 0.5)))

Spot = tuple[Point, Point]  # where on the screen, and the line's direction there


class _Tag(NamedTuple):
    text: str
    width: float
    angle: int
    paper: str
    ink: str


def label_contours(labeller: Labeller, contours: Contours) -> None:
    """In the room that the other labels have left."""
    painter, fonts, palette = labeller.painter, labeller.fonts, labeller.palette
    unit = contours.scale.variable.quantity.unit(labeller.units)
    texts = [f"{level} {unit}" for level in contours.scale.labels]
    for level, spots in _label_spots(contours, labeller.seen.view, labeller.crowded):
        width = fonts.width(texts[level]) + 6
        if spot := next((each for each in spots if _claim(labeller, width, *each)), None):
            at, (dx, dy) = spot
            angle = _TURN * round(math.degrees(math.atan(dy / (dx or 1e-9))) / _TURN)
            _put(painter, _Tag(texts[level], width, angle, palette.tint, palette.contour_ink), fonts, at)


def _claim(labeller: Labeller, width: float, at: Point, along: Point) -> bool:
    (x, y), (dx, dy), elbow_room = at, along, 14 if labeller.crowded else 0
    across = (width * abs(dx) + _HEIGHT * abs(dy)) / 2 + elbow_room
    down = (width * abs(dy) + _HEIGHT * abs(dx)) / 2 + elbow_room
    box = x - across, y - down, x + across, y + down
    if is_clear := labeller.space.is_free(*box):
        labeller.space.take(*box)
    return is_clear


def _put(painter: QPainter, tag: _Tag, fonts: LabelFonts, at: Point) -> None:
    """Slanted letters are slow to paint, so on pixels a picture of them is kept."""
    if is_on_pixels(painter):
        image, half = _image_of(tag, fonts, painter.deviceTransform().m11()), _half_side(tag)
        painter.drawImage(round(at[0]) - half, round(at[1]) - half, image)
    else:
        _paint(painter, tag, fonts, at)


def _half_side(tag: _Tag) -> int:
    return math.ceil(math.hypot(tag.width, _HEIGHT) / 2) + 1


@lru_cache(maxsize=512)
def _image_of(tag: _Tag, fonts: LabelFonts, ratio: float) -> QImage:
    half = _half_side(tag)
    image = QImage(QSize(2 * half, 2 * half) * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _paint(painter, tag, fonts, (half, half))
    return image


def _paint(painter: QPainter, tag: _Tag, fonts: LabelFonts, at: Point) -> None:
    with placed(painter, at, (math.cos(math.radians(tag.angle)), math.sin(math.radians(tag.angle)))):
        painter.fillRect(QRectF(-tag.width / 2, -_HEIGHT / 2, tag.width, _HEIGHT), QColor(tag.paper))
        painter.setFont(fonts.by_weight[False])
        painter.setPen(QColor(tag.ink))
        painter.drawText(QPointF(3 - tag.width / 2, 0.36 * LABEL_SIZE), tag.text)


def _label_spots(contours: Contours, view: Viewport, crowded: bool) -> Iterator[tuple[int, Iterator[Spot]]]:
    """For each stretch of a line that should have a label: its level's number, and the spots to try."""
    strokes = contours.stretches(_STRONG_ENOUGH)
    if not len(strokes.points):
        return
    points = view.to_screen(strokes.points).view(np.complex128).ravel()
    travelled = np.append(0, np.cumsum(np.abs(points[1:] - points[:-1])))
    starts = travelled[strokes.offsets[:-1]]
    lengths = travelled[strokes.offsets[1:] - 1] - starts
    levels = strokes.levels
    counts = np.where(lengths < _SHORTEST, 0, np.ceil(lengths / _SPACING)).astype(np.intp)
    if crowded:  # where labels cover pipes, a level's longest line will do
        counts[_all_but_the_longest(levels, lengths)] = 0

    line, stretch = runs(counts)
    shares = (stretch[:, np.newaxis] + _FROM_THE_MIDDLE[: 5 if crowded else None]) / counts[line, np.newaxis]
    first, length = starts[line, np.newaxis], lengths[line, np.newaxis]
    around = [first + np.clip(shares * length + step, 0, length) for step in (-_REACH, 0, _REACH)]
    before, at, after = np.interp(around, travelled, points)
    for level, middles, chords in zip(
        levels[line].tolist(), at.tolist(), (after - before).tolist(), strict=True
    ):
        yield level, _straight_spots(middles, chords)


def _all_but_the_longest(levels: Ints, lengths: Floats) -> Ints:
    order = np.lexsort((lengths, levels))
    others: Ints = order[:-1][levels[order[:-1]] == levels[order[1:]]]
    return others


def _straight_spots(middles: list[complex], chords: list[complex]) -> Iterator[Spot]:
    for middle, chord in zip(middles, chords, strict=True):
        if (size := abs(chord)) > _STRAIGHT:
            yield (middle.real, middle.imag), (chord.real / size, chord.imag / size)
