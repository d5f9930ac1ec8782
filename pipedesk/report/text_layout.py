"""Measures, wraps and draws plain text. Nothing here reads markup, so users' text stays text."""

import bisect
from typing import NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from pipedesk.report import style


class Face(NamedTuple):
    size: int
    bold: bool = False
    colour: str = style.INK

    @property
    def leading(self) -> float:
        return 1.36 * self.size

    def use(self, painter: QPainter) -> None:
        painter.setFont(style.font(self.size, self.bold))
        painter.setPen(QColor(self.colour))


class Ruler:
    """Remembers what it has measured. Use each from a single thread."""

    def __init__(self) -> None:
        self._metrics: dict[Face, QFontMetricsF] = {}
        self._widths: dict[tuple[str, Face], float] = {}

    def width(self, text: str, face: Face) -> float:
        if (known := self._widths.get((text, face))) is None:
            if face not in self._metrics:
                self._metrics[face] = QFontMetricsF(style.font(face.size, face.bold))
            self._widths[text, face] = known = self._metrics[face].horizontalAdvance(text)
        return known

    def wrapped(self, text: str, face: Face, room: float) -> list[str]:
        """Broken at spaces, or within a word that is too long for a line of its own."""
        if self.width(text, face) <= room + 0.01:
            return [text]
        lines: list[str] = []
        while text:
            fitting = self._fitting(text, face, room)
            space = text.rfind(" ", 0, fitting + 1) if fitting < len(text) else -1
            end = space if space > 0 else fitting
            lines.append(text[:end])
            text = text[end:].lstrip(" ")
        return lines

    def shortened(self, text: str, face: Face, room: float) -> str:
        if self.width(text, face) <= room:
            return text
        return text[: self._fitting(text, face, room - self.width("…", face))] + "…"

    def write(self, painter: QPainter, text: str, face: Face, x: float, y: float, align: float = 0) -> None:
        """`y` is the baseline. An `align` of 0.5 centres the text on `x`, and 1 ends it there."""
        face.use(painter)
        painter.drawText(QPointF(x - align * self.width(text, face), y), text)

    def _fitting(self, text: str, face: Face, room: float) -> int:
        """How many characters there is room for; at least one."""
        lengths = range(1, min(len(text), int(room)) + 1)
        return max(1, bisect.bisect(lengths, room + 0.01, key=lambda end: self.width(text[:end], face)))
