"""Word's tables, written as XML. Cell by cell through python-docx, a city's would take many minutes."""

from collections.abc import Callable, Sequence
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from pipedesk.model.table import Column, Table
from pipedesk.report import style

_TWIPS_PER_MM = 1440 / 25.4
_CHARACTER, _PADDING = 98, 220  # twips
_W = nsdecls("w")
_BOLD = "<w:b/>"
_KEPT_WHOLE = 12  # rows


def table_style() -> Any:
    rules = "".join(
        f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="{colour[1:]}"/>'
        for side, colour in (("top", style.RULE), ("bottom", style.RULE), ("insideH", style.HEADER))
    )
    margins = "".join(
        f'<w:{side} w:w="{size}" w:type="dxa"/>'
        for side, size in (("top", 25), ("left", 70), ("bottom", 25), ("right", 70))
    )
    return parse_xml(
        f'<w:style {_W} w:type="table" w:customStyle="1" w:styleId="ReportTable">'
        f'<w:name w:val="Report Table"/><w:tblPr><w:tblBorders>{rules}</w:tblBorders>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr></w:style>"
    )


def empty_table() -> Any:
    return parse_xml(
        f'<w:tbl {_W}><w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="5000" w:type="pct"/>'
        '<w:tblLayout w:type="fixed"/></w:tblPr></w:tbl>'
    )


def title_block(entries: Sequence[tuple[str, str]], width_mm: float) -> Any:
    element, width = empty_table(), round(width_mm * _TWIPS_PER_MM / 3)
    element.append(_grid([width] * 3))
    for first in range(0, len(entries), 3):
        cells = [
            _cell(width, _paragraph(label, looks=_ink(style.MUTED)) + _paragraph(value, looks=_BOLD))
            for label, value in [*entries[first : first + 3], ("", ""), ("", "")][:3]
        ]
        element.append(_row(cells))
    return element


def add_rows(element: Any, table: Table, width_mm: float, tell: Callable[[], None]) -> None:
    widths = _widths(table.columns, width_mm * _TWIPS_PER_MM)
    sized = list(zip(table.columns, widths, strict=True))
    element.append(_grid(widths))
    element.append(_row([_heading(column, width) for column, width in sized], "<w:tblHeader/>"))
    for row in range(table.length):
        if row % 200 == 0:
            tell()
        is_last = row == table.length - 1
        kept = table.length <= _KEPT_WHOLE and not is_last
        looks = _BOLD if table.has_total and is_last else ""
        element.append(_row([_body_cell(column, row, width, looks, kept) for column, width in sized]))


def _heading(column: Column, width: int) -> str:
    is_number = column.values is not None
    text = _paragraph(column.heading, is_number, _BOLD + _ink(style.BRAND), kept=True)
    if column.unit:
        text += _paragraph(column.unit, is_number, _ink(style.MUTED), kept=True)
    return _cell(width, text, style.HEADER)


def _body_cell(column: Column, row: int, width: int, looks: str, kept: bool) -> str:
    failed = row in column.failed
    looks = _BOLD + _ink(style.ALARM) if failed else looks
    text = _paragraph(column.marked(row), column.values is not None, looks, kept)
    return _cell(width, text, style.ALARM_TINT if failed else "")


def _widths(columns: Sequence[Column], room: float) -> list[int]:
    """Numbers and the words of headings get what they need, and long text shares what is left."""
    marks = [2 if each.failed or each.assumed else 0 for each in columns]
    longest = np.array([max(map(len, each.cells), default=0) for each in columns]) + marks
    word = np.array([max(map(len, [each.unit, *each.heading.split(" ")])) for each in columns])
    least = _PADDING + _CHARACTER * np.maximum(word, np.minimum(longest, 12))
    wanted = _PADDING + _CHARACTER * np.maximum(word, longest) - least
    spare = max(room - least.sum(), 0)
    widths = least + wanted * min(1.0, spare / max(wanted.sum(), 1))
    widths += max(room - widths.sum(), 0) / len(columns)
    return [int(width) for width in widths * room / widths.sum()]


def _ink(colour: str) -> str:
    return f'<w:color w:val="{colour[1:]}"/>'


def _paragraph(text: str, is_number: bool = False, looks: str = "", kept: bool = False) -> str:
    return (
        f'<w:p><w:pPr><w:pStyle w:val="{"TableNumber" if is_number else "TableText"}"/>'
        f"{'<w:keepNext/>' if kept else ''}</w:pPr><w:r>{looks and f'<w:rPr>{looks}</w:rPr>'}"
        f'<w:t xml:space="preserve">{escape(text)}</w:t></w:r></w:p>'
    )


def _cell(width: int, paragraphs: str, tint: str = "") -> str:
    shading = tint and f'<w:shd w:val="clear" w:color="auto" w:fill="{tint[1:]}"/>'
    return f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shading}</w:tcPr>{paragraphs}</w:tc>'


def _row(cells: Sequence[str], more: str = "") -> Any:
    return parse_xml(f"<w:tr {_W}><w:trPr><w:cantSplit/>{more}</w:trPr>{''.join(cells)}</w:tr>")


def _grid(widths: Sequence[int]) -> Any:
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return parse_xml(f"<w:tblGrid {_W}>{columns}</w:tblGrid>")
