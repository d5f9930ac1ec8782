"""Paints a table's cells as Qt would, but in one pass.

Qt asks the model a dozen questions about each cell, and looks each cell up in the style sheet.
"""

from functools import lru_cache

from PySide6.QtCore import QLine, QPointF, QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QStaticText
from PySide6.QtWidgets import QHeaderView, QStyle, QTableView

from pipedesk.gui.tables.model import ElementModel, Look

Spans = list[tuple[range, range]]  # the lines and the columns of each of some rectangles of cells

_colour = lru_cache(maxsize=64)(QColor)


def paint_cells(view: QTableView, table: ElementModel, area: QRect, selected: Spans) -> None:
    """The cells that touch `area` of the view's viewport."""
    lines = _sections(view.verticalHeader(), area.top(), area.bottom())
    places = _sections(view.horizontalHeader(), area.left(), area.right())
    if not lines or not places:
        return
    colours = table.colours
    with QPainter(view.viewport()) as painter:
        writer = _Writer(painter, view)
        for line, top, height in lines:
            chosen = [span for some_lines, span in selected if line in some_lines]
            for place, left, width in places:
                look = table.look(line, place)
                if chosen and any(place in span for span in chosen):
                    look = look._replace(paper=colours.tint)
                # The last pixel each way is the grid's.
                if look.paper:
                    painter.fillRect(left, top, width - 1, height - 1, _colour(look.paper))
                if look.text:
                    writer.write(look, left, top, width - 1, height - 1)
        painter.setPen(_colour(colours.line))
        painter.translate(0.5, 0.5)  # to the middle of the pixel, which matters on a dense screen
        painter.drawLines(_grid_lines(lines, places))


def _sections(header: QHeaderView, start: int, end: int) -> list[tuple[int, int, int]]:
    """The number, position and size of each row or column between two pixels."""
    first, last = header.logicalIndexAt(max(start, 0)), header.logicalIndexAt(end)
    numbers = range(first, header.count() if last < 0 else last + 1) if first >= 0 else ()
    return [(each, header.sectionViewportPosition(each), header.sectionSize(each)) for each in numbers]


def _grid_lines(lines: list[tuple[int, int, int]], places: list[tuple[int, int, int]]) -> list[QLine]:
    ys, xs = ([start + size - 1 for _, start, size in each] for each in (lines, places))
    top, left = lines[0][1], places[0][1]
    return [*(QLine(left, y, xs[-1], y) for y in ys), *(QLine(x, top, x, ys[-1]) for x in xs)]


class _Writer:
    """Changes the painter's pen and font only when it must."""

    def __init__(self, painter: QPainter, view: QTableView) -> None:
        self._painter, self._ink, self._is_italic = painter, "", False
        self._margin = view.style().pixelMetric(QStyle.PixelMetric.PM_FocusFrameHMargin, None, view) + 1
        self._fonts = upright, italic = QFont(view.font()), QFont(view.font())
        italic.setItalic(True)
        self._font_names = upright.toString(), italic.toString()
        self._height = view.fontMetrics().height()
        painter.setFont(upright)

    def write(self, look: Look, left: int, top: int, width: int, height: int) -> None:
        if look.ink != self._ink:
            self._ink = look.ink
            self._painter.setPen(_colour(look.ink))
        if look.is_italic != self._is_italic:
            self._is_italic = look.is_italic
            self._painter.setFont(self._fonts[look.is_italic])
        room = width - 2 * self._margin
        text, length = _laid_out(look.text, self._font_names[look.is_italic], room)
        indent = self._margin + (room - length if look.is_number else 0)
        self._painter.drawStaticText(QPointF(left + indent, top + (height - self._height) // 2), text)


@lru_cache(maxsize=4096)  # a few screenfuls
def _laid_out(text: str, font_name: str, room: int) -> tuple[QStaticText, float]:
    """One line that fits in `room`, and its length."""
    metrics = _metrics(font_name)
    first, *others = text.splitlines()
    line = metrics.elidedText(f"{first}…" if others else first, Qt.TextElideMode.ElideRight, room)
    laid_out = QStaticText(line)
    laid_out.setTextFormat(Qt.TextFormat.PlainText)
    return laid_out, metrics.horizontalAdvance(line)


@lru_cache(maxsize=4)
def _metrics(font_name: str) -> QFontMetricsF:
    font = QFont()
    font.fromString(font_name)
    return QFontMetricsF(font)
