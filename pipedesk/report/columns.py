"""Makes columns whose numbers have the same decimals all the way down."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pipedesk.model import units
from pipedesk.model.even_digits import decimals_for, fixed
from pipedesk.model.fields import Field
from pipedesk.model.settings.project import Settings
from pipedesk.model.table import ASSUMED_MARK, FAILED_MARK, Column, Table


def words(heading: str, cells: Iterable[str | None]) -> Column:
    return Column(heading, [cell or "" for cell in cells])


def results(heading: str, values: Iterable[float], quantity: units.Quantity, settings: Settings) -> Column:
    """To the digits worth reading, with a dash for a value that has no meaning."""
    return Column.of(heading, np.array(list(values), np.float64).tolist(), quantity, settings.shown_units)


def given(
    heading: str, values: Iterable[float | None], quantity: units.Quantity, settings: Settings
) -> Column:
    """Inputs, with no more decimals than were typed, and a blank for one that is not given."""
    numbers = np.array(list(values), np.float64)
    size, usual = quantity.size(settings.shown_units), quantity.decimals_in(settings.shown_units)
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)]) / size
    most = max(usual or 0, decimals_for(sizes.min(), 4 if usual is None else 2)) if sizes.size else 0
    decimals = next((n for n in range(most) if np.allclose(sizes.round(n), sizes, 1e-6, 0)), most)

    def write(number: float) -> str:
        shown = number / size
        return f"{shown:.3g}" if 0 < abs(shown) < 10.0**-decimals / 2 else fixed(shown, decimals, "")

    return Column.of(heading, numbers.tolist(), quantity, settings.shown_units, write)


def mixed(
    by_heading: Mapping[str, Sequence[float]], quantities: Sequence[units.Quantity], settings: Settings
) -> list[Column]:
    """Columns of results in which each row has a quantity of its own, and then a column of their units."""
    found = []
    for heading, values in by_heading.items():
        rows = [results("", [value], each, settings) for value, each in zip(values, quantities, strict=True)]
        shown = [value for row in rows for value in row.values or ()]
        found.append(Column(heading, [row.cells[0] for row in rows], "", shown))
    return [*found, words("Unit", (each.unit(settings.shown_units) for each in quantities))]


def of_field(field: Field, records: Sequence[object], settings: Settings) -> Column:
    column = given(field.label, map(field.read, records), field.quantity, settings)
    return marking_assumed(column, map(field.is_assumed, records))


def marking_assumed(column: Column, are_assumed: Iterable[bool]) -> Column:
    rows = (row for row, is_assumed in enumerate(are_assumed) if is_assumed and column.cells[row])
    return replace(column, assumed=frozenset(rows))


def money(heading: str, amounts: Sequence[float]) -> Column:
    return Column.of(heading, amounts, write=lambda x: f"{x:,.2f}" if math.isfinite(x) else units.NO_VALUE)


def counts(heading: str, values: Iterable[int]) -> Column:
    return Column.of(heading, values, units.COUNT)


def times(heading: str, seconds: Iterable[float]) -> Column:
    cells = [units.clock_text(each) if math.isfinite(each) else "" for each in seconds]
    return Column(heading, cells, "h:min")


def if_used(*columns: Column) -> list[Column]:
    """Those that hold anything but blanks and zeros."""
    return [x for x in columns if (any(x.cells) if x.values is None else np.nan_to_num(x.values).any())]


def facts(title: str, rows: Iterable[tuple[str, str]]) -> Table:
    names, values = zip(*rows, strict=True)
    return Table(title, [words("Item", names), words("Value", values)])


def with_marks_explained(table: Table) -> Table:
    notes = list(table.notes)
    if any(column.failed and column.values is not None for column in table.columns):
        notes.append(f"{FAILED_MARK} Outside the criteria.")
    if any(column.assumed for column in table.columns):
        notes.append(f"{ASSUMED_MARK} Assumed by PipeDesk, and neither typed nor accepted.")
    return table._replace(notes=notes)
