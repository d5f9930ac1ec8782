"""What a solve gives back."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pipedesk.hydraulics.diagnosis.problem import Problem, gravest_first
from pipedesk.hydraulics.input_review.review import review
from pipedesk.hydraulics.residuals import Residuals
from pipedesk.hydraulics.results.extremes import Extremes
from pipedesk.hydraulics.results.trace import Trace
from pipedesk.hydraulics.results.variables import DEMAND, Offered, ResultVariable, offered_in
from pipedesk.model.arrays.numbering import Floats, Mask, Topology, with_nulls
from pipedesk.model.elements import Element, Junction
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import Status

if TYPE_CHECKING:  # they bring in scipy, which the window starts without
    from pipedesk.hydraulics.extended_period.energy import EnergyUse
    from pipedesk.hydraulics.hand_methods.steps import Step

STATUSES: tuple[Status, ...] = ("open", "closed", "active")


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Each array has a row for each time and a column for each element. NaN means that there is no value.

    The rows are of the reported times alone. `extremes`, `trace` and `diagnosis` cover every solved instant.
    """

    network: Network
    topology: Topology
    times: tuple[int, ...]
    ready: Mask  # the rows that are filled in: all of them, unless the run is still going
    variables: Mapping[ResultVariable, Floats]
    status: NDArray[np.int8]  # places in STATUSES
    histories: tuple[tuple[Residuals, ...], ...]
    converged: bool
    iterations: int
    diagnosis: tuple[Problem, ...]  # what the solution shows to be wrong; every error is here
    extremes: Extremes
    trace: Trace
    method: str
    energy: "EnergyUse | None" = None
    steps: "tuple[Step, ...] | None" = None  # of the first instant, if they were asked for

    def __repr__(self) -> str:
        return (
            f"<Result converged={self.converged} iterations={self.iterations} problems={len(self.problems)}>"
        )

    @property
    def has_errors(self) -> bool:
        return not self.converged or any(problem.severity == "error" for problem in self.diagnosis)

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        """The diagnosis, and the review of the inputs. A study's many trial solves never ask for that."""
        return tuple(gravest_first([*self.diagnosis, *review(self.network)]))

    @property
    def is_finished(self) -> bool:
        """`ready` cannot tell, since the last row may be solved ahead of its turn."""
        return bool(self.trace.times.size and self.trace.times[-1] == self.times[-1])

    def variables_of(self, of_nodes: bool, place: Offered = Offered.TABLES) -> list[ResultVariable]:
        """Those offered in `place` that this network has."""
        return [
            each
            for each in offered_in(place, of_nodes)
            if each.basic or (each in self.variables and each.compared_in(self.network).any())
        ]

    @property
    def junction_demand(self) -> Floats:
        """The total at each reported time."""
        demands = self.variables[DEMAND][:, self.network.node_columns.are(Junction)]
        return np.where(self.ready, np.nansum(demands, axis=1), np.nan)

    def row_at(self, time: float) -> int:
        """The row of the nearest reported time."""
        after = min(bisect_left(self.times, time), len(self.times) - 1)
        return after - 1 if after and time - self.times[after - 1] <= self.times[after] - time else after

    def at_row(self, row: int) -> "Result":
        """With that one row alone, for a map."""
        rows = slice(row, row + 1)
        return replace(
            self,
            times=self.times[rows],
            ready=self.ready[rows],
            variables={variable: values[rows] for variable, values in self.variables.items()},
            status=self.status[rows],
            histories=self.histories[rows],
        )

    def series(self, variable: ResultVariable, element_id: str) -> Floats:
        """NaN for an element or a variable that this result does not know, and for times not yet solved."""
        numbers = variable.ids_in(self.topology).number
        if element_id not in numbers or variable not in self.variables:
            return np.full(len(self.times), np.nan)
        return np.where(self.ready, self.variables[variable][:, numbers[element_id]], np.nan)

    def value(self, variable: ResultVariable, element_id: str, row: int = 0) -> float:
        numbers = variable.ids_in(self.topology).number
        known = element_id in numbers and variable in self.variables
        return float(self.variables[variable][row, numbers[element_id]]) if known else np.nan

    def to_dict(self) -> dict[str, Any]:
        """The object that `pipedesk solve --json` prints."""
        links = self._json_rows(of_nodes=False)
        for row, status in zip(links.values(), np.array(STATUSES)[self.status.T].tolist(), strict=True):
            row["status"] = status
        data = {
            "converged": self.converged,
            "iterations": self.iterations,
            "times": list(self.times),
            "problems": [
                {"severity": each.severity, "message": each.message, "ids": list(each.ids)}
                | ({} if each.time is None else {"time": each.time})
                for each in self.problems
            ],
            "nodes": self._json_rows(of_nodes=True),
            "links": links,
        }
        if self.energy:
            pumps = {
                key: dict(zip(use._fields, with_nulls(np.array(use)), strict=True))
                for key, use in self.energy.pumps.items()
            }
            data["energy"] = self.energy._asdict() | {"pumps": pumps, "cost": self.energy.cost}
        if self.steps is not None:
            data["steps"] = [step.to_dict() for step in self.steps]
        return data

    def _json_rows(self, of_nodes: bool) -> dict[str, dict[str, Any]]:
        elements: Mapping[str, Element] = self.network.nodes if of_nodes else self.network.links
        rows: list[dict[str, Any]] = [{} for _ in elements]
        for variable in filter(self.variables.__contains__, offered_in(Offered.JSON, of_nodes)):
            kinds = Element if variable.basic else variable.kinds
            numbers = [i for i, element in enumerate(elements.values()) if isinstance(element, kinds)]
            series = with_nulls(self.variables[variable][:, numbers].T)
            for number, values in zip(numbers, series, strict=True):
                rows[number][variable.key] = values
        return dict(zip(elements, rows, strict=True))
