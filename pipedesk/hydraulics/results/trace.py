"""A few results at every instant that is solved, for the plots and totals that extremes cannot give."""

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.results.extremes import Extreme, Worst
from pipedesk.hydraulics.results.variables import DEMAND, FLOW, HEADLOSS, PRESSURE_HEAD, ResultVariable
from pipedesk.model.arrays.numbering import Floats, Ints, all_of
from pipedesk.model.elements import Junction

Traced = tuple[ResultVariable, str]  # with an element's id


@dataclass(frozen=True)
class Trace:
    """Each array has a value for each instant. The named ones are of all the junctions together."""

    times: Ints
    net_demand: Floats
    demand_met: Floats  # without the inflows
    least_pressure_head: Floats
    greatest_pressure_head: Floats
    of_elements: Mapping[Traced, Floats]  # of sources and pumps, and any that the request named

    def series(self, variable: ResultVariable, element_id: str) -> Floats:
        """NaN if it was not traced."""
        return self.of_elements.get((variable, element_id), np.full(len(self.times), np.nan))

    @property
    def peak_demand(self) -> Worst | None:
        return Extreme(DEMAND, False, self.demand_met, self.times).worst(np.ones(len(self.times), bool))


class Tracer:
    def __init__(self, model: HydraulicModel, asked: Iterable[Traced]) -> None:
        topology = model.drawn
        self._junctions = np.flatnonzero(model.network.node_columns.are(Junction))
        sources = [topology.node_ids[number] for number in (*model.reservoirs, *model.tanks)]
        pumps = [topology.link_ids[number] for number in np.flatnonzero(model.is_pump).tolist()]
        ids = {DEMAND: [*sources], PRESSURE_HEAD: [*sources], FLOW: [*pumps], HEADLOSS: [*pumps]}
        for variable, key in asked:
            ids.setdefault(variable, []).append(key)
        self._ids = {variable: keys for variable, keys in ids.items() if keys}
        self._numbers = {
            each: np.array([each.ids_in(topology).number[key] for key in keys])
            for each, keys in self._ids.items()
        }
        self._times: list[int] = []
        self._rows = array("d")  # end to end, since a run may have a million instants

    def add(self, time: int, variables: Mapping[ResultVariable, Floats]) -> None:
        demands, pressures = variables[DEMAND][self._junctions], variables[PRESSURE_HEAD][self._junctions]
        self._times.append(time)
        net = np.add.reduce(demands)
        met = net if all_of(demands >= 0.0) else np.fmax(demands, 0.0).sum()
        ends = (np.fmin.reduce(pressures), np.fmax.reduce(pressures)) if pressures.size else (np.nan, np.nan)
        self._rows.extend((net, met, *ends))
        for variable, numbers in self._numbers.items():
            values = variables[variable][numbers] if variable in variables else np.full(len(numbers), np.nan)
            self._rows.frombytes(values.tobytes())

    def trace(self) -> Trace:
        traced = [(variable, key) for variable, keys in self._ids.items() for key in keys]
        net, met, least, greatest, *others = np.array(self._rows).reshape(-1, 4 + len(traced)).T
        of_elements = dict(zip(traced, others, strict=True))
        return Trace(np.array(self._times, np.intp), net, met, least, greatest, of_elements)
