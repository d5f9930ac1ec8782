"""The drawing on its own, as PNG, SVG, a PDF sheet or DXF."""

from pathlib import Path

from PySide6.QtGui import QPainter

from pipedesk.model.errors import BadValue
from pipedesk.report import devices
from pipedesk.report.content import Picture, printable
from pipedesk.report.drawing_sheet import sheet_picture
from pipedesk.report.export import PICTURE_FORMATS, save, suffix_of
from pipedesk.report.network_map import plan_picture
from pipedesk.report.subject import Subject

_WIDTH, _TALLEST = 1200.0, 1200.0
_USUAL_PIXELS = 2400


def picture_for(subject: Subject, suffix: str, scale: float | None = None) -> Picture:
    """What a file of that kind shows. Raises BadValue."""
    if not subject.network.nodes:
        raise BadValue("There is nothing to draw: the network is empty.")
    subject.watch("Drawing", 0)
    if suffix == ".pdf":
        return sheet_picture(subject, scale)
    return plan_picture(subject, printable(subject.title + subject.when), _WIDTH, _TALLEST)


def write_picture(
    subject: Subject, path: Path, scale: float | None = None, pixels: int = _USUAL_PIXELS
) -> None:
    """`scale` is for a PDF, and `pixels` is the width of a PNG. Raises BadValue or FileError."""
    suffix = suffix_of(path, PICTURE_FORMATS)
    picture = picture_for(subject, suffix, scale)
    if suffix == ".dxf":
        from pipedesk.report.dxf import as_dxf  # ezdxf is slow to import

        data = as_dxf(subject)
    elif suffix == ".pdf":
        data = _as_pdf(picture, subject.options.sheet)
    elif suffix == ".svg":
        data = devices.as_svg(picture)
    else:
        data = devices.png_of(devices.as_image(picture, pixels / picture.width))
    save(data, path, subject.watch)


def _as_pdf(sheet: Picture, paper: str) -> bytes:
    data, layout = bytearray(), devices.page_layout(paper, landscape=sheet.width > sheet.height)
    with devices.pdf_into(data, layout, sheet.title) as writer, QPainter(writer) as painter:
        sheet.paint(painter)
    return bytes(data)
