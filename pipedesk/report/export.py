"""The tables of report and picture formats, and writing a file in the format that its name asks for."""

from collections.abc import Callable, Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

from pipedesk.files.errors import FileError, reporting
from pipedesk.files.read_write_text import write_atomically
from pipedesk.model.english import listed
from pipedesk.report.content import Report, Watcher, unwatched


class OutputFormat(NamedTuple):
    name: str
    writer: str  # a function in this package, by name: each format's library is slow to import
    note: str = ""  # shown in the export dialog
    is_sheet: bool = False  # a picture to scale, with a title block

    def load_writer(self) -> Callable[..., bytes]:
        writer: Callable[..., bytes] = resolve_name(f"{__package__}.{self.writer}")
        return writer


# Their writers take a Report and a Watcher.
REPORT_FORMATS = {
    ".pdf": OutputFormat("PDF", "writers.pdf:write"),
    ".docx": OutputFormat("Word", "writers.word:write", "Word breaks the pages in its own places."),
    ".html": OutputFormat("HTML", "writers.html:write", "One file, with no page breaks."),
    ".xlsx": OutputFormat(
        "Excel", "writers.excel:write", "The tables alone, one to a sheet, with unrounded numbers."
    ),
    ".csv": OutputFormat(
        "CSV", "writers.csv:write", "The tables alone, one after another, with unrounded numbers."
    ),
}
# Their writers take a Subject, its Picture, and a width in pixels.
PICTURE_FORMATS = {
    ".pdf": OutputFormat(
        "PDF", "pictures:as_pdf", "A sheet to scale. Print it at 100 %, and not to fit.", is_sheet=True
    ),
    ".png": OutputFormat("PNG", "pictures:as_png", "A picture 2,400 pixels wide."),
    ".svg": OutputFormat("SVG", "pictures:as_svg", "A vector picture, for a document or a web page."),
    ".dxf": OutputFormat(
        "DXF",
        "pictures:as_dxf",
        "For CAD: at the network’s own coordinates, in layers, with plain colours and every label.",
    ),
}


def suffix_of(path: Path, formats: Mapping[str, OutputFormat]) -> str:
    """Raises FileError if it is none of `formats`."""
    if path.suffix.lower() not in formats:
        raise FileError.about("write", path, [f"its name must end in {listed(list(formats), 'or')}"])
    return path.suffix.lower()


def write_report(report: Report, path: Path, watch: Watcher = unwatched) -> None:
    save(REPORT_FORMATS[suffix_of(path, REPORT_FORMATS)].load_writer()(report, watch), path, watch)


def save(data: bytes, path: Path, watch: Watcher) -> None:
    watch("Saving", 1)  # the last chance to cancel
    with reporting("write", path):
        write_atomically(path, data)
