"""Icons in the theme's colours. An element's icon is its symbol on the drawing."""

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap

from pipedesk.bundled import RESOURCES
from pipedesk.drawing import symbols
from pipedesk.gui.widgets.theme import Colours
from pipedesk.model.elements.base import Drawn

_SIDE = 28
_SHARPNESS = 3  # device pixels to each logical one


def app_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icons" / "pipedesk.svg"))


def icon(subject: str | Drawn, colours: Colours, colour: str | None = None) -> QIcon:
    """`subject` is a kind of element, or the name of a Phosphor icon."""
    if isinstance(subject, str):
        glyph: QIcon = qtawesome.icon(
            f"ph.{subject}", color=colour or colours.text, color_disabled=colours.disabled
        )
        return glyph
    pixmap = QPixmap(_SIDE * _SHARPNESS, _SIDE * _SHARPNESS)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter, symbols.placed(painter, (pixmap.width() / 2,) * 2, size=_SHARPNESS):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        symbols.draw(painter, subject.info.symbol, colours.text, colours.accent, colours.field)
    return QIcon(pixmap)
