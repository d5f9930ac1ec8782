"""EPANET's units and constants."""

from functools import lru_cache

from pipedesk.model import constants as c
from pipedesk.model import units
from pipedesk.model.settings.project import Formula, Manning, Settings

GRAVITY = 32.2 * c.foot
WATER_VISCOSITY = 1.1e-5 * c.foot**2
WATER_WEIGHT = 62.4 * c.lbf / c.foot**3
MANNING = Manning(coefficient=1.49 * c.foot ** (1 - 1.333 / 2), radius_exponent=1.333)
FORMULAS: dict[str, Formula] = {"H-W": "hazen-williams", "D-W": "darcy-weisbach", "C-M": "chezy-manning"}

_FLOW = units.FLOW.sizes
US_FLOWS = {"CFS": _FLOW["cfs"], "GPM": _FLOW["gpm"], "MGD": _FLOW["MGD"], "IMGD": _FLOW["cfs"] / 0.5382}
US_FLOWS["AFD"] = _FLOW["cfs"] / 1.9837  # EPANET's acre-foot and imperial gallon are 0.01 % out
FLOWS = US_FLOWS | {"LPS": _FLOW["L/s"], "LPM": _FLOW["L/min"], "MLD": _FLOW["ML/d"]}
FLOWS |= {"CMH": _FLOW["m³/h"], "CMD": _FLOW["m³/d"], "CMS": 1.0}

# What PipeDesk calls each of EPANET's units.
FLOW_NAMES = {"CFS": "cfs", "GPM": "gpm", "MGD": "MGD", "IMGD": "IMGD", "AFD": "AFD", "LPS": "L/s"}
FLOW_NAMES |= {"LPM": "L/min", "MLD": "ML/d", "CMH": "m³/h", "CMD": "m³/d", "CMS": "m³/s"}
PRESSURE_NAMES = {"PSI": "psi", "KPA": "kPa", "BAR": "bar", "METERS": "m", "FEET": "ft"}

_PSI = c.foot / 0.4333  # in metres of water
_TRUE_PRESSURES = {"PSI": _PSI, "KPA": _PSI / 6.895, "BAR": _PSI / 0.068948}
_HEAD_PRESSURES = {"METERS": 1.0, "FEET": c.foot}
PRESSURE_UNITS = (*_TRUE_PRESSURES, *_HEAD_PRESSURES)


class Dialect:
    """The size in SI of each unit of one file."""

    def __init__(self, settings: Settings) -> None:
        kept, options = settings.epanet, settings.options
        self.flow_units = _flow_units(settings)
        is_us = self.flow_units in US_FLOWS
        self.usual_pressure_units = "PSI" if is_us else "METERS"
        # EPANET 2.2 would misread one system's pressure unit beside the other's flows.
        known = kept.pressure_units in PRESSURE_UNITS and is_us == (_own_flow_units(settings) in US_FLOWS)
        self.pressure_units = kept.pressure_units if known else self.usual_pressure_units
        self.is_us, self.specific_gravity = is_us, settings.specific_weight / WATER_WEIGHT

        self.flow = FLOWS[self.flow_units]
        self.length = c.foot if is_us else 1.0
        self.diameter = c.inch if is_us else c.milli
        self.roughness = self.length * c.milli if options.headloss == "darcy-weisbach" else 1.0
        self.pressure = self._pressure(self.pressure_units)
        self.emitter_pressure = self._pressure(self.usual_pressure_units)
        self.emitter = self.flow / self.emitter_pressure**options.emitter_exponent
        self.leak_area = 1e-8 / self.length
        # EPANET takes a pump's power as if the fluid were water, whatever its specific gravity.
        self.power = (c.hp if is_us else c.kilo) * self.specific_gravity
        self.energy_price, self.power_price = (
            units.ENERGY_PRICE.size(units.SI),
            units.POWER_PRICE.size(units.SI),
        )

    def size(self, quantity: units.Quantity) -> float:
        """For the quantities of curves, settings and conditions."""
        return {
            units.FLOW: self.flow,
            units.HEAD: self.length,
            units.HEAD_LOSS: self.length,
            units.PUMP_HEAD: self.length,
            units.GAUGE_HEAD: self.pressure,
            units.VOLUME: self.length**3,
            units.SHARE: 0.01,
            units.TIME: c.hour,
            units.NUMBER: 1.0,
        }[quantity]

    @property
    def pressure_in_version_2_2(self) -> float | None:
        """Its metres are of water, not of the fluid, and it has only psi for US units. None if it refuses."""
        if self.pressure_units in ("BAR", "FEET") or self.flow_units == "CMS":
            return None
        if self.is_us:
            return self._pressure("PSI")
        return self._pressure("KPA") if self.pressure_units == "KPA" else 1 / self.specific_gravity

    def _pressure(self, unit: str) -> float:
        return _HEAD_PRESSURES.get(unit) or _TRUE_PRESSURES[unit] / self.specific_gravity


def _own_flow_units(settings: Settings) -> str:
    """Those that the model came in, or else the usual ones of its system."""
    kept = settings.epanet.flow_units
    return kept if kept in FLOWS else "GPM" if settings.units == "US" else "LPS"


def _flow_units(settings: Settings) -> str:
    """The chosen ones, if EPANET has them. CMS, which version 2.2 refuses, is never brought in."""
    chosen = dict(settings.shown_units.choices).get("flow")
    offered = (key for key, name in FLOW_NAMES.items() if name == chosen and key != "CMS")
    return next(offered, _own_flow_units(settings))


@lru_cache(maxsize=4096)  # a model has few different sizes
def scaled(value: float, size: float) -> float:
    """Without the noise of unit conversion, which would clutter the saved project."""
    return value if size == 1 else float(f"{value * size:.14g}")
