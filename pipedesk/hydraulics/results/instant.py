"""From the flows and heads of one instant to everything that is reported of it."""

import math
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from pipedesk.hydraulics.laws.emitters_and_leaks import Kind
from pipedesk.hydraulics.laws.pumps_and_turbines import efficiency
from pipedesk.hydraulics.residuals import Residuals
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.authority import authorities
from pipedesk.hydraulics.results.result import STATUSES
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.hydraulics.steady.pressure_valve_conflicts import FREE
from pipedesk.hydraulics.steady.steady_state import SteadyState
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.caches import lazy
from pipedesk.model.arrays.numbering import Floats, all_of, any_of, numbers_of
from pipedesk.model.elements import Outlet, Pump


@dataclass
class Instant:
    time: int
    system: System
    state: SteadyState
    history: tuple[Residuals, ...] = ()
    hunting: tuple[int, ...] = ()  # links that controls on pressure would switch to and fro for ever
    misdrawn: tuple[int, ...] = ()  # tanks whose volume curves hold next to nothing
    lag: float = 0.0  # seconds from `time` to the exact instant, since a tank may fill between seconds

    @property
    def phases(self) -> "tuple[tuple[float, Instant], ...]":
        """The steady states that it stands for, each with its share of the time."""
        return ((1.0, self),)

    @property
    def converged(self) -> bool:
        state = self.state
        undelivered = any_of(state.stopped) and any_of(state.stopped & (self.system.lowest_flow > 0))
        unbalanced = state.parts.adrift.size and any_of(state.wet & state.parts.unbalanced)
        return not (any_of(state.failed_links) or unbalanced or undelivered)

    @lazy
    def variables(self) -> dict[ResultVariable, Floats]:
        """Those of a feature that the network lacks are left out."""
        return self._node_variables() | self._discharge_variables() | self._link_variables()

    @lazy
    def status(self) -> NDArray[np.int8]:
        """Places in `STATUSES`."""
        system, state = self.system, self.state
        status = np.zeros(len(state.sides), np.int8)
        status[system.model.is_valve & ((state.sides != FREE) | system.ranges.throttled)] = 2
        status[state.held & (state.flows == 0.0)] = 1
        if not all_of(state.wet):
            is_dry = ~state.wet[system.topology.starts] & ~state.wet[system.topology.ends]
            status[is_dry & system.two_way & ~system.closed] = 0  # dry, but not shut
        return status

    def discharged(self, *kinds: Kind) -> Floats:
        topology, links = self.system.topology, self.system.model.discharge_links(*kinds)
        return topology.sum_at(topology.starts[links], self.state.flows[links])

    def _node_variables(self) -> dict[ResultVariable, Floats]:
        system, state = self.system, self.state
        pressure_head = state.heads - system.model.elevation
        pressure_head[state.parts.adrift] = np.nan
        discharged = self.discharged(*get_args(Kind)) if system.model.discharges else 0.0
        drawn = system.demand + discharged
        if (headless := numbers_of(np.isnan(state.heads))).size:
            drawn[headless] = np.where(state.wet[headless], np.nan, 0.0)
        drawn[system.ranges.fixed_nodes] = state.inflows[system.ranges.fixed_nodes]
        return {
            variables.HEAD: state.heads,
            variables.PRESSURE_HEAD: pressure_head,
            variables.PRESSURE: pressure_head * system.network.settings.specific_weight,
            variables.DEMAND: drawn,
        }

    def _discharge_variables(self) -> dict[ResultVariable, Floats]:
        if not self.system.model.discharges:
            return {}
        system, kinds = self.system, {each.kind for _, each in self.system.model.discharges}
        found = {}
        if "emitter" in kinds:
            found[variables.EMITTER_FLOW] = self.discharged("emitter")
        if "leak" in kinds:
            found[variables.LEAKAGE] = self.discharged("leak")
        if "demand" in kinds:
            found[variables.SHORTFALL] = system.wanted - system.demand - self.discharged("demand")
        if "jet" in kinds:
            area, flow = np.full_like(system.demand, np.nan), self.discharged("jet")
            for node in system.topology.starts[system.model.discharge_links("jet")]:
                outlet = system.model.nodes[node]
                assert isinstance(outlet, Outlet)
                area[node] = system.network.jet_area(outlet)
            found[variables.JET_VELOCITY] = flow / area
            found[variables.JET_POWER] = system.network.settings.fluid.density * flow * (flow / area) ** 2 / 2
        return found

    def _link_variables(self) -> dict[ResultVariable, Floats]:
        system, state, parts = self.system, self.state, self.state.parts
        headloss = system.topology.drop(state.heads)
        if parts.adrift.size and any_of(
            parts.floating & state.wet
        ):  # heads from two datums cannot be compared
            headloss[system.topology.drop(np.where(parts.anchored, -1.0, parts.label)) != 0] = np.nan
        along = np.abs(headloss)
        along[state.held] = 0.0  # what stands across a shut pipe is a difference in head, not a loss along it
        found = {
            variables.FLOW: state.flows,
            variables.VELOCITY: np.abs(state.flows) / system.area,
            variables.HEADLOSS: headloss,
            variables.GRADIENT: along / system.laws.length_if_any,
        }
        if branches := system.model.controlled_branches:
            found[variables.AUTHORITY] = authorities(branches, state.flows, headloss)
        return found | self._machine_variables(headloss) | self._component_variables(headloss)

    def _component_variables(self, headloss: Floats) -> dict[ResultVariable, Floats]:
        model = self.system.model
        if not any_of(model.is_component):
            return {}
        drop = headloss * model.network.settings.specific_weight
        return {variables.PRESSURE_DROP: np.where(model.is_component, drop, np.nan)}

    def _machine_variables(self, headloss: Floats) -> dict[ResultVariable, Floats]:
        model, settings = self.system.model, self.system.network.settings
        if not (machines := model.machines).size:
            return dict.fromkeys(variables.OF_MACHINES, np.broadcast_to(np.nan, headloss.shape))
        flows, speeds, weight = self.state.flows, self.system.conditions.setting, settings.specific_weight
        powers = np.full(len(headloss), np.nan)
        shares, shaft_powers = powers.copy(), powers.copy()
        for number in machines.tolist():
            flow = flows.item(number)
            power = 0.0 if flow == 0 else weight * flow * headloss.item(number)
            if isinstance(pump := model.links[number], Pump):
                share = efficiency(pump, flow, speeds.item(number), settings) if flow > 0 else math.nan
                powers[number], shares[number] = -power, share
                shaft_powers[number] = 0.0 if flow == 0 else abs(power) / share
            else:
                powers[number] = power
        return {variables.POWER: powers, variables.EFFICIENCY: shares, variables.SHAFT_POWER: shaft_powers}


@dataclass
class MeanInstant(Instant):
    """The mean over a cycle in which tanks open and shut too fast for a run to follow.

    Its flows balance, and account for the levels and the energy. Only its phases obey the links' laws.
    """

    cycle: tuple[tuple[float, Instant], ...] = ()

    @classmethod
    def of(cls, cycle: tuple[tuple[float, Instant], ...]) -> "MeanInstant":
        """What has no mean, such as which tanks are shut, is as in the last phase."""
        last = cycle[-1][1]
        flows, heads, inflows = (
            np.sum([share * getattr(phase.state, name) for share, phase in cycle], axis=0)
            for name in ("flows", "heads", "inflows")
        )
        state = replace(last.state, flows=flows, heads=heads, inflows=inflows)
        return cls(last.time, last.system, state, lag=last.lag, cycle=cycle)

    @property
    def phases(self) -> tuple[tuple[float, Instant], ...]:
        return self.cycle

    @property
    def converged(self) -> bool:
        return all(phase.converged for _, phase in self.cycle)

    @lazy
    def variables(self) -> dict[ResultVariable, Floats]:
        shares = np.array([share for share, _ in self.cycle])
        stacks = {
            variable: np.array([phase.variables[variable] for _, phase in self.cycle])
            for variable in self.cycle[0][1].variables
        }
        means = {variable: shares @ stack for variable, stack in stacks.items()}
        running = shares @ ~np.isnan(stacks[variables.EFFICIENCY])  # a pump at rest has no efficiency
        total = shares @ np.nan_to_num(stacks[variables.EFFICIENCY])
        return means | {variables.EFFICIENCY: total / np.where(running > 0, running, np.nan)}

    @lazy
    def status(self) -> NDArray[np.int8]:
        """Closed only if it is in every phase."""
        status = self.cycle[0][1].status
        for _, phase in self.cycle[1:]:
            status = np.where(status == STATUSES.index("closed"), phase.status, status)
        return status
