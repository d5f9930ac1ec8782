"""What the pumps use, and what that costs."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.extended_period.patterns import Schedule
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.results.variables import EFFICIENCY, FLOW, SHAFT_POWER, ResultVariable
from pipedesk.model.arrays.numbering import Floats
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
        self._numbers = np.flatnonzero(model.is_pump).tolist()
        self._pumps = [link for link in model.devices.values() if isinstance(link, Pump)]
        energy = self._settings.energy
        self._prices = [energy.price if pump.price is None else pump.price for pump in self._pumps]
        patterns = (pump.price_pattern or energy.price_pattern for pump in self._pumps)
        self._price_patterns = schedule.places(patterns).tolist()
        self._sums = [[0.0] * 5 for _ in self._pumps]
        self._peaks, self._peak = [0.0] * len(self._pumps), 0.0

    def add(self, time: int, seconds: float, variables: Mapping[ResultVariable, Floats]) -> None:
        if not (self._pumps and seconds):
            return
        flows, powers, shares = variables[FLOW], variables[SHAFT_POWER], variables[EFFICIENCY]
        multipliers, total = self._schedule.multipliers(time), 0.0
        for place, number in enumerate(self._numbers):
            if (flow := flows.item(number)) > 0:
                power, share = _or_zero(powers.item(number)), _or_zero(shares.item(number))
                price = self._prices[place] * multipliers.item(self._price_patterns[place])
                sums = self._sums[place]
                for column, rate in enumerate((1.0, flow, power, share, power * price)):
                    sums[column] += seconds * rate
                self._peaks[place], total = max(self._peaks[place], power), total + power
        self._peak = max(self._peak, total)

    def reading(self) -> EnergyUse:
        pumps = {}
        for pump, sums, peak in zip(self._pumps, self._sums, self._peaks, strict=True):
            running, volume, energy, efficient, cost = map(float, sums)
            mean_efficiency = efficient / running if running else np.nan
            pumps[pump.id] = PumpUse(running, volume, energy, mean_efficiency, peak, cost)
        return EnergyUse(pumps, self._peak, self._peak * self._settings.energy.demand_charge)


def _or_zero(value: float) -> float:
    return 0.0 if math.isnan(value) else value
