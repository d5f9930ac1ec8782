"""The water in the tanks, moved on by forward Euler steps."""

import math

import numpy as np

from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.laws.group import column
from pipedesk.hydraulics.laws.loss_laws import Segments
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.elements import Point, Tank
from pipedesk.model.settings.project import Settings

STILL = 1e-8  # m³/s
SAME_TIME = 1e-6  # s: events that are closer than this differ only by rounding


class Tanks:
    """Each array has a value for each tank."""

    def __init__(self, model: HydraulicModel) -> None:
        tanks = list(model.tanks.values())
        self.nodes = np.array(list(model.tanks), np.intp)
        self.place = {node: place for place, node in enumerate(model.tanks)}
        shapes = [_shape(tank, model.network.settings) for tank in tanks]
        self._volume_at = Segments.through(shapes)
        # A flat part of a volume curve has no slope this way round, but no volume lies within it either.
        with np.errstate(divide="ignore", invalid="ignore"):
            self._level_at = Segments.through([[(v, level) for level, v in each] for each in shapes])
        self.level = column(tanks, "level")
        self._lowest, self._highest = column(tanks, "min_level"), column(tanks, "max_level")
        self.volume, self.least, self.most = (
            self._volume_at.evaluate(level)[0] for level in (self.level, self._lowest, self._highest)
        )
        self._spills = column(tanks, "overflow") > 0
        self._has_curve: Mask = np.array([tank.volume_curve is not None for tank in tanks], bool)
        self.inflow: Floats = np.zeros(len(tanks))

    @property
    def full(self) -> Mask:
        """The tanks that can take no more water. One that may overflow never counts."""
        return (self.volume >= self.most) & ~self._spills

    @property
    def empty(self) -> Mask:
        return self.volume <= self.least

    @property
    def side(self) -> Ints:
        """+1 if full, −1 if empty, and 0 if neither or both."""
        return self.full.astype(np.intp) - self.empty

    def has_room_for(self, levels: Floats) -> Mask:
        return (levels > self._lowest) & (levels < self._highest)

    def volume_at(self, place: int, level: float) -> float:
        return float(self._volume_at.evaluate(np.full_like(self.level, level))[0][place])

    def seconds_to(self, places: Ints, volumes: Floats) -> Floats:
        """At the present inflows; infinite for a tank that is not heading there."""
        inflow = self.inflow[places]
        seconds = (volumes - self.volume[places]) / np.where(np.abs(inflow) > STILL, inflow, np.nan)
        return np.where(seconds >= 0, seconds, np.inf)

    def outpaced(self, seconds: float) -> Mask:
        """The present inflows would carry them from one limit to the other within this time."""
        return np.less(self.most - self.least, seconds * np.abs(self.inflow))

    def misdrawn(self, inflow: Floats) -> Mask:
        """Their volume curves hold under half a second of these flows, so are surely in the wrong unit.

        No answer can be right. As in EPANET they shorten no step, and so do not conserve water.
        """
        return np.logical_and(self._has_curve, self.most - self.least < 0.5 * np.abs(inflow))

    def advance(self, seconds: float) -> None:
        """The step must end when a tank reaches a limit, unless it spills there."""
        volume, moves = self.volume + self.inflow * seconds, self.inflow != 0
        rounding = SAME_TIME * np.abs(self.inflow) + 4 * np.spacing(self.most)
        at_top = (self.inflow > 0) & (volume >= self.most - rounding)
        at_bottom = (self.inflow < 0) & (volume <= self.least + rounding)
        self.volume = np.select([at_top, at_bottom], [self.most, self.least], volume)
        with np.errstate(invalid="ignore"):
            level = self._level_at.evaluate(self.volume)[0]
        self.level = np.select([at_top, at_bottom, moves], [self._highest, self._lowest, level], self.level)


def _shape(tank: Tank, settings: Settings) -> tuple[Point, ...]:
    """Levels and their volumes."""
    if tank.volume_curve is not None:
        return settings.curves[tank.volume_curve].points
    return (0.0, 0.0), (1.0, math.pi / 4 * tank.diameter**2)
