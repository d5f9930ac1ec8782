"""From the flows and heads of one instant to everything that is reported of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pipedesk.hydraulics import result
from pipedesk.hydraulics.links.discharges import Kind
from pipedesk.hydraulics.regulating import FREE
from pipedesk.hydraulics.result import Figure, Residuals
from pipedesk.hydraulics.steady import SteadyState
from pipedesk.hydraulics.system import System
from pipedesk.hydraulics.timing.energy import efficiency
from pipedesk.model.arrays import Floats
from pipedesk.model.elements import Outlet, Pump


@dataclass(frozen=True)
class Instant:
    time: int
    system: System
    state: SteadyState
    history: tuple[Residuals, ...] = ()
    hunting: tuple[int, ...] = ()  # links that controls on pressure would switch to and fro for ever
    outpaced: tuple[int, ...] = ()  # tanks that hold too little for a run to follow their levels

    @property
    def converged(self) -> bool:
        state = self.state
        undelivered = state.stopped & (self.system.lowest_flow > 0)
        return not (
            state.failed_links.any() or (state.wet & state.parts.unbalanced).any() or undelivered.any()
        )

    @cached_property
    def figures(self) -> dict[Figure, Floats]:
        """Those of a feature that the network lacks are left out."""
        return self._node_figures() | self._discharge_figures() | self._link_figures()

    @cached_property
    def status(self) -> NDArray[np.int8]:
        """Places in `result.STATUSES`."""
        system, state = self.system, self.state
        starts, ends = system.topology.starts, system.topology.ends
        merely_dry = system.two_way & ~system.closed & ~state.wet[starts] & ~state.wet[ends]
        shut = state.held & (state.flows == 0) & ~merely_dry
        throttled = ~np.isnan(system.conditions.setting) & (system.sense == 0) & np.isinf(system.highest_flow)
        active = system.plant.is_valve & ((state.sides != FREE) | throttled) & ~merely_dry
        return np.select([shut, active], [1, 2], 0).astype(np.int8)

    def _discharged(self, *kinds: Kind) -> Floats:
        topology, links = self.system.topology, self.system.plant.discharge_links(*kinds)
        return topology.sum_at(topology.starts[links], self.state.flows[links])

    def _node_figures(self) -> dict[Figure, Floats]:
        system, state = self.system, self.state
        pressure_head = np.where(state.parts.anchored, state.heads - system.plant.elevation, np.nan)
        leaving = system.demand + self._discharged("emitter", "leak", "jet", "demand")
        drawn = np.where(np.isnan(state.heads), np.where(state.wet, np.nan, 0.0), leaving)
        return {
            result.HEAD: state.heads,
            result.PRESSURE_HEAD: pressure_head,
            result.PRESSURE: pressure_head * system.network.settings.specific_weight,
            result.DEMAND: np.where(system.is_fixed, system.topology.net_inflow(state.flows), drawn),
        }

    def _discharge_figures(self) -> dict[Figure, Floats]:
        system, kinds = self.system, {each.kind for _, each in self.system.plant.discharges}
        figures = {}
        if "emitter" in kinds:
            figures[result.EMITTER_FLOW] = self._discharged("emitter")
        if "leak" in kinds:
            figures[result.LEAKAGE] = self._discharged("leak")
        if "demand" in kinds:
            figures[result.SHORTFALL] = system.wanted - system.demand - self._discharged("demand")
        if "jet" in kinds:
            area, flow = np.full_like(system.demand, np.nan), self._discharged("jet")
            for node in system.topology.starts[system.plant.discharge_links("jet")]:
                outlet = system.plant.nodes[node]
                assert isinstance(outlet, Outlet)
                area[node] = system.network.jet_area(outlet)
            figures[result.JET_VELOCITY] = flow / area
            figures[result.JET_POWER] = system.network.settings.fluid.density * flow * (flow / area) ** 2 / 2
        return figures

    def _link_figures(self) -> dict[Figure, Floats]:
        system, state, plant = self.system, self.state, self.system.plant
        topology, flows, settings = system.topology, state.flows, system.network.settings
        datum = np.where(state.parts.anchored, -1, state.parts.label)
        headloss = np.where(
            datum[topology.starts] == datum[topology.ends], topology.drop(state.heads), np.nan
        )
        # What stands across a shut pipe is a difference in head, but not a loss along it.
        along = np.where(state.held, 0.0, np.abs(headloss))
        sign = np.select([plant.is_pump, plant.is_turbine], [-1.0, 1.0], np.nan)
        power = sign * np.where(flows == 0, 0.0, settings.specific_weight * flows * headloss)
        share = np.full_like(flows, np.nan)
        for number in np.flatnonzero(plant.is_pump & (flows > 0)):
            pump = plant.links[number]
            assert isinstance(pump, Pump)
            share[number] = efficiency(pump, flows[number], system.conditions.setting[number], settings)
        return {
            result.FLOW: flows,
            result.VELOCITY: np.abs(flows) / system.area,
            result.HEADLOSS: headloss,
            result.GRADIENT: along / np.where(system.length > 0, system.length, np.nan),
            result.POWER: power,
            result.EFFICIENCY: share,
            result.SHAFT_POWER: np.where(plant.is_pump & (flows == 0), 0.0, np.abs(power) / share),
        }
