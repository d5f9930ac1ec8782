"""The cells of a CSV file or a workbook, as text, before anything is known of what they mean."""

import csv
import io
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pipedesk.files.disk import read_text
from pipedesk.files.errors import Faults

SEPARATORS = ",;\t|"
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200e\u200f\u2060\ufeff\u00ad\0"))
_MOST_CELLS = 20_000_000


class Exact(str):
    """A number that a workbook stored as one, so that its point is surely a decimal point."""


class Line(NamedTuple):
    number: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell.strip()]

    @property
    def first(self) -> str:
        return tidy(next(filter(str.strip, self.cells), ""))


class Page(NamedTuple):
    """One sheet of a workbook, or a text file split at one separator. It has no empty lines."""

    name: str
    lines: list[Line]
    separator: str = ""  # none, in a workbook
    code_page_assumed: bool = False


def is_workbook(path: Path) -> bool:
    """By its contents, because programs give either kind either name."""
    with path.open("rb") as file:
        start = file.read(4)
    if start == _OLD_OFFICE:
        raise Faults("it is an old Excel file, or has a password; save it as .xlsx or .csv with none")
    return start == _ZIP


def text_pages(path: Path, encoding: str | None = None) -> Iterator[Page]:
    """A page for each separator that the file may have."""
    text, assumed = read_text(path, encoding)
    for separator in [each for each in SEPARATORS if each in text[:20_000]] or ",":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            lines = [Line(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
        except csv.Error:
            continue
        yield Page(path.stem, lines, separator, assumed)


def tidy(cell: str) -> str:
    """Without padding, unseen characters, or the marks that keep a spreadsheet from changing it."""
    if cell.isalnum() and cell.isascii():
        return cell
    text = " ".join(unicodedata.normalize("NFC", cell).translate(_INVISIBLE).split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if text[:1] == "'" and text[1:2] in tuple("=+-@0123456789") else text


def keyword(text: str) -> str:
    """A word of a fixed list, however it was typed."""
    return unicodedata.normalize("NFKC", text).lower().rstrip(".")


def workbook_pages(path: Path) -> list[Page]:
    """The sheets that are not hidden."""
    data = path.read_bytes()
    book = _load(data, saved_values=False)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    # Cells are visited by those that exist: a stray format in the last row would make millions more.
    has_formulas = any(cell.data_type == "f" for sheet in sheets for cell in sheet._cells.values())
    values = _load(data, saved_values=True) if has_formulas else book
    return [Page(sheet.title, _lines(sheet, values[sheet.title])) for sheet in sheets]


def _load(data: bytes, saved_values: bool) -> Any:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which are not wanted
            return openpyxl.load_workbook(io.BytesIO(data), data_only=saved_values, keep_links=False)
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise Faults("it is damaged, or is not an Excel workbook; save it as .xlsx or .csv") from error


def _lines(sheet: Any, values: Any) -> list[Line]:
    texts = {
        place: text for place, cell in sheet._cells.items() if (text := _text(cell, values._cells.get(place)))
    }
    for merged in sheet.merged_cells.ranges:  # a value that spans rows belongs to each of them
        if text := texts.get((merged.min_row, merged.min_col), ""):
            texts |= {(row, merged.min_col): text for row in range(merged.min_row, merged.max_row + 1)}
    width, rows = max((column for _, column in texts), default=0), sorted({row for row, _ in texts})
    if width * len(rows) > _MOST_CELLS:
        raise Faults(f"the sheet “{sheet.title}” is too large")
    return [Line(row, [texts.get((row, column), "") for column in range(1, width + 1)]) for row in rows]


def _text(cell: Any, saved: Any) -> str:
    value = cell.value
    if cell.data_type == "f":
        value = saved.value
        if value is None and saved.data_type == "n":  # it must not pass for a blank
            return f"{getattr(cell.value, 'text', cell.value)} (a formula with no saved value)"
    if isinstance(value, int | float) and not isinstance(value, bool):
        zeros = cell.number_format
        return Exact(f"{value:.15g}".zfill(len(zeros) if set(zeros) == {"0"} else 0))  # an id such as 007
    return "" if value is None else str(value).strip()
