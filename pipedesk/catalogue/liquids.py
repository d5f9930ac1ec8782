"""Liquids by name and temperature, from CoolProp."""

import math
import re
from typing import NamedTuple

from pipedesk.model.constants import atm, zero_celsius
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.project import Fluid
from pipedesk.model.units import SI, ShownUnits, temperature_text


class _Liquid(NamedTuple):
    coolprop: str
    coldest: float  # °C
    hottest: float
    water_share: float | None = None  # by moles, for a mix whose vapour pressure follows Raoult's law


class GlycolMix(NamedTuple):
    glycol: str
    percent: float  # by mass


GLYCOLS = {"Ethylene glycol": ("MEG", 62.07), "Propylene glycol": ("MPG", 76.09)}  # with their molar masses
USUAL_GLYCOL_PERCENT = 30.0
_GLYCOL_PERCENTS = 1.0, 60.0
_MIX_NAME = re.compile(rf"({'|'.join(GLYCOLS)}), (\d+(?:\.\d+)?) % by mass")


def glycol_name(glycol: str, percent: float) -> str:
    """Raises BadValue if the data does not reach that concentration."""
    least, most = _GLYCOL_PERCENTS
    if not least <= round(percent, 2) <= most:
        raise BadValue(f"The data for glycol runs from {least:g} % to {most:g} % by mass.")
    return f"{glycol}, {round(percent, 2):g} % by mass"


def glycol_mix(name: str) -> GlycolMix | None:
    match, (least, most) = _MIX_NAME.fullmatch(name), _GLYCOL_PERCENTS
    return GlycolMix(match[1], float(match[2])) if match and least <= float(match[2]) <= most else None


def _source(name: str) -> _Liquid:
    if not (mix := glycol_mix(name)):
        return _LIQUIDS[name]
    from CoolProp.CoolProp import PropsSI

    code, molar_mass = GLYCOLS[mix.glycol]
    coolprop = f"INCOMP::{code}[{mix.percent / 100:g}]"
    freezing = PropsSI("T_freeze", "T", 300, "P", atm, coolprop) - zero_celsius
    water, glycol = (100 - mix.percent) / 18.015, mix.percent / molar_mass
    return _Liquid(coolprop, math.ceil(freezing), 100, water / (water + glycol))


_LIQUIDS = {
    "Water": _Liquid("Water", 0, 300),
    "Sea water (35 g/kg)": _Liquid("INCOMP::MITSW[0.035]", 0, 119),
    "Thermal oil (Therminol 66)": _Liquid("INCOMP::T66", 0, 345),
    "Thermal oil (Dowtherm Q)": _Liquid("INCOMP::DowQ", -34, 330),
    "Silicone oil (Syltherm 800)": _Liquid("INCOMP::S800", -39, 390),
    "Kerosene (as n-dodecane)": _Liquid("n-Dodecane", -9, 200),
    "Petrol (as n-heptane)": _Liquid("n-Heptane", -60, 120),
    "Ethanol": _Liquid("Ethanol", -60, 120),
    "Methanol": _Liquid("Methanol", -60, 120),
}
# mm²/s at 40 °C, which is the ISO 3448 grade, and at 100 °C for a viscosity index near 100.
_MINERAL_OILS = {
    f"Mineral oil (ISO VG {grade})": (grade, hot) for grade, hot in ((32, 5.4), (46, 6.8), (68, 8.7))
}
_OIL_RANGE = 0, 120
_USUAL_MIXES = tuple(glycol_name(glycol, USUAL_GLYCOL_PERCENT) for glycol in GLYCOLS)
NAMES = tuple(dict.fromkeys(("Water", *_USUAL_MIXES, *_LIQUIDS, *_MINERAL_OILS)))


def is_known(name: str) -> bool:
    """One of `NAMES`, or a glycol at another concentration."""
    return name in NAMES or glycol_mix(name) is not None


def liquid(name: str, temperature: float, system: ShownUnits = SI) -> Fluid:
    """`temperature` is in kelvin. Raises BadValue if the data does not reach it."""
    coldest, hottest = _range_of(name)
    if not coldest - 1e-9 <= temperature <= hottest + 1e-9:
        ends = (temperature_text(limit, system, with_unit=True) for limit in (coldest, hottest))
        raise BadValue(f"The data for this liquid runs from {' to '.join(ends)}.")
    oil = _MINERAL_OILS.get(name)
    values = _oil(*oil, temperature) if oil else _from_coolprop(name, temperature)
    density, viscosity, vapour, specific_heat = (float(f"{value:.6g}") for value in values)
    return Fluid(
        density=density,
        kinematic_viscosity=viscosity,
        vapour_pressure=vapour,
        specific_heat=specific_heat,
        name=name,
        temperature=temperature,
    )


def nearest_temperature(name: str, temperature: float) -> float:
    """The nearest temperature within the range of this liquid's data."""
    coldest, hottest = _range_of(name)
    return min(max(temperature, coldest), hottest)


def _range_of(name: str) -> tuple[float, float]:
    coldest, hottest = _OIL_RANGE if name in _MINERAL_OILS else _source(name)[1:3]
    return coldest + zero_celsius, hottest + zero_celsius


def _from_coolprop(name: str, temperature: float) -> tuple[float, ...]:
    from CoolProp.CoolProp import PropsSI  # takes seconds to import

    source = _source(name)
    temperature = max(temperature, zero_celsius + 0.02) if source.coldest == 0 else temperature
    if source.water_share:
        vapour = source.water_share * PropsSI("P", "T", max(temperature, 273.17), "Q", 0, "Water")
    else:
        try:
            vapour = PropsSI("P", "T", temperature, "Q", 0, source.coolprop)
        except ValueError:  # an oil that is too cold to have one worth tabulating
            vapour = 0.0
    state = "T", temperature, "P", max(atm, 1.1 * vapour), source.coolprop
    density = PropsSI("D", *state)
    return density, PropsSI("V", *state) / density, vapour, PropsSI("C", *state)


def _oil(at_40: float, at_100: float, temperature: float) -> tuple[float, ...]:
    """Viscosity by ASTM D341, log log (ν + 0.7) = A − B·log T. The rest is typical of such oils."""
    cool, hot = (math.log(math.log(viscosity + 0.7)) for viscosity in (at_40, at_100))
    along = math.log(temperature / 313.15) / math.log(373.15 / 313.15)
    viscosity = math.exp(math.exp(cool + along * (hot - cool))) - 0.7
    specific_heat = (1685 + 3.39 * (temperature - zero_celsius)) / math.sqrt(0.875)  # Cragoe (1929)
    return 875 * (1 - 7e-4 * (temperature - 288.15)), viscosity * 1e-6, 0.0, specific_heat
