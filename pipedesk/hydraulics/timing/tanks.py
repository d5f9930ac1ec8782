"""The water in the tanks, moved on by forward Euler steps."""

import math

import numpy as np

from pipedesk.hydraulics.links.group import column
from pipedesk.hydraulics.links.laws import Segments
from pipedesk.hydraulics.plant import Plant
from pipedesk.model.arrays import Floats, Ints, Mask
from pipedesk.model.elements import Point, Tank
from pipedesk.model.settings import Settings

_STILL = 1e-8  # m³/s


class Tanks:
    """Each array has a value for each tank."""

    def __init__(self, plant: Plant) -> None:
        tanks = list(plant.tanks.values())
        self.nodes = np.array(list(plant.tanks), np.intp)
        self.place = {node: place for place, node in enumerate(plant.tanks)}
        shapes = [_shape(tank, plant.network.settings) for tank in tanks]
        self._volume_at = Segments.through(shapes)
        self._level_at = Segments.through([[(volume, level) for level, volume in each] for each in shapes])
        self.level = column(tanks, "level")
        self._lowest, self._highest = column(tanks, "min_level"), column(tanks, "max_level")
        self.volume, self.least, self.most = (
            self._volume_at.evaluate(level)[0] for level in (self.level, self._lowest, self._highest)
        )
        self._spills = column(tanks, "overflow") > 0
        self.inflow: Floats = np.zeros(len(tanks))

    @property
    def full(self) -> Mask:
        """Can take no more. One that overflows always can."""
        return (self.volume >= self.most) & ~self._spills

    @property
    def empty(self) -> Mask:
        return self.volume <= self.least

    def volume_at(self, place: int, level: float) -> float:
        return float(self._volume_at.evaluate(np.full_like(self.level, level))[0][place])

    def seconds_to(self, places: Ints, volumes: Floats) -> Floats:
        """At the present inflows; infinite for a tank that is not heading there."""
        inflow = self.inflow[places]
        seconds = (volumes - self.volume[places]) / np.where(np.abs(inflow) > _STILL, inflow, np.nan)
        return np.where(seconds >= 0, seconds, np.inf)

    def seconds_to_limits(self) -> Floats:
        """Leaves out the tanks that no step could follow, which would cut every step to a second."""
        limits = np.where(self.inflow > 0, self.most, self.least)
        places = np.flatnonzero(~self.too_small(self.inflow))
        return self.seconds_to(places, limits[places])

    def too_small(self, inflow: Floats) -> Mask:
        """These flows would fill or empty them in less than half a second."""
        return np.less(self.most - self.least, 0.5 * np.abs(inflow))

    def advance(self, seconds: int) -> None:
        """Steps are whole seconds, so a tank that is within a second of a limit is taken to be at it."""
        volume = self.volume + self.inflow * seconds
        at_top, at_bottom = volume + self.inflow >= self.most, volume + self.inflow <= self.least
        self.volume = np.where(at_top, self.most, np.where(at_bottom, self.least, volume))
        level = self._level_at.evaluate(self.volume)[0]
        self.level = np.where(at_top, self._highest, np.where(at_bottom, self._lowest, level))


def _shape(tank: Tank, settings: Settings) -> tuple[Point, ...]:
    """Levels and their volumes."""
    if tank.volume_curve is not None:
        return settings.curves[tank.volume_curve].points
    return (0.0, 0.0), (1.0, math.pi / 4 * tank.diameter**2)
