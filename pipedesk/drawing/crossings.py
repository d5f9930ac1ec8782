"""Breaks a line of the isometric view where another passes in front, so that the two do not look joined."""

import numpy as np

from pipedesk.model.arrays.numbering import Floats, Ints

_MOST_LINES = 400  # every pair is tried, and with more in view the gaps would be lost in the crowd
_GAP, _GAP_AT_A_NODE = 5.0, 11.0  # pixels either side
_AT_AN_END = 4.0  # pixels
_SAME_LEVEL = 0.02  # m


def broken_where_crossed(lines: Floats, whole: Floats, levels: Floats) -> tuple[Floats, Ints]:
    """The pieces that are left of `lines`, and the line of each.

    `whole` has the lines before they were clipped to the screen, and `levels` the elevations of its ends.
    """
    gaps = _gaps(whole, levels) if len(lines) <= _MOST_LINES else {}
    kept = np.delete(np.arange(len(lines)), list(gaps))
    pieces = [(number, piece) for number, cuts in gaps.items() for piece in _pieces(lines[number], cuts)]
    owners = np.array([number for number, _ in pieces], np.intp)
    broken = np.reshape([piece for _, piece in pieces], (-1, 2, 2))
    return np.concatenate([lines[kept], broken]), np.concatenate([kept, owners])


def _gaps(lines: Floats, levels: Floats) -> dict[int, list[tuple[Floats, float]]]:
    """By line, the middle and the reach of each gap. Where two lines cross, the higher is in front."""
    starts, spans = lines[:, 0], lines[:, 1] - lines[:, 0]
    (x, y), (dx, dy), lengths = starts.T, spans.T, np.hypot(*spans.T)
    turn = np.outer(dx, dy) - np.outer(dy, dx)
    turn[np.abs(turn) < 1e-6] = np.nan
    shares = ((x - x[:, np.newaxis]) * dy - (y - y[:, np.newaxis]) * dx) / turn  # along the row's line
    inside = np.minimum(shares, 1 - shares) * lengths[:, np.newaxis]
    gaps: dict[int, list[tuple[Floats, float]]] = {}
    for one, other in np.argwhere((inside > _AT_AN_END) & (inside.T > -_AT_AN_END)).tolist():
        own, theirs = (np.interp(shares[a, b], (0, 1), levels[a]) for a, b in ((one, other), (other, one)))
        ends_here = inside[other, one] <= _AT_AN_END
        if abs(theirs - own) > _SAME_LEVEL and (ends_here or theirs > own):
            middle = starts[one] + shares[one, other] * spans[one]
            gaps.setdefault(one, []).append((middle, _GAP_AT_A_NODE if ends_here else _GAP))
    return gaps


def _pieces(line: Floats, gaps: list[tuple[Floats, float]]) -> list[Floats]:
    length = float(np.hypot(*(line[1] - line[0])))
    direction = (line[1] - line[0]) / max(length, 1e-9)
    cuts = sorted((float((middle - line[0]) @ direction) - reach, 2 * reach) for middle, reach in gaps)
    pieces, start = [], 0.0
    for cut, width in (*cuts, (length, 0.0)):
        if (end := min(cut, length)) > start:
            pieces.append(line[0] + np.outer((start, end), direction))
        start = max(start, cut + width)
    return pieces or [line]  # a short one must not vanish
