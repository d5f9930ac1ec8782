"""Keeps Euler steps from swinging a small tank from one limit to the other.

A standpipe on a main soon comes to the level at which its flow stops. A long step would carry it past that
level to a limit, and the next one back again. So the step ends at that level, and until the next step that
no tank cuts short, the tank is *settled*: it is solved as a junction, and neither takes nor gives.
"""

from collections.abc import Callable

import numpy as np

from pipedesk.hydraulics.extended_period.tank_levels import Tanks
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.model.arrays.numbering import Floats, Mask, any_of, numbers_of

# Solves the present instant with these tanks as junctions.
SolveWith = Callable[[Mask], Instant]


class Settling:
    """Each array has a value for each tank."""

    def __init__(self, tanks: Tanks) -> None:
        self._tanks = tanks
        self.settled, self._overshoots, self._has_swung = np.zeros((3, len(tanks.nodes)), bool)
        self._last_volume, self._last_inflow = tanks.volume, tanks.inflow

    def solve(self, solve_with: SolveWith) -> Instant:
        """A settled tank is a tank again if the network would take its level past a limit."""
        while True:
            instant = solve_with(self.settled)
            if not any_of(self.settled):
                return instant
            strays = numbers_of(self.settled & ~self._tanks.has_room_for(self._levels(instant)))
            if not strays.size:
                return instant
            self.settled[strays[0]] = False

    def may_settle(self, step: int) -> Mask:
        return self._tanks.outpaced(step) | self._overshoots

    def waits(self, solve_with: SolveWith, moving: Mask, step: int) -> Floats:
        """The seconds until each settles; infinite if it will not, or if steps can follow it."""
        tanks, waits = self._tanks, np.full(len(moving), np.inf)
        for place in numbers_of(moving & self.may_settle(step)).tolist():
            settled = self.settled.copy()
            settled[place] = True
            levels = self._levels(solve_with(settled))
            if tanks.has_room_for(levels)[settled].all():  # or two could unsettle each other for ever
                to_go = tanks.volume_at(place, levels[place]) - tanks.volume[place]
                waits[place], self._overshoots[place] = max(to_go / tanks.inflow[place], 0.0), True
        return waits

    def reversals(self, moving: Mask) -> Floats:
        """The seconds until each flow would turn, going by how it changed with the volume over the last step.

        For a tank beside an averaged one. As a junction it would not even out the phases, so may not settle.
        """
        tanks, last_volume, last_inflow = self._tanks, self._last_volume, self._last_inflow
        moved, fall = tanks.volume - last_volume, last_inflow - tanks.inflow
        waits = moved / np.where(fall != 0, fall, np.nan)
        crossed = np.abs(moved) >= tanks.most - tanks.least
        self._has_swung |= moving & crossed & (last_inflow * tanks.inflow < 0)
        return np.where(moving & self._has_swung & (waits > 0), waits, np.inf)

    def note_start(self) -> None:
        """Of a step, once its `reversals` are known."""
        self._last_volume, self._last_inflow = self._tanks.volume, self._tanks.inflow

    def note_step(self, arrived: Mask, was_cut: bool) -> None:
        self.settled = self.settled | arrived if was_cut else np.zeros(len(arrived), bool)

    def _levels(self, instant: Instant) -> Floats:
        return instant.variables[variables.PRESSURE_HEAD][self._tanks.nodes]
