"""The cells of an Excel workbook. The work goes by the cells that hold something, however far apart."""

import warnings
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZipFile, ZipInfo

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from pipedesk.files.errors import Faults
from pipedesk.files.tables.reading_cells import Exact, Line, Page

_MOST_BYTES = 200_000_000  # unpacked
_MOST_ELEMENTS = 2_500_000  # of XML; a cell takes two
_MOST_STYLE_ELEMENTS = 300_000  # these take far longer to read
_MOST_PACKING = 100  # a real sheet unpacks to about ten times its size
_MOST_CELLS = 5_000_000  # with the gaps between them
_CHUNK = 1_000_000  # bytes
_TOO_LARGE = "it is too large; copy the table to a new workbook, or save its sheet as .csv"

Rows = dict[int, dict[int, str]]  # texts, by row and then column


def workbook_pages(path: Path) -> list[Page]:
    """The sheets that are not hidden."""
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):  # of styles, which are not wanted
        try:
            _check_size(ZipFile(file))
            book = openpyxl.load_workbook(file, read_only=True, keep_links=False)
            return [_page(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"]
        except Faults:
            raise
        except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
            raise Faults("it is damaged, or is not an Excel workbook; save it as .xlsx or .csv") from error


def _check_size(archive: ZipFile) -> None:
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > _MOST_BYTES:
        raise Faults(_TOO_LARGE)
    if any(part.file_size > max(_CHUNK, _MOST_PACKING * part.compress_size) for part in parts):
        raise Faults(_TOO_LARGE)
    elements = {part.filename: _count_elements(archive, part) for part in parts}
    if sum(elements.values()) > _MOST_ELEMENTS or elements.get("xl/styles.xml", 0) > _MOST_STYLE_ELEMENTS:
        raise Faults(_TOO_LARGE)


def _count_elements(archive: ZipFile, part: ZipInfo) -> int:
    with archive.open(part) as file:
        return sum(chunk.count(b"<") - chunk.count(b"</") for chunk in iter(lambda: file.read(_CHUNK), b""))


class _Parser(WorkSheetParser):
    """openpyxl's public readers make a cell for every place in a merged range, or in a gap."""

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        if formula is not None and cell["value"] is None and cell["data_type"] == "n":
            cell["value"] = f"={formula.text or ''} (a formula with no saved value)"  # it is not a blank
        return cell


def _page(sheet: Any) -> Page:
    book = sheet.parent
    rows: Rows = defaultdict(dict)
    with sheet._get_source() as source:
        parser = _Parser(
            source, sheet._shared_strings, data_only=True, epoch=book.epoch, date_formats=book._date_formats
        )
        for _, cells in parser.parse():
            parser.row_dimensions.clear()  # it would keep the height of each of a million empty rows
            for cell in cells:
                if cell["value"] is not None and (text := _text(ReadOnlyCell(sheet, **cell))):
                    rows[cell["row"]][cell["column"]] = text
    columns = sorted({column for row in rows.values() for column in row})
    letters = sum(len(text) for row in rows.values() for text in row.values())
    if len(columns) * len(rows) > _MOST_CELLS or letters > _MOST_BYTES:
        raise Faults(_TOO_LARGE)
    merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
    for count, (row, column, text) in enumerate(_merged_texts(rows, merged)):
        if count > _MOST_CELLS:
            raise Faults(_TOO_LARGE)
        rows[row][column] = text
    lines = [Line(row, [rows[row].get(column, "") for column in columns]) for row in sorted(rows)]
    return Page(sheet.title, lines, column_numbers=columns)


def _merged_texts(rows: Rows, ranges: Iterable[Any]) -> Iterator[tuple[int, int, str]]:
    """A value that spans rows belongs to each of them that holds anything."""
    numbers = sorted(rows)
    for span in ranges:
        if text := rows.get(span.min_row, {}).get(span.min_col):
            for row in numbers[bisect_left(numbers, span.min_row) : bisect_right(numbers, span.max_row)]:
                yield row, span.min_col, text


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        zeros = cell.number_format
        return Exact(f"{value:.15g}".zfill(len(zeros) if set(zeros) == {"0"} else 0))  # an id such as 007
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value).strip()
