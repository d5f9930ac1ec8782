"""Tells from a heading which column it is, and in what unit: “Elev. (m AOD)”, “demand_l_s”."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product
from typing import NamedTuple

from pipedesk.files.tables.reading_cells import spellings, tidy, unaccented
from pipedesk.model.english import capitalised
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.units import SI, Quantity

CURRENCY = re.compile(
    r"(\b(us|r))?\$|[€£¥₹]|\b(usd|eur|euros?|gbp|aud|cad|nzd|chf|inr|zar|brl|mxn)\b", re.IGNORECASE
)
_DATUM = re.compile(
    r"^(m|ft)[ .]*(aod|ahd|od|a\.?s\.?l\.?|a?msl|ngf|nap|s[. ]*n[. ]*m|(ue?[. ]*|\+ ?)?(nh?n|m))$(?<!mm)",
    re.I,
)
_BETWEEN_WORDS = re.compile(r"[\s_.'’–\-()\[\]#*]+")
_LONGEST_NAME = 50
_IMPLIED_UNITS = {"dn": "mm", "nw": "mm", "nennweite": "mm", "nps": "in"}


class Meaning(NamedTuple):
    """What a column may hold."""

    names: tuple[str, ...]  # its headings, with the best first
    quantity: Quantity | None = None  # None: text
    loose: tuple[str, ...] = ()  # headings that may mean something else, and so give way to one of `names`
    symbols: tuple[str, ...] = ()  # loose ones that count only with a unit, as “k (mm)” does
    ranked: bool = False  # of two columns of numbers the better is taken, as it always is of text

    @property
    def label(self) -> str:
        return capitalised(self.names[0])


Meanings = Mapping[str, Meaning]


class Heading(NamedTuple):
    place: int
    text: str
    key: str = ""  # none, if the column is not used
    unit: str = ""
    loose: bool = False
    rank: int = 0  # of two headings for one column, such as Id and Name, the lower is the one that is meant
    unit_chosen: bool = False  # by the user


def unit_size(unit: str, quantity: Quantity) -> float:
    """In SI. Raises BadValue."""
    if quantity.si.startswith("/") and not unit.startswith("/"):
        unit = f"/{unit}"  # “m” over a column of prices
    # The exponent keeps a digit in the unit apart from the number.
    return parse_value(f"1e0 {unit}", quantity, SI)


def is_unit(unit: str, quantity: Quantity | None) -> bool:
    try:
        return quantity is not None and bool(unit) and unit_size(unit, quantity) > 0
    except BadValue:
        return False


def plain_unit(text: str) -> str:
    """The unit in what follows a heading's name."""
    text = " ".join(re.sub(r"[_()\[\]{}*:,?]", " ", CURRENCY.sub(" ", text)).split()).strip("-–. ")
    text = re.sub(r"^(in|en|em) (?=\S)", "", text, flags=re.I)
    text = re.sub(r"(^| )(per|por|par|au|pro|je) | ?/ ?", "/", text, flags=re.I)
    text = re.sub(r"(^|/)ml$", r"\1m", text)  # “mètre linéaire”, “metro lineal”
    text = re.sub(r"^(m?l|m3|m³|ft3|gal)[ -](s|min|h|d)$", r"\1/\2", text, flags=re.I)
    return _DATUM.sub(r"\1", text)


def unit_in(text: str, quantity: Quantity | None) -> str:
    """The unit at the end of a heading whose name is not known."""
    tails = (plain_unit(text[mark.start() :]) for mark in re.finditer(r"[\s_(\[]", text))
    return next((tail for tail in tails if is_unit(tail, quantity)), "")


def recognise(place: int, cell: str, meanings: Meanings) -> Heading:
    """The longest name that fits wins, so that “Roughness C” is not a roughness in the unit C."""
    text = tidy(cell)
    plain, index = unaccented(text), _index(tuple(meanings.items()))
    for end in range(min(len(plain), _LONGEST_NAME), 0, -1):
        if _BETWEEN_WORDS.match(plain[end - 1]):
            continue
        words, rest = _words(plain[:end]), plain[end:].lstrip(")]")
        for key, rank in index.get(words, ()):
            meaning = meanings[key]
            if (unit := _unit_after(rest, meaning.quantity)) is None:
                continue
            has_unit, is_loose = is_unit(unit, meaning.quantity), rank >= len(meaning.names)
            is_symbol = rank >= len(meaning.names) + len(meaning.loose)
            if is_loose and (rest[:1].isalpha() or (not has_unit and (unit or is_symbol))):
                continue
            # “Length (3D) (m)” gives way to “Length (m)”.
            is_loose = is_loose or bool(unit and not has_unit)
            return Heading(place, text, key, unit or _IMPLIED_UNITS.get(words, ""), is_loose, rank)
    return Heading(place, text)


def _words(text: str) -> str:
    return _BETWEEN_WORDS.sub(" ", text).strip().lower()


@cache
def _index(meanings: tuple[tuple[str, Meaning], ...]) -> dict[str, list[tuple[str, int]]]:
    """For each way of writing a name, the keys that it may mean and its rank among their names."""
    index = defaultdict(list)
    for key, meaning in meanings:
        for rank, name in enumerate((*meaning.names, *meaning.loose, *meaning.symbols)):
            for spelling in spellings(name):
                for written in _run_together(_words(spelling)):
                    index[written].append((key, rank))
    return index


def _run_together(name: str) -> Iterator[str]:
    """“from node” and “fromnode”. A word is never split, or “Dia (m)” would pass for “diam”."""
    first, *others = name.split()
    return map("".join, product([first], *((word, f" {word}") for word in others)))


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
    return unit if quantity and rest.lstrip(". ").startswith(("(", "[")) else None
