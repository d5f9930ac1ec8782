"""Reads a value as people type it: "6 in", "12,5", "1 1/2 in", "1.2e-3"."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from pipedesk.model.constants import zero_celsius
from pipedesk.model.errors import BadValue
from pipedesk.model.units import FLOW_COEFFICIENT, TIME, Quantity, ShownUnits

_FRACTION = re.compile(r"([+-]?)(?:(\d{1,9})[ -]+)?(\d{1,9})/(\d{1,9})(?![\d.,])(.*)")
_DECIMAL = re.compile(r"([+-]?)((?:\d| (?=\d{3}(?!\d))|[.,])+)([eE][+-]?\d+)?(.*)")
_CLOCK = re.compile(r"(\d{1,9})(?::([0-5]\d))?(?::([0-5]\d))?\s*(?:h|([ap]m))?", re.IGNORECASE)
_NAME_FIRST = re.compile(r"(kvs?|cv)\s*=?\s*([\d.,]+)", re.IGNORECASE)  # as in “Kv 6.3”
_COMMA_COULD_BE_EITHER = re.compile(r"[1-9]\d{0,2},\d{3}")
_GROUPED = {
    ",": re.compile(r"\d{1,3}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"\d{1,3}(\.\d{3})+(,\d*)?"),
}
_METRES_OF_WATER = ("mca", "m.c.a", "mce", "mws", "mh2o")
_SPELLINGS = {
    "in": ('"', "′′", "''", "”", "inch", "inches", "pulg", "pulgadas", "pol", "polegadas", "pouces", "zoll"),
    "ft": ("'", "′", "’", "foot", "feet", "pies", "pieds", "fth2o", "ftwg", "ftwc"),
    "Kv": ("kvs",),
    "tons": ("ton", "tr"),
    "Btu/h": ("btuh",),
    "°C": ("c", "degc"),
    "°F": ("f", "degf"),
    "mft": ("millift", "millifeet"),
    "m": ("metre", "metres", "meter", "meters", "metro", "metros", "mètre", "mètres", *_METRES_OF_WATER),
    "mm": ("millimetres", "millimeters"),
    "l": ("lt", "lts", "litre", "litres", "liter", "liters", "litros"),
    "μm": ("um", "micron", "microns"),
    "l/s": ("lps",),
    "l/min": ("lpm",),
    "ML/d": ("mld",),
    "m3/s": ("cms", "cumec", "cumecs"),
    "m3/h": ("cmh",),
    "m3/d": ("cmd",),
    "gpm": ("gal/min", "usgpm"),
    "cfs": ("ft3/s",),
    "s": ("sec", "second", "seconds", "seg", "sek"),
    "min": ("mins", "minute", "minutes"),
    "h": ("hr", "hrs", "hour", "hours", "hora", "heure", "std"),
    "d": ("day", "days", "dia", "día", "j", "jour", "tag"),
}
_STANDARD_SPELLING = {other: unit.lower() for unit, others in _SPELLINGS.items() for other in others}


def parse_value(text: str, quantity: Quantity, system: ShownUnits) -> float:
    """The value in SI. A bare number is in the unit that `system` shows."""
    if quantity is TIME and (clock := _CLOCK.fullmatch(text.strip())) and (clock[2] or clock[4]):
        hours = int(clock[1]) % 12 + (12 if clock[4].lower() == "pm" else 0) if clock[4] else int(clock[1])
        return float(hours * 3600 + int(clock[2] or 0) * 60 + int(clock[3] or 0))
    if quantity is FLOW_COEFFICIENT and (named := _NAME_FIRST.fullmatch(text.strip())):
        text = f"{named[2]} {named[1]}"
    number, unit = _split(text)
    value = number * (_unit_size(unit, quantity, system) if unit else quantity.size(system))
    if not math.isfinite(value):
        raise BadValue(f"“{text.strip()}” is too large.")
    return value


def parse_temperature(text: str, system: ShownUnits) -> float:
    """In kelvin. A bare number is in °C, or in US units °F."""
    number, unit = _split(text)
    scale = unit.upper().removeprefix("DEG").strip("°º ") or ("C" if system.base == "SI" else "F")
    if scale not in ("C", "F", "K"):
        raise BadValue(f"“{unit}” is not a unit for this. Use °C, °F or K.")
    return {"K": number, "C": number + zero_celsius, "F": (number - 32) / 1.8 + zero_celsius}[scale]


def _split(text: str) -> tuple[float, str]:
    # Normalising turns "1½" into "11/2" unless the fraction is first set apart.
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)
    plain = unicodedata.normalize("NFKC", spaced).replace("\u2044", "/").replace("−", "-").strip()
    if not plain:
        raise BadValue("Type a number.")
    if (match := _FRACTION.fullmatch(plain)) and int(match[4]):
        sign, whole, top, bottom, unit = match.groups()
        return float(f"{sign}1") * (int(whole or 0) + int(top) / int(bottom)), unit.strip()
    if match := _DECIMAL.fullmatch(plain):
        sign, digits, exponent, unit = match.groups()
        digits = _with_decimal_point(digits.replace(" ", ""))
        if re.fullmatch(r"\d+\.?\d*|\.\d+", digits):
            return float(sign + digits + (exponent or "")), unit.strip()
    raise BadValue(f"“{text.strip()}” is not a number.")


def _with_decimal_point(digits: str) -> str:
    if _COMMA_COULD_BE_EITHER.fullmatch(digits):
        whole, decimal = digits.replace(",", ""), digits.replace(",", ".").rstrip("0").rstrip(".")
        raise BadValue(f"“{digits}” could be {whole} or {decimal}. Type the one that you mean.")
    if digits.count(",") + digits.count(".") > 1:
        for separator, pattern in _GROUPED.items():
            if pattern.fullmatch(digits):
                digits = digits.replace(separator, "")
                break
    return digits.replace(",", ".")


def _unit_size(unit: str, quantity: Quantity, system: ShownUnits) -> float:
    sizes = quantity.sizes_in(system)
    if name := unit_named(unit, sizes):
        return sizes[name]
    if not quantity.si:
        raise BadValue(f"This is a plain number: leave out “{unit}”.")
    raise BadValue(f"“{unit}” is not a unit for this. Use {', '.join(sizes)}.")


def unit_named(text: str, names: Iterable[str]) -> str | None:
    """The one of `names` that `text` is a spelling of."""
    if text.startswith("mL"):  # letter case is forgiven, except where it is a factor of 10⁹
        return None
    return next((name for name in names if _spelling(name) == _spelling(text)), None)


@lru_cache(maxsize=512)
def _spelling(unit: str) -> str:
    plain = re.sub(r"[\s^]", "", unicodedata.normalize("NFKC", unit)).lower().rstrip(".")
    by_parts = "/".join(_STANDARD_SPELLING.get(part, part) for part in plain.split("/"))
    return _STANDARD_SPELLING.get(by_parts, by_parts)
