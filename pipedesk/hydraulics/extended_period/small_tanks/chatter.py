"""Keeps tanks that open and shut at their limits from cutting a run into tiny steps.

A full tank that is drawn on is no longer full at the next instant, so it opens and soon fills again. Two of
them cut each other's steps ever shorter. Empty tanks that are being fed do the same. A tank that is found to
chatter *rests*: it stays shut until the next hydraulic step, or until it is a dead band away from its limit.
One whose rests are themselves short is *averaged*: see `averaging`. Report times play no part in either.
"""

import numpy as np

from pipedesk.hydraulics.extended_period.tank_levels import Tanks
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.model.arrays.numbering import Floats, Mask, any_of
from pipedesk.model.settings.project import Times

MOST_RETURNS = 4  # to a limit within one hydraulic step, each after another tank's event had opened it
DEAD_BAND = 0.05  # of the volume between the limits
SHORTEST_REST = 300  # s


class Chatter:
    """Each array has a value for each tank. A side is +1 for the top, −1 for the bottom and 0 for neither."""

    def __init__(self, tanks: Tanks, times: Times) -> None:
        self._tanks, count = tanks, len(tanks.nodes)
        self._period, self._period_number = round(min(times.hydraulic_step, times.pattern_step)), 0
        self._chatters, self.is_quick, self._opened_early, self._was_at_limit = np.zeros((4, count), bool)
        self._returns, self._rest_side, self._rest_start = np.zeros((3, count))
        self._last_side, self._any_was_at_limit = tanks.side, tanks.any_at_limit
        self._any_chatters = False  # so far; until one does, none rests and none is averaged

    @property
    def resting(self) -> Mask:
        return np.not_equal(self._rest_side, 0)

    @property
    def averaged(self) -> Mask:
        averaged: Mask = self.is_quick & (self._tanks.side != 0)
        return averaged

    @property
    def any_averaged(self) -> bool:
        return self._any_chatters and any_of(self.averaged)

    @property
    def any_shut(self) -> bool:
        return self._tanks.any_at_limit or self._any_resting

    @property
    def _any_resting(self) -> bool:
        return self._any_chatters and any_of(self.resting)

    @property
    def full(self) -> Mask:
        return self._tanks.full | (self._rest_side > 0)

    @property
    def empty(self) -> Mask:
        return self._tanks.empty | (self._rest_side < 0)

    def longest_step(self, time: int, step: int) -> int:
        return min(step, self._period - time % self._period) if self._any_resting else step

    def waits(self) -> Floats:
        """The seconds until each tank next opens or shuts, at its present inflow."""
        tanks = self._tanks
        goals = np.where(tanks.inflow > 0, tanks.most, tanks.least)
        if self._any_resting:
            band = DEAD_BAND * (tanks.most - tanks.least)
            resting_at = [self._rest_side > 0, self._rest_side < 0]
            goals = np.select(resting_at, [tanks.most - band, tanks.least + band], goals)
        waits = tanks.seconds_to(slice(None), goals)
        is_spilling = waits == 0
        waits[is_spilling | tanks.misdrawn(tanks.inflow)] = np.inf
        return waits

    def foresee(self, instant: Instant) -> None:
        """Mark as chattering the tanks that would go from full to empty, or back, in one step at rest."""
        tanks, system = self._tanks, instant.system
        if not tanks.any_at_limit:
            return
        swinging = (tanks.side != 0) & tanks.outpaced(self._period) & ~tanks.misdrawn(tanks.inflow)
        if any_of(swinging):
            held = (instant.state.flows == 0) & ~system.closed
            shut = np.isin(tanks.nodes, np.append(system.topology.starts[held], system.topology.ends[held]))
            self._calm(swinging & shut, instant.time + instant.lag)

    def note_step(self, time: float, arrived: Mask, was_cut: bool) -> None:
        """The step to `time` ended the `waits` of those that `arrived`. `was_cut`: by a tank."""
        near_limits = self._tanks.any_at_limit or self._any_was_at_limit or any_of(arrived)
        if near_limits:
            self._note_limits(time, arrived, was_cut)
        if (number := int(time // self._period)) != self._period_number:
            self._begin_period(number)
        if near_limits:
            self._calm(self._returns >= MOST_RETURNS, time)

    def _note_limits(self, time: float, arrived: Mask, was_cut: bool) -> None:
        side, woken = self._tanks.side, arrived & self.resting
        self.is_quick |= woken & (time - self._rest_start < SHORTEST_REST)
        self._rest_side[woken] = 0
        self._opened_early[(self._last_side != 0) & (side != self._last_side)] = was_cut
        self._returns[arrived & (side != 0) & self._opened_early] += 1
        self._was_at_limit |= (side != 0) | (self._last_side != 0)
        self._last_side, self._any_was_at_limit = side, self._tanks.any_at_limit

    def _calm(self, chosen: Mask, time: float) -> None:
        """Mark these as chattering, and start a rest for each chattering tank that is at a limit."""
        self._chatters |= chosen
        self._any_chatters |= any_of(chosen)
        starting = self._chatters & ~self.is_quick & (self._tanks.side != 0)
        self._rest_side[starting], self._rest_start[starting] = self._tanks.side[starting], time

    def _begin_period(self, number: int) -> None:
        """A tank that has kept off its limits for a whole hydraulic step is an ordinary one again."""
        self._period_number = number
        self._chatters &= self._was_at_limit
        self.is_quick &= self._was_at_limit
        self._was_at_limit[:], self._returns[:], self._rest_side[:] = False, 0, 0
