"""Pages as lists of plain marks, and the cursor that fills them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from pipedesk.report import style
from pipedesk.report.content import Picture
from pipedesk.report.text_layout import Face, Ruler

_HEAD_ROOM, _FOOT_ROOM = 76.0, 70.0


class Fill(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    colour: str


class Placed(NamedTuple):
    picture: Picture
    x: float
    y: float
    scale: float = 1.0


@dataclass
class Page:
    width: float
    height: float
    fills: list[Fill] = field(default_factory=list)
    pictures: list[Placed] = field(default_factory=list)
    texts: list[tuple[float, float, str, Face]] = field(default_factory=list)  # in reading order

    def paint(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for x, y, width, height, colour in self.fills:
            painter.fillRect(QRectF(x, y, width, height), QColor(colour))
        in_use = None
        for x, y, text, face in self.texts:
            if face != in_use:
                (in_use := face).use(painter)
            painter.drawText(QPointF(x, y), text)
        for picture, x, y, scale in self.pictures:
            painter.save()
            painter.translate(x, y)
            painter.scale(scale, scale)
            picture.paint(painter)
            painter.restore()


class Cursor:
    """`y` is the top of what comes next on `page`."""

    def __init__(self, paper: str) -> None:
        self._size = [side * style.PIXELS_PER_MM for side in style.PAPER_MM[paper]]
        self.ruler = Ruler()
        self.left = style.MARGIN_MM * style.PIXELS_PER_MM
        self.right = self._size[0] - self.left
        self.width = self.right - self.left
        self.top, self.bottom = _HEAD_ROOM, self._size[1] - _FOOT_ROOM
        self.pages: list[Page] = []
        self.turn_page()

    def turn_page(self) -> None:
        self.page, self.y = Page(self._size[0], self._size[1]), self.top
        self.pages.append(self.page)

    def need(self, height: float) -> None:
        if self.y + height > self.bottom and self.y > self.top:
            self.turn_page()

    def skip(self, height: float) -> None:
        """Space is dropped at the top of a page."""
        if self.y > self.top:
            self.y += height

    def put(self, text: str, face: Face, x: float, top: float, align: float = 0) -> None:
        if text:
            left = x - align * self.ruler.width(text, face) if align else x
            self.page.texts.append((left, top + 1.03 * face.size, text, face))

    def fill(self, top: float, height: float, colour: str) -> None:
        self.page.fills.append(Fill(self.left, top, self.width, height, colour))

    def flow(self, text: str, face: Face, indent: float = 0, room: float | None = None) -> None:
        for line in self.ruler.wrapped(text, face, room or self.width - indent):
            self.need(face.leading)
            self.put(line, face, self.left + indent, self.y)
            self.y += face.leading
