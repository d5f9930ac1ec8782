"""A goal: what is varied, and what must come of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from msgspec.structs import replace

from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.extremes import NO_TIME
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import Offered, ResultVariable, offered_in
from pipedesk.model import fields, units
from pipedesk.model.edits import properties
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Element, Junction, Outlet, Pipe, Selection
from pipedesk.model.elements.pump import EFFICIENCY, PRICE
from pipedesk.model.elements.reservoir import RESERVOIR_HEAD
from pipedesk.model.english import counted, listed, named
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.studies import Chosen, Summary, When

_WATCHABLE = offered_in(Offered.GOAL_SEEK)
FACTOR = Field("", "Factor", units.NUMBER, 0, 1e6)
_NOT_VARIED = (fields.X, fields.Y, fields.INITIAL_HEAD, fields.INITIAL_FLOW, PRICE)
_SUMMARIES: dict[Summary, Callable[..., Any]] = {"least": np.min, "greatest": np.max, "total": np.sum}


@dataclass(frozen=True)
class Varied:
    """One number of some elements. They all get the same value, or else are all `scaled` by one factor."""

    elements: tuple[Element, ...]
    path: str
    scaled: bool = False

    def __post_init__(self) -> None:
        shared = [field.path for field in variable_fields(self.elements)]
        if self.path not in shared:
            names = names_of(self.elements)
            choices = f" The choices are {listed(shared)}." if shared else ""
            raise BadValue(f"“{self.path}” is not a number of {names} that can be varied.{choices}")

    @cached_property
    def own_field(self) -> Field:
        return next(field for field in variable_fields(self.elements) if field.path == self.path)

    @property
    def field(self) -> Field:
        """The field of the value that is sought."""
        return FACTOR if self.scaled else self.own_field

    @property
    def words(self) -> str:
        label = self.own_field.label[0].lower() + self.own_field.label[1:]
        value = f"the {label} of {names_of(self.elements)}"
        return f"the factor on {value}" if self.scaled else value

    def present(self, network: Network) -> float:
        return 1.0 if self.scaled else float(np.mean([self._own(network, each) for each in self.elements]))

    def change(self, network: Network, value: float) -> Change:
        field, changed = self.own_field, list[Element]()
        for element in self.elements:
            new = value * self._own(network, element) if self.scaled else value
            change = properties.set_field(network, [element], field, new)
            changed += filter(None, [*change.nodes.values(), *change.links.values()])
        if self.scaled and field is fields.DEMAND:
            changed = [_other_demands_scaled(each, value) for each in changed]
        return Change.putting("Goal Seek", *changed)

    def _own(self, network: Network, element: Element) -> float:
        """The element's present value, or the default that a blank stands for."""
        field = self.own_field
        if (value := field.read(element)) is not None:
            return value
        if isinstance(element, Pipe):
            return network.length(element)
        if field is EFFICIENCY:
            return network.settings.energy.efficiency
        if isinstance(element, Outlet):
            return math.sqrt(4 / math.pi * network.jet_area(element))
        return RESERVOIR_HEAD.read(element) or 0.0


@dataclass(frozen=True)
class Watched:
    """One result of some elements."""

    elements: tuple[Element, ...]
    variable: ResultVariable
    summary: Summary = "least"  # of several elements
    when: When = 0

    def __post_init__(self) -> None:
        if self.variable not in (known := watchable_variables(self.elements)):
            names, choices = names_of(self.elements), listed([variable.key for variable in known] or ["none"])
            raise BadValue(f"“{self.variable.key}” is not a result of {names}. The choices are {choices}.")

    def words(self, network: Network) -> str:
        summary = f"{self.summary} " if len(self.elements) > 1 else ""
        place = "at" if self.variable.of_nodes else "of"
        words = f"the {summary}{self.variable.label.lower()} {place} {names_of(self.elements)}"
        if not network.settings.times.duration:
            return words
        if isinstance(self.when, str):
            return f"{words}, at its {self.when} in the run,"
        return f"{words} at {units.clock_text(self.when)}"

    def read(self, result: Result) -> float:
        """NaN if it has no value. `result` must reach the time in question."""
        summary = _SUMMARIES[self.summary]
        if not isinstance(self.when, str):
            row = result.row_at(self.when)
            return float(summary([result.value(self.variable, each.id, row) for each in self.elements]))
        if not result.is_finished:
            return math.nan
        if self.traced:
            at_each_instant = summary([result.trace.series(*each) for each in self.traced], axis=0)
            return float(_SUMMARIES[self.when](at_each_instant))
        return float(summary([self._extreme(result, each.id) for each in self.elements]))

    @property
    def traced(self) -> tuple[tuple[ResultVariable, str], ...]:
        """What a solve must keep at every instant. Elements' own extremes do not give that of their total."""
        if isinstance(self.when, str) and len(self.elements) > 1 and self.summary != self.when:
            return tuple((self.variable, each.id) for each in self.elements)
        return ()

    def _extreme(self, result: Result, key: str) -> float:
        extremes, number = result.extremes, result.topology.node_number.get(key)
        is_a_pressure = self.variable in (variables.PRESSURE_HEAD, variables.PRESSURE)
        if is_a_pressure and number is not None and extremes.first_without_pressure[number] != NO_TIME:
            return math.nan  # or to cut a junction off would be a way to raise its least pressure
        return extremes.of_element(self.variable, key, self.when == "least").value


@dataclass(frozen=True)
class Goal:
    varied: Varied
    watched: Watched
    target: float
    low: float | None = None  # None: any value that could be built
    high: float | None = None


def chosen_elements(network: Network, chosen: Chosen) -> tuple[Element, ...]:
    """Those that exist, in file order."""
    return tuple(network.elements(Selection(frozenset(chosen.nodes), frozenset(chosen.links))))


def variable_named(key: str) -> ResultVariable:
    for variable in _WATCHABLE:
        if variable.key == key:
            return variable
    raise BadValue(f"“{key}” is not a result. The results are {listed([each.key for each in _WATCHABLE])}.")


def variable_fields(elements: tuple[Element, ...]) -> list[Field]:
    """Those that all of the elements have, with the most often varied first."""
    owned = [element.fields for element in elements]
    candidates = [field for field in owned[0] if field not in _NOT_VARIED] if owned else []
    shared = [field for field in candidates if all(field in others for others in owned)]
    return sorted(shared, key=lambda field: field is not fields.DEMAND)


def watchable_variables(elements: tuple[Element, ...]) -> list[ResultVariable]:
    return [each for each in _WATCHABLE if elements and all(isinstance(x, each.kinds) for x in elements)]


def names_of(elements: tuple[Element, ...]) -> str:
    nouns = {element.noun for element in elements}
    noun = nouns.pop() if len(nouns) == 1 else "element"
    ids = [each.id for each in elements]
    return named(ids, noun) if 0 < len(ids) <= 3 else counted(len(ids), noun)


def _other_demands_scaled(element: Element, factor: float) -> Element:
    assert isinstance(element, Junction)
    others = tuple(replace(each, demand=each.demand * factor) for each in element.more_demands)
    return replace(element, more_demands=others)
