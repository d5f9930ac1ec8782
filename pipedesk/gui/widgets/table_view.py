"""Shows tables, and copies them for a spreadsheet."""

from collections.abc import Iterator, Sequence
from html import escape

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFrame, QTextBrowser

from pipedesk.gui.widgets.theme import Theme
from pipedesk.model.english import STARTS_A_FORMULA
from pipedesk.model.table import Column, Table

_LONGEST_UNBROKEN = 26  # letters


class TableView(QTextBrowser):
    def __init__(self, theme: Theme, name: str) -> None:
        super().__init__()
        self._theme = theme
        self._shown: tuple[Sequence[Table], Sequence[str]] = (), ()
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setOpenLinks(False)
        self.document().setDocumentMargin(10)
        theme.changed.connect(self._paint)

    def show_tables(self, tables: Sequence[Table], remarks: Sequence[str] = ()) -> None:
        if (tables, remarks) != self._shown:
            self._shown = tables, remarks
            self._paint()

    def _paint(self) -> None:
        (tables, remarks), colours = self._shown, self._theme.colours
        place = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        paragraphs = [
            f"<p style='margin:0 0 6px 0; color:{colours.muted}'>{escape(each)}</p>" for each in remarks
        ]
        self.setHtml("".join([*paragraphs, *map(self._html, tables)]))
        self.horizontalScrollBar().setValue(place[0])
        self.verticalScrollBar().setValue(place[1])

    def _html(self, table: Table) -> str:
        colours = self._theme.colours

        def cell(text: str, column: Column, style: str) -> str:
            side = "right" if column.numeric else "left"
            wrap = "normal" if len(text) > _LONGEST_UNBROKEN else "pre"
            style = f"padding:1px 7px; white-space:{wrap}; {style}"
            return f"<td align='{side}' style='{style}'>{escape(text)}</td>"

        def row(texts: Sequence[str], style: str) -> str:
            cells = (cell(*pair, style) for pair in zip(texts, table.columns, strict=True))
            return f"<tr>{''.join(cells)}</tr>"

        head = f"background:{colours.hover};"
        rows = [row([column.heading for column in table.columns], f"{head} font-weight:600")]
        if any(column.unit for column in table.columns):
            rows.append(row([column.unit for column in table.columns], f"{head} color:{colours.muted}"))
        for cells in zip(*(column.cells for column in table.columns), strict=True):
            weight = "font-weight:600" if cells[0] == "Σ" else ""
            rows.append(row(cells, f"border-bottom:1px solid {colours.line};{weight}"))
        title = table.title and f"<p style='margin:0 0 4px 0; font-weight:600'>{escape(table.title)}</p>"
        notes = "".join(f"<p style='margin:4px 0 0 0'>{escape(note)}</p>" for note in table.notes)
        body = f"<table cellspacing='0' style='border-collapse:collapse'>{''.join(rows)}</table>"
        return f"{title}{body}{notes}<p style='margin:0; font-size:6px'>&nbsp;</p>"


def copy_tables(tables: Sequence[Table]) -> None:
    # Not by a QMimeData: one made in Python can outlive the interpreter, and crash it on the way out.
    lines = ("\t".join(cells) for table in tables for cells in _spreadsheet_rows(table))
    QGuiApplication.clipboard().setText("\n".join(lines))


def _spreadsheet_rows(table: Table) -> Iterator[Sequence[str]]:
    def cells(column: Column) -> list[str]:
        return [as_text(column.title), *(column.cells if column.numeric else map(as_text, column.cells))]

    yield [as_text(table.title)]
    yield from zip(*map(cells, table.columns), strict=True)
    yield from ([as_text(note)] for note in table.notes)
    yield []


def as_text(cell: str) -> str:
    """So that a spreadsheet does not take an id for a formula."""
    return f"'{cell}" if cell.lstrip().startswith((*STARTS_A_FORMULA, '"')) else cell
