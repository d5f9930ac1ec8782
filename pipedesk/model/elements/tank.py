"""A tank: storage whose level rises and falls through a run."""

import math
from collections.abc import Iterator

from pipedesk.model import units
from pipedesk.model.elements.base import KindInfo, Node
from pipedesk.model.elements.shapes import Symbol, arc, patch, polygon
from pipedesk.model.fields import ELEVATION, HEAD_LIMIT, Field, Reference, X, Y
from pipedesk.model.settings.project import Settings
from pipedesk.model.usual_values import round_value

_ABOVE_FLOOR = "Above the floor."
_FIELDS = (
    Field("elevation", "Floor elevation", units.HEAD, -HEAD_LIMIT, HEAD_LIMIT),
    Field("level", "Starting level", units.HEAD, 0, HEAD_LIMIT, _ABOVE_FLOOR),
    Field("min_level", "Lowest level", units.HEAD, 0, HEAD_LIMIT, _ABOVE_FLOOR),
    Field("max_level", "Highest level", units.HEAD, 0, HEAD_LIMIT, _ABOVE_FLOOR),
    Field("diameter", "Diameter", units.LENGTH, 1e-6, 1e9, "Not used if it has a volume curve."),
    Field(
        "min_volume", "Dead volume", units.VOLUME, 0, 1e15, "What it holds at the lowest level.", rare=True
    ),
)
_SIZES = {"elevation": (40, 120), "level": (2, 6), "max_level": (5, 15), "diameter": (10, 30)}  # m, ft
_WALL = (
    *arc((6, 8), 2, 0, 90),
    *arc((-6, 8), 2, 90, 180),
    *arc((-6, -8), 2, 180, 270),
    *arc((6, -8), 2, 270, 360),
)


def _symbol(fullness: float) -> Symbol:
    surface = 10 - 20 * min(max(fullness, 0), 1)
    water = patch((-8, surface), (8, surface), (8, 10), (-8, 10))
    return patch(*_WALL, fill="ground"), water, polygon(*_WALL, fill=None, width=1.8)


KIND = KindInfo(
    noun="tank",
    plural="tanks",
    synonyms="depósito, tanque, estanque, château d’eau, château d'eau, rnv, behälter, hochbehälter",
    prefix="T",
    tool_key="T",
    tool_order=20,
    fields=(*_FIELDS, X, Y),
    references=(Reference("volume_curve", "Volume curve", "volume"),),
    defaults=lambda settings: {key: round_value(units.HEAD, *size, settings) for key, size in _SIZES.items()},
    symbol=_symbol(0.6),
    cad_symbol=(polygon((-1.0, 1.2), (-1.0, -1.2), (1.0, -1.2), (1.0, 1.2)),),
    cad_colour=4,
)


class Tank(Node, frozen=True, kw_only=True, tag=KIND.noun):
    """Levels are measured from `elevation`. A volume curve, if there is one, overrides the diameter."""

    elevation: float
    level: float
    min_level: float = 0.0
    max_level: float
    diameter: float
    min_volume: float = 0.0
    volume_curve: str | None = None
    overflow: bool = False

    info = KIND

    def symbol(self, pressure_head: float = math.nan) -> Symbol:
        level = pressure_head if math.isfinite(pressure_head) else self.level
        span = self.max_level - self.min_level
        return _symbol((level - self.min_level) / span if span > 0 else 1.0)

    def own_faults(self, settings: Settings) -> Iterator[str]:
        level, low, high = (ELEVATION.text(x, settings) for x in (self.level, self.min_level, self.max_level))
        if not self.min_level <= self.level <= self.max_level:
            yield f"the starting level ({level}) must be between the lowest ({low}) and the highest ({high})"
        elif self.volume_curve is not None:
            points = settings.curves[self.volume_curve].points
            if self.min_level < points[0][0] - 1e-6 or self.max_level > points[-1][0] + 1e-6:
                yield f"volume curve {self.volume_curve} must cover all its levels, from {low} to {high}"
