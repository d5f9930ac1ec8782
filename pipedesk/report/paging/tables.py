"""Sets a table across the page. Text wraps, and a table that is still too wide goes on beneath itself."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pipedesk.model.table import Column, Table
from pipedesk.report import style
from pipedesk.report.paging.marks import Cursor, Fill
from pipedesk.report.text_layout import Face, Ruler

CAPTION, NOTE = Face(11, True), Face(10, colour=style.MUTED)
_CELL, _STRONG, _FAILED = Face(11), Face(11, True), Face(11, True, style.ALARM)
_HEADING, _UNIT = Face(10, True, style.BRAND), Face(10, colour=style.MUTED)
_PAD, _ROW_PAD = 5.0, 1.0
_AFTER_NUMBERS = 10.0  # more room before text, or it would seem to belong to the number on its left
_NARROWEST_TEXT = 95.0
_MOST_SLACK = 100.0  # any more between columns, and the eye loses the row
_KEPT_WHOLE = 12  # rows
_FEWEST_ROWS = 4  # at the foot of a page


class _Need(NamedTuple):
    column: Column
    least: float
    most: float


class TableSetter:
    """Call `set_out` to put the table at the cursor."""

    def __init__(self, cursor: Cursor, table: Table) -> None:
        self._cursor, self._table = cursor, table
        self._parts = [_Part(cursor, table, needs) for needs in _parts(table, cursor)]

    @property
    def opening(self) -> float:
        """The height that must be left on the page for it to start there."""
        return self._parts[0].opening

    def set_out(self, on_page: Callable[[], None]) -> None:
        for number, part in enumerate(self._parts):
            self._cursor.skip(10 if number else 0)
            part.set_out(self._table.title + (" (more columns)" if number else ""), on_page)
        self._cursor.y += 3
        for note in self._table.notes:
            self._cursor.flow(note, NOTE)


class _Part:
    def __init__(self, cursor: Cursor, table: Table, needs: Sequence[_Need]) -> None:
        self._cursor, self._table = cursor, table
        self._columns = columns = [need.column for need in needs]
        widths = _widths(needs, cursor.width)
        edges = (cursor.left + np.cumsum([0, *widths])).tolist()
        self._boxes = list(zip(edges, widths, strict=False))
        self._spans = [
            (left + _PAD + _indent(columns, place), left + width - _PAD)
            for place, (left, width) in enumerate(self._boxes)
        ]
        self._headings = [
            cursor.ruler.wrapped(column.heading, _HEADING, right - left)
            for column, (left, right) in zip(columns, self._spans, strict=True)
        ]
        self._heading_lines = max(map(len, self._headings))
        self._header = (self._heading_lines + any(each.unit for each in columns)) * _HEADING.leading + 6
        is_short = table.length <= _KEPT_WHOLE
        rows = sum(_height(self._lines(row)) for row in range(table.length if is_short else _FEWEST_ROWS))
        notes = 3 + NOTE.leading * len(table.notes) if is_short else 0
        self.opening = min(CAPTION.leading + 4 + self._header + rows + notes, 400)

    def set_out(self, title: str, on_page: Callable[[], None]) -> None:
        cursor, length = self._cursor, self._table.length
        cursor.need(self.opening)
        self._put_header(title)
        for row in range(length):
            lines = self._lines(row)
            height = _height(lines)
            # The last row never stands alone on a page.
            if cursor.y + height + (2 * _CELL.leading if row == length - 2 else 0) > cursor.bottom:
                cursor.fill(cursor.y, 0.7, style.RULE)
                cursor.turn_page()
                on_page()
                self._put_header(f"{title} (continued)")
            self._put_row(row, lines, height)
        cursor.fill(cursor.y, 0.7, style.RULE)

    def _face(self, column: Column, row: int) -> Face:
        return _FAILED if row in column.failed else _STRONG if _is_total(self._table, row) else _CELL

    def _lines(self, row: int) -> list[list[str]]:
        ruler, most = self._cursor.ruler, int((self._cursor.bottom - 250) / _CELL.leading)
        cells = [
            ruler.wrapped(column.marked(row), self._face(column, row), right - left)
            for column, (left, right) in zip(self._columns, self._spans, strict=True)
        ]
        return [lines if len(lines) <= most else [*lines[:most], "…"] for lines in cells]

    def _put_header(self, title: str) -> None:
        cursor = self._cursor
        cursor.flow(title, CAPTION)
        cursor.y += 4
        cursor.fill(cursor.y, self._header, style.HEADER)
        for place, (column, lines) in enumerate(zip(self._columns, self._headings, strict=True)):
            foot = cursor.y + 3 + self._heading_lines * _HEADING.leading
            self._put_cell(place, lines, _HEADING, foot - len(lines) * _HEADING.leading)
            self._put_cell(place, [column.unit], _UNIT, foot)
        cursor.y += self._header

    def _put_row(self, row: int, cells: list[list[str]], height: float) -> None:
        cursor = self._cursor
        if _is_total(self._table, row):
            cursor.fill(cursor.y, 0.7, style.MUTED)
        elif row % 2:
            cursor.fill(cursor.y, height, style.STRIPE)
        for place, (column, lines) in enumerate(zip(self._columns, cells, strict=True)):
            if row in column.failed:
                left, width = self._boxes[place]
                cursor.page.fills.append(Fill(left, cursor.y, width, height, style.ALARM_TINT))
            self._put_cell(place, lines, self._face(column, row), cursor.y + _ROW_PAD)
        cursor.y += height

    def _put_cell(self, place: int, lines: list[str], face: Face, top: float) -> None:
        is_number = self._columns[place].values is not None
        x = self._spans[place][is_number]
        for number, line in enumerate(lines):
            self._cursor.put(line, face, x, top + number * face.leading, is_number)


def _is_total(table: Table, row: int) -> bool:
    return table.has_total and row == table.length - 1


def _height(cells: list[list[str]]) -> float:
    return max(map(len, cells)) * _CELL.leading + 2 * _ROW_PAD


def _indent(columns: Sequence[Column], place: int) -> float:
    follows_numbers = place > 0 and columns[place - 1].values is not None
    return _AFTER_NUMBERS if follows_numbers and columns[place].values is None else 0


def _need(table: Table, place: int, ruler: Ruler) -> _Need:
    column = table.columns[place]
    strong = column.failed | ({table.length - 1} if table.has_total else set())
    cells = max(
        [ruler.width(cell, _CELL) for cell in set(column.cells)]
        + [ruler.width(column.marked(row), _STRONG) for row in strong]
        + [ruler.width(text, _CELL) for text in set(map(column.marked, column.assumed))]
        + [0.0]
    )
    word = max(ruler.width(each, _HEADING) for each in column.heading.split(" "))
    fixed = max(min(word, _NARROWEST_TEXT), ruler.width(column.unit, _UNIT))
    least = max(fixed, cells if column.values is not None else min(cells, _NARROWEST_TEXT))
    padding = 2 * _PAD + _indent(table.columns, place)
    return _Need(column, least + padding, max(least, cells) + padding)


def _parts(table: Table, cursor: Cursor) -> Iterator[list[_Need]]:
    """Each has the first column, which names the rows."""
    first, *rest = (_need(table, place, cursor.ruler) for place in range(len(table.columns)))
    part = [first]
    for need in rest:
        if len(part) > 1 and sum(each.least for each in part) + need.least > cursor.width:
            yield part
            part = [first]
        part.append(need)
    yield part


def _widths(needs: Sequence[_Need], room: float) -> list[float]:
    least, most = np.array([(need.least, need.most) for need in needs]).T
    if most.sum() <= room:
        return list((most + min((room - most.sum()) / len(needs), _MOST_SLACK)).tolist())
    # The columns that lack least are satisfied first, so that only the longest text wraps.
    widths, spare = least.copy(), room - least.sum()
    for served, place in enumerate(np.argsort(most - least)):
        extra = min(most[place] - least[place], spare / (len(needs) - served))
        widths[place] += extra
        spare -= extra
    return list(widths.tolist())
