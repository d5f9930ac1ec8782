"""Saves a clean table again, in the ways that people and their spreadsheets do."""

import csv
import io
import re

import openpyxl

from pipedesk.files.tables.element_tables import read_tables
from pipedesk.files.tables.rows_to_network import import_tables
from pipedesk.model.network import Network

EMPTY = Network()
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")


def imported(*paths, into=EMPTY):
    return import_tables([table for path in paths for table in read_tables(path)], into).applied_to(into)


def workbook(path, sheets, adjust=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    adjust(book)
    book.save(path)
    return path


def _rows(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


def _numbers(spell):
    return lambda rows: [[spell(cell) if _NUMBER.fullmatch(cell) else cell for cell in row] for row in rows]


def _saved(change=lambda rows: rows, separator=",", encoding="utf-8", ending="\r\n"):
    def save(clean, folder):
        text = io.StringIO()
        csv.writer(text, delimiter=separator, lineterminator=ending).writerows(change(_rows(clean)))
        (path := folder / clean.name).write_bytes(text.getvalue().encode(encoding))
        return path

    return save


def _as_workbook(clean, folder):
    rows = [["Phase 2"], [], *([None, *row] for row in _numbers(float)(_rows(clean)))]
    return workbook(folder / f"{clean.stem}.xlsx", {"Cover": [["Issued for comment"]], "Sheet1": rows})


def _grouped(thousands, decimal):
    return _numbers(
        lambda cell: f"{float(cell):,}".removesuffix(".0").translate({44: thousands, 46: decimal})
    )


def _with_unit_row(rows):
    names, _, units = zip(*(cell.partition(" (") for cell in rows[0]), strict=True)
    return [names, [unit.rstrip(")") for unit in units], *rows[1:]]


SAVED_AS = {
    "clean": _saved(),
    "byte-order mark": _saved(encoding="utf-8-sig"),
    "Unicode text": _saved(separator="\t", encoding="utf-16"),
    "Windows code page": _saved(encoding="cp1252"),
    "old Mac line ends": _saved(ending="\r"),
    "decimal commas": _saved(_grouped("", ","), ";"),
    "quoted decimal commas": _saved(_grouped("", ",")),
    "German thousands": _saved(_grouped(".", ","), ";"),
    "French thousands": _saved(_grouped("\u202f", ","), ";"),
    "Swiss thousands": _saved(_grouped("’", "."), ";"),
    "English thousands": _saved(_grouped(",", ".")),
    "a title": _saved(lambda rows: [["sep=,"], ["Hill Farm, phase 2"], ["Date", "1 May"], [], *rows]),
    "a total and a note": _saved(lambda rows: [*rows, ["Total", "", "12"], ["Source: site survey"]]),
    "empty rows": _saved(lambda rows: [each for row in rows for each in (row, [""] * len(row), [])]),
    "padding": _saved(lambda rows: [[f" {cell}\u00a0" for cell in row] + [""] for row in rows]),
    "a code fence": _saved(lambda rows: [["```csv"], *rows, ["```"], ["Confidential"]]),
    "wide brackets": _saved(
        lambda rows: [[cell.translate({40: 0xFF08, 41: 0xFF09}) for cell in rows[0]], *rows[1:]]
    ),
    "accountants’ negatives": _saved(_numbers(lambda cell: f"({cell[1:]})" if cell[0] == "-" else cell)),
    "capitals": _saved(lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]]),
    "another order": _saved(lambda rows: [row[::-1] for row in rows]),
    "a repeated header": _saved(lambda rows: [*rows[:2], rows[0], *rows[2:]]),
    "a row of units": _saved(_with_unit_row),
    "a workbook": _as_workbook,
}
