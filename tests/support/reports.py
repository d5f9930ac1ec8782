"""Writes reports by the command, and reads each format back as tables."""

import csv
import io
from html.parser import HTMLParser

import docx
import openpyxl
import pypdf
from msgspec.structs import replace

import pipedesk
from pipedesk.cli.main import main
from pipedesk.model.network import Network


def with_settings(network, **settings):
    return Network(network.nodes, network.links, replace(network.settings, **settings))


def export(network, path, *more, command="report", status=0):
    source = path.parent / "model.pipedesk"
    pipedesk.save(network, source)
    assert main([command, str(source), "-o", str(path), *more]) == status
    return path


def pdf_pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


class Html(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.tables, self.text, self._cell = [], {}, "", None
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag in ("caption", "th", "td"):
            self._cell = ""
        elif tag == "tr":
            self._rows.append([])

    def handle_data(self, data):
        self.text += data
        if self._cell is not None:
            self._cell += data

    def handle_endtag(self, tag):
        if tag == "caption":
            self._rows = self.tables[self._cell] = []
        elif tag in ("th", "td"):
            self._rows[-1].append(self._cell.strip())


def tables(path):
    """By title, each a list of rows of which the first is the headings."""
    readers = {".html": lambda path: Html(path).tables, ".docx": _word, ".xlsx": _excel, ".csv": _csv}
    return readers[path.suffix](path)


def column(table, heading):
    """Its cells, by the first cell of each row."""
    plain = [" ".join(each.replace("(", "").replace(")", "").split()) for each in table[0]]
    return {row[0]: row[plain.index(heading)] for row in table[1:]}


def _word(path):
    found, title = {}, None
    for part in docx.Document(path).iter_inner_content():
        if isinstance(part, docx.table.Table):
            found[title] = [[cell.text for cell in row.cells] for row in part.rows]
        else:
            title = part.text
    return found


def _excel(path):
    return {sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(path)}


def _csv(path):
    groups = [[]]
    for row in csv.reader(io.StringIO(path.read_bytes().decode("utf-8-sig"), newline="")):
        if row:
            groups[-1].append(row)
        else:
            groups.append([])
    return {"Report": groups[0]} | {group[0][0]: group[1:] for group in groups[1:]}
