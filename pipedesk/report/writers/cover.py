"""What the two spreadsheet formats add to the tables."""

from pipedesk.report.content import FAILED_MARK, Column, Report, Table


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
    """Without the one that explains the mark, which a spreadsheet does not have."""
    return [note for note in table.notes if not note.startswith(FAILED_MARK)]


def failed_headings(table: Table) -> list[Column]:
    """A column that names each row's failures, since a number cannot carry a mark. None if none fails."""
    failing = [column for column in table.columns if column.failed and column.values is not None]
    cells = [", ".join(each.heading for each in failing if row in each.failed) for row in range(table.length)]
    return [Column("Outside the criteria", cells)] if failing else []
