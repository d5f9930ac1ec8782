"""Patterns and curves, which elements share by id."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from pipedesk.model import units
from pipedesk.model.record import Point, Sparse

CurveKind = Literal["pump", "efficiency", "volume", "headloss", "valve", "other"]

_LARGEST = 1e15
_STEEPEST_FIT = 20.0


class Pattern(Sparse, frozen=True, kw_only=True):
    multipliers: tuple[float, ...]
    comment: str = ""
    assumed: bool = False  # PipeDesk chose its values, and nobody has changed or accepted them


class Curve(Sparse, frozen=True, kw_only=True):
    kind: CurveKind
    points: tuple[Point, ...]
    comment: str = ""
    assumed: bool = False
    fitted_to: tuple[Point, ...] = ()  # the points of a data sheet; no result depends on them


class Axes(NamedTuple):
    title: str
    x_name: str
    x: units.Quantity
    y_name: str
    y: units.Quantity


CURVE_AXES: dict[CurveKind, Axes] = {
    "pump": Axes("Pump head", "Flow", units.FLOW, "Head", units.PUMP_HEAD),
    "efficiency": Axes("Pump efficiency", "Flow", units.FLOW, "Efficiency", units.SHARE),
    "volume": Axes("Tank volume", "Level", units.HEAD, "Volume", units.VOLUME),
    "headloss": Axes("Head loss", "Flow", units.FLOW, "Head loss", units.HEAD_LOSS),
    "valve": Axes("Valve capacity", "Opening", units.SHARE, "Capacity", units.SHARE),
    "other": Axes("Other", "X", units.NUMBER, "Y", units.NUMBER),
}


@lru_cache(maxsize=1024)
def smooth_pump_curve(points: tuple[Point, ...]) -> tuple[float, float, float] | None:
    """a, b and c of H = a − b·Q^c, for one point or for three from zero flow. Other curves are segments."""
    if len(points) == 1:
        ((flow, head),) = points
        points = (0.0, 1.33334 * head), (flow, head), (2 * flow, 0.0)
    if len(points) != 3 or points[0][0] != 0:
        return None
    (_, shut_off), (flow, head), (last_flow, last_head) = points
    exponent = math.log((shut_off - last_head) / (shut_off - head)) / math.log(last_flow / flow)
    return shut_off, (shut_off - head) / flow ** min(exponent, _STEEPEST_FIT), exponent


def pattern_faults(pattern: Pattern) -> Iterator[str]:
    if not pattern.multipliers:
        yield "it needs at least one multiplier"
    if not all(abs(value) <= _LARGEST for value in pattern.multipliers):
        yield "one of its multipliers is out of range"


def curve_faults(curve: Curve) -> Iterator[str]:
    axes, points = CURVE_AXES[curve.kind], curve.points
    least = 2 if curve.kind in ("volume", "headloss") else 1
    if len(points) < least:
        yield f"it needs at least {'two points' if least == 2 else 'one point'}"
    elif not all(abs(value) <= _LARGEST for point in (*points, *curve.fitted_to) for value in point):
        yield "one of its points is out of range"
    elif curve.kind == "other":
        return
    elif any(b[0] - a[0] < 1e-12 for a, b in pairwise(points)):
        yield f"the {axes.x_name.lower()} must rise from each point to the next"
    elif curve.kind == "pump":
        yield from _pump_curve_faults(points)
    elif curve.kind == "volume" and (
        points[-1][1] <= points[0][1] or any(b[1] < a[1] for a, b in pairwise(points))
    ):
        yield "the volume must rise with the level"
    elif curve.kind != "volume" and min(map(min, points)) < 0:
        yield "it cannot have negative values"


def _pump_curve_faults(points: tuple[Point, ...]) -> Iterator[str]:
    if points[0][0] < 0 or points[-1][0] < 1e-12 or points[0][1] < 1e-9:
        yield "it needs a flow and a head above zero, and no negative flow"
    elif any(a[1] - b[1] < 1e-12 for a, b in pairwise(points)):
        yield "the head must fall as the flow rises"
    elif (fit := smooth_pump_curve(points)) and not 1e-3 < fit[2] <= _STEEPEST_FIT:
        yield "no smooth curve passes through its three points; add a fourth"
