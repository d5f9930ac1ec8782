"""Writes a report or a picture to a file, in the format that its name asks for."""

from collections.abc import Callable, Mapping
from pathlib import Path

from pipedesk.files.disk import write_atomically
from pipedesk.files.errors import FileError, reporting
from pipedesk.model.words import listed
from pipedesk.report.content import Report, Watcher, unwatched

REPORT_FORMATS = {".pdf": "PDF", ".docx": "Word", ".html": "HTML", ".xlsx": "Excel", ".csv": "CSV"}
PICTURE_FORMATS = {".pdf": "PDF", ".png": "PNG", ".svg": "SVG", ".dxf": "DXF"}


def suffix_of(path: Path, formats: Mapping[str, str]) -> str:
    """Raises FileError if it is none of `formats`."""
    if path.suffix.lower() not in formats:
        endings = listed(list(formats)).replace(" and ", " or ")
        raise FileError.about("write", path, [f"its name must end in {endings}"])
    return path.suffix.lower()


def write_report(report: Report, path: Path, watch: Watcher = unwatched) -> None:
    save(_writer(suffix_of(path, REPORT_FORMATS))(report, watch), path, watch)


def _writer(suffix: str) -> Callable[[Report, Watcher], bytes]:
    """Each format's library is slow to import, so only the one that is needed is."""
    match suffix:
        case ".pdf":
            from pipedesk.report.writers.pdf import write
        case ".docx":
            from pipedesk.report.writers.word import write
        case ".html":
            from pipedesk.report.writers.html import write
        case ".xlsx":
            from pipedesk.report.writers.excel import write
        case _:
            from pipedesk.report.writers.csv import write
    return write


def save(data: bytes, path: Path, watch: Watcher) -> None:
    watch("Saving", 1)  # the last chance to cancel
    with reporting("write", path):
        write_atomically(path, data)
