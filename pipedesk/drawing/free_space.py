"""Keeps track of where on a picture there is still room for a label."""

import numpy as np
from PySide6.QtCore import QRectF

from pipedesk.drawing.geometry import within
from pipedesk.model.arrays import Floats, Mask

CELL = 4  # pixels


class FreeSpace:
    """Which parts of the screen are still blank, on a coarse grid."""

    def __init__(self, width: float, height: float) -> None:
        self._frame = QRectF(0, 0, width, height)
        self._taken = np.zeros((int(height / CELL) + 1, int(width / CELL) + 1), bool)

    def block(self, points: Floats, radius: float = 0.0) -> None:
        steps = np.arange(-(radius // CELL), radius // CELL + 1) * CELL
        spread = (
            points[:, np.newaxis] + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        ).reshape(-1, 2)
        cells = (spread[within(spread, (0, 0, self._frame.width(), self._frame.height()))] / CELL).astype(
            np.intp
        )
        self._taken[cells[:, 1], cells[:, 0]] = True

    def claim(self, box: QRectF) -> bool:
        """Take `box` if all of it is free and on the screen."""
        if not self._frame.contains(box) or self._cells(box).any():
            return False
        self.take(box)
        return True

    def take(self, box: QRectF) -> None:
        self._cells(box)[:] = True

    def _cells(self, box: QRectF) -> Mask:
        rows = slice(int(box.top() / CELL), int(box.bottom() / CELL) + 1)
        return self._taken[rows, int(box.left() / CELL) : int(box.right() / CELL) + 1]
