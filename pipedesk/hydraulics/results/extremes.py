"""The least and the greatest of each result over every instant that is solved, reported or not.

Whatever judges a run, or quotes its worst, reads these. The reported times can miss the worst by any margin:
a tank may run dry and be refilled between two of them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.results.variables import (
    FLOW,
    GRADIENT,
    PRESSURE_HEAD,
    VELOCITY,
    ResultVariable,
)
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.elements import Junction, Pipe
from pipedesk.model.network import Network

NO_TIME = -1
_NOISE = 1e-5  # of the unit that is shown in SI; it is above the solver's tolerances


class Worst(NamedTuple):
    number: int  # of the element
    value: float
    time: int


class Spot(NamedTuple):
    """An extreme of the whole network, with where and when it is. The time is None for a single instant."""

    value: float = np.nan
    element: str = ""
    time: int | None = None


class OverviewRow(NamedTuple):
    name: str
    value: float
    quantity: units.Quantity
    place: str
    time: int


class Extreme(NamedTuple):
    """One end of a variable's range. An element that never has a value has NaN, at an arbitrary time."""

    variable: ResultVariable
    is_least: bool
    values: Floats
    times: Ints  # the first at which each value is reached

    @classmethod
    def at(cls, variable: ResultVariable, is_least: bool, values: Floats, time: int) -> "Extreme":
        return cls(variable, is_least, values, np.broadcast_to(np.intp(time), values.shape))

    @property
    def noise(self) -> float:
        return noise_in(self.variable)

    def including(self, values: Floats, times: int | Ints) -> "Extreme":
        """A value that holds steady keeps its first time, wherever the round-off happens to peak."""
        if self.is_least:
            new = np.fmin(self.values, values)
            holds = self.values - new <= self.noise
        else:
            new = np.fmax(self.values, values)
            holds = new - self.values <= self.noise
        first = self.times if holds.all() else np.where(holds, self.times, times)
        return Extreme(self.variable, self.is_least, new, first)

    def worst(self, among: Mask) -> Worst | None:
        """Of elements that tie, the first in time and then in the file. None if none has a value."""
        numbers = np.flatnonzero(among & ~np.isnan(self.values))
        if not numbers.size:
            return None
        values = self.values[numbers]
        ties = numbers[np.abs(values - (values.min() if self.is_least else values.max())) <= self.noise]
        number = int(ties[self.times[ties].argmin()])
        return Worst(number, float(self.values[number]), int(self.times[number]))


@dataclass(frozen=True)
class Extremes:
    """Each array is in file order. Variables that the network does not have are left out."""

    network: Network
    is_a_run: bool
    least: Mapping[ResultVariable, Extreme] = field(default_factory=dict)
    greatest: Mapping[ResultVariable, Extreme] = field(default_factory=dict)
    least_while_open: Mapping[ResultVariable, Extreme] = field(default_factory=dict)  # velocity and gradient
    # When each node first has no pressure; and when it first has none although water flows there, because
    # no fixed head sets the level of its part. NO_TIME if it never does.
    first_without_pressure: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    first_floating: Ints = field(default_factory=lambda: np.empty(0, np.intp))

    def limiting(self, variable: ResultVariable, is_least: bool) -> Extreme:
        """The extreme that a criterion is checked against. Least values do not count while a link is shut."""
        if is_least:
            return self.least_while_open.get(variable, self.least[variable])
        return self.greatest[variable]

    def greatest_size(self, variable: ResultVariable) -> Extreme:
        """The greatest absolute value."""
        least = self.least[variable]
        return self.greatest[variable].including(-least.values, least.times)

    def of_element(self, variable: ResultVariable, key: str, is_least: bool) -> Spot:
        extreme = (self.least if is_least else self.greatest).get(variable)
        if extreme is None or (number := variable.columns_in(self.network).ids.number.get(key)) is None:
            return Spot()
        return Spot(float(extreme.values[number]), key, self.time_in_run(extreme.times[number]))

    def worst_spot(self, extreme: Extreme) -> Spot:
        """Among the junctions or the pipes, which are what criteria apply to."""
        columns = extreme.variable.columns_in(self.network)
        worst = extreme.worst(columns.are(Junction if extreme.variable.of_nodes else Pipe))
        return Spot(worst.value, columns.ids[worst.number], self.time_in_run(worst.time)) if worst else Spot()

    @property
    def lowest_pressure(self) -> Spot:
        """As a pressure head."""
        return self.worst_spot(self.least[PRESSURE_HEAD])

    def time_in_run(self, time: int) -> int | None:
        """None for a single instant, and for NO_TIME."""
        return int(time) if self.is_a_run and time != NO_TIME else None

    def overview(self, peak_demand: Worst | None) -> list[OverviewRow]:
        """The extremes of the whole network, as reports and the command list them."""
        rows = []
        for name, extreme, quantity in (
            ("Least pressure", self.least[PRESSURE_HEAD], units.GAUGE_HEAD),
            ("Greatest pressure", self.greatest[PRESSURE_HEAD], units.GAUGE_HEAD),
            ("Least velocity", self.least_while_open[VELOCITY], units.VELOCITY),
            ("Greatest velocity", self.greatest[VELOCITY], units.VELOCITY),
            ("Greatest loss gradient", self.greatest[GRADIENT], units.GRADIENT),
            ("Greatest flow", self.greatest_size(FLOW), units.FLOW),
        ):
            if (spot := self.worst_spot(extreme)).element:
                place = f"{'Junction' if extreme.variable.of_nodes else 'Pipe'} {spot.element}"
                rows.append(OverviewRow(name, spot.value, quantity, place, spot.time or 0))
        if peak_demand and peak_demand.value:
            name = "Peak demand met" if self.is_a_run else "Demand met"
            rows.append(OverviewRow(name, peak_demand.value, units.FLOW, "All junctions", peak_demand.time))
        return rows


def noise_in(variable: ResultVariable) -> float:
    """A difference that is too small to count as one."""
    return _NOISE * variable.quantity.size(units.SI)


def value_range(values: Floats) -> tuple[float, ...]:
    """The least and the greatest of one instant's values. Empty if none is known."""
    known = values[np.isfinite(values)]
    return (float(known.min()), float(known.max())) if known.size else ()
