"""Makes columns whose numbers have the same decimals all the way down."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from pipedesk.hydraulics.results import tables as worked
from pipedesk.model import units
from pipedesk.model.fields import Field
from pipedesk.model.settings.project import Settings
from pipedesk.report.content import ASSUMED_MARK, FAILED_MARK, Column, Table

_MOST_DECIMALS = 7
_TOO_LARGE = 1e12  # to write out in full


def words(heading: str, cells: Iterable[str | None]) -> Column:
    return Column(heading, [cell or "" for cell in cells])


def results(heading: str, values: Iterable[float], quantity: units.Quantity, settings: Settings) -> Column:
    """To the digits worth reading, with a dash for a figure that has no meaning."""
    shown, unit = _in_shown_unit(values, quantity, settings)
    decimals = settings.quantity(quantity).decimals
    if decimals is None:
        largest = max((abs(value) for value in shown if math.isfinite(value)), default=0.0)
        decimals = max(_decimals_for(round(largest, 7), 4), 2 if largest < 1000 else 1)
    return Column(heading, [_text(value, decimals, units.NO_VALUE) for value in shown], unit, shown)


def given(
    heading: str, values: Iterable[float | None], quantity: units.Quantity, settings: Settings
) -> Column:
    """Inputs, with no more decimals than were typed, and a blank for one that is not given."""
    shown, unit = _in_shown_unit(values, quantity, settings)
    sizes = np.array([abs(value) for value in shown if value and math.isfinite(value)])
    usual = quantity.decimals
    most = max(usual or 0, _decimals_for(sizes.min(), 2 if usual else 4)) if sizes.size else 0
    decimals = next((n for n in range(most) if np.allclose(sizes.round(n), sizes, 1e-6, 0)), most)
    cells = [
        f"{value:.3g}" if 0 < abs(value) < 10.0**-decimals / 2 else _text(value, decimals, "")
        for value in shown
    ]
    return Column(heading, cells, unit, shown)


def mixed(
    by_heading: Mapping[str, Sequence[float]], quantities: Sequence[units.Quantity], settings: Settings
) -> list[Column]:
    """Columns of results in which each row has a quantity of its own, and then a column of their units."""
    found = []
    for heading, values in by_heading.items():
        rows = [results("", [value], each, settings) for value, each in zip(values, quantities, strict=True)]
        found.append(
            Column(heading, [x.cells[0] for x in rows], "", [v for x in rows for v in x.values or ()])
        )
    return [*found, words("Unit", (settings.quantity(each).unit(settings.units) for each in quantities))]


def of_field(field: Field, records: Sequence[object], settings: Settings) -> Column:
    column = given(field.label, map(field.read, records), field.quantity, settings)
    return marking_assumed(column, map(field.is_assumed, records))


def marking_assumed(column: Column, are_assumed: Iterable[bool]) -> Column:
    rows = (row for row, is_assumed in enumerate(are_assumed) if is_assumed and column.cells[row])
    return column._replace(assumed=frozenset(rows))


def money(heading: str, amounts: Sequence[float]) -> Column:
    return Column(
        heading, [f"{x:,.2f}" if math.isfinite(x) else units.NO_VALUE for x in amounts], "", amounts
    )


def counts(heading: str, values: Iterable[int]) -> Column:
    numbers = list(values)
    return Column(heading, [str(number) for number in numbers], "", numbers)


def times(heading: str, seconds: Iterable[float]) -> Column:
    return Column(
        heading, [units.clock_text(each) if math.isfinite(each) else "" for each in seconds], "h:min"
    )


def if_used(*columns: Column) -> list[Column]:
    """Those that hold anything but blanks and zeros."""
    return [
        column
        for column in columns
        if (any(column.cells) if column.values is None else np.nan_to_num(column.values).any())
    ]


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


def from_working(table: worked.Table) -> Table:
    """A table that the solver or a study has already put into words."""
    columns = [Column(each.heading, list(each.cells), each.unit, _numbers(each)) for each in table.columns]
    return Table(table.title, columns, list(table.notes), has_total=list(columns[0].cells[-1:]) == ["Σ"])


def _numbers(column: worked.Column) -> list[float] | None:
    """None unless every cell is a bare number or a blank, so that a spreadsheet loses nothing."""
    try:
        cells = ["nan" if cell in ("", units.NO_VALUE) else cell.replace(",", "") for cell in column.cells]
        return [float(cell.replace("−", "-")) for cell in cells] if column.numeric else None
    except ValueError:
        return None


def _in_shown_unit(
    values: Iterable[float | None], quantity: units.Quantity, settings: Settings
) -> tuple[list[float], str]:
    quantity = settings.quantity(quantity)
    shown = np.array(list(values), np.float64) / quantity.size(settings.units)
    return shown.tolist(), quantity.unit(settings.units)


def _decimals_for(size: float, digits: int) -> int:
    return min(max(digits - 1 - math.floor(math.log10(size)), 0), _MOST_DECIMALS) if size else 0


def _text(value: float, decimals: int, missing: str) -> str:
    if not math.isfinite(value):
        return missing
    return f"{value:z.{decimals}f}" if abs(value) < _TOO_LARGE else f"{value:.4g}"
