"""Gathers the extremes of a run, an instant at a time."""

from collections.abc import Mapping

import numpy as np

from pipedesk.hydraulics.results.extremes import NO_TIME, Extreme, Extremes, noise_in
from pipedesk.hydraulics.results.variables import GRADIENT, HEAD, PRESSURE_HEAD, VELOCITY, ResultVariable
from pipedesk.model.arrays.numbering import Floats, Mask, any_of
from pipedesk.model.network import Network

Values = Mapping[ResultVariable, Floats]  # of one instant
ByVariable = dict[ResultVariable, Extreme]


class ExtremesTracker:
    def __init__(self, network: Network, is_a_run: bool) -> None:
        self._network, self._is_a_run = network, is_a_run
        self._first: tuple[int, Values, Values] | None = None
        self._ends: tuple[_End, _End, _End] | None = None  # made only when a second instant comes
        self._without_pressure, self._floating = np.full((2, len(network.nodes)), NO_TIME, np.intp)

    def add(self, time: int, variables: Values, is_shut: Mask) -> None:
        """The values are of the drawn elements alone."""
        if any_of(unknown := np.isnan(variables[PRESSURE_HEAD])):
            self._without_pressure[unknown & (self._without_pressure == NO_TIME)] = time
            self._floating[unknown & ~np.isnan(variables[HEAD]) & (self._floating == NO_TIME)] = time
        while_open = _of_open_links(variables, is_shut)
        if self._first is None:
            self._first = time, variables, while_open
            return
        if self._ends is None:
            start, every, of_open = self._first
            self._ends = _End(True, every, start), _End(False, every, start), _End(True, of_open, start)
        least, greatest, least_while_open = self._ends
        row = _end_to_end(variables)
        least.include(row, time)
        greatest.include(row, time)
        least_while_open.include(_end_to_end(while_open), time)

    def extremes(self) -> Extremes:
        """So far. Later instants do not alter it."""
        if self._first is None:
            return Extremes(self._network, self._is_a_run)
        if self._ends:
            least, greatest, while_open = (end.by_variable() for end in self._ends)
        else:
            least, greatest, while_open = _of_one_instant(*self._first)
        firsts = self._without_pressure.copy(), self._floating.copy()
        return Extremes(self._network, self._is_a_run, least, greatest, while_open, *firsts)


class _End:
    """The least or the greatest of several variables, end to end in one array so that they move as one."""

    def __init__(self, is_least: bool, first: Values, time: int) -> None:
        self._is_least, self._never = is_least, np.inf if is_least else -np.inf
        self._variables, sizes = list(first), [len(values) for values in first.values()]
        self._breaks = np.cumsum(sizes)[:-1]
        self._noise = np.repeat([noise_in(variable) for variable in first], sizes)
        self._values = _end_to_end(first)
        self._values[np.isnan(self._values)] = self._never
        self._times, self._gain = np.full(sum(sizes), time, np.intp), np.empty(sum(sizes))

    def include(self, row: Floats, time: int) -> None:
        """As `Extreme.including`."""
        if self._is_least:
            np.subtract(self._values, row, out=self._gain)
            np.fmin(self._values, row, out=self._values)
        else:
            np.subtract(row, self._values, out=self._gain)
            np.fmax(self._values, row, out=self._values)
        self._times[self._gain > self._noise] = time

    def by_variable(self) -> ByVariable:
        values = np.split(np.where(self._values == self._never, np.nan, self._values), self._breaks)
        parts = zip(self._variables, values, np.split(self._times.copy(), self._breaks), strict=True)
        return {variable: Extreme(variable, self._is_least, *part) for variable, *part in parts}


def _of_one_instant(time: int, variables: Values, while_open: Values) -> list[ByVariable]:
    times = {size: np.broadcast_to(np.intp(time), size) for size in set(map(len, variables.values()))}
    return [
        {each: Extreme(each, is_least, values, times[len(values)]) for each, values in given.items()}
        for is_least, given in ((True, variables), (False, variables), (True, while_open))
    ]


def _end_to_end(variables: Values) -> Floats:
    return np.concatenate(list(variables.values()))


def _of_open_links(variables: Values, is_shut: Mask) -> Values:
    velocity, gradient = variables[VELOCITY].copy(), variables[GRADIENT].copy()
    gradient[velocity == 0] = 0.0  # a dry pipe has no heads to give it one
    velocity[is_shut] = gradient[is_shut] = np.nan
    return {VELOCITY: velocity, GRADIENT: gradient}
