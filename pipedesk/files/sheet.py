"""One table whose header has been found: its text, and its numbers however they are written."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from pipedesk.files.cells import Exact, Line, Page, tidy
from pipedesk.files.headings import (
    CURRENCY,
    Heading,
    Meanings,
    is_unit,
    unit_in,
    unit_size,
)
from pipedesk.model.parsing import BadValue, parse_value
from pipedesk.model.units import LENGTH_PRICE, NUMBER, Quantity, UnitSystem
from pipedesk.model.words import listed

Decimal = Literal["point", "comma"]

_UNKNOWNS = {"na", "n/a", "#n/a", "nan"}
_BLANKS = {"", "-", "–", "—", "null", "none", "\\n", *_UNKNOWNS}
_DIGITS = re.compile(r"[\d.,]*\d")
_COMMA_IS_DECIMAL = re.compile(
    r"0?,\d+|[\d.]*\d,(\d{1,2}|\d{4,})|\d{4,},\d+|[\d.]+\.\d{3},\d+|\d+(\.\d{3}){2,}"
)
_POINT_IS_DECIMAL = re.compile(
    r"0?\.\d+|[\d,]*\d\.(\d{1,2}|\d{4,})|\d{4,}\.\d+|[\d,]+,\d{3}\.\d+|\d+(,\d{3}){2,}"
)
_COULD_BE_EITHER = re.compile(r"[+−-]?([1-9]\d{0,2})([.,])(\d{3})(?![\d.,eE])")
_ACCOUNTANTS_MINUS = re.compile(r"\(([\d.,]+)\)|([\d.,]*\d)-")
_PLAIN_NUMBER = re.compile(r"-?\d{1,15}(\.\d+)?")
_HAS_UNIT = re.compile(r"""[a-df-zµμ"'′″’”%]""", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    """One table. A page may hold several, each under its own header."""

    page: Page
    title: str  # the line above the header, if there is one
    header: int  # its line's number
    headings: tuple[Heading, ...]
    rows: Sequence[Line]
    left_out: Sequence[Line]  # totals and remarks
    meanings: Meanings
    decimal: Decimal | None = None  # None: as the table's own numbers show

    @cached_property
    def columns(self) -> dict[str, Heading]:
        return {heading.key: heading for heading in self.headings if heading.key}

    def where(self, number: int) -> str:
        return f"line {number}" if self.page.separator else f"sheet “{self.page.name}”, row {number}"

    def with_heading(self, heading: Heading) -> "Sheet":
        """Any other column that had its key gives it up."""
        others = (each._replace(key="") if each.key == heading.key else each for each in self.headings)
        return replace(self, headings=tuple(heading if x.place == heading.place else x for x in others))

    def with_meaning(self, place: int, key: str, unit: str | None = None) -> "Sheet":
        """With no `unit`, the column keeps the one that its heading gives, if that suits."""
        heading = self.headings[place]
        if unit is None:
            quantity = self.meanings[key].quantity if key else None
            unit = heading.unit if is_unit(heading.unit, quantity) else unit_in(heading.text, quantity)
        return self.with_heading(heading._replace(key=key, unit=unit))

    def with_decimal(self, decimal: Decimal | None) -> "Sheet":
        return replace(self, decimal=decimal)

    def faults(self) -> Iterator[str]:
        """What keeps the table from being read at all."""
        for heading in (each for each in self.headings if each.key):
            if (other := self.columns[heading.key]) is not heading:
                yield f"{self.where(self.header)}: “{heading.text}” and “{other.text}” mean the same"
            if heading.unit and (quantity := self.meanings[heading.key].quantity):
                try:
                    unit_size(heading.unit, quantity)
                except BadValue as bad:
                    yield f"{self.where(self.header)}, {heading.text}: {str(bad).rstrip('.')}"
        for row in self.rows if self.page.separator else ():
            if "".join(row.cells[len(self.headings) :]).strip():
                yield (
                    f"line {row.number} has more cells than the header; "
                    f"a number or a name with “{self.page.separator}” in it needs quotes"
                )
            elif any(
                "\n" in cell and cell.count(self.page.separator) >= len(self.headings) - 1
                for cell in row.cells
            ):
                yield f"a quote that opens before line {row.number} takes in whole rows; close or remove it"

    def remarks(self) -> Iterator[str]:
        if self.left_out:
            lines = [f"{self.where(row.number)} (“{row.first[:30]}”)" for row in self.left_out[:4]]
            yield f"Left out as a total or a remark: {listed(lines + ['others'] * (len(self.left_out) > 4))}."
        grouped = (found for text in self._numbers if (found := _COULD_BE_EITHER.match(text)))
        if found := next((each for each in grouped if each[2] == self._thousands), None):
            mark = "comma" if found[2] == "." else "point"
            yield f"The decimal mark is a {mark}, so “{found[0]}” was read as {found[1]}{found[3]}."

    def cautions(self) -> Iterator[str]:
        if not self.rows:
            yield f"There are no rows under the header on {self.where(self.header)}."
        # A look-up that failed leaves #N/A, and that is not the same as no demand.
        if unknown := [f"“{text}”" for text in self._numbers if text.lower() in _UNKNOWNS]:
            yield f"Cells that say {listed(unknown)} in place of a number were taken as blank."

    def cell(self, row: Line, place: int) -> str:
        return tidy(row.cells[place]) if place < len(row.cells) else ""

    def text(self, row: Line, key: str) -> str:
        heading = self.columns.get(key)
        return self.cell(row, heading.place) if heading else ""

    def is_blank(self, row: Line, key: str) -> bool:
        return self.text(row, key).lower() in _BLANKS

    def number(self, row: Line, key: str, quantity: Quantity, system: UnitSystem = "SI") -> float | None:
        """In SI; None for a blank. Raises BadValue. A unit in the cell overrides that of the header."""
        text = self.text(row, key)
        if text.lower() in _BLANKS:
            return None
        heading = self.columns[key]
        try:
            if not isinstance(row.cells[heading.place], Exact):
                text = self._with_point(CURRENCY.sub("", text).strip() if quantity is LENGTH_PRICE else text)
            if _PLAIN_NUMBER.fullmatch(text):
                value = float(text) * self._size(heading.unit, quantity, system)
            else:
                bare = not _HAS_UNIT.search(text)
                value = parse_value(text, NUMBER if bare else quantity, system)
                value *= self._size(heading.unit, quantity, system) if bare else 1
        except BadValue as bad:
            raise BadValue(f"{heading.text}: {str(bad).rstrip('.')}") from None
        return float(f"{value:.14g}")  # without the noise of conversion

    def _size(self, unit: str, quantity: Quantity, system: UnitSystem) -> float:
        if unit and (unit, quantity) not in self._sizes:
            self._sizes[unit, quantity] = unit_size(unit, quantity)
        return self._sizes[unit, quantity] if unit else quantity.size(system)

    @cached_property
    def _sizes(self) -> dict[tuple[str, Quantity], float]:
        return {}

    def _with_point(self, text: str) -> str:
        if text.isdigit():
            return text
        if negative := _ACCOUNTANTS_MINUS.fullmatch(text):
            text = f"-{negative[1] or negative[2]}"
        text = re.sub(r"(?<=\d)['’](?=\d{3}(?!\d))", "", text)
        if not (found := _COULD_BE_EITHER.match(text)):
            return text  # it speaks for itself
        if not self._thousands:
            whole, part = found[1] + found[3], f"{found[1]}.{found[3]}".rstrip("0").rstrip(".")
            raise BadValue(
                f"“{found[0]}” could be {whole} or {part}, and the other numbers do not show which. "
                f"Write {whole} or {found[0]}0"
            )
        return text.replace(found[2], "" if found[2] == self._thousands else ".", 1)

    @cached_property
    def _numbers(self) -> list[str]:
        """Those that were saved as text. An id such as 1.10 is no evidence of a decimal mark."""
        places = [each.place for each in self.columns.values() if self.meanings[each.key].quantity]
        cells = (row.cells[place] for row in self.rows for place in places if place < len(row.cells))
        return list(dict.fromkeys(cell.strip() for cell in cells if not isinstance(cell, Exact)))

    @cached_property
    def _thousands(self) -> str:
        """The mark that is not the decimal one, if it can be told."""
        if self.decimal:
            return "," if self.decimal == "point" else "."
        digits = [found[0] for text in self._numbers if (found := _DIGITS.search(text))]
        comma, point = (any(map(each.fullmatch, digits)) for each in (_COMMA_IS_DECIMAL, _POINT_IS_DECIMAL))
        if comma != point:
            return "." if comma else ","
        # Where commas part the cells and no number has one, a point is a decimal point.
        return "," if self.page.separator == "," and not any("," in each for each in digits) else ""
