"""Symbols as plain geometry, for the canvas, the icons and CAD to draw each in their own way."""

import math
from typing import Literal, NamedTuple

from pipedesk.model.record import Point

Colour = Literal["ink", "water", "ground"]


class Shape(NamedTuple):
    points: tuple[Point, ...]  # of a circle, its centre
    fill: Colour | None = None
    stroke: Colour | None = "ink"
    width: float = 1.6
    closed: bool = True
    radius: float = 0.0  # only a circle has one


Symbol = tuple[Shape, ...]  # about the origin, from back to front. A link's points along +x


def polygon(*points: Point, fill: Colour | None = "ground", width: float = 1.6) -> Shape:
    return Shape(points, fill, width=width)


def patch(*points: Point, fill: Colour = "water") -> Shape:
    """A polygon with no outline."""
    return Shape(points, fill, stroke=None)


def line(*points: Point, stroke: Colour = "ink", width: float = 1.6) -> Shape:
    return Shape(points, None, stroke, width, closed=False)


def circle(centre: Point, radius: float, fill: Colour = "ground", width: float = 1.6) -> Shape:
    return Shape((centre,), fill, width=width, radius=radius)


def arc(centre: Point, radius: float, start: int, end: int) -> list[Point]:
    """Its points, from one angle to another in degrees."""
    angles = map(math.radians, range(start, end + 1, 15))
    return [(centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)) for angle in angles]


def for_cad(symbol: Symbol) -> Symbol:
    """One drawn in pixels, at ten of them to a text height and with y upwards."""
    return tuple(
        shape._replace(points=tuple((x / 10, -y / 10) for x, y in shape.points), radius=shape.radius / 10)
        for shape in symbol
    )
