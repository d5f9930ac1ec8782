"""Quantities and their units. Everything inside is SI; this is for what people see and type."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from pipedesk.model import constants as c

UnitSystem = Literal["SI", "US"]

NO_VALUE = "–"


class ShownUnits(NamedTuple):
    """All that decides how a project shows and reads its numbers. `Settings.shown_units` makes it."""

    base: UnitSystem = "SI"
    choices: tuple[tuple[str, str], ...] = ()  # by quantity, over those of the base
    specific_weight: float = 998.2 * 9.80665  # turns a head into a pressure
    emitter_exponent: float = 0.5

    @property
    def as_named(self) -> "ShownUnits":
        """The same for any fluid: it changes only when the name of a unit does."""
        return ShownUnits(self.base, self.choices)

    @property
    def without_choices(self) -> "ShownUnits":
        return self._replace(choices=())


SI, US = ShownUnits("SI"), ShownUnits("US")


class Unit(NamedTuple):
    name: str
    size: float  # in SI


@dataclass(frozen=True, eq=False)
class Quantity:
    """A kind of number: the units that it may be typed in, and the one that each system shows."""

    sizes: Mapping[str, float]
    si: str
    us: str
    decimals: int | None = None  # of a result in `si` or `us`; None shows four significant digits
    _: KW_ONLY
    follows: tuple[str, ...] = ()  # keys of `display_units`. The first that names a unit of its own counts
    as_pressure: Mapping[str, float] = field(default_factory=dict)  # further units, with Pa in place of m
    derive: Callable[[ShownUnits], Unit] | None = None  # for one whose unit is made of those of others

    def unit(self, system: ShownUnits) -> str:
        return _shown_unit(self, system).name

    def size(self, system: ShownUnits) -> float:
        """The shown unit, in SI."""
        return _shown_unit(self, system).size

    def sizes_in(self, system: ShownUnits) -> Mapping[str, float]:
        """Every unit that it may be typed in, with those that depend on the fluid."""
        if self.derive:
            plain = system.without_choices
            return dict(map(self.derive, (plain._replace(base="SI"), plain._replace(base="US"), system)))
        weighed = {unit: size / system.specific_weight for unit, size in self.as_pressure.items()}
        return {**self.sizes, **weighed}

    def decimals_in(self, system: ShownUnits) -> int | None:
        """As fine in any unit as in the SI one: a tenth of a kPa is a thousandth of a bar."""
        unit = _shown_unit(self, system)
        if self.decimals is None or unit.name in (self.si, self.us):
            return self.decimals
        return max(self.decimals + round(math.log10(unit.size / self.sizes[self.si])), 0)

    def exact(self, value: float, system: ShownUnits) -> str:
        """An input, with the digits that anyone would have typed."""
        if self is TIME and math.isfinite(value):
            return clock_text(value)
        return significant(value / self.size(system), 6, trim=True)

    def rounded(self, value: float, system: ShownUnits) -> str:
        """A result, to the digits worth reading."""
        if not math.isfinite(value):
            return NO_VALUE
        shown, decimals = value / self.size(system), self.decimals_in(system)
        if decimals is None or abs(shown) >= 1e9:
            return "0" if abs(value) < self.noise else significant(shown, 4)
        return f"{shown:z.{decimals}f}"

    @property
    def noise(self) -> float:
        """A result below this is only what rounding has left of a zero."""
        return 5e-8 * self.size(SI)

    def with_unit(self, value: float, system: ShownUnits) -> str:
        if not math.isfinite(value):
            return NO_VALUE
        return f"{self.rounded(value, system)} {self.unit(system)}".rstrip()

    def exact_with_unit(self, value: float, system: ShownUnits) -> str:
        return f"{self.exact(value, system)} {self.unit(system)}".rstrip()


@lru_cache(maxsize=1024)
def _shown_unit(quantity: Quantity, system: ShownUnits) -> Unit:
    if quantity.derive:
        return quantity.derive(system)
    sizes, choices = quantity.sizes_in(system), dict(system.choices)
    chosen = (choices[key] for key in quantity.follows if choices.get(key) in sizes)
    name = next(chosen, quantity.si if system.base == "SI" else quantity.us)
    return Unit(name, sizes[name])


def derived(derive: Callable[[ShownUnits], Unit]) -> Quantity:
    return Quantity({}, derive(SI).name, derive(US).name, derive=derive)


def per_flow(head: Quantity, *, squared: bool = False) -> Quantity:
    def derive(system: ShownUnits) -> Unit:
        flow, (mark, power) = FLOW.unit(system), ("²", 2) if squared else ("", 1)
        name = f"{head.unit(system)}/{f'({flow})' if '/' in flow else flow}{mark}"
        return Unit(name, head.size(system) / FLOW.size(system) ** power)

    return derived(derive)


@cache
def resistance(exponent: float) -> Quantity:
    """That of r in h = r·Qⁿ."""

    def derive(system: ShownUnits) -> Unit:
        flow, mark = RESISTANCE_FLOW.unit(system), "²" if exponent == 2 else "ⁿ"
        name = f"{HEAD.unit(system)}/{f'({flow})' if '/' in flow else flow}{mark}"
        return Unit(name, HEAD.size(system) / RESISTANCE_FLOW.size(system) ** exponent)

    return derived(derive)


def _emitter_unit(system: ShownUnits) -> Unit:
    """The flow at one unit of pressure."""
    size = FLOW.size(system) / GAUGE_HEAD.size(system) ** system.emitter_exponent
    return Unit(f"{FLOW.unit(system)}/{GAUGE_HEAD.unit(system)}ⁿ", size)


def significant(value: float, digits: int, *, trim: bool = False) -> str:
    """`value` to so many digits, with no exponent in the range that engineers write out."""
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e10:
        return f"{value:.{digits}g}"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    text = f"{value:.{max(0, digits - 1 - magnitude)}f}"
    return text.rstrip("0").rstrip(".") if trim and "." in text else text


_LENGTHS = {"m": 1.0, "mm": c.milli, "cm": c.centi, "km": c.kilo, "µm": c.micro}
_LENGTHS |= {"in": c.inch, "ft": c.foot, "mft": c.foot * c.milli, "yd": c.yard, "mi": c.mile}
_FLOWS = {
    "L/s": c.liter,
    "L/min": c.liter / c.minute,
    "L/h": c.liter / c.hour,
    "L/d": c.liter / c.day,
    "ML/d": c.mega * c.liter / c.day,
    "m³/s": 1.0,
    "m³/min": 1 / c.minute,
    "m³/h": 1 / c.hour,
    "m³/d": 1 / c.day,
    "gpm": c.gallon / c.minute,
    "gph": c.gallon / c.hour,
    "gpd": c.gallon / c.day,
    "MGD": c.mega * c.gallon / c.day,
    "IMGD": c.mega * c.gallon_imp / c.day,
    "AFD": c.acre * c.foot / c.day,
    "cfs": c.foot**3,
    "cfm": c.foot**3 / c.minute,
}
_PRESSURES = {"kPa": c.kilo, "Pa": 1.0, "bar": c.bar, "psi": c.psi, "mbar": c.milli * c.bar, "MPa": c.mega}
_SLOPES = {"m/km": c.milli, "m/100 m": c.centi, "m/m": 1.0, "ft/kft": c.milli, "ft/100 ft": c.centi}
_PRESSURE_GRADIENTS = {"Pa/m": 1.0, "kPa/m": c.kilo, "mbar/m": c.milli * c.bar, "bar/km": c.bar / c.kilo}
_PRESSURE_GRADIENTS |= {"psi/ft": c.psi / c.foot, "psi/100 ft": c.psi / (100 * c.foot)}

NUMBER = Quantity({"": 1.0}, "", "")
COUNT = Quantity({"": 1.0}, "", "", decimals=0)
LENGTH = Quantity(_LENGTHS, "m", "ft", 2, follows=("length",))
DIAMETER = Quantity(_LENGTHS, "mm", "in", follows=("diameter",))
ROUGHNESS = Quantity(_LENGTHS, "mm", "in", follows=("roughness",))
FLOW = Quantity(_FLOWS, "L/s", "gpm", follows=("flow",))
RESISTANCE_FLOW = Quantity(_FLOWS, "m³/s", "cfs", follows=("resistance_flow",))  # the Q of h = r·Qⁿ
VELOCITY = Quantity({"m/s": 1.0, "ft/s": c.foot}, "m/s", "ft/s", 2, follows=("velocity",))
HEAD = Quantity(_LENGTHS, "m", "ft", 2, follows=("head",))
HEAD_LOSS = Quantity(_LENGTHS, "m", "ft", 3, follows=("headloss",), as_pressure=_PRESSURES)
PUMP_HEAD = Quantity(_LENGTHS, "m", "ft", 2, follows=("pump_head",), as_pressure=_PRESSURES)
GRADIENT = Quantity(_SLOPES, "m/km", "ft/kft", 2, follows=("gradient",), as_pressure=_PRESSURE_GRADIENTS)
# A pressure has three forms: always a pressure, always a height, and whichever the project has chosen.
PRESSURE = Quantity(_PRESSURES, "kPa", "psi", 1, follows=("pressure",))
PRESSURE_HEAD = Quantity(_LENGTHS, "m", "ft", 2, follows=("pressure", "head"))
GAUGE_HEAD = Quantity(_LENGTHS, "m", "psi", 2, follows=("pressure",), as_pressure=_PRESSURES)
ABSOLUTE_PRESSURE = Quantity(_PRESSURES, "kPa", "psi", follows=("pressure",))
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
POWER = Quantity({"kW": c.kilo, "W": 1.0, "hp": c.hp}, "kW", "hp", follows=("power",))
_DENSITIES = {"kg/m³": 1.0, "g/cm³": 1e3, "lb/ft³": c.pound / c.foot**3}
DENSITY = Quantity(_DENSITIES, "kg/m³", "lb/ft³", follows=("density",))
_VISCOSITIES = {"mm²/s": c.micro, "cSt": c.micro, "m²/s": 1.0, "ft²/s": c.foot**2}
VISCOSITY = Quantity(_VISCOSITIES, "mm²/s", "cSt", follows=("viscosity",))
ACCELERATION = Quantity({"m/s²": 1.0, "ft/s²": c.foot}, "m/s²", "ft/s²")
HEAD_PER_FLOW = per_flow(PUMP_HEAD)
HEAD_PER_FLOW_SQUARED = per_flow(PUMP_HEAD, squared=True)
EMITTER = derived(_emitter_unit)
_TIMES = {"s": 1.0, "min": c.minute, "h": c.hour, "d": c.day}
DURATION = Quantity(_TIMES, "s", "s")
TIME = Quantity(_TIMES, "h", "h")  # also typed and shown as 6:30
SHARE = Quantity({"%": 0.01}, "%", "%", decimals=1)
AREA = Quantity({"m²": 1.0, "ft²": c.foot**2}, "m²", "ft²")
_SPRAY_DENSITIES = {"mm/min": c.milli / c.minute, "L/min/m²": c.liter / c.minute}
_SPRAY_DENSITIES["gpm/ft²"] = _FLOWS["gpm"] / c.foot**2
SPRAY_DENSITY = Quantity(_SPRAY_DENSITIES, "mm/min", "gpm/ft²")
_VOLUMES = {"m³": 1.0, "L": c.liter, "ML": c.kilo, "ft³": c.foot**3, "gal": c.gallon}
VOLUME = Quantity(_VOLUMES, "m³", "ft³", 1, follows=("volume",))
ENERGY = Quantity({"kWh": c.kilo * c.hour}, "kWh", "kWh", decimals=1)
ENERGY_PRICE = Quantity({"/kWh": 1 / (c.kilo * c.hour)}, "/kWh", "/kWh")
POWER_PRICE = Quantity({"/kW": c.milli}, "/kW", "/kW")
LENGTH_PRICE = derived(lambda system: Unit(f"/{LENGTH.unit(system)}", 1 / LENGTH.size(system)))
LEAK_AREA = Quantity({"mm²/100 m": 1e-8, "mm²/100 ft": 1e-8 / c.foot}, "mm²/100 m", "mm²/100 ft")


def clock_text(seconds: float) -> str:
    """6:30, or 6:30:15 if there are seconds. The hours go on past 24."""
    minutes, second = divmod(round(abs(seconds)), 60)
    text = f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}"
    return f"{text}:{second:02}" if second else text


def temperature_text(kelvin: float, system: ShownUnits, *, with_unit: bool = False) -> str:
    celsius = kelvin - c.zero_celsius
    text = f"{round(celsius if system.base == 'SI' else celsius * 1.8 + 32, 2):zg}"
    return f"{text} {temperature_unit(system)}" if with_unit else text


def temperature_unit(system: ShownUnits) -> str:
    return "°C" if system.base == "SI" else "°F"
