"""What the pumps use, and what that costs."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.extended_period.patterns import Schedule
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.results.variables import EFFICIENCY, FLOW, SHAFT_POWER, ResultVariable
from pipedesk.model.arrays.numbering import Floats, zero_if_unknown
from pipedesk.model.elements import Pump


class PumpUse(NamedTuple):
    """Over a whole run, in SI."""

    running: float  # s
    volume: float
    energy: float
    mean_efficiency: float
    peak_power: float
    cost: float


class EnergyUse(NamedTuple):
    pumps: dict[str, PumpUse]
    peak_power: float
    demand_charge: float

    @property
    def cost(self) -> float:
        return self.demand_charge + sum(use.cost for use in self.pumps.values())


class EnergyMeter:
    def __init__(self, model: HydraulicModel, schedule: Schedule) -> None:
        self._settings, self._schedule = model.network.settings, schedule
        self._numbers = np.flatnonzero(model.is_pump)
        self._pumps = [link for link in model.devices.values() if isinstance(link, Pump)]
        energy = self._settings.energy
        self._prices = np.array([energy.price if pump.price is None else pump.price for pump in self._pumps])
        patterns = (pump.price_pattern or energy.price_pattern for pump in self._pumps)
        self._price_patterns = schedule.places(patterns)
        self._sums = np.zeros((5, len(self._pumps)))
        self._peaks, self._peak = np.zeros(len(self._pumps)), 0.0

    def add(self, time: int, seconds: float, variables: Mapping[ResultVariable, Floats]) -> None:
        if self._pumps and seconds:
            used = (variables[each][self._numbers] for each in (FLOW, SHAFT_POWER, EFFICIENCY))
            flow, power, share = map(zero_if_unknown, used)
            price = self._prices * self._schedule.multipliers(time)[self._price_patterns]
            self._sums += seconds * np.array([flow > 0, flow, power, share * (flow > 0), power * price])
            self._peaks, self._peak = np.maximum(self._peaks, power), max(self._peak, float(power.sum()))

    def reading(self) -> EnergyUse:
        pumps = {}
        for pump, sums, peak in zip(self._pumps, self._sums.T.tolist(), self._peaks.tolist(), strict=True):
            running, volume, energy, efficient, cost = sums
            mean_efficiency = efficient / running if running else np.nan
            pumps[pump.id] = PumpUse(running, volume, energy, mean_efficiency, peak, cost)
        return EnergyUse(pumps, self._peak, self._peak * self._settings.energy.demand_charge)
