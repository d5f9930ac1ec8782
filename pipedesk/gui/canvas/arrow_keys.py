"""What the arrow keys do with the Select tool."""

import numpy as np
from PySide6.QtCore import Qt

from pipedesk.drawing.geometry import Geometry
from pipedesk.gui.state.document import Document
from pipedesk.model.edits import add_move_delete
from pipedesk.model.elements import Point, Selection

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
ARROWS: dict[int, Point] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class Nudge:
    """Moves the selection for as long as a key is held down, all as one undo step."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._offset: Point | None = None
        self._shown = document.network

    def step(self, dx: float, dy: float) -> None:
        document = self._document
        x, y = self._offset if self._offset and document.network is self._shown else (0.0, 0.0)
        document.preview(lambda network: add_move_delete.move(network, document.selection, x + dx, y + dy))
        self._offset, self._shown = (x + dx, y + dy), document.network

    def finish(self) -> None:
        offset, self._offset = self._offset, None
        if offset:
            self._document.commit()


def next_along(geometry: Geometry, selection: Selection, direction: Point, centre: Point) -> Selection:
    """The node or link that comes next in this direction. With no selection, the one nearest `centre`."""
    places = np.concatenate([geometry.points, geometry.legs[geometry.main_leg].mean(axis=1)])
    if not len(places):
        return selection
    chosen = np.concatenate(geometry.masks(selection))
    offsets = places - (places[chosen].mean(axis=0) if chosen.any() else centre)
    cost = np.hypot(*offsets.T)
    if chosen.any():
        ahead = offsets @ direction
        aside = np.abs(offsets @ (direction[1], -direction[0]))
        cost = np.where((ahead > 0) & ~chosen, ahead + 3 * aside, np.inf)
    best = int(cost.argmin())
    return Selection.of([*geometry.nodes, *geometry.links][best]) if np.isfinite(cost[best]) else selection
