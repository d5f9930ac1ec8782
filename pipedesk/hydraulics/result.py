"""What a solve gives back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipedesk.model import units
from pipedesk.model.arrays import Floats, Topology
from pipedesk.model.elements import Pump, Turbine
from pipedesk.model.network import Network

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Problem:
    severity: Severity
    message: str
    nodes: tuple[str, ...] = ()
    links: tuple[str, ...] = ()

    @property
    def ids(self) -> tuple[str, ...]:
        return self.nodes + self.links


class Residuals(NamedTuple):
    """The worst of each after one iteration, in m and m³/s."""

    head_error: float
    imbalance: float


@dataclass(frozen=True, eq=False)
class Figure:
    """One thing that a result tells of every node, or of every link."""

    key: str
    label: str
    quantity: units.Quantity
    of_nodes: bool


HEAD = Figure("head", "Head", units.HEAD, True)
PRESSURE_HEAD = Figure("pressure_head", "Pressure head", units.HEAD, True)
PRESSURE = Figure("pressure", "Pressure", units.PRESSURE, True)
DEMAND = Figure("demand", "Demand", units.FLOW, True)
FLOW = Figure("flow", "Flow", units.FLOW, False)
VELOCITY = Figure("velocity", "Velocity", units.VELOCITY, False)
HEADLOSS = Figure("headloss", "Head loss", units.HEAD_LOSS, False)
GRADIENT = Figure("gradient", "Loss gradient", units.GRADIENT, False)
POWER = Figure("power", "Power", units.POWER, False)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Each array has a row for each time and a column for each element. NaN is a figure with no meaning."""

    network: Network
    topology: Topology
    times: tuple[float, ...]
    figures: Mapping[Figure, Floats]
    status: NDArray[np.str_]
    converged: bool
    history: tuple[Residuals, ...]
    problems: tuple[Problem, ...]

    def __repr__(self) -> str:
        return (
            f"<Result converged={self.converged} iterations={self.iterations} problems={len(self.problems)}>"
        )

    @property
    def iterations(self) -> int:
        return len(self.history)

    @property
    def has_errors(self) -> bool:
        return not self.converged or any(problem.severity == "error" for problem in self.problems)

    def value(self, figure: Figure, element_id: str, instant: int = 0) -> float:
        """NaN for an element that this result does not know."""
        numbers = self.topology.node_number if figure.of_nodes else self.topology.link_number
        return float(self.figures[figure][instant, numbers[element_id]]) if element_id in numbers else np.nan

    def to_dict(self) -> dict[str, Any]:
        """The object that `pipedesk solve --json` prints."""
        links = self._series(self.topology.link_ids, FLOW, HEADLOSS, VELOCITY, POWER)
        for (key, figures), status in zip(links.items(), self.status.T.tolist(), strict=True):
            figures["status"] = status
            if not isinstance(self.network.links[key], Pump | Turbine):
                del figures[POWER.key]
        return {
            "converged": self.converged,
            "iterations": self.iterations,
            "times": list(self.times),
            "problems": [
                {"severity": each.severity, "message": each.message, "ids": list(each.ids)}
                for each in self.problems
            ],
            "nodes": self._series(self.topology.node_ids, HEAD, PRESSURE_HEAD, DEMAND),
            "links": links,
        }

    def _series(self, ids: tuple[str, ...], *figures: Figure) -> dict[str, dict[str, Any]]:
        columns = {figure.key: _with_nulls(self.figures[figure].T) for figure in figures}
        return {key: {name: column[i] for name, column in columns.items()} for i, key in enumerate(ids)}


def _with_nulls(values: Floats) -> Any:
    cells = (values + 0.0).astype(object)  # adding zero turns −0 into 0
    cells[~np.isfinite(values)] = None
    return cells.tolist()
