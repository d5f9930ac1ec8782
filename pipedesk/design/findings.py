"""What every analysis gives back: a summary, tables, a map and JSON."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Pipe, Selection
from pipedesk.model.english import listed, some_of
from pipedesk.model.network import Network
from pipedesk.model.table import Table
from pipedesk.model.units import GAUGE_HEAD, clock_text

# Told the share of a study that is done. It may raise to abandon the study.
Watcher = Callable[[float], None]

MOST_NAMED = 12


class Map(NamedTuple):
    """What the canvas shows in place of the solution. `result` has the two variables that colour it."""

    result: Result
    caption: str
    nodes: ResultVariable
    links: ResultVariable
    marked: Selection = Selection()
    hidden: tuple[Literal["arrows", "diameters", "widths"], ...] = ()  # what would mislead on this map


class Trace(NamedTuple):
    """In the shown units. One with no name is left out of the key."""

    name: str
    x: Floats
    y: Floats
    series: int  # which gives it its colour
    kind: Literal["line", "dashes", "dots"]


class Graph(NamedTuple):
    title: str
    x_title: str
    y_title: str
    x_power: float  # its paper spaces x by this power of it
    traces: Sequence[Trace]

    @property
    def greatest_x(self) -> float:
        return max(float(each.x.max()) for each in self.traces)


def with_variables(instant: Result, more: Mapping[ResultVariable, Mapping[str, float]]) -> Result:
    """With more variables to map, each given by id."""
    variables = dict(instant.variables)
    for variable, values in more.items():
        ids = variable.ids_in(instant.topology)
        variables[variable] = np.array([[values.get(key, math.nan) for key in ids]])
    return replace(instant, variables=variables)


def bores(network: Network) -> dict[str, float]:
    return {key: link.hydraulic_diameter for key, link in network.links.items() if isinstance(link, Pipe)}


@dataclass(frozen=True, eq=False)
class Findings(ABC):
    """A subclass has an attribute for each option of its analysis, with the value that was used."""

    key: ClassVar[str]  # of its analysis
    network: Network  # that was studied

    @property
    @abstractmethod
    def summary(self) -> str: ...

    @abstractmethod
    def tables(self) -> list[Table]:
        """The window shows the first, whose first column holds the ids of the studied elements."""

    @abstractmethod
    def map(self, colouring: int) -> Map:
        """`colouring` is an index into the analysis's `colourings`, or 0."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The object that its command prints with `--json`."""

    def graph(self) -> Graph | None:
        """A report draws it above the tables."""
        return None

    @property
    def paragraphs(self) -> list[str]:
        """What a report says above the tables."""
        return [self.summary]

    @property
    def failed(self) -> bool:
        """If so, a report prints the summary as an alarm."""
        return False


@dataclass(frozen=True, eq=False)
class InstantFindings(Findings):
    """Of a study that holds one instant of the run to a least pressure."""

    min_pressure_head: float
    usual: Result  # of that instant, with nothing changed
    left_out: tuple[str, ...]  # junctions that are below the minimum even then

    @property
    def time(self) -> int:
        return self.usual.times[0]

    @property
    def terms(self) -> str:
        """“14 m”, or in a run “14 m at 7:00”."""
        settings = self.network.settings
        minimum = GAUGE_HEAD.exact_with_unit(self.min_pressure_head, settings.shown_units)
        return f"{minimum} at {clock_text(self.time)}" if settings.times.duration else minimum

    @property
    def notes(self) -> list[str]:
        if not (ids := self.left_out):
            return []
        names = listed(ids) if len(ids) <= MOST_NAMED else some_of(ids, "junction")
        return [f"Left out, as already below the least pressure: {names}."]
