"""The logo of the title block."""

import base64
from pathlib import Path

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from pipedesk.files.errors import Faults, reporting
from pipedesk.report.content import Picture
from pipedesk.report.paint_devices import png_of

_KEPT = QSize(720, 300)  # pixels: sharp in print, and small in the project file


def read_logo(path: Path) -> str:
    """Any picture that Qt can read, as the project keeps it. Raises FileError."""
    with reporting("read", path):
        path.open("rb").close()  # for the system's own reason, if it cannot be opened
        reader = QImageReader(str(path))
        reader.setDecideFormatFromContent(True)
        reader.setAutoTransform(True)
        if reader.format() == b"svg":
            reader.setScaledSize(reader.size().scaled(_KEPT, Qt.AspectRatioMode.KeepAspectRatio))
        if (image := reader.read()).isNull():
            raise Faults("it is not a PNG, JPEG or SVG picture")
    if image.size().boundedTo(_KEPT) != image.size():
        image = image.scaled(
            _KEPT, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
    return base64.b64encode(png_of(image)).decode()


def logo_picture(png: bytes, width: float = 170, height: float = 60) -> Picture | None:
    """As large as fits. None if there is no logo, or it is damaged."""
    size = QImage.fromData(png).size()
    if size.isEmpty():
        return None
    scale = min(width / size.width(), height / size.height())
    width, height = scale * size.width(), scale * size.height()

    def paint(painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        painter.drawImage(QRectF(0, 0, width, height), QImage.fromData(png))

    return Picture("Logo", width, height, paint)
