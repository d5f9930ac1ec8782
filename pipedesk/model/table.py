"""The one table type, which the command, the window, the worksheets and the reports all show."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pipedesk.model.even_digits import even_writer
from pipedesk.model.units import NUMBER, SI, Quantity, ShownUnits

FAILED_MARK = "*"  # so that a failure still shows in a grey print
ASSUMED_MARK = "†"


@dataclass(frozen=True, eq=False)
class Column:
    """Words, or else numbers of one quantity, which become text only when `cells` is read.

    A column whose rows are each written in a way of their own has both.
    """

    heading: str
    words: Sequence[str] = ()
    unit: str = ""
    numbers: Sequence[float] | None = None  # in SI, unrounded
    quantity: Quantity = NUMBER
    system: ShownUnits = SI
    write: Callable[[float], str] | None = None  # makes a cell of one of the numbers
    align_right: bool = False  # for words that read as numbers, such as “7:00”
    failed: frozenset[int] = frozenset()  # rows
    assumed: frozenset[int] = frozenset()  # rows whose values PipeDesk chose

    @classmethod
    def of(
        cls,
        heading: str,
        numbers: Iterable[float],
        quantity: Quantity = NUMBER,
        system: ShownUnits = SI,
        write: Callable[[float], str] | None = None,
    ) -> "Column":
        """Without `write`, they are rounded as results are, to the same decimals all the way down."""
        numbers = list(map(float, numbers))
        write = write or even_writer(numbers, quantity, system)
        return cls(heading, (), quantity.unit(system), numbers, quantity, system, write)

    @cached_property
    def cells(self) -> Sequence[str]:
        return list(map(self.write, self.numbers or ())) if self.write else self.words

    @cached_property
    def values(self) -> Sequence[float] | None:
        """The numbers in the shown unit, for a spreadsheet."""
        size = self.quantity.size(self.system)
        return None if self.numbers is None else [number / size for number in self.numbers]

    @property
    def numeric(self) -> bool:
        return self.align_right or self.numbers is not None

    @property
    def title(self) -> str:
        return f"{self.heading} ({self.unit})" if self.unit else self.heading

    def marked(self, row: int) -> str:
        if row in self.failed and self.numbers is not None:
            return f"{FAILED_MARK} {self.cells[row]}"
        return f"{ASSUMED_MARK} {self.cells[row]}" if row in self.assumed else self.cells[row]

    def __eq__(self, other: object) -> bool:
        """Columns that read the same are equal, so that a view is not redrawn for nothing."""
        shown = "title", "cells", "failed", "assumed"
        return isinstance(other, Column) and all(getattr(self, x) == getattr(other, x) for x in shown)


class Table(NamedTuple):
    title: str
    columns: Sequence[Column]
    notes: Sequence[str] = ()  # lines beneath it
    has_total: bool = False  # in its last row

    @property
    def length(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0
