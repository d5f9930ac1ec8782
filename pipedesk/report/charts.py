"""Line charts for paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pipedesk.drawing.batches import draw_dots, path_of, pen
from pipedesk.drawing.value_classes import round_step
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.report import style
from pipedesk.report.content import Picture, printable
from pipedesk.report.text_layout import Face, Ruler
from pipedesk.report.ticks import (
    LEAST_SPAN,
    Ticks,
    even_ticks,
    hour_ticks,
    power_of_ten,
    spaced_names,
    widened,
)

_WIDTH, _HEIGHT = 680.0, 250.0
_LABEL, _TICK = Face(11), Face(10, colour=style.MUTED)
_LONGEST_NAME = 190.0
_KEY_ROW = 16.0


class Series(NamedTuple):
    """In the shown units. One with no name is left out of the key."""

    name: str
    x: Floats
    y: Floats
    colour: str
    kind: Literal["line", "dashes", "dots"] = "line"


def axis_title(name: str, quantity: units.Quantity, system: units.ShownUnits) -> str:
    return f"{name} ({quantity.unit(system)})"


@dataclass(frozen=True)
class Chart:
    x_title: str
    y_title: str
    series: Sequence[Series]
    x_kind: Literal["number", "hours", "count"] = "number"
    y_kind: Literal["number", "from zero", "exponent"] = "number"
    stations: Sequence[tuple[float, str]] = ()  # named places along x
    least_y_span: float = LEAST_SPAN
    x_ticks: Ticks | None = None  # for an axis that is not even. Each has a rule

    def pictures(self, title: str, height: float = _HEIGHT) -> list[Picture]:
        """None if there is nothing to plot."""
        picture = Picture(title, _WIDTH, height, lambda painter: self._paint(painter, height))
        return [picture] if self._drawn else []

    @property
    def _drawn(self) -> list[Series]:
        return [each for each in self.series if np.isfinite(each.x + each.y).any()]

    def _paint(self, painter: QPainter, height: float) -> None:
        ruler, x_ticks, y_ticks = Ruler(), self.x_ticks or self._x_ticks(), self._y_ticks()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        left = max(52.0, 26 + max(ruler.width(text, _TICK) for _, text in y_ticks))
        top = self._paint_key(painter, ruler, left) + 8 + (14 if self.stations else 0)
        box = QRectF(QPointF(left, top), QPointF(_WIDTH - 18, height - 36))
        x_end = max(x_ticks[-1][0], *(np.nanmax(each.x) for each in self._drawn))
        origin = np.array([x_ticks[0][0], y_ticks[0][0]])
        scale = np.array([box.width(), -box.height()]) / (np.array([x_end, y_ticks[-1][0]]) - origin)

        def place(x: Floats | float, y: Floats | float) -> Floats:
            at: Floats = (np.stack([x, y], axis=-1) - origin) * scale + (box.left(), box.bottom())
            return at

        for value, text in y_ticks:
            y = place(0.0, value)[1]
            _rule(painter, QLineF(box.left(), y, box.right(), y), style.HEADER)
            ruler.write(painter, text, _TICK, box.left() - 6, y + 3.5, 1)
        for value, text in x_ticks:
            x = place(value, 0.0)[0]
            if self.x_ticks:
                _rule(painter, QLineF(x, box.top(), x, box.bottom()), style.HEADER)
            _rule(painter, QLineF(x, box.bottom(), x, box.bottom() + 4), style.MUTED)
            ruler.write(painter, text, _TICK, x, box.bottom() + 15, 0.5)
        _paint_stations(painter, ruler, box, [(place(x, 0.0)[0], name) for x, name in self.stations])
        self._paint_axes(painter, ruler, box)
        for each in self._drawn:
            _paint_series(painter, each, place(each.x, each.y))

    def _paint_axes(self, painter: QPainter, ruler: Ruler, box: QRectF) -> None:
        for end in box.topLeft(), box.bottomRight():
            _rule(painter, QLineF(box.bottomLeft(), end), style.MUTED)
        ruler.write(painter, self.x_title, _LABEL, box.center().x(), box.bottom() + 31, 0.5)
        painter.save()
        painter.rotate(-90)
        ruler.write(painter, self.y_title, _LABEL, -box.center().y(), 12, 0.5)
        painter.restore()

    def _paint_key(self, painter: QPainter, ruler: Ruler, left: float) -> float:
        """Returns the height that it took."""
        x, y = left, 0.0
        for each in (each for each in self._drawn if each.name):
            name = ruler.shortened(printable(each.name), _LABEL, _LONGEST_NAME)
            width = 24 + ruler.width(name, _LABEL)
            if not y or x + width > _WIDTH:
                x, y = left, y + _KEY_ROW
            sample = [(x + 9, y - 8)] if each.kind == "dots" else [(x, y - 8), (x + 18, y - 8)]
            _paint_series(painter, each, np.array(sample))
            ruler.write(painter, name, _LABEL, x + 24, y - 4)
            x += width + 16
        return y

    def _x_ticks(self) -> Ticks:
        low, high = _span([each.x for each in self._drawn])
        if self.x_kind == "hours":
            return hour_ticks(high or 1.0)
        if self.x_kind == "count":
            step = max(1, int(round_step(max(high, 1) / 12)))
            return [(float(x), str(x)) for x in range(0, int(high) + step, step)]
        return even_ticks(min(low, 0.0), high, 10)

    def _y_ticks(self) -> Ticks:
        low, high = _span([each.y for each in self._drawn])
        if self.y_kind == "exponent":
            step = math.ceil((high - low + 1) / 7)
            first = math.floor(low / step) * step
            return [(float(n), power_of_ten(n)) for n in range(first, math.floor(high) + step + 1, step)]
        low = min(low, 0.0) if self.y_kind == "from zero" else low
        return even_ticks(*widened(low, high, self.least_y_span), 7)


def _span(arrays: Sequence[Floats]) -> tuple[float, float]:
    values = np.concatenate(arrays)
    values = values[np.isfinite(values)].round(9)
    return float(values.min()), float(values.max())


def _rule(painter: QPainter, line: QLineF, colour: str) -> None:
    painter.setPen(pen(colour, 0.8))
    painter.drawLine(line)


def _paint_stations(
    painter: QPainter, ruler: Ruler, box: QRectF, stations: Sequence[tuple[float, str]]
) -> None:
    texts = [ruler.shortened(printable(name), _TICK, 80) for _, name in stations]
    places, widths = [x for x, _ in stations], [ruler.width(text, _TICK) for text in texts]
    for number, left in spaced_names(places, widths, _WIDTH).items():
        _rule(painter, QLineF(places[number], box.top() - 4, places[number], box.bottom()), style.RULE)
        ruler.write(painter, texts[number], _TICK, left, box.top() - 8)


def _paint_series(painter: QPainter, series: Series, points: Floats) -> None:
    known = np.isfinite(points).all(axis=1)
    if series.kind == "dots":
        draw_dots(painter, points[known], QColor("white"), 4.4)
        draw_dots(painter, points[known], series.colour, 3.4)
        return
    # A gap in the values is a gap in the line.
    breaks = np.flatnonzero(np.diff(np.flatnonzero(known)) > 1) + 1
    path = path_of(points[known], np.array([0, *breaks, known.sum()]))
    dashes = Qt.PenStyle.DashLine if series.kind == "dashes" else Qt.PenStyle.SolidLine
    painter.strokePath(path, pen(series.colour, 1.3 if series.kind == "dashes" else 1.7, dashes))
