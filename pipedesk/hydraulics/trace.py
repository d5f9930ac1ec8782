"""A few results at every instant that is solved, for the plots and totals that extremes cannot give."""

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from pipedesk.hydraulics.extremes import Extreme, Worst
from pipedesk.hydraulics.plant import Plant
from pipedesk.hydraulics.result import DEMAND, FLOW, HEADLOSS, PRESSURE_HEAD, Figure
from pipedesk.model.arrays import Floats, Ints
from pipedesk.model.elements import Junction

Traced = tuple[Figure, str]  # with an element's id


@dataclass(frozen=True)
class Trace:
    """Each array has a value for each instant. The named ones are of all the junctions together."""

    times: Ints
    net_demand: Floats
    demand_met: Floats  # without the inflows
    least_pressure_head: Floats
    greatest_pressure_head: Floats
    of_elements: Mapping[Traced, Floats]  # of sources and pumps, and any that the request named

    def series(self, figure: Figure, element_id: str) -> Floats:
        """NaN if it was not traced."""
        return self.of_elements.get((figure, element_id), np.full(len(self.times), np.nan))

    @property
    def peak_demand(self) -> Worst | None:
        return Extreme(DEMAND, False, self.demand_met, self.times).worst(np.ones(len(self.times), bool))


class Tracer:
    def __init__(self, plant: Plant, asked: Iterable[Traced]) -> None:
        topology = plant.drawn
        self._junctions = np.flatnonzero(plant.network.node_columns.are(Junction))
        sources = [topology.node_ids[number] for number in (*plant.reservoirs, *plant.tanks)]
        pumps = [topology.link_ids[number] for number in np.flatnonzero(plant.is_pump).tolist()]
        ids = {DEMAND: [*sources], PRESSURE_HEAD: [*sources], FLOW: [*pumps], HEADLOSS: [*pumps]}
        for figure, key in asked:
            ids.setdefault(figure, []).append(key)
        self._ids = {figure: keys for figure, keys in ids.items() if keys}
        self._numbers = {
            figure: np.array(
                [(topology.node_number if figure.of_nodes else topology.link_number)[key] for key in keys]
            )
            for figure, keys in self._ids.items()
        }
        self._times: list[int] = []
        self._rows = array("d")  # end to end, since a run may have a million instants

    def add(self, time: int, figures: Mapping[Figure, Floats]) -> None:
        demands, pressures = figures[DEMAND][self._junctions], figures[PRESSURE_HEAD][self._junctions]
        self._times.append(time)
        self._rows.extend((demands.sum(), np.fmax(demands, 0.0).sum()))
        self._rows.extend(pick.reduce(pressures, initial=np.nan) for pick in (np.fmin, np.fmax))
        for figure, numbers in self._numbers.items():
            values = figures[figure][numbers] if figure in figures else np.full(len(numbers), np.nan)
            self._rows.frombytes(values.tobytes())

    def trace(self) -> Trace:
        traced = [(figure, key) for figure, keys in self._ids.items() for key in keys]
        net, met, least, greatest, *others = np.array(self._rows).reshape(-1, 4 + len(traced)).T
        of_elements = dict(zip(traced, others, strict=True))
        return Trace(np.array(self._times, np.intp), net, met, least, greatest, of_elements)
