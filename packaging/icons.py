"""Draws the program's icon in the forms that each system asks for."""

from PIL import Image
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from common import ICONS, empty_folder
from dev import ROOT

_SIDES = (16, 24, 32, 48, 64, 128, 256)
_MACOS_MARGIN = 0.07  # of the side: icons in the Dock leave room round themselves


def draw() -> None:
    empty_folder(ICONS)
    pictures = [_picture(side) for side in _SIDES]
    for picture in pictures:
        picture.save(ICONS / f"{picture.width}x{picture.height}.png")
    pictures[-1].save(ICONS / "pipedesk.ico", append_images=pictures[:-1])
    _picture(1024, _MACOS_MARGIN).save(ICONS / "pipedesk.icns")


def _picture(side: int, margin: float = 0.0) -> Image.Image:
    image = QImage(side, side, QImage.Format.Format_RGBA8888)
    image.fill(Qt.GlobalColor.transparent)
    inset, inner = side * margin, side * (1 - 2 * margin)
    with QPainter(image) as painter:
        drawing = QSvgRenderer(str(ROOT / "resources" / "icons" / "pipedesk.svg"))
        drawing.render(painter, QRectF(inset, inset, inner, inner))
    return Image.frombytes("RGBA", (side, side), bytes(image.constBits()))
