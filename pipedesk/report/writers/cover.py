"""What the two spreadsheet formats add to the tables."""

from pipedesk.model.table import ASSUMED_MARK, FAILED_MARK, Column, Table
from pipedesk.report.content import Report


def cover_rows(report: Report) -> list[tuple[str, str]]:
    return [
        ("Project", report.title),
        ("Report", report.subtitle),
        *report.title_block,
        ("Outcome", report.verdict.headline),
        ("Detail", report.verdict.detail),
        ("Issued as", report.footer),
    ]


def plain_notes(table: Table) -> list[str]:
    """Without those that explain the marks, which a spreadsheet does not have."""
    return [note for note in table.notes if not note.startswith((FAILED_MARK, ASSUMED_MARK))]


def mark_columns(table: Table) -> list[Column]:
    """Columns that name each row's failures and its assumed values, since a number cannot carry a mark."""
    marks = {
        "Outside the criteria": {x.heading: x.failed for x in table.columns if x.values is not None},
        "Assumed": {x.heading: x.assumed for x in table.columns},
    }
    return [
        Column(title, [", ".join(key for key in rows if row in rows[key]) for row in range(table.length)])
        for title, rows in marks.items()
        if any(rows.values())
    ]
