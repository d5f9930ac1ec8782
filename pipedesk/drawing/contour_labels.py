"""The labels along contour lines."""

import numpy as np
from numpy.typing import NDArray

from pipedesk.drawing.contour_tracing import Contours
from pipedesk.drawing.label_texts import Line, prefix_of
from pipedesk.drawing.label_writing import LINE_HEIGHT, Placed
from pipedesk.drawing.labels import Labeller
from pipedesk.drawing.viewport import Viewport
from pipedesk.model.arrays.numbering import Floats, Ints, runs

_STRONG_ENOUGH = 0.04  # of a line that fades, to carry a label
_SPACING, _SHORTEST = 520.0, 95.0  # pixels along a line
_SHORTEST_IN_A_CROWD = 50.0
_REACH = 16.0  # pixels either way along a line
_STRAIGHT = 29.0  # pixels: the chord across that reach, of a line that is straight enough
_FROM_THE_MIDDLE = np.array(sorted(np.linspace(0.05, 0.95, 9), key=lambda share: abs(share - 0.5)))


def label_contours(labeller: Labeller, contours: Contours) -> None:
    """In the room that the other labels have left."""
    scale, crowded = contours.scale, labeller.crowded
    unit, elbow_room = scale.variable.quantity.unit(scale.system), 5 if crowded else 3
    levels, middles, chords = _label_spots(contours, labeller.seen.view, crowded)
    if not levels.size:
        return
    texts = [f"{prefix_of(scale.variable)}{level} {unit}" for level in scale.labels]
    widths = [labeller.fonts.width(texts[level]) for level in levels.tolist()]
    angles = np.arctan(chords.imag / np.where(chords.real, chords.real, 1e-9))
    points = np.stack([middles.real, middles.imag], axis=2)
    sizes = np.array([(width + elbow_room, 9 + elbow_room) for width in widths])
    for stretch, spot in labeller.space.claim(points, sizes, angles, np.abs(chords) > _STRAIGHT):
        line = Line(texts[levels[stretch]], False, labeller.palette.contour_ink)
        at, angle = points[stretch, spot].tolist(), angles.item(stretch, spot)
        labeller.placed.append(Placed([line], at, (widths[stretch], LINE_HEIGHT), angle))


def _label_spots(
    contours: Contours, view: Viewport, crowded: bool
) -> tuple[Ints, NDArray[np.complex128], NDArray[np.complex128]]:
    """For each stretch of a line that should have a label: its level's number, and a row of spots to try.

    A spot is a point of the screen and the chord across it, each as x + iy.
    """
    strokes = contours.stretches(_STRONG_ENOUGH)
    if not len(strokes.points):
        return strokes.levels, np.empty(0, complex), np.empty(0, complex)
    points = view.to_screen(strokes.points).view(np.complex128).ravel()
    travelled = np.append(0, np.cumsum(np.abs(points[1:] - points[:-1])))
    starts = travelled[strokes.offsets[:-1]]
    lengths = travelled[strokes.offsets[1:] - 1] - starts
    levels = strokes.levels
    counts = np.where(
        lengths < (_SHORTEST_IN_A_CROWD if crowded else _SHORTEST), 0, np.ceil(lengths / _SPACING)
    ).astype(np.intp)
    if crowded:  # there is little room, so a level's longest line will do
        counts[_all_but_the_longest(levels, lengths)] = 0

    line, stretch = runs(counts)
    shares = (stretch[:, np.newaxis] + _FROM_THE_MIDDLE) / counts[line, np.newaxis]
    first, length = starts[line, np.newaxis], lengths[line, np.newaxis]
    around = [first + np.clip(shares * length + step, 0, length) for step in (-_REACH, 0, _REACH)]
    before, at, after = np.interp(around, travelled, points)
    return levels[line], at, after - before


def _all_but_the_longest(levels: Ints, lengths: Floats) -> Ints:
    order = np.lexsort((lengths, levels))
    others: Ints = order[:-1][levels[order[:-1]] == levels[order[1:]]]
    return others
