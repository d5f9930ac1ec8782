"""The grips on a link that is selected alone: its ends, its bends, and a spare one on each leg."""

import math
from itertools import pairwise
from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from pipedesk.drawing import symbols
from pipedesk.drawing.batches import pen
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.canvas.pointer_snapping import Pointer
from pipedesk.model.elements import Link, Point, Selection
from pipedesk.model.isometric import seen_route
from pipedesk.model.network import Network

_REACH = 7.0  # pixels, as are the rest
_FROM_THE_NODE, _BESIDE = 20.0, 14.0
_ROOM_FOR_ENDS, _ROOM_FOR_SPARE = 64.0, 100.0


class Handle(NamedTuple):
    kind: Literal["end", "bend", "spare"]
    link: Link
    number: int  # of the bend or the leg; 0 for the start and 1 for the end
    screen: Point


def handles_of(network: Network, selection: Selection, view: Viewport) -> list[Handle]:
    if selection.nodes or len(selection.links) != 1:
        return []
    link = network.links[next(iter(selection.links))]
    route = [view.point_to_screen(point) for point in seen_route(network, link)]
    handles = [Handle("bend", link, number, point) for number, point in enumerate(route[1:-1])]
    for number, (node, onward) in enumerate([(route[0], route[1]), (route[-1], route[-2])]):
        if (room := math.dist(node, onward)) >= (_ROOM_FOR_ENDS / 2 if link.vertices else _ROOM_FOR_ENDS):
            handles.append(Handle("end", link, number, _between(node, onward, _FROM_THE_NODE / room)))
    # The middle has the arrow and is where a pipe is picked up, so these go short of it, or else beside it.
    for number, (start, end) in enumerate(pairwise(route)):
        if (room := math.dist(start, end)) >= _ROOM_FOR_SPARE:
            handles.append(Handle("spare", link, number, _between(start, end, 1 / 3)))
        elif room >= _ROOM_FOR_ENDS / 2:
            (x, y), aside = _between(start, end, 0.5), _BESIDE / room
            place = x + aside * (end[1] - start[1]), y - aside * (end[0] - start[0])
            handles.append(Handle("spare", link, number, place))
    return handles


def handle_under(pointer: Pointer, selection: Selection) -> Handle | None:
    handles = handles_of(pointer.geometry.network, selection, pointer.view)
    nearest = min(handles, key=lambda handle: math.dist(handle.screen, pointer.screen), default=None)
    return nearest if nearest and math.dist(nearest.screen, pointer.screen) <= _REACH else None


def paint_handles(painter: QPainter, handles: list[Handle], palette: Palette) -> None:
    painter.setPen(pen(palette.accent, 1.5))
    for handle in handles:
        painter.setBrush(QColor(palette.accent if handle.kind == "end" else palette.ground))
        with symbols.placed(painter, handle.screen, (1, 1) if handle.kind == "end" else (1, 0)):
            if handle.kind == "spare":
                painter.drawEllipse(QPointF(), 3.5, 3.5)
            else:
                painter.drawRect(QRectF(-4, -4, 8, 8))


def _between(start: Point, end: Point, share: float) -> Point:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
