"""Keeps track of where on a picture there is still room for a label, and finds it a spot."""

import math
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipedesk.drawing.geometry import within
from pipedesk.drawing.viewport import Box
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, any_of

CELL = 4  # pixels
_MARGIN = 2.5  # pixels that a label keeps round itself
_STEP = CELL / math.sqrt(2)  # points so far apart miss no cell, at any angle
# The spots along a pipe: how far from its middle, as a share of the slack, and on which side.
_SHIFTS, _SIDES = np.array([0, 0, -0.7, 0.7]), np.array([-1, 1, -1, 1])
_EDGE = 6.0  # pixels that labels keep from the edge of the picture
_BEYOND = 7.0  # pixels past a label's far edge in which no other pipe may run
_PUSH = 12.0  # pixels
_CLEARLY = 3.0  # pixels nearer to its own node than to another
_SAME_SPOT, _RIVAL_WITHIN = 12.0, 100.0  # pixels between nodes


class Wanted(NamedTuple):
    """Some labels, with a row for each."""

    at: Floats
    sizes: Floats


class Ways(NamedTuple):
    """The spots that an upright label tries: each side in turn, at each distance in turn."""

    sides: Floats  # unit vectors
    distances: tuple[float, ...]
    in_a_row: bool = False  # with its lines side by side
    over_pipes: bool = False
    has_leader: bool = False
    first_line_only: bool = False


class Beside(NamedTuple):
    """An offset from what is labelled, and the shares of the label that lie left of it and above it."""

    dx: float
    dy: float
    across: float
    down: float
    ways: Ways


class Along(NamedTuple):
    """From the middle of a pipe to the middle of its label, in the label's own directions."""

    onward: float
    aside: float


@cache
def _square(cells: int) -> Floats:
    """The offsets to the cells within so many of one."""
    steps = np.arange(-cells, cells + 1.0) * CELL
    return np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)


class FreeSpace:
    """Which parts of the screen are still blank, on a coarse grid."""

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
        self.taken = np.zeros_like(self._obstacles)  # by labels, and by what covers the picture

    def is_free(self, left: float, top: float, right: float, bottom: float) -> bool:
        """And wholly on the screen."""
        box = left, top, right, bottom
        return self._is_untaken(box) and not any_of(self._obstacles[_cells(*box)])

    def take(self, left: float, top: float, right: float, bottom: float) -> None:
        if right >= 0 and bottom >= 0:
            self.taken[_cells(max(left - _MARGIN, 0), max(top, 0), right + _MARGIN, bottom)] = True

    def has_label(self, points: Floats) -> Mask:
        rows, columns = self.taken.shape
        x, y = (points / CELL).astype(np.intp).T
        return np.asarray(self.taken[y.clip(0, rows - 1), x.clip(0, columns - 1)])

    def take_all(self, rows: Floats) -> None:
        """Each has the x and y of its middle, its width and height, and its angle."""
        if len(rows):
            self.taken.ravel()[self._under(rows[:, :2], rows[:, 2:4], rows[:, 4])] = True

    def place_along(
        self, wanted: Wanted, angles: Floats, gaps: Floats, slack: Floats
    ) -> Iterator[tuple[int, Along]]:
        """Each label in turn takes its first spot along its pipe that is free, or is left out."""
        turn = np.exp(1j * angles)[:, np.newaxis]
        offsets = np.outer(slack, _SHIFTS) + 1j * np.outer(gaps + wanted.sizes[:, 1] / 2, _SIDES)
        middles = wanted.at[:, np.newaxis] + _as_points(offsets * turn)
        # The edge by its own pipe is left out, and a strip beyond the other edge is taken in.
        watched = middles + _as_points(1j * _SIDES * turn * (_BEYOND + CELL) / 2)
        sizes, turns = wanted.sizes.repeat(len(_SIDES), axis=0), angles.repeat(len(_SIDES))
        cells = self._under(watched.reshape(-1, 2), sizes + np.array([0, _BEYOND - CELL]), turns)
        is_clear = ~self._obstacles.take(cells).any(axis=1).reshape(offsets.shape)
        every_angle = turns.reshape(offsets.shape)
        for label, spot in self._claim(middles, wanted.sizes, every_angle, is_clear, self.taken):
            yield label, Along(offsets.item(label, spot).real, offsets.item(label, spot).imag)

    def claim(
        self, middles: Floats, sizes: Floats, angles: Floats, allowed: Mask
    ) -> Iterator[tuple[int, int]]:
        """Each label has a row of spots, and takes the first that is allowed and free. Gives both numbers."""
        return self._claim(middles, sizes, angles, allowed, self.taken | self._obstacles)

    def _claim(
        self, middles: Floats, sizes: Floats, angles: Floats, allowed: Mask, barred: Mask
    ) -> Iterator[tuple[int, int]]:
        labels, spots = np.nonzero(allowed)
        if not labels.size:
            return
        middles, sizes, angles = middles[allowed], sizes[labels], angles[allowed]
        under, taken, done = self._under(middles, sizes, angles), self.taken.ravel(), -1
        hopeful = np.flatnonzero(~barred.take(under).any(axis=1) & self._shows(middles, sizes, angles))
        for each, label in zip(hopeful.tolist(), labels[hopeful].tolist(), strict=True):
            if label != done and not any_of(taken[under[each]]):
                taken[under[each]] = True
                yield (done := label), spots.item(each)

    def _shows(self, middles: Floats, sizes: Floats, angles: Floats) -> Mask:
        """Whether each label is wholly on the screen."""
        across, down = np.abs(np.cos(angles))[:, np.newaxis], np.abs(np.sin(angles))[:, np.newaxis]
        reach = (across * sizes + down * sizes[:, ::-1]) / 2
        return np.asarray(((middles >= reach) & (middles + reach <= (self._width, self._height))).all(axis=1))

    def _under(self, middles: Floats, sizes: Floats, angles: Floats) -> Ints:
        """A row for each label, of the cells that it lies on."""
        width, height = (sizes[:, 0] + 2 * _MARGIN) / CELL, sizes[:, 1] / CELL
        lattice = _lattice(*(math.ceil(each.max() * CELL / _STEP) + 1 for each in (width, height)))
        cos, sin, (rows, columns) = np.cos(angles), np.sin(angles), self.taken.shape
        x = np.array([cos * width, -sin * height, middles[:, 0] / CELL], np.float32).T @ lattice
        y = np.array([sin * width, cos * height, middles[:, 1] / CELL], np.float32).T @ lattice
        return np.asarray(np.floor(y.clip(0, rows - 1)) * columns + x.clip(0, columns - 1), np.intp)

    def place_beside(self, wanted: Wanted, ways: Ways, rivals: Floats) -> Iterator[tuple[int, Beside]]:
        """Each label in turn takes its first spot that is free."""
        offsets = (np.array(ways.distances)[:, np.newaxis, np.newaxis] * ways.sides).reshape(-1, 2)
        shares = np.tile(
            0.5 - np.clip(1.25 * ways.sides, -0.5, 0.5), (len(wanted.at), len(ways.distances), 1)
        )
        corners = wanted.at[:, np.newaxis] + offsets - shares * wanted.sizes[:, np.newaxis]
        # One that would stick out of the screen by a little is pushed back in.
        furthest = np.subtract((self._width, self._height), wanted.sizes[:, np.newaxis]) - _EDGE
        push = np.clip(np.minimum(np.maximum(corners, _EDGE), furthest) - corners, -_PUSH, _PUSH)
        corners, offsets = corners + push, offsets + push
        boxes = np.concatenate([corners, corners + wanted.sizes[:, np.newaxis]], axis=2)
        is_clear = _leave_no_doubt(boxes, wanted.at, rivals)
        hopeful = np.nonzero(is_clear if ways.over_pipes else is_clear & self._miss_obstacles(boxes))
        spots, done = np.concatenate([offsets, shares], axis=2), -1
        for label, place in zip(*(each.tolist() for each in hopeful), strict=True):
            if label != done and self._is_untaken(box := boxes[label, place].tolist()):
                self.take(*box)
                yield (done := label), Beside._make([*spots[label, place].tolist(), ways])

    def _is_untaken(self, box: Box) -> bool:
        left, top, right, bottom = box
        is_shown = min(left, top, self._width - right, self._height - bottom) >= _EDGE / 2
        return is_shown and not any_of(self.taken[_cells(*box)])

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
    if not len(rivals):
        return is_clear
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


def _cells(left: float, top: float, right: float, bottom: float) -> tuple[slice, slice]:
    return slice(int(top / CELL), int(bottom / CELL) + 1), slice(int(left / CELL), int(right / CELL) + 1)


def _as_points(offsets: NDArray[np.complex128]) -> Floats:
    return offsets.view(np.float64).reshape(*offsets.shape, 2)


@cache
def _lattice(columns: int, rows: int) -> NDArray[np.float32]:
    """Points all over a unit square about the origin: a row of x, a row of y, and a row of ones."""
    x, y = np.meshgrid(np.linspace(-0.5, 0.5, columns), np.linspace(-0.5, 0.5, rows))
    return np.stack([x.ravel(), y.ravel(), np.ones(x.size)], dtype=np.float32)
