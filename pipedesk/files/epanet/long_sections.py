"""Reads a long section a column at a time, which is several times faster than row by row."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, zip_longest
from typing import Any

from pipedesk.files.epanet.dialect import scaled
from pipedesk.files.epanet.sections import BadRow, Row, Sections

_MOST_COLUMNS = 8  # so that one very long row costs nothing


class Table:
    """Each row's first fault is noted in `sections`. What is read of such a row is None."""

    def __init__(self, sections: Sections, section: str, subject: str, rows: list[Row] | None = None) -> None:
        self._sections, self._subject = sections, subject
        self.rows = sections[section] if rows is None else rows
        self.bad: set[int] = set()  # their lines
        self._columns = list(islice(zip_longest(*(row.words for row in self.rows)), _MOST_COLUMNS))

    def words(self, column: int) -> Sequence[Any]:
        """None for a row that is too short."""
        return self._columns[column] if column < len(self._columns) else [None] * len(self.rows)

    def reject(self, row: Row, why: BadRow) -> None:
        if row.line not in self.bad:
            self.bad.add(row.line)
            self._sections.reject(row, self._subject, why)

    def each(self, read: Callable[[Row], object], keys: Iterable[object]) -> list[Any]:
        """What `read` makes of every row. It is asked only once for rows with the same key."""
        keys, found, faults = list(keys), {}, {}
        for key, row in dict(zip(keys, self.rows, strict=True)).items():
            try:
                found[key] = read(row)
            except BadRow as bad:
                faults[key] = bad
        for key, row in zip(keys, self.rows, strict=True) if faults else ():
            if key in faults:
                self.reject(row, faults[key])
        return list(map(found.get, keys))

    def numbers(self, column: int, name: str, size: float, default: float | None = None) -> list[Any]:
        """In SI, given the `size` of their unit."""
        words = self.words(column)
        if size == 1 and (values := _all_numbers(words)):
            return values
        return self.each(lambda row: scaled(row.number(column, name, default), size), words)


def _all_numbers(words: Sequence[str]) -> list[float] | None:
    """None unless `as_number` would take every one."""
    try:
        values, text = list(map(float, words)), "".join(words)
    except (TypeError, ValueError):
        return None
    return values if math.isfinite(sum(values)) and text.isascii() and "_" not in text else None
