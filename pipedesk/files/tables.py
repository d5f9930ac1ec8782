"""Reads a table as people save it: any separator, a title above, blank rows, units in the header."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pipedesk.files.errors import Faults
from pipedesk.model.parsing import BadValue, parse_value
from pipedesk.model.units import Quantity, UnitSystem

_ROWS_ABOVE_HEADER = 30
_BLANKS = {"", "-", "–", "na", "n/a", "#n/a", "null", "none", "nan"}
_COMMA_IS_DECIMAL = re.compile(r"[+-]?(0,\d+|[\d.]*\d,(\d{1,2}|\d{4,})|\d{4,},\d+|\d+\.\d{3},\d+)")
_POINT_IS_DECIMAL = re.compile(r"[+-]?(0\.\d+|[\d,]*\d\.(\d{1,2}|\d{4,})|\d{4,}\.\d+|\d+,\d{3}\.\d+)")


class Line(NamedTuple):
    number: int
    cells: list[str]


class Heading(NamedTuple):
    place: int
    text: str
    unit: str  # whatever follows the name


@dataclass(frozen=True)
class Sheet:
    """`columns` are those that were recognised, by key."""

    columns: Mapping[str, Heading]
    rows: Sequence[Line]

    def text(self, row: Line, key: str) -> str:
        heading = self.columns.get(key)
        return (
            " ".join(row.cells[heading.place].split()) if heading and heading.place < len(row.cells) else ""
        )

    def number(self, row: Line, key: str, quantity: Quantity, system: UnitSystem = "SI") -> float | None:
        """In SI; None for a blank. Raises BadValue. A unit in the cell overrides that of the header."""
        text = self.text(row, key).strip("$€£¥ ").removeprefix("'")
        if text.lower() in _BLANKS:
            return None
        if self._thousands:
            text = re.sub(rf"(?<=\d)[{self._thousands}'’](?=\d{{3}}(?!\d))", "", text).replace(",", ".")
        try:
            return parse_value(
                f"{text} {self.columns[key].unit}" if text[-1].isdigit() else text, quantity, system
            )
        except BadValue as bad:
            raise BadValue(f"{self.columns[key].text}: {str(bad).rstrip('.')}") from None

    @cached_property
    def _thousands(self) -> str:
        """The mark that is not the decimal one, if the table's own numbers show which that is."""
        cells = [self.text(row, key) for row in self.rows for key in self.columns]
        comma, point = (any(map(each.fullmatch, cells)) for each in (_COMMA_IS_DECIMAL, _POINT_IS_DECIMAL))
        return "" if comma == point else "." if comma else ","


def read_csv(text: str, names: Mapping[str, Sequence[str]], required: str) -> Sheet:
    """`names` gives the headings that each column may have, in lower case and with spaces between words."""
    found = []
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            lines = [Line(reader.line_num, cells) for cells in reader if any(cell.strip() for cell in cells)]
        except csv.Error:
            continue
        for place, line in enumerate(lines[:_ROWS_ABOVE_HEADER]):
            if required in (columns := _recognised(line, names)):
                found.append(((len(columns), len(line.cells), -place), line, columns, lines[place + 1 :]))
    if not found:
        raise Faults(f"it has no column headed “{names[required][0]}”")
    _, header, columns, rows = max(found, key=lambda each: each[0])
    _check_headings(header, names)
    for row in rows:
        if any(cell.strip() for cell in row.cells[len(header.cells) :]):
            raise Faults(
                f"line {row.number} has more cells than the header; "
                "a comma in a number or a name needs quotes"
            )
    return Sheet(columns, [row for row in rows if row.cells != header.cells])


def _recognised(line: Line, names: Mapping[str, Sequence[str]]) -> dict[str, Heading]:
    matches = (_match(place, cell, names) for place, cell in enumerate(line.cells))
    return dict(filter(None, matches))


def _match(place: int, cell: str, names: Mapping[str, Sequence[str]]) -> tuple[str, Heading] | None:
    plain = " ".join(re.sub(r"[_()\[\]\-]", " ", cell).split())
    candidates = [
        (name, key)
        for key, each in names.items()
        for name in each
        if f"{plain.lower()} ".startswith(f"{name} ")
    ]
    if not candidates:
        return None
    name, key = max(candidates, key=lambda each: len(each[0]))
    rest = plain[len(name) :].strip()
    return (
        (key, Heading(place, cell.strip(), re.sub(r"\s*per ", "/", rest, flags=re.IGNORECASE)))
        if len(rest) < 10
        else None
    )


def _check_headings(header: Line, names: Mapping[str, Sequence[str]]) -> None:
    seen: dict[str, Heading] = {}
    for key, heading in filter(None, (_match(place, cell, names) for place, cell in enumerate(header.cells))):
        if (first := seen.setdefault(key, heading)) is not heading:
            raise Faults(
                f"“{first.text}” and “{heading.text}” on line {header.number} mean the same; remove one"
            )
