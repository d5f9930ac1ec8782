"""The drawing on its own, as PNG, SVG, a PDF sheet or DXF."""

from pathlib import Path

from PySide6.QtGui import QPainter

from pipedesk.model.errors import BadValue
from pipedesk.report import paint_devices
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
    if PICTURE_FORMATS[suffix].is_sheet:
        return sheet_picture(subject, scale)
    return plan_picture(subject, printable(subject.title + subject.when), _WIDTH, _TALLEST)


def write_picture(
    subject: Subject, path: Path, scale: float | None = None, pixels: int = _USUAL_PIXELS
) -> None:
    """`scale` is for a PDF, and `pixels` is the width of a PNG. Raises BadValue or FileError."""
    suffix = suffix_of(path, PICTURE_FORMATS)
    picture = picture_for(subject, suffix, scale)
    save(PICTURE_FORMATS[suffix].load_writer()(subject, picture, pixels), path, subject.watch)


def as_png(subject: Subject, picture: Picture, pixels: int) -> bytes:
    return paint_devices.png_of(paint_devices.as_image(picture, pixels / picture.width))


def as_svg(subject: Subject, picture: Picture, pixels: int) -> bytes:
    return paint_devices.as_svg(picture)


def as_dxf(subject: Subject, picture: Picture, pixels: int) -> bytes:
    from pipedesk.report import dxf  # ezdxf is slow to import

    return dxf.as_dxf(subject)


def as_pdf(subject: Subject, sheet: Picture, pixels: int) -> bytes:
    data = bytearray()
    layout = paint_devices.page_layout(subject.options.sheet, landscape=sheet.width > sheet.height)
    with paint_devices.pdf_into(data, layout, sheet.title) as writer, QPainter(writer) as painter:
        sheet.paint(painter)
    return bytes(data)
