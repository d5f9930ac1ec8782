"""Tells from a heading which column it is, and in what unit: “Elev. (m AOD)”, “demand_l_s”."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from pipedesk.files.cells import tidy
from pipedesk.model.parsing import BadValue, parse_value
from pipedesk.model.units import Quantity

CURRENCY = re.compile(r"[$€£¥₹]|\b(usd|eur|gbp|aud|cad|nzd|chf|inr|zar)\b", re.IGNORECASE)
_DATUM = re.compile(r"^(m|ft) ?(aod|ahd|od|a\.?s\.?l\.?|a?msl|ngf|nap)$", re.IGNORECASE)


class Meaning(NamedTuple):
    """What a column may hold."""

    names: tuple[str, ...]  # its headings in lower case, with the best first
    quantity: Quantity | None = None  # None: text


Meanings = Mapping[str, Meaning]


class Heading(NamedTuple):
    place: int
    text: str
    key: str = ""  # none, if the column is not used
    unit: str = ""


def unit_size(unit: str, quantity: Quantity) -> float:
    """In SI. Raises BadValue."""
    if quantity.si.startswith("/") and not unit.startswith("/"):
        unit = f"/{unit}"  # “m” over a column of prices
    return parse_value(
        f"1e0 {unit}", quantity, "SI"
    )  # the exponent keeps a digit in the unit from the number


def is_unit(unit: str, quantity: Quantity | None) -> bool:
    try:
        return quantity is not None and bool(unit) and unit_size(unit, quantity) > 0
    except BadValue:
        return False


def plain_unit(text: str) -> str:
    """The unit in what follows a heading's name."""
    text = " ".join(re.sub(r"[_()\[\]{}*:,]", " ", CURRENCY.sub(" ", text)).split()).strip("-–. ")
    text = re.sub(r"(^| )per | ?/ ?", "/", re.sub(r"^in (?=\S)", "", text, flags=re.I), flags=re.I)
    text = re.sub(r"^(m?l|m3|m³|ft3|gal)[ -](s|min|h|d)$", r"\1/\2", text, flags=re.I)
    return _DATUM.sub(r"\1", text)


def unit_in(text: str, quantity: Quantity | None) -> str:
    """The unit at the end of a heading whose name is not known."""
    tails = (plain_unit(text[mark.start() :]) for mark in re.finditer(r"[\s_(\[]", text))
    return next((tail for tail in tails if is_unit(tail, quantity)), "")


def recognise(place: int, cell: str, meanings: Meanings) -> Heading:
    """The longest name that fits wins, so that “Roughness C” is not a roughness in the unit C."""
    text, found = tidy(cell), []
    plain = unicodedata.normalize("NFKC", text)  # wide letters and brackets become ordinary ones
    for key, meaning in meanings.items():
        for name in meaning.names:
            match = _pattern(name).match(plain)
            if match and (unit := _unit_after(plain[match.end() :], meaning.quantity)) is not None:
                found.append((len(name), key, unit))
    return Heading(place, text, *max(found)[1:]) if found else Heading(place, text)


def rank(heading: Heading, meanings: Meanings) -> int:
    """Of two headings for one column of text, such as Id and Name, the lower is the one that is meant."""
    names = meanings[heading.key].names
    plain = unicodedata.normalize("NFKC", heading.text)
    matches = ((place, _pattern(name).match(plain)) for place, name in enumerate(names))
    return max((match.end(), place) for place, match in matches if match)[1]


@cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile(r"[\s#*]*" + r"[\s_.'’–-]*".join(name.split()), re.IGNORECASE)


def _unit_after(rest: str, quantity: Quantity | None) -> str | None:
    """None if the rest makes it some other column, as in “Head loss”."""
    unit = plain_unit(rest)
    if not unit or unit == "s" == rest.lower():  # a plural
        return ""
    if is_unit(unit, quantity):
        return unit
    if is_unit(unit.removeprefix("/"), quantity):  # “Length / m”
        return unit.removeprefix("/")
    # What is in brackets is meant as a unit. It is kept, to be refused by name and not passed over.
    if not rest.lstrip(". ").startswith(("(", "[")):
        return None
    return unit if quantity else None
