"""What a report or a picture is of: a request, and the network solved for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TypeVar

import numpy as np

from pipedesk.design.analyses import SPRINKLER_DEMAND
from pipedesk.design.criteria import verdict
from pipedesk.drawing.appearance import Appearance, first_view
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.hydraulics.methods import GRADIENT, METHOD_NAMES, Unsuitable, check_method
from pipedesk.hydraulics.results.result import STATUSES, Result
from pipedesk.hydraulics.results.variables import PRESSURE, PRESSURE_HEAD, ResultVariable
from pipedesk.hydraulics.solver import Request, Solver
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.elements import Element, Node
from pipedesk.model.network import Network
from pipedesk.model.settings.report_options import TITLE_BLOCK, ReportOptions
from pipedesk.model.units import clock_text
from pipedesk.report.content import Watcher, unwatched

E = TypeVar("E", bound=Element)


@dataclass(frozen=True, eq=False)
class Order:
    network: Network
    options: ReportOptions
    name: str = "Untitled"  # of its file
    scenario: str | None = None
    project: Network | None = None  # which the scenario is of
    cautions: Sequence[str] = ()  # from reading the file
    appearance: Appearance | None = None
    studies: Sequence[object] = ()  # what studies have found, of any version of the network
    method: str = GRADIENT  # that the network is being solved by


def solved(order: Order, watch: Watcher = unwatched, known: Result | None = None) -> "Subject":
    """`known` is used only if it is the whole result of this very network. Raises BadValue."""

    def solved_by(method: str) -> Result:
        if known and known.network is order.network and known.method == method and known.is_finished:
            return known
        return Solver().solve(order.network, Request(method), lambda now: watch("Solving", now.share))

    result = solved_by(_method_for(order))
    if result.method != GRADIENT and not result.converged:  # a hand method may fail where there is a solution
        result = solved_by(GRADIENT)
    return Subject(order, result, watch)


def _method_for(order: Order) -> str:
    """The method in use, or else the worksheet's, so that the worksheet leads to the report's numbers."""
    options, method = order.options, order.method
    if method == GRADIENT and "worksheet" in options.sections and options.method in METHOD_NAMES:
        method = options.method
    try:
        check_method(method, order.network, order.network.settings.times.duration)
    except Unsuitable:
        return GRADIENT
    return method


class Subject:
    def __init__(self, order: Order, result: Result, watch: Watcher) -> None:
        self.order, self.result, self.watch = order, result, watch
        self.network, self.settings, self.options = order.network, order.network.settings, order.options
        self.row = result.row_at(self.options.time)
        self.time = result.times[self.row]
        self.is_a_run = self.settings.times.duration > 0
        self.when = f" at {clock_text(self.time)}" if self.is_a_run else ""
        # Its results are then not those of the design, and must not be taken for them.
        self.has_sprinklers = SPRINKLER_DEMAND.applies(self.network)
        self.when += " at the supply’s own pressure" if self.has_sprinklers else ""
        self.title = self.options.project.strip() or self.settings.title.strip() or order.name
        self.problems = (*result.problems, *(Problem("warning", each) for each in order.cautions))
        self.appearance = order.appearance or Appearance(**first_view(self.settings))

    @cached_property
    def verdict(self) -> verdict.Verdict:
        return verdict.check(self.result)

    @property
    def method_name(self) -> str:
        return METHOD_NAMES[self.result.method]

    def method_notes(self, what: str) -> list[str]:
        """For what takes solves of its own."""
        if self.result.method == GRADIENT:
            return []
        return [f"{what} are found by the gradient method, and the results by “{self.method_name}”."]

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
        return "NO SOLUTION: not for design" if self.result.has_errors else ""

    def all_of(self, kind: type[E]) -> list[E]:
        elements = self.network.nodes if issubclass(kind, Node) else self.network.links
        return [each for each in elements.values() if isinstance(each, kind)]

    def numbers(self, elements: Sequence[Element]) -> Ints:
        nodes, links = self.result.topology.node_number, self.result.topology.link_number
        return np.array([(nodes if isinstance(each, Node) else links)[each.id] for each in elements], np.intp)

    def values(self, variable: ResultVariable, elements: Sequence[Element]) -> Floats:
        """A row for each time, and a column for each element."""
        if variable not in self.result.variables:
            return np.full((len(self.result.times), len(elements)), np.nan)
        return self.result.variables[variable][:, self.numbers(elements)]

    def breaches(self, variable: ResultVariable) -> Mask:
        """Where the verdict’s failures occur at each reported time."""
        variable, result = PRESSURE_HEAD if variable is PRESSURE else variable, self.result
        number = variable.ids_in(result.topology).number
        found = np.zeros((len(result.times), len(number)), bool)
        for criterion, element, limit, worst, _ in self.verdict.failures:
            if criterion.variable is variable:
                values = result.variables[variable][:, number[element]]
                outside = values < limit if criterion.is_least else values > limit
                found[:, number[element]] |= outside | (np.isnan(values) & np.isnan(worst))
        return found if variable.of_nodes else found & (result.status != STATUSES.index("closed"))
