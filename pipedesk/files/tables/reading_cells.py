"""The cells of a CSV file or a workbook, as text, before anything is known of what they mean."""

import csv
import io
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pipedesk.files.errors import Faults
from pipedesk.files.read_write_text import read_text

SEPARATORS = ",;\t|"
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200e\u200f\u2060\ufeff\u00ad\0"))
_LIGATURES = str.maketrans({"ß": "ss", "œ": "oe", "Œ": "OE", "⌀": "ø", "∅": "ø", "Φ": "ø", "φ": "ø"})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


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
    guessed_code_page: str = ""
    column_numbers: Sequence[int] = ()  # in a workbook, whose empty columns are left out


def is_workbook(path: Path) -> bool:
    """By its contents, because programs give either kind either name."""
    with path.open("rb") as file:
        start = file.read(4)
    if start == _OLD_OFFICE:
        raise Faults("it is an old Excel file, or has a password; save it as .xlsx or .csv with none")
    return start == _ZIP


def text_pages(path: Path, encoding: str | None = None) -> Iterator[Page]:
    """A page for each separator that the file may have."""
    text, guessed = read_text(path, encoding)
    for separator in [each for each in SEPARATORS if each in text[:20_000]] or ",":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            lines = [Line(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
        except csv.Error:
            continue
        yield Page(path.stem, lines, separator, guessed)


def tidy(cell: str) -> str:
    """Without padding, unseen characters, or the marks that keep a spreadsheet from changing it."""
    if cell.isascii() and (cell.isalnum() or cell.replace(".", "").isdigit()):
        return cell
    text = " ".join(unicodedata.normalize("NFC", cell).translate(_INVISIBLE).split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if text[:1] == "'" and text[1:2] in tuple("=+-@0123456789") else text


def unaccented(text: str) -> str:
    """Wide letters and brackets become ordinary ones too."""
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text).translate(_LIGATURES)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def keyword(text: str) -> str:
    """A word of a fixed list, however it was typed."""
    return unaccented(text).lower().rstrip(".")


def spellings(word: str) -> set[str]:
    """Its keywords. With no umlaut to hand, “Länge” is typed “Lange” or “Laenge”."""
    return {keyword(word), keyword(word.translate(_UMLAUTS))}
