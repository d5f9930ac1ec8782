"""Keeps track of where on a picture there is still room for a label."""

from functools import cache

import numpy as np
from PySide6.QtCore import QRectF

from pipedesk.drawing.geometry import within
from pipedesk.model.arrays.numbering import Floats, Mask

CELL = 4  # pixels


@cache
def _square(cells: int) -> Floats:
    """The offsets to the cells within so many of one."""
    steps = np.arange(-cells, cells + 1.0) * CELL
    return np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)


class FreeSpace:
    """Which parts of the screen are still blank, on a coarse grid."""

    def __init__(self, width: float, height: float) -> None:
        self._frame = QRectF(0, 0, width, height)
        self._taken = np.zeros((int(height / CELL) + 1, int(width / CELL) + 1), bool)

    def block(self, points: Floats, radius: float = 0.0) -> None:
        if not len(points):
            return
        spread = (points[:, np.newaxis] + _square(int(radius // CELL))).reshape(-1, 2)
        on_screen = within(spread, (0, 0, self._frame.width(), self._frame.height()))
        cells = (spread[on_screen] / CELL).astype(np.intp)
        self._taken[cells[:, 1], cells[:, 0]] = True

    def claim(self, box: QRectF) -> bool:
        """Take `box` if all of it is free and on the screen."""
        if is_free := self.is_free(box):
            self.take(box)
        return is_free

    def is_free(self, box: QRectF) -> bool:
        return self._frame.contains(box) and not np.count_nonzero(self._cells(box))

    def take(self, box: QRectF) -> None:
        self._cells(box)[:] = True

    def _cells(self, box: QRectF) -> Mask:
        rows = slice(int(box.top() / CELL), int(box.bottom() / CELL) + 1)
        return self._taken[rows, int(box.left() / CELL) : int(box.right() / CELL) + 1]
