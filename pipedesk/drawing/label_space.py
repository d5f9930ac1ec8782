"""Keeps track of where on a picture there is still room for a label, and finds it a spot."""

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipedesk.drawing.geometry import within
from pipedesk.model.arrays.numbering import Floats, Mask

CELL = 4  # pixels
_FURTHER = CELL * np.arange(3.0)  # each side is tried at these distances beyond the clearance
_PUSH = 12.0  # pixels
_CLEARLY = 3.0  # pixels nearer to its own node than to another
_SAME_SPOT, _RIVAL_WITHIN = 12.0, 100.0  # pixels between nodes


class Wanted(NamedTuple):
    """Some labels, with a row for each."""

    at: Floats
    sizes: Floats
    clearances: Floats
    sides: Floats  # unit vectors from `at`, the best first


class Spot(NamedTuple):
    """An offset from what is labelled, and the shares of the label that lie left of it and above it."""

    dx: float
    dy: float
    across: float
    down: float


@cache
def _square(cells: int) -> Floats:
    """The offsets to the cells within so many of one."""
    steps = np.arange(-cells, cells + 1.0) * CELL
    return np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)


class FreeSpace:
    """Which parts of the screen are still blank, on a coarse grid. Each row is the bits of an integer."""

    def __init__(self, width: float, height: float, obstacles: Iterable[tuple[Floats, float]]) -> None:
        """Each obstacle is some points, and a radius round them."""
        self._width, self._height = width, height
        self._obstacles = np.zeros((int(height / CELL) + 1, int(width / CELL) + 1), bool)
        spread = [
            (at[:, np.newaxis] + _square(int(radius // CELL))).reshape(-1, 2) for at, radius in obstacles
        ]
        points = np.concatenate(spread)
        cells = (points.compress(within(points, (0, 0, width, height)), axis=0) / CELL).astype(np.intp)
        self._obstacles[cells[:, 1], cells[:, 0]] = True
        packed = np.packbits(self._obstacles, axis=1, bitorder="little")
        data, size = packed.tobytes(), packed.shape[1]
        self._rows = [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]

    def is_free(self, left: float, top: float, right: float, bottom: float) -> bool:
        """And wholly on the screen."""
        if left < 0 or top < 0 or right > self._width or bottom > self._height:
            return False
        columns = _columns(left, right)
        return not any(map(columns.__and__, self._rows[int(top / CELL) : int(bottom / CELL) + 1]))

    def take(self, left: float, top: float, right: float, bottom: float) -> None:
        if right >= 0 and bottom >= 0:
            columns = _columns(max(left, 0), right)
            rows = slice(int(max(top, 0) / CELL), int(bottom / CELL) + 1)
            self._rows[rows] = map(columns.__or__, self._rows[rows])

    def place(self, wanted: Wanted, rivals: Floats) -> Iterator[tuple[int, Spot]]:
        """Each label in turn takes its first spot that is free. Gives the number of each that finds one."""
        count, gaps = len(wanted.at), wanted.clearances[:, np.newaxis] + _FURTHER
        offsets = (gaps[..., np.newaxis, np.newaxis] * wanted.sides[:, np.newaxis]).reshape(count, -1, 2)
        shares = np.tile(0.5 - np.clip(1.25 * wanted.sides, -0.5, 0.5), (1, len(_FURTHER), 1))
        corners = wanted.at[:, np.newaxis] + offsets - shares * wanted.sizes[:, np.newaxis]
        # One that would stick out of the screen by a little is pushed back in.
        furthest = np.subtract((self._width, self._height), wanted.sizes[:, np.newaxis]) - 1
        push = np.clip(np.minimum(np.maximum(corners, 1), furthest) - corners, -_PUSH, _PUSH)
        corners, offsets = corners + push, offsets + push
        boxes = np.concatenate([corners, corners + wanted.sizes[:, np.newaxis]], axis=2)
        hopeful = np.nonzero(self._miss_obstacles(boxes) & _leave_no_doubt(boxes, wanted.at, rivals))
        spots, done = np.concatenate([offsets, shares], axis=2), -1
        for label, place in zip(*(each.tolist() for each in hopeful), strict=True):
            if label != done and self.is_free(*(box := boxes[label, place].tolist())):
                self.take(*box)
                yield (done := label), Spot(*spots[label, place].tolist())

    @cached_property
    def _sums(self) -> NDArray[np.uint16]:
        """The obstacles above and left of each corner of the grid. Differences survive an overflow."""
        sums = np.zeros(np.add(self._obstacles.shape, 1), np.uint16)
        np.cumsum(self._obstacles.cumsum(axis=1, dtype=np.uint16), axis=0, out=sums[1:, 1:])
        return sums

    def _miss_obstacles(self, boxes: Floats) -> Mask:
        """For all the spots at once, which leaves few to be tried one by one."""
        sums, (rows, columns) = self._sums, self._obstacles.shape
        cells = np.clip((boxes / CELL).astype(np.intp) + np.array([0, 0, 1, 1]), 0, [columns, rows] * 2)
        left, top, right, bottom = (cells[..., edge] for edge in range(4))
        misses: Mask = sums[bottom, right] + sums[top, left] == sums[top, right] + sums[bottom, left]
        return misses


def _leave_no_doubt(boxes: Floats, owners: Floats, rivals: Floats) -> Mask:
    """Whether each box is clearly nearer to its owner than to any rival. One on the same spot is no rival."""
    is_clear = np.ones(boxes.shape[:2], bool)
    apart = np.hypot(*(owners[:, np.newaxis] - rivals).transpose(2, 0, 1))
    labels, near = np.nonzero((apart > _SAME_SPOT) & (apart < _RIVAL_WITHIN))
    if labels.size:
        doubted = _gaps(boxes[labels], rivals[near]) < _gaps(boxes, owners)[labels] + _CLEARLY
        pairs, spots = np.nonzero(doubted)
        is_clear[labels[pairs], spots] = False
    return is_clear


def _gaps(boxes: Floats, points: Floats) -> Floats:
    """From each point to each box in its row."""
    x, y = points[:, :1], points[:, 1:]
    across = np.maximum(np.maximum(boxes[..., 0] - x, x - boxes[..., 2]), 0)
    down = np.maximum(np.maximum(boxes[..., 1] - y, y - boxes[..., 3]), 0)
    gaps: Floats = np.sqrt(across * across + down * down)
    return gaps


def _columns(left: float, right: float) -> int:
    return (2 << int(right / CELL)) - (1 << int(left / CELL))
