"""The spots along contour lines where labels might go."""

from collections.abc import Iterator

import numpy as np

from pipedesk.drawing.contour_tracing import Contours
from pipedesk.drawing.viewport import Viewport
from pipedesk.model.arrays.numbering import Floats, Ints, runs
from pipedesk.model.elements import Point

_SPACING, _SHORTEST = 520.0, 70.0  # pixels along a line
_REACH = 16.0  # pixels either way along a line
_STRAIGHT = 29.0  # pixels: the chord across that reach, of a line that is straight enough
_FROM_THE_MIDDLE = np.array(sorted(np.linspace(0.08, 0.92, 15), key=lambda share: abs(share - 0.5)))

Spot = tuple[Point, Point]  # where on the screen, and the line's direction there


def label_spots(contours: Contours, view: Viewport, crowded: bool) -> Iterator[tuple[int, Iterator[Spot]]]:
    """For each stretch of a line that should have a label: its level's number, and the spots to try."""
    strokes = contours.all_lines
    if not len(strokes.points):
        return
    points = view.to_screen(strokes.points).view(np.complex128).ravel()
    travelled = np.append(0, np.cumsum(np.abs(points[1:] - points[:-1])))
    starts = travelled[strokes.offsets[:-1]]
    lengths = travelled[strokes.offsets[1:] - 1] - starts
    levels = np.repeat(np.arange(len(contours.lines)), [len(each.offsets) - 1 for each in contours.lines])
    counts = np.where(lengths < _SHORTEST, 0, np.ceil(lengths / _SPACING)).astype(np.intp)
    if crowded:  # where labels cover pipes, a level's longest line will do
        counts[_all_but_the_longest(levels, lengths)] = 0

    line, stretch = runs(counts)
    shares = (stretch[:, np.newaxis] + _FROM_THE_MIDDLE[: 5 if crowded else None]) / counts[line, np.newaxis]
    first, length = starts[line, np.newaxis], lengths[line, np.newaxis]
    around = [first + np.clip(shares * length + step, 0, length) for step in (-_REACH, 0, _REACH)]
    before, at, after = np.interp(around, travelled, points)
    for level, middles, chords in zip(
        levels[line].tolist(), at.tolist(), (after - before).tolist(), strict=True
    ):
        yield level, _straight_spots(middles, chords)


def _all_but_the_longest(levels: Ints, lengths: Floats) -> Ints:
    order = np.lexsort((lengths, levels))
    others: Ints = order[:-1][levels[order[:-1]] == levels[order[1:]]]
    return others


def _straight_spots(middles: list[complex], chords: list[complex]) -> Iterator[Spot]:
    for middle, chord in zip(middles, chords, strict=True):
        if (size := abs(chord)) > _STRAIGHT:
            yield (middle.real, middle.imag), (chord.real / size, chord.imag / size)
