"""The axes of a `Plot`. This imports pyqtgraph, so it is itself imported only when a plot is first shown."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from pipedesk.report.ticks import LEAST_SPAN, Ticks, spaced_names, thinned, ticks_within, widened

_OVERHANG = 20  # pixels by which a number may reach past the end of its axis
_LONGEST_NAME = 110  # pixels


class SteadyView(pg.ViewBox):  # type: ignore[misc]
    """Fits what is plotted, but never so closely that rounding would show."""

    least_span = LEAST_SPAN

    def childrenBounds(self, *args: Any, **options: Any) -> list[Any]:
        across, up = super().childrenBounds(*args, **options)
        return [across, up and list(widened(up[0], up[1], self.least_span))]


class NumberAxis(pg.AxisItem):  # type: ignore[misc]
    """As many numbers as there is room for, and at least two. An empty plot has none."""

    chosen: Ticks | None = None  # in place of round numbers

    def choose(self, ticks: Ticks | None) -> None:
        self.chosen, self.picture = ticks, None
        self.update()

    def ticks_for(self, pixels: float) -> Ticks:
        (low, high), is_upright = self.range, self.orientation == "left"
        if not (high > low and pixels > 0 and (self.chosen or self.linkedView().addedItems)):
            return []
        if self.chosen is None:
            ticks = ticks_within(low, high, int(pixels / (24 if is_upright else 70)))
        else:
            ticks = [each for each in self.chosen if low <= each[0] <= high]
        metrics = QFontMetricsF(self.style["tickFont"])
        widest = max((metrics.horizontalAdvance(text) for _, text in ticks), default=0)
        return thinned(ticks, (metrics.height() if is_upright else widest + 10) * (high - low) / pixels)

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        self._texts = dict(self.ticks_for(pixels / self.getViewWidget().devicePixelRatioF()))
        return [(1.0, list(self._texts))]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [self._texts[value] for value in values]

    def boundingRect(self) -> QRectF:
        """pyqtgraph leaves out any number that is not wholly inside this."""
        return QRectF(super().boundingRect()).adjusted(-_OVERHANG, -_OVERHANG, _OVERHANG, _OVERHANG)


class StationAxis(pg.AxisItem):  # type: ignore[misc]
    """Names places in a row above the plot, where no line can cross them."""

    stations: Sequence[tuple[float, str]] = ()

    def placed(self) -> list[tuple[float, QRectF, str]]:
        """For each name that fits: its station's x, its box and its text."""
        metrics, (low, high), box = QFontMetricsF(self.style["tickFont"]), self.range, self.geometry()
        texts = [
            metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME) for _, name in self.stations
        ]
        places = [(x - low) / (high - low) * box.width() for x, _ in self.stations]
        widths = [metrics.horizontalAdvance(text) for text in texts]
        return [
            (places[number], QRectF(left, 0, widths[number], metrics.height()), texts[number])
            for number, left in spaced_names(places, widths, box.width()).items()
        ]

    def boundingRect(self) -> QRectF:
        view = self.linkedView()
        return QRectF(
            0, 0, self.geometry().width(), self.geometry().height() + (view.height() if view else 0)
        )

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setFont(self.style["tickFont"])
        for x, box, text in self.placed():
            painter.setPen(self.pen())
            painter.drawLine(QLineF(x, box.bottom() + 1, x, self.boundingRect().bottom()))
            painter.setPen(self.textPen())
            painter.drawText(QPointF(box.left(), painter.fontMetrics().ascent()), text)
