"""Head error and flow imbalance by iteration, on a log scale.

It is on show from the start and changes with every edit, so it paints itself: that takes a tenth of
the time that a pyqtgraph plot does, and needs no import.
"""

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from pipedesk.drawing.batches import draw_dots, draw_lines, draw_specks, pen, pipe_pen
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.error_axes import ErrorAxes, powers_of
from pipedesk.gui.widgets.plots import AMBER, offer_copy
from pipedesk.hydraulics.residuals import RESIDUAL_NAMES, Residuals
from pipedesk.model.arrays.numbering import Floats
from pipedesk.report.ticks import thinned

_MOST_MARKS = 60
_KEY_WIDTH = 230  # pixels, beside the plot
_NUMBER_HEIGHT = 14  # pixels
_Align = Qt.AlignmentFlag


class ConvergencePanel(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document, self._live, self._theme = context.document, context.live, context.theme
        self.powers: Floats = np.empty((0, 2))  # a row for each iteration, in the shown units
        self.key: list[str] = []
        self._faded = False
        self.setAccessibleName("Convergence plot")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(160, 36)
        offer_copy(self)
        self._live.updated.connect(self._show_result)
        self._live.progressed.connect(self._show_progress)
        self._theme.changed.connect(self._show_result)
        self._show_result()

    def _show_result(self) -> None:
        self._show(self._live.history, faded=self._live.stale)

    def _show_progress(self, history: tuple[Residuals, ...], share: float) -> None:
        if history:
            self._show(history, faded=False)

    def _show(self, history: tuple[Residuals, ...], faded: bool) -> None:
        system = self._document.network.settings.shown_units
        shown = np.reshape(history, (-1, 2)) / [quantity.size(system) for _, quantity in RESIDUAL_NAMES]
        self.powers, self._faded = powers_of(shown), faded
        self.key = [
            f"{name} {shown[-1, number]:.1e} {quantity.unit(system)}" if history else name
            for number, (name, quantity) in enumerate(RESIDUAL_NAMES)
        ]
        self.setAccessibleDescription(", ".join(self.key))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, metrics = self._theme.colours, self.fontMetrics()
        top, right = (2, _KEY_WIDTH) if self._is_a_strip else (metrics.height() + 4, 11)
        box = QRectF(self.rect()).adjusted(56.5, top, -right, -17.5)
        axes = ErrorAxes.framing(len(self.powers), self.powers.max(initial=0))
        powers_per_pixel = (axes.y_range[1] - axes.y_range[0]) / max(box.height(), 1)
        axes = axes._replace(y_ticks=thinned(axes.y_ticks, _NUMBER_HEIGHT * powers_per_pixel))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.panel))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_key(painter)
            self._paint_axes(painter, axes, box)
            painter.setOpacity(0.3 if self._faded else 1.0)
            xs = _placed(np.arange(1, len(self.powers) + 1), axes.x_range, box.left(), box.right())
            marks = draw_dots, draw_specks
            for powers, colour, mark in zip(self.powers.T, self._colours, marks, strict=True):
                points = np.column_stack([xs, _placed(powers, axes.y_range, box.bottom(), box.top())])
                draw_lines(painter, np.stack([points[:-1], points[1:]], axis=1), pipe_pen(colour, 1.9))
                mark(painter, points if len(points) <= _MOST_MARKS else points[:0], colour, 3)

    @property
    def _colours(self) -> tuple[str, str]:
        return self._theme.colours.accent, AMBER

    @property
    def _is_a_strip(self) -> bool:
        """Then the key stands beside the plot, to leave it all the height."""
        return self.width() > max(5 * self.height(), 2 * _KEY_WIDTH)

    def _paint_key(self, painter: QPainter) -> None:
        metrics = self.fontMetrics()
        left, y = (self.width() - _KEY_WIDTH + 16, 2) if self._is_a_strip else (12, 0)
        for text, colour in zip([*self.key, "by iteration"], [*self._colours, None], strict=True):
            box = QRectF(left + 14, y, metrics.horizontalAdvance(text), metrics.height())
            if colour:
                draw_dots(painter, np.array([(left + 5, box.center().y() + 1)]), colour, 4.5)
            elif not QRectF(self.rect()).contains(box):
                return
            painter.setPen(QColor(self._theme.colours.text if colour else self._theme.colours.muted))
            painter.drawText(QPointF(box.left(), y + metrics.ascent()), text)
            if self._is_a_strip:
                y += metrics.height()
            else:
                left = round(box.right()) + 16

    def _paint_axes(self, painter: QPainter, axes: ErrorAxes, box: QRectF) -> None:
        colours, font = self._theme.colours, self.font()
        font.setPixelSize(11)
        painter.setFont(font)
        xs = np.floor(_placed([x for x, _ in axes.x_ticks], axes.x_range, box.left(), box.right())) + 0.5
        ys = np.floor(_placed([y for y, _ in axes.y_ticks], axes.y_range, box.bottom(), box.top())) + 0.5
        painter.setPen(pen(colours.hover, 1))
        painter.drawLines([QLineF(box.left(), y, box.right(), y) for y in ys.tolist()])
        painter.setPen(pen(colours.disabled, 1))
        painter.drawLines([QLineF(box.bottomLeft(), end) for end in (box.topLeft(), box.bottomRight())])
        painter.drawLines([QLineF(x, box.bottom() - 4, x, box.bottom()) for x in xs.tolist()])
        painter.setPen(QColor(colours.muted))
        for x, (_, text) in zip(xs.tolist(), axes.x_ticks, strict=True):
            painter.drawText(QRectF(x - 30, box.bottom() + 2, 60, 16), _Align.AlignHCenter, text)
        for y, (_, text) in zip(ys.tolist(), axes.y_ticks, strict=True):
            place = QRectF(0, max(y - 8, -2), box.left() - 5, 16)
            painter.drawText(place, _Align.AlignRight | _Align.AlignVCenter, text)


def _placed(values: ArrayLike, span: tuple[float, float], first: float, last: float) -> Floats:
    return np.asarray(np.interp(np.asarray(values, float), span, (first, last)))
