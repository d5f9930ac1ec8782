"""A workbook: a cover that lists the tables, and then a sheet for each, with unrounded numbers."""

import math
import re
from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from pipedesk.model.errors import BadValue
from pipedesk.model.table import Column, Table
from pipedesk.report import style
from pipedesk.report.content import Report, Watcher
from pipedesk.report.writers.cover import cover_rows, mark_columns, plain_notes
from pipedesk.report.writers.workbook_file import packed

_MOST_ROWS, _LONGEST_NAME = 1_048_000, 31  # Excel's limits
_WIDEST, _UPRIGHT = 70, 90  # characters, in a column and across an upright page
_COVER = "Report"


def _font(colour: str = style.INK, **more: Any) -> Font:
    return Font(name="Calibri", size=11, color=colour[1:], **more)


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour[1:])


def write(report: Report, watch: Watcher) -> bytes:
    book, tables = Workbook(), list(report.tables())
    book.properties.title, book.properties.creator = report.title, report.author or "PipeDesk"
    names = _sheet_names(tables)
    _fill_cover(book.worksheets[0], report, dict(zip(names, tables, strict=True)))
    for number, (name, table) in enumerate(zip(names, tables, strict=True)):
        _fill_sheet(book.create_sheet(name), table, partial(watch, "Writing", number / len(tables)))
    for sheet in book.worksheets:
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4 if report.paper == "A4" else sheet.PAPERSIZE_LETTER
        sheet.page_setup.fitToPage, sheet.page_setup.fitToHeight = True, 0
        sheet.page_margins.left = sheet.page_margins.right = 0.5
        if sheet.oddHeader is not None:
            sheet.oddHeader.left.text = "&A"  # the sheet's name
        if sum(each.width for each in sheet.column_dimensions.values()) > _UPRIGHT:
            sheet.page_setup.orientation = "landscape"
    watch("Packing", 1)
    return packed(book)


def _sheet_names(tables: Sequence[Table]) -> list[str]:
    names, taken = [], {_COVER.lower(), "history"}  # Excel keeps that one for itself
    for table in tables:
        name = wanted = re.sub(r"[\\/*?\[\]']", " ", table.title.replace(":", "."))[:_LONGEST_NAME].strip()
        count = 1
        while not name or name.lower() in taken:
            count += 1
            name = f"{wanted[: _LONGEST_NAME - 3 - len(str(count))].strip()} ({count})"
        taken.add(name.lower())
        names.append(name)
    return names


def _put_text(sheet: Worksheet, row: int, column: int, text: str) -> Cell:
    cell = sheet.cell(row, column, text or None)
    assert isinstance(cell, Cell)
    if text:
        cell.data_type = "s"  # or else "=1+1" would be a formula, and "#N/A" an error
    return cell


def _fill_cover(sheet: Worksheet, report: Report, tables: dict[str, Table]) -> None:
    sheet.title, sheet.sheet_view.showGridLines = _COVER, False
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 33, 90
    listed = [
        (name, " ".join(([f"{table.title}."] if name != table.title else []) + plain_notes(table)))
        for name, table in tables.items()
    ]
    rows = [*cover_rows(report), ("", ""), ("Sheet", "Notes")]
    for row, texts in enumerate([*rows, *listed], 1):
        label, value = (_put_text(sheet, row, column, text) for column, text in enumerate(texts, 1))
        label.alignment = value.alignment = Alignment(wrap_text=True, vertical="top")
        is_link = row > len(rows)
        label.font = _font(style.BRAND, bold=not is_link, underline="single" if is_link else None)
        if is_link:
            label.hyperlink = Hyperlink(label.coordinate, location=f"{quote_sheetname(texts[0])}!A1")
        elif row == len(rows):
            label.fill = value.fill = _fill(style.HEADER)
            value.font = _font(style.BRAND, bold=True)
        elif texts[0] == "Outcome":
            ink, tint = style.TONES[report.verdict.tone]
            value.font, value.fill = _font(ink, bold=True), _fill(tint)


def _fill_sheet(sheet: Worksheet, table: Table, tell: Callable[[], None]) -> None:
    if table.length > _MOST_ROWS:
        raise BadValue(f"“{table.title}” has {table.length:,} rows, which is too many for Excel. Use CSV.")
    columns = [*table.columns, *mark_columns(table)]
    for place, column in enumerate(columns, 1):
        tell()
        _fill_column(sheet, place, column)
        if table.has_total:
            sheet.cell(table.length + 1, place).font = _font(bold=True)
    sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
    sheet.row_dimensions[1].height = 32


def _fill_column(sheet: Worksheet, place: int, column: Column) -> None:
    is_text = column.values is None
    longest = max(map(len, [column.heading, f"({column.unit})", *column.cells]))
    sheet.column_dimensions[get_column_letter(place)].width = min(max(1.1 * longest + 3, 9), _WIDEST)
    alignment = Alignment("left" if is_text else "right", "top", wrap_text=longest > 0.85 * _WIDEST, indent=1)
    title = f"{column.heading}\n({column.unit})" if column.unit else column.heading
    heading = _put_text(sheet, 1, place, title)
    heading.font, heading.fill = _font(style.BRAND, bold=True), _fill(style.HEADER)
    heading.alignment = Alignment(alignment.horizontal, "top", wrap_text=True, indent=1)
    styled: dict[str, Any] = {}
    for row, text in enumerate(column.cells):
        if column.values is not None and math.isfinite(column.values[row]):
            cell, shape = sheet.cell(row + 2, place, column.values[row] + 0.0), _number_format(text)
        else:
            cell = _put_text(sheet, row + 2, place, text if is_text else "")
            shape = "@" if is_text else "General"
        # Styling a cell afresh takes far longer than all else that is done with it.
        if shape in styled:
            cell._style = copy(styled[shape])  # type: ignore[attr-defined]
        else:
            cell.number_format, cell.alignment = shape, alignment
            styled[shape] = copy(cell._style)  # type: ignore[attr-defined]
        if row in column.failed:
            cell.font, cell.fill = _font(style.ALARM, bold=True), _fill(style.ALARM_TINT)


def _number_format(text: str) -> str:
    """The Excel format that shows the same digits as the printed report."""
    if "e" in text:
        return "0.0#E+00"
    decimals = len(text.partition(".")[2])
    return ("#,##0" if "," in text else "0") + (f".{'0' * decimals}" if decimals else "")
