"""What a report or a picture is of: a request, and the network solved for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from pipedesk.design import criteria
from pipedesk.drawing.scene import Appearance
from pipedesk.hydraulics.result import PRESSURE, PRESSURE_HEAD, STATUSES, Figure, Problem, Result
from pipedesk.hydraulics.solver import Progress, Solver
from pipedesk.model.arrays import Floats, Ints, Mask
from pipedesk.model.elements import Element, Node
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue
from pipedesk.model.report_options import TITLE_BLOCK, ReportOptions
from pipedesk.model.units import clock_text
from pipedesk.report.content import Watcher, unwatched

E = TypeVar("E", bound=Element)

_FINER = WeakKeyDictionary[Result, Result]()  # so that each change to a title block does not solve it again


@dataclass(frozen=True, eq=False)
class Order:
    network: Network
    options: ReportOptions
    name: str = "Untitled"  # of its file
    scenario: str | None = None
    project: Network | None = None  # which the scenario is of
    cautions: Sequence[str] = ()  # from reading the file
    appearance: Appearance | None = None
    studies: Sequence[object] = ()  # fire flows and proposals that are at hand, of any version of the network


def solved(order: Order, watch: Watcher = unwatched, known: Result | None = None) -> "Subject":
    """`known` is used only if it is the whole result of this very network. Raises BadValue."""
    if known is None or known.network is not order.network or not known.ready.all():
        known = Solver().solve(order.network, None, lambda progress: watch("Solving", progress.share))
    return Subject(order, known, watch)


class Subject:
    def __init__(self, order: Order, result: Result, watch: Watcher) -> None:
        self.order, self.result, self.watch = order, result, watch
        self.network, self.settings, self.options = order.network, order.network.settings, order.options
        self.row = result.row_at(self.options.time)
        self.time = result.times[self.row]
        self.is_a_run = self.settings.times.duration > 0
        self.when = f" at {clock_text(self.time)}" * self.is_a_run
        self.title = self.options.project.strip() or self.settings.title.strip() or order.name
        self.problems = (*result.problems, *(Problem("warning", each) for each in order.cautions))
        usual = Appearance(nodes=PRESSURE) if self.settings.units == "US" else Appearance()
        self.appearance = order.appearance or usual

    @cached_property
    def verdict(self) -> criteria.Verdict:
        return criteria.check(self.thorough.result, self._watch_solve)

    @property
    def thorough(self) -> "Subject":
        """The same run in every period of its patterns, where the reported times would miss some."""
        if (finer := _FINER.get(self.result)) is None:
            try:
                finer = criteria.with_every_period(self.result, self._watch_solve)
            except BadValue:  # the verdict tells of it
                return self
            if finer is self.result:
                return self
            _FINER[self.result] = finer
        return Subject(self.order, finer, self.watch)

    def _watch_solve(self, progress: Progress) -> None:
        self.watch("Checking between the reported times", progress.share)

    @property
    def title_block(self) -> list[tuple[str, str]]:
        today = date.today()
        defaults = {"date": f"{today.day} {today:%B %Y}"}
        return [
            (label, getattr(self.options, key).strip() or defaults.get(key, ""))
            for key, label in TITLE_BLOCK.items()
            if key != "project"
        ]

    @property
    def caution(self) -> str:
        return "NO SOLUTION: not for design" * self.result.has_errors

    def all_of(self, kind: type[E]) -> list[E]:
        elements = self.network.nodes if issubclass(kind, Node) else self.network.links
        return [each for each in elements.values() if isinstance(each, kind)]

    def numbers(self, elements: Sequence[Element]) -> Ints:
        nodes, links = self.result.topology.node_number, self.result.topology.link_number
        return np.array([(nodes if isinstance(each, Node) else links)[each.id] for each in elements], np.intp)

    def values(self, figure: Figure, elements: Sequence[Element]) -> Floats:
        """A row for each time, and a column for each element."""
        if figure not in self.result.figures:
            return np.full((len(self.result.times), len(elements)), np.nan)
        return self.result.figures[figure][:, self.numbers(elements)]

    def breaches(self, figure: Figure, least: bool | None = None) -> Mask:
        """Where and when the verdict’s failures occur; with `least`, only at one end of the range."""
        figure, result = PRESSURE_HEAD if figure is PRESSURE else figure, self.result
        number = result.topology.node_number if figure.of_nodes else result.topology.link_number
        found = np.zeros((len(result.times), len(number)), bool)
        for criterion, element, limit, worst, _ in self.verdict.failures:
            if criterion.figure is figure and least in (None, criterion.is_least):
                values = result.figures[figure][:, number[element]]
                outside = values < limit if criterion.is_least else values > limit
                found[:, number[element]] |= outside | (np.isnan(values) & np.isnan(worst))
        return found if figure.of_nodes else found & (result.status != STATUSES.index("closed"))
