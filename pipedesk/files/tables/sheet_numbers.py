"""One table whose header has been found: its text, and its numbers however they are written."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal

from pipedesk.files.tables.headings import CURRENCY, Heading, Meanings, is_unit, unit_in, unit_size
from pipedesk.files.tables.reading_cells import Exact, Line, Page, tidy
from pipedesk.model.english import listed
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.units import LENGTH_PRICE, NUMBER, SI, Quantity, ShownUnits

Decimal = Literal["point", "comma"]

HOW_TO_SET_DECIMAL = "set the decimal mark with --decimal, or in the import window"

_UNKNOWNS = {"na", "n/a", "#n/a", "(n/a)", "nan", "n/d", "#n/d", "s/d", "#nv", "k.a.", "unknown", "unk"}
_NULLS = {"<null>", "(null)", "<none>", "<nulo>", "<nul>", "(n/a)"}  # not even an id is spelled so
_BLANKS = {"", "-", "–", "—", "null", "none", "\\n", *_UNKNOWNS, *_NULLS}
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


_unit_size = lru_cache(unit_size)  # it is asked for every cell


def how_to_name(meaning: str, heading: str = "HEADING") -> str:
    """For a message. With no meaning, how to leave the column out."""
    return f'with --column "{heading}={meaning}", or beside Meaning in the import window'


@dataclass(frozen=True)
class Sheet:
    """One table. A page may hold several, each under its own header."""

    page: Page
    title: str  # the line above the header, if there is one
    header: int  # its line's number
    headings: tuple[Heading, ...]
    rows: Sequence[Line]
    left_out: Sequence[Line]  # remarks, and rows that say they are totals
    meanings: Meanings
    decimal: Decimal | None = None  # None: as the table's own numbers show
    sums: Sequence[Line] = ()  # rows that were left out because they add up others

    @cached_property
    def columns(self) -> dict[str, Heading]:
        return {heading.key: heading for heading in self.headings if heading.key}

    def where(self, number: int) -> str:
        return f"line {number}" if self.page.separator else f"sheet “{self.page.name}”, row {number}"

    def with_meaning(self, place: int, key: str, unit: str | None = None) -> "Sheet":
        """Any other column with that key gives it up. With no `unit`, the heading's is kept, if it suits."""
        heading = self.headings[place]._replace(loose=False, unit_chosen=unit is not None)
        if unit is None:
            quantity = self.meanings[key].quantity if key else None
            unit = heading.unit if is_unit(heading.unit, quantity) else unit_in(heading.text, quantity)
        headings = [each._replace(key="") if each.key == key else each for each in self.headings]
        headings[place] = heading._replace(key=key, unit=unit)
        return replace(self, headings=tuple(headings))

    def faults(self) -> Iterator[str]:
        """What keeps the table from being read at all."""
        for heading in (each for each in self.headings if each.key):
            if (other := self.columns[heading.key]) is not heading:
                same = f"“{heading.text}” and “{other.text}” mean the same"
                yield f"{self.where(self.header)}: {same}; leave one out {how_to_name('', other.text)}"
            if heading.unit and (quantity := self.meanings[heading.key].quantity):
                try:
                    unit_size(heading.unit, quantity)
                except BadValue as bad:
                    advice = how_to_name(f"{self.meanings[heading.key].names[0]} (UNIT)", heading.text)
                    yield f"{self.where(self.header)}, {heading.text}: {bad} Say what it is {advice}"
        separator, width = self.page.separator, len(self.headings)
        for row in self.rows if separator else ():
            if "".join(row.cells[width:]).strip():
                yield (
                    f"line {row.number} has more cells than the header; "
                    f"a number or a name with “{separator}” in it needs quotes"
                )
            elif any("\n" in cell and cell.count(separator) >= width - 1 for cell in row.cells):
                yield f"a quote that opens before line {row.number} takes in whole rows; close or remove it"

    def lacks(self, key: str) -> str:
        """The fault of a table that has no such column."""
        found = ", ".join(each.text[:20] for each in self.headings[:6] if each.text)
        return (
            f"the header seems to be {self.where(self.header)}: {found}. "
            f"Name the column {how_to_name(self.meanings[key].names[0])}"
        )

    def remarks(self) -> Iterator[str]:
        if self.left_out:
            yield f"Left out as a total or a remark: {self._some_of(self.left_out)}."
        doubtful = [found for text in self._numbers if (found := _COULD_BE_EITHER.match(text))]
        if found := next((each for each in doubtful if each[2] == self._thousands), None):
            mark = "comma" if found[2] == "." else "point"
            yield f"The decimal mark is a {mark}, so “{found[0]}” was read as {found[1]}{found[3]}."
        elif doubtful and not self._shown_thousands:
            yield (
                f"The point in “{doubtful[0][0]}” was taken as a decimal point, as commas part the cells. "
                f"If it marks thousands, {HOW_TO_SET_DECIMAL}."
            )

    def _some_of(self, rows: Sequence[Line]) -> str:
        lines = [f"{self.where(row.number)} (“{row.first[:30]}”)" for row in rows[:4]]
        return listed([*lines, "others"] if len(rows) > 4 else lines)

    def cautions(self) -> Iterator[str]:
        if not self.rows:
            yield f"There are no rows under the header on {self.where(self.header)}."
        if self.sums:
            yield f"Left out as a total, because it adds up other rows: {self._some_of(self.sums)}."
        if not self.decimal and (text := self._seeming_thousands) and self._thousands not in text:
            yield (
                f"“{text}” was read with a decimal mark, but is far smaller than others in its column. "
                f"If it is in thousands, write it as {re.sub('[.,]', '', text)}."
            )
        # A look-up that failed leaves #N/A, and that is not the same as no demand.
        if unknown := [f"“{text}”" for text in self._numbers if text.lower() in _UNKNOWNS]:
            yield f"Cells that say {listed(unknown)} in place of a number were taken as blank."

    def cell(self, row: Line, place: int) -> str:
        return tidy(row.cells[place]) if place < len(row.cells) else ""

    def texts(self, place: int) -> list[str]:
        return [self.cell(row, place) for row in self.rows]

    def text(self, row: Line, key: str) -> str:
        heading = self.columns.get(key)
        if heading is None:
            return ""
        text = self.cell(row, heading.place)
        return "" if text.lower() in _NULLS else text

    def is_blank(self, row: Line, key: str) -> bool:
        return self.text(row, key).lower() in _BLANKS

    def number(self, row: Line, key: str, quantity: Quantity, system: ShownUnits = SI) -> float | None:
        """In SI; None for a blank. Raises BadValue. A unit in the cell overrides that of the header."""
        text = self.text(row, key)
        return None if text.lower() in _BLANKS else self.number_in(text, row, key, quantity, system)

    def number_in(self, text: str, row: Line, key: str, quantity: Quantity, system: ShownUnits) -> float:
        """As `number`, for a part of the cell's text."""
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

    def _size(self, unit: str, quantity: Quantity, system: ShownUnits) -> float:
        return _unit_size(unit, quantity) if unit else quantity.size(system)

    def _with_point(self, text: str) -> str:
        if text.isdigit():
            return text
        if negative := _ACCOUNTANTS_MINUS.fullmatch(text):
            text = f"-{negative[1] or negative[2]}"
        text = re.sub(r"(?<=\d)['’](?=\d{3}(?!\d))", "", text)
        if not (found := _COULD_BE_EITHER.match(text)):
            return text  # the number is not ambiguous
        if not self._thousands:
            whole, part = found[1] + found[3], f"{found[1]}.{found[3]}".rstrip("0").rstrip(".")
            raise BadValue(
                f"“{found[0]}” could be {whole} or {part}, and the other numbers do not show which. "
                f"Write {whole} or {found[0]}0, or {HOW_TO_SET_DECIMAL}"
            )
        return text.replace(found[2], "" if found[2] == self._thousands else ".", 1)

    @cached_property
    def _number_columns(self) -> list[list[str]]:
        """The number cells that were saved as text. An id such as 1.10 is no evidence of a decimal mark."""
        places = [each.place for each in self.columns.values() if self.meanings[each.key].quantity]
        columns = ([row.cells[place] for row in self.rows if place < len(row.cells)] for place in places)
        return [
            list(dict.fromkeys(cell.strip() for cell in cells if not isinstance(cell, Exact)))
            for cells in columns
        ]

    @cached_property
    def _numbers(self) -> list[str]:
        return list(dict.fromkeys(text for column in self._number_columns for text in column))

    @cached_property
    def _seeming_thousands(self) -> str:
        return next(filter(None, map(_seeming_thousands, self._number_columns)), "")

    @cached_property
    def _shown_thousands(self) -> str:
        """The thousands separator, if the user or the numbers settle it."""
        if self.decimal:
            return "," if self.decimal == "point" else "."
        digits = [found[0] for text in self._numbers if (found := _DIGITS.search(text))]
        comma, point = (any(map(each.fullmatch, digits)) for each in (_COMMA_IS_DECIMAL, _POINT_IS_DECIMAL))
        if comma == point:
            return ""
        return "." if comma else ","

    @cached_property
    def _thousands(self) -> str:
        """Where commas part the cells and no number has one, a point is decimal unless that looks odd."""
        if self._shown_thousands or self.page.separator != ",":
            return self._shown_thousands
        return "" if self._seeming_thousands or any("," in each for each in self._numbers) else ","


def _seeming_thousands(column: Sequence[str]) -> str:
    """A number such as 1.200 in a column of whole ones such as 850, to which it is nearer as 1200."""
    wholes, doubtful = [], []
    for digits in (found[0] for text in column if (found := _DIGITS.search(text))):
        if digits.isdigit():
            wholes.append(float(digits))
        elif _COULD_BE_EITHER.fullmatch(digits):
            doubtful.append(digits)
        else:
            return ""
    if not wholes or not doubtful:
        return ""
    least = min(doubtful, key=lambda text: float(text.replace(",", ".")))
    half_way = float(least.replace(",", ".")) * 1000**0.5  # between its two readings, by ratio
    return least if max(wholes) > max(half_way, 99) else ""
