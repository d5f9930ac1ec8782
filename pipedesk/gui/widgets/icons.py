"""Icons in the theme's colours. An element's icon is its symbol on the drawing."""

import qtawesome
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

from pipedesk.bundled import RESOURCES
from pipedesk.drawing import symbols
from pipedesk.drawing.batches import pen
from pipedesk.gui.widgets.theme import Colours
from pipedesk.model.elements import Element, Junction, Link, Node, Pipe

_SIDE = 28
_SHARPNESS = 3  # device pixels to each logical one


def app_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icons" / "pipedesk.svg"))


def icon(subject: str | type[Element], colours: Colours, colour: str | None = None) -> QIcon:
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
        _draw_element(painter, subject, colours)
    return QIcon(pixmap)


def _draw_element(painter: QPainter, kind: type[Element], colours: Colours) -> None:
    painter.setPen(pen(colours.text, 1.8))
    painter.setBrush(QColor(colours.accent))
    if kind is Junction:
        painter.drawEllipse(QPointF(), 6, 6)
    elif issubclass(kind, Node):
        symbols.draw_node(painter, kind, colours.text, colours.accent, colours.field)
    elif kind is Pipe:
        painter.drawLine(QLineF(-8, 8, 8, -8))
        for end in QPointF(-8, 8), QPointF(8, -8):
            painter.drawEllipse(end, 3.5, 3.5)
    elif issubclass(kind, Link):
        symbols.draw_device(painter, kind, colours.text, colours.accent, colours.field)
