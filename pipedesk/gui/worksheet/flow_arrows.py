"""The starting flows as arrows on the drawing. A click flips one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPolygonF

from pipedesk.drawing.batches import pen, translucent
from pipedesk.drawing.painter import ScenePainter
from pipedesk.drawing.palette import Palette
from pipedesk.gui.canvas.mouse_and_keys import Canvas

_REACH = 15.0  # pixels from an arrow's middle, within which a click is on it
_SHAPE = (-14, -3), (1, -3), (1, -9), (15, 0), (1, 9), (1, 3), (-14, 3)
_PRESSES = QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick


class Arrow(NamedTuple):
    link: str
    is_backward: bool
    text: str  # its flow; blank if none has been typed


class FlowArrows(QObject):
    """They work whichever tool is in hand, since a student comes to them straight from drawing."""

    flipped = Signal(str)

    def __init__(self, canvas: Canvas, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas = canvas
        self.arrows: Sequence[Arrow] = ()
        self._unbalanced: Sequence[str] = ()
        canvas.overlays.append(self._paint)
        canvas.installEventFilter(self)

    def show(self, arrows: Sequence[Arrow], unbalanced: Sequence[str]) -> None:
        """The `unbalanced` junctions get a ring."""
        if (arrows, unbalanced) != (self.arrows, self._unbalanced):
            self.arrows, self._unbalanced = arrows, unbalanced
            self._canvas.repaint_scene()

    def place_of(self, arrow: Arrow) -> tuple[QPointF, float] | None:
        """Its middle on the screen, and its heading in radians. None if its link has gone."""
        geometry = self._canvas.presenter.scene.geometry
        if (number := geometry.topology.link_number.get(arrow.link)) is None:
            return None
        ends = self._canvas.view.to_screen(geometry.legs[geometry.main_leg[number]])
        start, end = (QPointF(*each) for each in ends.tolist())
        span = end - start
        heading = math.atan2(span.y(), span.x()) + (math.pi if arrow.is_backward else 0)
        # Off the middle, where the link's own label is.
        return start + span * 0.33, heading

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (self.arrows and isinstance(event, QMouseEvent) and event.type() in _PRESSES):
            return False
        if event.button() != Qt.MouseButton.LeftButton or self._canvas.tool.busy:
            return False
        for arrow in self.arrows:
            if (place := self.place_of(arrow)) and (place[0] - event.position()).manhattanLength() <= _REACH:
                self.flipped.emit(arrow.link)
                return True
        return False

    def _paint(self, scene: ScenePainter) -> None:
        painter, palette, view = scene.painter, scene.palette, self._canvas.view
        for arrow in self.arrows:
            if place := self.place_of(arrow):
                _paint_arrow(painter, *place, arrow, palette)
        geometry = self._canvas.presenter.scene.geometry
        for key in self._unbalanced:
            if (number := geometry.topology.node_number.get(key)) is not None:
                at = QPointF(*view.point_to_screen(geometry.points[number].tolist()))
                painter.setPen(pen(palette.alarm, 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(at, 10, 10)


def _paint_arrow(painter: QPainter, at: QPointF, heading: float, arrow: Arrow, palette: Palette) -> None:
    """Hollow until its flow is typed."""
    painter.save()
    painter.translate(at)
    painter.rotate(math.degrees(heading))
    painter.setPen(pen(palette.ground if arrow.text else palette.accent, 1.5))
    painter.setBrush(QColor(palette.accent if arrow.text else palette.ground))
    painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in _SHAPE]))
    painter.restore()
    if arrow.text:
        across, down = -math.sin(heading), math.cos(heading)
        side = -1 if across + down < 0 else 1  # the same whichever way it points
        reach = 12 + painter.fontMetrics().horizontalAdvance(arrow.text) / 2
        _write(painter, arrow.text, at + QPointF(across * reach, down * 19) * side, palette.accent, palette)


def _write(painter: QPainter, text: str, centre: QPointF, colour: str, palette: Palette) -> None:
    metrics = painter.fontMetrics()
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height())
    box.moveCenter(centre)
    painter.fillRect(box, translucent(palette.ground, 0.85))
    painter.setPen(QColor(colour))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
