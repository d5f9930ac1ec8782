"""Makes curves that EPANET takes into ones that a project can hold."""

from itertools import accumulate, pairwise

import numpy as np

from pipedesk.model.elements import Point
from pipedesk.model.settings.patterns_and_curves import CurveKind

_SLIVER = 1e-7  # of a curve's width: what an upright step is given to lean over


def usable_points(points: list[Point], kind: CurveKind) -> tuple[list[Point], list[str]]:
    """With a clause for each change that may give another answer than EPANET's."""
    changes: list[str] = []
    if not points:
        return points, changes
    if any(b[0] <= a[0] for a, b in pairwise(points)):
        points = _in_order(points)
        changes.append("had its points put in order. EPANET 2.3 refuses it, and 2.2 may read it otherwise")
    if kind == "volume":
        levels, volumes = zip(*points, strict=True)
        if (rising := tuple(accumulate(volumes, max))) != volumes:
            changes.append(
                "has a volume that falls as the level rises. Here that part is flat, unlike in EPANET"
            )
        return list(zip(levels, rising, strict=True)), changes
    if points[0][0] < 0 < points[-1][0]:
        points = _from_zero(points, kind)
    if kind != "pump" and any(y < 0 for _, y in points):
        points = [(x, max(y, 0.0)) for x, y in points]
        changes.append("has values below zero, which are zero here, unlike in EPANET")
    if kind == "headloss" and len(points) == 1 and points[0][0] > 0:
        points = [(0.0, 0.0), *points]
    return points, changes


def _in_order(points: list[Point]) -> list[Point]:
    first, *others = sorted(dict.fromkeys(points), key=lambda point: point[0])
    ordered, sliver = [first], _SLIVER * (max(points)[0] - first[0])
    for x, y in others:
        ordered.append((max(x, ordered[-1][0] + sliver), y))
    return ordered


def _from_zero(points: list[Point], kind: CurveKind) -> list[Point]:
    """EPANET never looks at the part with negative flows."""
    xs, ys = zip(*points, strict=True)
    kept = [0.0, *(x for x in xs if x > 0)]
    if kind == "pump" and len(kept) == 3:  # three points from zero would be taken for a smooth curve
        kept.insert(1, kept[1] / 2)
    return [(x, float(np.interp(x, xs, ys))) for x in kept]
