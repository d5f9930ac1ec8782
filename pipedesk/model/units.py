"""Quantities and their units. Everything inside is SI; this is for what people see and type."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from scipy import constants as c

UnitSystem = Literal["SI", "US"]

NO_VALUE = "–"


@dataclass(frozen=True, eq=False)
class Quantity:
    """A kind of number: the units that it may be typed in, and the one that each system shows."""

    sizes: Mapping[str, float]
    si: str
    us: str
    decimals: int | None = None  # of a result; None shows four significant digits

    def unit(self, system: UnitSystem) -> str:
        return self.si if system == "SI" else self.us

    def size(self, system: UnitSystem) -> float:
        """The shown unit, in SI."""
        return self.sizes[self.unit(system)]

    def exact(self, value: float, system: UnitSystem) -> str:
        """An input, with the digits that anyone would have typed."""
        return significant(value / self.size(system), 6, trim=True)

    def rounded(self, value: float, system: UnitSystem) -> str:
        """A result, to the digits worth reading."""
        if not math.isfinite(value):
            return NO_VALUE
        shown = value / self.size(system)
        if self.decimals is None or abs(shown) >= 1e9:
            return significant(round(shown, 7), 4)
        return f"{shown:z.{self.decimals}f}"

    def with_unit(self, value: float, system: UnitSystem) -> str:
        if not math.isfinite(value):
            return NO_VALUE
        return f"{self.rounded(value, system)} {self.unit(system)}".rstrip()

    def exact_with_unit(self, value: float, system: UnitSystem) -> str:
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
DURATION = Quantity({"s": 1.0, "min": c.minute, "h": c.hour, "d": c.day}, "s", "s")
