"""What a table of elements and a catalogue have in common: a sheet of some file, and what its columns are."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self, TypeVar

from pipedesk.files.tables.headings import Heading, recognise
from pipedesk.files.tables.sheet_numbers import Decimal, Sheet
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.project import Settings


@dataclass(frozen=True)
class Table:
    path: Path
    sheet: Sheet

    @property
    def name(self) -> str:
        page = self.sheet.page
        return self.path.name if page.separator else f"{self.path.name}, sheet “{page.name}”"

    @property
    def keys(self) -> list[str]:
        """The columns that mean something in such a table."""
        return list(self.sheet.meanings)

    def key_of(self, heading: Heading) -> str:
        return heading.key if heading.key in self.keys else ""

    def usual_unit(self, key: str, settings: Settings) -> str:
        """That of a column whose heading gives none."""
        quantity = self.sheet.meanings[key].quantity
        return quantity.unit(settings.shown_units) if quantity else ""

    def with_meaning(self, place: int, key: str, unit: str | None = None) -> Self:
        return replace(self, sheet=self.sheet.with_meaning(place, key, unit))

    def with_decimal(self, decimal: Decimal | None) -> Self:
        return replace(self, sheet=replace(self.sheet, decimal=decimal))


T = TypeVar("T", bound=Table)


def with_columns(tables: Sequence[T], orders: Sequence[str]) -> list[T]:
    """Each order is "HEADING=MEANING", or "HEADING=" to leave a column out. Raises BadValue."""
    changed = list(tables)
    for order in orders:
        meanings = tables[0].sheet.meanings
        text, equals, meaning = (part.strip() for part in order.rpartition("="))
        wanted = recognise(0, meaning, meanings)
        if not equals or (meaning and not wanted.key):
            names = ", ".join(each.names[0] for each in meanings.values())
            raise BadValue(f"--column needs a heading, “=”, and one of: {names}.")
        places = [
            (number, heading.place)
            for number, table in enumerate(tables)
            for heading in table.sheet.headings
            if heading.text.casefold() == text.casefold()
        ]
        if not places:
            raise BadValue(f"No table has a column headed “{text}”.")
        for number, place in places:
            changed[number] = changed[number].with_meaning(place, wanted.key, wanted.unit or None)
    return changed
