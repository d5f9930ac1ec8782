"""Runs a piece of painting into a PNG, an SVG or a PDF, with or without a display."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from pipedesk import __version__
from pipedesk.report import style
from pipedesk.report.content import Picture

_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def start_qt() -> None:
    """Fonts need an application. Only on Linux can the usual platform lack a display."""
    if QApplication.instance() is None:
        QApplication(["pipedesk", *(["-platform", "offscreen"] if sys.platform == "linux" else [])])


def as_image(picture: Picture, zoom: float) -> QImage:
    image = QImage(round(picture.width * zoom), round(picture.height * zoom), QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.scale(zoom, zoom)
        picture.paint(painter)
    dots_per_metre = round(1000 * style.PIXELS_PER_MM * zoom)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    return image


def png_of(image: QImage) -> bytes:
    buffer = _open_buffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def as_svg(picture: Picture) -> bytes:
    buffer, generator = _open_buffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # Tiny cannot clip
    generator.setOutputDevice(buffer)
    generator.setResolution(style.DOTS_PER_INCH)
    generator.setSize(QSize(round(picture.width), round(picture.height)))
    generator.setViewBox(QRectF(0, 0, picture.width, picture.height))
    generator.setTitle(picture.title)
    generator.setDescription(f"PipeDesk {__version__}")
    with QPainter(generator) as painter:
        painter.fillRect(generator.viewBoxF(), QColor("white"))
        picture.paint(painter)
    # Qt names only the first family, which the reader's machine may not have.
    families = ", ".join(f"'{family}'" for family in style.FAMILIES) + ", sans-serif"
    svg = re.sub(rb'(<[^<>]* font-family=")[^"]*', rb"\1" + families.encode(), bytes(buffer.data().data()))
    return _NOT_XML.sub(b" ", svg)


def page_layout(paper: str, landscape: bool = False) -> QPageLayout:
    size = QPageSize(QSizeF(*style.PAPER_MM[paper]), QPageSize.Unit.Millimeter)
    turn = QPageLayout.Orientation.Landscape if landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(size, turn, QMarginsF())


@contextmanager
def pdf_into(data: bytearray, layout: QPageLayout, title: str) -> Iterator[QPdfWriter]:
    buffer = _open_buffer()
    writer = QPdfWriter(buffer)
    writer.setResolution(style.DOTS_PER_INCH)
    writer.setPageLayout(layout)
    writer.setTitle(title)
    writer.setCreator(f"PipeDesk {__version__}")
    yield writer
    data += buffer.data().data()


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer
