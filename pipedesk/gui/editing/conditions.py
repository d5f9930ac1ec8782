"""Finds the elements that meet a condition such as "velocity > 2 m/s and diameter <= 150"."""

import difflib
import math
import operator
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model import fields, units
from pipedesk.model.elements import Element, Junction, Link, Node, Pipe, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.typed_numbers import parse_value
from pipedesk.model.units import Quantity

_CLAUSE = re.compile(r"(.+?)\s*(<=|>=|!=|<>|==|[<>=≤≥≠]|\s(?:contains|is not|is)\s)\s*(.+)", re.IGNORECASE)
_SIGNS = {"<=": "≤", ">=": "≥", "!=": "≠", "<>": "≠", "is not": "≠", "==": "=", "is": "="}
# Each is applied to the sign of (value − limit), which is zero if they are the same as shown.
_TESTS = {
    "<": operator.lt,
    "≤": operator.le,
    ">": operator.gt,
    "≥": operator.ge,
    "=": operator.eq,
    "≠": operator.ne,
}
_RESULTS = {
    "velocity": variables.VELOCITY,
    "flow": variables.FLOW,
    "head loss": variables.HEADLOSS,
    "loss gradient": variables.GRADIENT,
    "pressure": variables.PRESSURE,
    "pressure head": variables.PRESSURE_HEAD,
    "head": variables.HEAD,
}
_INPUTS = ("elevation", "demand", "diameter", "length", "roughness")
_TEXTS = {
    "id": "id",
    "type": "noun",
    "material": "material",
    "size": "size",
    "tag": "tag",
    "status": "status",
}
_OTHER_NAMES = {"headloss": "head loss", "gradient": "loss gradient", "speed": "velocity", "name": "id"}
SUBJECTS = (*_RESULTS, *_INPUTS, *_TEXTS)

Test = Callable[[Element], bool]


class Found(NamedTuple):
    selection: Selection
    reading: str  # the condition as it was understood, with every unit spelt out


class Finder:
    def __init__(self, network: Network, result: Result | None, row: int = 0) -> None:
        """Pass no result if it is out of date."""
        self._network, self._result, self._row = network, result, row

    def find(self, text: str) -> Found:
        """`and` binds more tightly than `or`."""
        groups = [[self._clause(each) for each in _parts(group, "and")] for group in _parts(text, "or")]
        elements = (*self._network.nodes.values(), *self._network.links.values())
        found = [each for each in elements if any(all(test(each) for test, _ in group) for group in groups)]
        reading = " or ".join(" and ".join(words for _, words in group) for group in groups)
        return Found(Selection.of(*found), reading)

    def _clause(self, text: str) -> tuple[Test, str]:
        match = _CLAUSE.fullmatch(text)
        if match is None or match[3] in "=<>":
            raise BadValue("Write a name, a sign and a value, as in “velocity > 2 m/s”.")
        name = " ".join(match[1].lower().replace("_", " ").split())
        name, sign = _OTHER_NAMES.get(name, name), match[2].strip().lower()
        sign = _SIGNS.get(sign, sign)
        if name not in SUBJECTS:
            close = "".join(f" Is it “{each}”?" for each in difflib.get_close_matches(name, SUBJECTS, 1))
            raise BadValue(f"“{match[1]}” is not something to select by.{close}")
        return (self._text_clause if name in _TEXTS else self._number_clause)(name, sign, match[3])

    def _text_clause(self, name: str, sign: str, value: str) -> tuple[Test, str]:
        if sign not in ("=", "≠", "contains"):
            raise BadValue(f"The {name} is text: use =, != or contains.")
        value = value.strip("\"'“”")

        def test(element: Element) -> bool:
            text: str | None = getattr(element, _TEXTS[name], None)
            if text is None:
                return False
            ours, wanted = text.casefold(), value.casefold()
            return wanted in ours if sign == "contains" else (ours == wanted) == (sign == "=")

        return test, f"{name} {sign} “{value}”"

    def _number_clause(self, name: str, sign: str, value: str) -> tuple[Test, str]:
        if sign not in _TESTS:
            raise BadValue(f"The {name} is a number: use <, >, = or !=.")
        if name == "pressure" and re.search(r"[\d\s](m|ft|metres?|meters?|feet)$", value, re.IGNORECASE):
            name = "pressure head"
        system = self._network.settings.units
        quantity, read = self._variable(_RESULTS[name]) if name in _RESULTS else self._input(name)
        limit = parse_value(value, quantity, system)

        def test(element: Element) -> bool:
            number = read(element)
            if number is None or math.isnan(number):
                return False
            same = math.isclose(number, limit, rel_tol=5e-6, abs_tol=1e-12)
            return bool(_TESTS[sign](0 if same else number - limit, 0))

        return test, f"{name} {sign} {quantity.exact_with_unit(limit, system)}"

    def _variable(self, variable: ResultVariable) -> tuple[Quantity, Callable[[Element], float | None]]:
        result = self._result
        if result is None:
            raise BadValue(f"The {variable.label.lower()} is not known until the network is solved.")
        # As on the legend: nobody is served at a source's pressure, and a pump's lift is no loss.
        kinds: dict[ResultVariable, type[Element]] = {
            variables.PRESSURE: Junction,
            variables.PRESSURE_HEAD: Junction,
            variables.HEADLOSS: Pipe,
        }
        kind = kinds.get(variable, Node if variable.of_nodes else Link)

        def read(element: Element) -> float | None:
            if not isinstance(element, kind):
                return None
            value = result.value(variable, element.id, self._row)
            return value if variable.of_nodes else abs(value)

        return variable.quantity, read

    def _input(self, name: str) -> tuple[Quantity, Callable[[Element], float | None]]:
        network, roughness = self._network, fields.roughness_field(self._network.settings)
        readers: dict[str, tuple[Quantity, Callable[[Element], float | None]]] = {
            "elevation": (units.HEAD, lambda each: getattr(each, "elevation", None)),
            "demand": (units.FLOW, _demand),
            "diameter": (
                units.DIAMETER,
                lambda x: getattr(x, "diameter", None) if isinstance(x, Link) else None,
            ),
            "length": (units.LENGTH, lambda each: network.length(each) if isinstance(each, Pipe) else None),
            "roughness": (roughness.quantity, lambda each: getattr(each, roughness.path, None)),
        }
        return readers[name]


def _demand(element: Element) -> float | None:
    return sum(each.demand for each in element.demands) if isinstance(element, Junction) else None


def _parts(text: str, word: str) -> Iterator[str]:
    """Split at `word`, except inside quotation marks."""
    return (
        part.strip()
        for part in re.split(rf'\s{word}\s(?=(?:[^"]*"[^"]*")*[^"]*$)', text, flags=re.IGNORECASE)
    )
