"""Every table in one CSV file: its title and notes, its headings, its rows, and then a blank line."""

import csv
import io
import math

from pipedesk.model.english import STARTS_A_FORMULA
from pipedesk.model.table import Column
from pipedesk.report.content import Report, Watcher
from pipedesk.report.writers.cover import cover_rows, mark_columns, plain_notes


def write(report: Report, watch: Watcher) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows(map(_as_text, row) for row in cover_rows(report))
    tables = list(report.tables())
    for number, table in enumerate(tables):
        watch("Writing", number / len(tables))
        columns = [*table.columns, *mark_columns(table)]
        above = [[], [table.title, *plain_notes(table)], [column.title for column in columns]]
        writer.writerows(map(_as_text, row) for row in above)
        writer.writerows(zip(*map(_cells, columns), strict=True))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel takes it for the local code page


def _cells(column: Column) -> list[str]:
    if column.values is None:
        return [_as_text(cell) for cell in column.cells]
    return [f"{value:z.10g}" if math.isfinite(value) else "" for value in column.values]


def _as_text(cell: str) -> str:
    """An apostrophe stops a spreadsheet from running it."""
    return f"'{cell}" if cell.lstrip().startswith(STARTS_A_FORMULA) else cell
