"""What a solve gives back."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipedesk.hydraulics.problem import Problem, gravest_first
from pipedesk.hydraulics.review.review import review
from pipedesk.model import units
from pipedesk.model.arrays import Floats, Mask, Topology
from pipedesk.model.controls import Status
from pipedesk.model.elements import Element, Junction, Outlet, Pump, Turbine
from pipedesk.model.network import Network

if TYPE_CHECKING:
    from pipedesk.hydraulics.extremes import Extremes
    from pipedesk.hydraulics.taught.steps import Step
    from pipedesk.hydraulics.timing.energy import EnergyUse
    from pipedesk.hydraulics.trace import Trace

STATUSES: tuple[Status, ...] = ("open", "closed", "active")


class Residuals(NamedTuple):
    """The worst of each after one iteration, in m and m³/s."""

    head_error: float
    imbalance: float


@dataclass(frozen=True, eq=False)
class Figure:
    """One thing that a result tells of nodes, or of links."""

    key: str
    label: str
    quantity: units.Quantity
    of_nodes: bool
    only: tuple[type[Element], ...] = (Element,)  # the kinds that it means something for


HEAD = Figure("head", "Head", units.HEAD, True)
PRESSURE_HEAD = Figure("pressure_head", "Pressure head", units.HEAD, True)
PRESSURE = Figure("pressure", "Pressure", units.PRESSURE, True)
DEMAND = Figure("demand", "Demand", units.FLOW, True)
EMITTER_FLOW = Figure("emitter_flow", "Emitter flow", units.FLOW, True, (Junction,))
LEAKAGE = Figure("leakage", "Leakage", units.FLOW, True, (Junction,))
SHORTFALL = Figure("shortfall", "Shortfall", units.FLOW, True, (Junction,))
JET_VELOCITY = Figure("jet_velocity", "Jet velocity", units.VELOCITY, True, (Outlet,))
JET_POWER = Figure("jet_power", "Jet power", units.POWER, True, (Outlet,))
FLOW = Figure("flow", "Flow", units.FLOW, False)
VELOCITY = Figure("velocity", "Velocity", units.VELOCITY, False)
HEADLOSS = Figure("headloss", "Head loss", units.HEAD_LOSS, False)
GRADIENT = Figure("gradient", "Loss gradient", units.GRADIENT, False)
POWER = Figure("power", "Power", units.POWER, False, (Pump, Turbine))
EFFICIENCY = Figure("efficiency", "Efficiency", units.SHARE, False, (Pump,))
SHAFT_POWER = Figure("shaft_power", "Shaft power", units.POWER, False, (Pump,))

# In the order of a table's columns. Every network has the first two groups.
OF_NODES = (DEMAND, HEAD, PRESSURE_HEAD, PRESSURE)
OF_LINKS = (FLOW, VELOCITY, HEADLOSS, GRADIENT)
OF_DISCHARGES = (EMITTER_FLOW, LEAKAGE, SHORTFALL, JET_VELOCITY, JET_POWER)
OF_MACHINES = (POWER, EFFICIENCY, SHAFT_POWER)

_NODES_IN_JSON = (HEAD, PRESSURE_HEAD, DEMAND, *OF_DISCHARGES)
_LINKS_IN_JSON = (FLOW, HEADLOSS, VELOCITY, *OF_MACHINES)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Each array has a row for each time and a column for each element. NaN is a figure with no meaning.

    The rows are of the reported times alone. `extremes`, `trace` and `diagnosis` cover every solved instant.
    """

    network: Network
    topology: Topology
    times: tuple[int, ...]
    ready: Mask  # the rows that are filled in: all of them, unless the run is still going
    figures: Mapping[Figure, Floats]
    status: NDArray[np.int8]  # places in STATUSES
    histories: tuple[tuple[Residuals, ...], ...]
    converged: bool
    iterations: int
    diagnosis: tuple[Problem, ...]  # what the solution shows to be wrong; every error is here
    extremes: "Extremes"
    trace: "Trace"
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

    def figures_of(self, of_nodes: bool) -> list[Figure]:
        """Those that this network has."""
        if of_nodes:
            return [*OF_NODES, *(each for each in OF_DISCHARGES if each in self.figures)]
        links = self.network.link_columns
        return [
            *OF_LINKS,
            *(each for each in OF_MACHINES if any(links.are(kind).any() for kind in each.only)),
        ]

    def row_at(self, time: float) -> int:
        """That of the reported time which is nearest."""
        after = min(bisect_left(self.times, time), len(self.times) - 1)
        return after - 1 if after and time - self.times[after - 1] <= self.times[after] - time else after

    def at_row(self, row: int) -> "Result":
        """With that one row alone, for a map."""
        rows = slice(row, row + 1)
        return replace(
            self,
            times=self.times[rows],
            ready=self.ready[rows],
            figures={figure: values[rows] for figure, values in self.figures.items()},
            status=self.status[rows],
            histories=self.histories[rows],
        )

    def series(self, figure: Figure, element_id: str) -> Floats:
        """NaN for an element or a figure that this result does not know, and for times not yet solved."""
        numbers = self.topology.node_number if figure.of_nodes else self.topology.link_number
        if element_id not in numbers or figure not in self.figures:
            return np.full(len(self.times), np.nan)
        return np.where(self.ready, self.figures[figure][:, numbers[element_id]], np.nan)

    def value(self, figure: Figure, element_id: str, row: int = 0) -> float:
        numbers = self.topology.node_number if figure.of_nodes else self.topology.link_number
        known = element_id in numbers and figure in self.figures
        return float(self.figures[figure][row, numbers[element_id]]) if known else np.nan

    def to_dict(self) -> dict[str, Any]:
        """The object that `pipedesk solve --json` prints."""
        links = self._table(self.network.links, _LINKS_IN_JSON)
        for figures, status in zip(links.values(), np.array(STATUSES)[self.status.T].tolist(), strict=True):
            figures["status"] = status
        data = {
            "converged": self.converged,
            "iterations": self.iterations,
            "times": list(self.times),
            "problems": [
                {"severity": each.severity, "message": each.message, "ids": list(each.ids)}
                | ({} if each.time is None else {"time": each.time})
                for each in self.problems
            ],
            "nodes": self._table(self.network.nodes, _NODES_IN_JSON),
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

    def _table(
        self, elements: Mapping[str, Element], figures: tuple[Figure, ...]
    ) -> dict[str, dict[str, Any]]:
        rows: list[dict[str, Any]] = [{} for _ in elements]
        for figure in filter(self.figures.__contains__, figures):
            numbers = [i for i, element in enumerate(elements.values()) if isinstance(element, figure.only)]
            for number, values in zip(numbers, with_nulls(self.figures[figure][:, numbers].T), strict=True):
                rows[number][figure.key] = values
        return dict(zip(elements, rows, strict=True))


def with_nulls(values: Floats) -> Any:
    cells = (values + 0.0).astype(object)  # adding zero turns −0 into 0
    cells[~np.isfinite(values)] = None
    return cells.tolist()
