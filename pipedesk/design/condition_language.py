"""The language of Select by Condition and of the tables' filter: “velocity > 2 m/s and diameter <= 150”.

A condition is clauses joined by `and` (or `;`) and `or`. A clause is a name, a sign and a value; or else
plain text, which is looked for in every attribute that is text.
"""

import difflib
import operator
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.results.variables import (
    PRESSURE,
    PRESSURE_HEAD,
    VARIABLES,
    ResultVariable,
    usual_pressure,
)
from pipedesk.model.arrays.numbering import Floats, Mask
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.units import Quantity, ShownUnits

_CLAUSE = re.compile(r"(.+?)\s*(<=|>=|!=|<>|==|[<>=≤≥≠]|\s(?:contains|is not|is)\s)\s*(.*)", re.IGNORECASE)
_ENDS_IN_A_LENGTH = re.compile(r"[\d\s](m|ft|metres?|meters?|feet)$", re.IGNORECASE)
_SIGNS = {"<=": "≤", ">=": "≥", "!=": "≠", "<>": "≠", "is not": "≠", "==": "=", "is": "="}
_COMPARISONS = {
    "<": operator.lt,
    "≤": operator.le,
    ">": operator.gt,
    "≥": operator.ge,
    "=": operator.eq,
    "≠": operator.ne,
}
_OTHER_NAMES = {"speed": "velocity", "name": "id"} | {each.key: each.label for each in VARIABLES}
_HOW_TO_WRITE = "Write a name, a sign and a value, as in “velocity > 2 m/s”."


class NumberAttribute(NamedTuple):
    name: str
    quantity: Quantity
    read: Callable[[], Floats]  # in SI, with NaN for an element that has none


class TextAttribute(NamedTuple):
    name: str
    read: Callable[[], Sequence[str | None]]


Attribute = NumberAttribute | TextAttribute


class Match(NamedTuple):
    elements: Mask
    reading: str  # the condition as it was understood, with every unit spelt out


class Search(NamedTuple):
    """Evaluates conditions on `size` elements, given the attributes that can be named."""

    attributes: Sequence[Attribute]
    size: int
    system: ShownUnits
    unknown_name: str  # the message for one, with {} in its place
    on_drawing: ResultVariable | None = None  # what the drawing shows at its nodes

    def matching(self, condition: str) -> Match:
        """`and` binds more tightly than `or`. Raises BadValue."""
        groups = [
            list(map(self._clause, _split(each, r";|\sand\s"))) for each in _split(condition, r"\sor\s")
        ]
        if not (groups := [group for group in groups if group]):
            return Match(np.ones(self.size, bool), "anything")
        elements = np.any([np.all([each.elements for each in group], axis=0) for group in groups], axis=0)
        return Match(elements, " or ".join(" and ".join(each.reading for each in group) for group in groups))

    def _clause(self, text: str) -> Match:
        parts = _CLAUSE.fullmatch(text)
        if parts is None:
            found = self._anywhere(text)
            is_a_name = any(_plain(each.name) == _plain(text) for each in self.attributes)
            if is_a_name and not found.elements.any():
                raise BadValue(_HOW_TO_WRITE)
            return found
        name, sign, value = parts[1], parts[2].strip().lower(), parts[3]
        try:
            attribute = self._named(name)
        except BadValue:
            # “is” and “contains” are also ordinary words, as in a comment.
            if sign[0].isalpha() and (found := self._anywhere(text)).elements.any():
                return found
            raise
        if isinstance(attribute, NumberAttribute) and self._means_pressure_head(attribute, value):
            heads = (each for each in self.attributes if each.name.lower() == PRESSURE_HEAD.label.lower())
            attribute = next(heads, attribute)
        if isinstance(attribute, TextAttribute):
            return _compare_text(attribute, _SIGNS.get(sign, sign), value)
        return _compare_number(attribute, _SIGNS.get(sign, sign), value, self.system)

    def _means_pressure_head(self, attribute: NumberAttribute, value: str) -> bool:
        """As in “pressure < 20 m”, and in “pressure < 20” while the drawing gives pressures as heights."""
        if attribute.quantity is not PRESSURE.quantity:
            return False
        if not value[-1:].isdigit() and not value.endswith("."):
            return bool(_ENDS_IN_A_LENGTH.search(value))
        seen = (
            self.on_drawing if self.on_drawing in (PRESSURE, PRESSURE_HEAD) else usual_pressure(self.system)
        )
        return seen is PRESSURE_HEAD

    def _named(self, name: str) -> Attribute:
        """By its whole name, by another name for it, or by a beginning that no other shares."""
        known, wanted = {_plain(each.name): each for each in self.attributes}, _plain(name)
        usual_names = [_plain(usual) for other, usual in _OTHER_NAMES.items() if _plain(other) == wanted]
        found = [known[each] for each in (wanted, *usual_names) if each in known][:1]
        found = found or [each for key, each in known.items() if key.startswith(wanted)]
        if len(found) > 1:
            raise BadValue(f"“{name}” could be {' or '.join(each.name for each in found)}.")
        if not found:
            close = difflib.get_close_matches(wanted, known, 1)
            guess = f" Is it “{known[close[0]].name}”?" if close else ""
            raise BadValue(self.unknown_name.format(name) + guess)
        return found[0]

    def _anywhere(self, text: str) -> Match:
        found = np.zeros(self.size, bool)
        for attribute in self.attributes:
            if isinstance(attribute, TextAttribute):
                found |= _compare_text(attribute, "contains", text).elements
        return Match(found, f"the text “{_unquoted(text)}”")


def _compare_text(attribute: TextAttribute, sign: str, value: str) -> Match:
    name = attribute.name.lower()
    if sign not in ("=", "≠", "contains"):
        raise BadValue(f"The {name} is text: use =, != or contains.")
    texts, wanted = attribute.read(), _unquoted(value).casefold()
    distinct = {text for text in set(texts) if text is not None}
    if sign == "contains":
        hits = {text for text in distinct if wanted in text.casefold()}
    else:
        hits = {text for text in distinct if (text.casefold() in (wanted, value.casefold())) == (sign == "=")}
    found = np.fromiter(map(hits.__contains__, texts), bool) if hits else np.zeros(len(texts), bool)
    return Match(found, f"{name} {sign} “{_unquoted(value)}”")


def _compare_number(attribute: NumberAttribute, sign: str, value: str, system: ShownUnits) -> Match:
    name = attribute.name.lower()
    if sign not in _COMPARISONS:
        raise BadValue(f"The {name} is a number: use <, >, = or !=.")
    if not value:
        raise BadValue(_HOW_TO_WRITE)
    values, limit = attribute.read(), parse_value(value, attribute.quantity, system)
    # Equal to the six digits that an input shows, so that "diameter = 5.90551" finds what the table shows.
    values = np.where(np.isclose(values, limit, rtol=5e-6, atol=1e-12), limit, values)
    found = _COMPARISONS[sign](values, limit) & ~np.isnan(values)
    return Match(found, f"{name} {sign} {attribute.quantity.exact_with_unit(limit, system)}")


def _split(text: str, separator: str) -> Iterator[str]:
    """Except inside quotation marks. One that follows a digit is an inch mark, and opens no quotation."""
    parts = re.finditer(rf'((?:(?<!\w)"[^"]*"|.)*?)(?:{separator}|$)', text, re.IGNORECASE | re.DOTALL)
    return filter(None, (part[1].strip() for part in parts))


def _plain(name: str) -> str:
    return re.sub(r"[\s_]", "", name.casefold())


def _unquoted(text: str) -> str:
    """An inch mark at the end stays."""
    return text.strip("\"'“”") if text.startswith(tuple("\"'“”")) else text
