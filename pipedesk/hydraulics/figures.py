"""From flows and heads to everything that is reported of one instant."""

import numpy as np
from numpy.typing import NDArray

from pipedesk.hydraulics import result
from pipedesk.hydraulics.steady import SteadyState
from pipedesk.hydraulics.system import System
from pipedesk.model.arrays import Floats
from pipedesk.model.elements import Pump, Turbine

_POWER_SIGN: dict[type, float] = {Pump: -1.0, Turbine: 1.0}


def figures_of(system: System, state: SteadyState) -> dict[result.Figure, Floats]:
    topology, parts, flows = system.topology, state.parts, state.flows
    weight = system.network.settings.specific_weight
    pressure_head = np.where(parts.anchored, state.heads - system.elevation, np.nan)
    drawn = np.where(np.isnan(state.heads), np.where(state.wet, np.nan, 0.0), system.demand)
    datum = np.where(parts.anchored, -1, parts.label)
    headloss = np.where(datum[topology.starts] == datum[topology.ends], topology.drop(state.heads), np.nan)
    # What stands across a shut pipe is a difference in head, but not a loss along it.
    along = np.where(state.held, 0.0, np.abs(headloss))
    power_sign = np.array([_POWER_SIGN.get(type(link), np.nan) for link in system.network.links.values()])
    return {
        result.HEAD: state.heads,
        result.PRESSURE_HEAD: pressure_head,
        result.PRESSURE: pressure_head * weight,
        result.DEMAND: np.where(system.is_reservoir, topology.net_inflow(flows), drawn),
        result.FLOW: flows,
        result.VELOCITY: np.abs(flows) / system.area,
        result.HEADLOSS: headloss,
        result.GRADIENT: along / np.where(system.length > 0, system.length, np.nan),
        result.POWER: power_sign * np.where(flows == 0, 0.0, weight * flows * headloss),
    }


def statuses_of(system: System, state: SteadyState) -> NDArray[np.str_]:
    starts, ends = system.topology.starts, system.topology.ends
    two_way = system.lowest_flow < 0
    merely_dry = two_way & ~state.wet[starts] & ~state.wet[ends]
    shut = state.held & (state.flows == 0) & ~merely_dry
    regulating = state.held & two_way & (state.flows > 0)
    return np.select([shut, regulating], ["closed", "active"], "open")
