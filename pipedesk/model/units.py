"""Quantities and their units. Everything inside is SI; this is for what people see and type."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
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


SI, US = ShownUnits("SI"), ShownUnits("US")


@dataclass(frozen=True, eq=False)
class Quantity:
    """A kind of number: the units that it may be typed in, and the one that each system shows."""

    sizes: Mapping[str, float]
    si: str
    us: str
    decimals: int | None = None  # of a result; None shows four significant digits

    def unit(self, system: ShownUnits) -> str:
        return self.si if system.base == "SI" else self.us

    def size(self, system: ShownUnits) -> float:
        """The shown unit, in SI."""
        return self.sizes_in(system)[self.unit(system)]

    def sizes_in(self, system: ShownUnits) -> Mapping[str, float]:
        """Every unit that it may be typed in, with those that depend on the fluid."""
        if self is GAUGE_HEAD:
            return _LENGTHS | {unit: size / system.specific_weight for unit, size in PRESSURE.sizes.items()}
        if self is EMITTER:
            at_one_psi = _GPM / (c.psi / system.specific_weight) ** system.emitter_exponent
            return {"L/s/mⁿ": c.liter, "gpm/psiⁿ": at_one_psi}
        return self.sizes

    def exact(self, value: float, system: ShownUnits) -> str:
        """An input, with the digits that anyone would have typed."""
        if self is TIME and math.isfinite(value):
            return clock_text(value)
        return significant(value / self.size(system), 6, trim=True)

    def rounded(self, value: float, system: ShownUnits) -> str:
        """A result, to the digits worth reading."""
        if not math.isfinite(value):
            return NO_VALUE
        shown = value / self.size(system)
        if self.decimals is None or abs(shown) >= 1e9:
            return significant(round(shown, 7), 4)
        return f"{shown:z.{self.decimals}f}"

    def with_unit(self, value: float, system: ShownUnits) -> str:
        if not math.isfinite(value):
            return NO_VALUE
        return f"{self.rounded(value, system)} {self.unit(system)}".rstrip()

    def exact_with_unit(self, value: float, system: ShownUnits) -> str:
        return f"{self.exact(value, system)} {self.unit(system)}".rstrip()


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
    "cfs": c.foot**3,
    "cfm": c.foot**3 / c.minute,
}
_GPM = _FLOWS["gpm"]

NUMBER = Quantity({"": 1.0}, "", "")
COUNT = Quantity({"": 1.0}, "", "", decimals=0)
LENGTH = Quantity(_LENGTHS, "m", "ft", decimals=2)
DIAMETER = Quantity(_LENGTHS, "mm", "in")
ROUGHNESS = Quantity(_LENGTHS, "mm", "in")
HEAD = Quantity(_LENGTHS, "m", "ft", decimals=2)
HEAD_LOSS = Quantity(_LENGTHS, "m", "ft", decimals=3)
GRADIENT = Quantity({"m/km": c.milli, "ft/kft": c.milli}, "m/km", "ft/kft", decimals=2)
FLOW = Quantity(_FLOWS, "L/s", "gpm")
VELOCITY = Quantity({"m/s": 1.0, "ft/s": c.foot}, "m/s", "ft/s", decimals=2)
PRESSURE = Quantity({"kPa": c.kilo, "Pa": 1.0, "bar": c.bar, "psi": c.psi}, "kPa", "psi", decimals=1)
POWER = Quantity({"kW": c.kilo, "W": 1.0, "hp": c.hp}, "kW", "hp")
DENSITY = Quantity({"kg/m³": 1.0, "g/cm³": 1e3, "lb/ft³": c.pound / c.foot**3}, "kg/m³", "lb/ft³")
VISCOSITY = Quantity({"mm²/s": c.micro, "cSt": c.micro, "m²/s": 1.0, "ft²/s": c.foot**2}, "mm²/s", "cSt")
ACCELERATION = Quantity({"m/s²": 1.0, "ft/s²": c.foot}, "m/s²", "ft/s²")
HEAD_PER_FLOW = Quantity({"m/(L/s)": 1 / c.liter, "ft/gpm": c.foot / _GPM}, "m/(L/s)", "ft/gpm")
HEAD_PER_FLOW_SQUARED = Quantity(
    {"m/(L/s)²": 1 / c.liter**2, "ft/gpm²": c.foot / _GPM**2}, "m/(L/s)²", "ft/gpm²"
)
_TIMES = {"s": 1.0, "min": c.minute, "h": c.hour, "d": c.day}
DURATION = Quantity(_TIMES, "s", "s")
TIME = Quantity(_TIMES, "h", "h")  # also typed and shown as 6:30
SHARE = Quantity({"%": 0.01}, "%", "%", decimals=1)
AREA = Quantity({"m²": 1.0, "ft²": c.foot**2}, "m²", "ft²")
VOLUME = Quantity(
    {"m³": 1.0, "L": c.liter, "ML": c.kilo, "ft³": c.foot**3, "gal": c.gallon}, "m³", "ft³", decimals=1
)
ENERGY = Quantity({"kWh": c.kilo * c.hour}, "kWh", "kWh", decimals=1)
ENERGY_PRICE = Quantity({"/kWh": 1 / (c.kilo * c.hour)}, "/kWh", "/kWh")
POWER_PRICE = Quantity({"/kW": c.milli}, "/kW", "/kW")
LENGTH_PRICE = Quantity({"/m": 1.0, "/ft": 1 / c.foot}, "/m", "/ft")
ABSOLUTE_PRESSURE = Quantity(PRESSURE.sizes, "kPa", "psi")
LEAK_AREA = Quantity({"mm²/100 m": 1e-8, "mm²/100 ft": 1e-8 / c.foot}, "mm²/100 m", "mm²/100 ft")
# These two depend on the fluid.
GAUGE_HEAD = Quantity(_LENGTHS, "m", "psi", decimals=2)
EMITTER = Quantity({}, "L/s/mⁿ", "gpm/psiⁿ")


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
