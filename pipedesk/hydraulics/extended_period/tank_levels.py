"""The water in the tanks, moved on by forward Euler steps."""

import math

import numpy as np

from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.laws.group import column
from pipedesk.hydraulics.laws.loss_laws import Segments
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, any_of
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
        self._range, self._rounding = self.most - self.least, 4 * np.spacing(self.most)
        self._note_limits()

    def _note_limits(self) -> None:
        self.full: Mask = (self.volume >= self.most) & ~self._spills  # one that may overflow never counts
        self.empty: Mask = self.volume <= self.least
        self.side: Ints = (
            self.full.astype(np.intp) - self.empty
        )  # +1 if full, −1 if empty, 0 if neither or both
        self.any_at_limit = any_of(self.full) or any_of(self.empty)

    def has_room_for(self, levels: Floats) -> Mask:
        return (levels > self._lowest) & (levels < self._highest)

    def volume_at(self, place: int, level: float) -> float:
        return float(self._volume_at.evaluate(np.full_like(self.level, level))[0][place])

    def seconds_to(self, places: Ints | slice, volumes: Floats) -> Floats:
        """At the present inflows; infinite for a tank that is not heading there."""
        inflow = self.inflow[places]
        seconds = (volumes - self.volume[places]) / np.where(np.abs(inflow) > STILL, inflow, np.nan)
        return np.where(seconds >= 0, seconds, np.inf)

    def outpaced(self, seconds: float) -> Mask:
        """The present inflows would carry them from one limit to the other within this time."""
        return np.less(self._range, seconds * np.abs(self.inflow))

    def misdrawn(self, inflow: Floats) -> Mask:
        """Their volume curves hold under half a second of these flows, so are surely in the wrong unit.

        No answer can be right. As in EPANET they shorten no step, and so do not conserve water.
        """
        if not any_of(self._has_curve):
            return self._has_curve
        return np.logical_and(self._has_curve, self._range < 0.5 * np.abs(inflow))

    def advance(self, seconds: float) -> None:
        """The step must end when a tank reaches a limit, unless it spills there."""
        volume = self.volume + self.inflow * seconds
        level = np.where(self.inflow != 0.0, self._level_at.evaluate(volume)[0], self.level)
        rounding = SAME_TIME * np.abs(self.inflow) + self._rounding
        at_top, at_bottom = volume >= self.most - rounding, volume <= self.least + rounding
        self.volume, self.level = volume, level
        if self.any_at_limit or any_of(at_top) or any_of(at_bottom):
            at_top, at_bottom = at_top & (self.inflow > 0), at_bottom & (self.inflow < 0)
            volume[at_top], level[at_top] = self.most[at_top], self._highest[at_top]
            volume[at_bottom], level[at_bottom] = self.least[at_bottom], self._lowest[at_bottom]
            self._note_limits()


def _shape(tank: Tank, settings: Settings) -> tuple[Point, ...]:
    """Levels and their volumes."""
    if tank.volume_curve is not None:
        return settings.curves[tank.volume_curve].points
    return (0.0, 0.0), (1.0, math.pi / 4 * tank.diameter**2)
