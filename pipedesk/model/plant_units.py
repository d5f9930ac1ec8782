"""The quantities of plant: drops, flow coefficients and heat."""

import math

from pipedesk.model import constants as c
from pipedesk.model.units import _FLOWS, _PRESSURES, Quantity

# Data sheets often give a drop as a column of water, whatever the liquid.
_DROPS = _PRESSURES | {"m H₂O": 9806.65, "ft H₂O": 9806.65 * c.foot}
PRESSURE_DROP = Quantity(_DROPS, "kPa", "psi", follows=("headloss", "pressure"))
# In SI, the m³/s of water that lose one bar. Kv is that in m³/h, and Cv the US gpm that lose one psi.
_KV, _CV = _FLOWS["m³/h"], _FLOWS["gpm"] * math.sqrt(c.bar / c.psi)
FLOW_COEFFICIENT = Quantity({"Kv": _KV, "Cv": _CV, "m³/h": _KV}, "Kv", "Cv", follows=("flow_coefficient",))
_BTU = 1055.05585262  # J
_HEAT_FLOWS = {"kW": c.kilo, "W": 1.0, "MW": c.mega, "Btu/h": _BTU / c.hour, "MBH": c.kilo * _BTU / c.hour}
HEAT_FLOW = Quantity(_HEAT_FLOWS | {"tons": 12_000 * _BTU / c.hour}, "kW", "MBH")
TEMPERATURE_DIFFERENCE = Quantity({"K": 1.0, "°C": 1.0, "°F": 1 / 1.8}, "K", "°F")
_SPECIFIC_HEATS = {"kJ/kg·K": c.kilo, "J/kg·K": 1.0, "Btu/lb·°F": 1.8 * _BTU / c.pound}
SPECIFIC_HEAT = Quantity(_SPECIFIC_HEATS, "kJ/kg·K", "Btu/lb·°F")
