"""Judges a result by its network's criteria, over the whole run."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from msgspec.structs import replace

from pipedesk.hydraulics import result as figures
from pipedesk.hydraulics.result import STATUSES, Figure, Result
from pipedesk.hydraulics.tables import Column, Table
from pipedesk.model import units
from pipedesk.model.arrays import Floats
from pipedesk.model.criteria import Criteria
from pipedesk.model.elements import Junction, Pipe
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue
from pipedesk.model.settings import Settings
from pipedesk.model.words import counted, some_of

if TYPE_CHECKING:
    from pipedesk.hydraulics.solver import Watcher

_SLACK = 1e-6  # of a limit, so that a value which was sought to equal it passes


@dataclass(frozen=True, eq=False)
class Criterion:
    key: str  # in `Criteria`
    label: str
    quantity: units.Quantity
    figure: Figure | None  # what it limits; None for the pressure class
    is_least: bool

    @property
    def of_nodes(self) -> bool:
        return self.figure is not None and self.figure.of_nodes


MIN_PRESSURE = Criterion("min_pressure_head", "Least pressure", units.GAUGE_HEAD, figures.PRESSURE_HEAD, True)
MAX_PRESSURE = Criterion(
    "max_pressure_head", "Greatest pressure", units.GAUGE_HEAD, figures.PRESSURE_HEAD, False
)
MIN_VELOCITY = Criterion("min_velocity", "Least velocity", units.VELOCITY, figures.VELOCITY, True)
MAX_VELOCITY = Criterion("max_velocity", "Greatest velocity", units.VELOCITY, figures.VELOCITY, False)
MIN_GRADIENT = Criterion("min_gradient", "Least gradient", units.GRADIENT, figures.GRADIENT, True)
MAX_GRADIENT = Criterion("max_gradient", "Greatest gradient", units.GRADIENT, figures.GRADIENT, False)
PRESSURE_CLASS = Criterion("pressure_class", "Pressure class", units.PRESSURE, None, False)
CRITERIA = MIN_PRESSURE, MAX_PRESSURE, MIN_VELOCITY, MAX_VELOCITY, MIN_GRADIENT, MAX_GRADIENT, PRESSURE_CLASS


class Limits(NamedTuple):
    """Each node's or link's own, in file order. Where there is none, a least is −∞ and a greatest is ∞."""

    min_pressure_head: Floats
    max_pressure_head: Floats
    min_velocity: Floats
    max_velocity: Floats
    min_gradient: Floats
    max_gradient: Floats
    pressure_class: Floats


class Failure(NamedTuple):
    criterion: Criterion
    element: str  # a junction's id if `criterion.of_nodes`, or else a pipe's
    limit: float
    worst: float  # NaN at a junction that has no pressure
    time: int | None  # None for a single instant, and for a static pressure


class Verdict(NamedTuple):
    failures: tuple[Failure, ...]  # by criterion, the worst first
    obstacles: tuple[str, ...]  # sentences on why no limits could make it pass
    checked: tuple[Criterion, ...]  # those that some element is held to

    @property
    def passed(self) -> bool:
        """Also if no criteria are set and the network is sound: see `checked`."""
        return not (self.failures or self.obstacles)

    @property
    def summary(self) -> str:
        if self.obstacles:
            return f"Fails. {self.obstacles[0]}"
        if self.failures:
            nodes = {each.element for each in self.failures if each.criterion.of_nodes}
            links = {each.element for each in self.failures if not each.criterion.of_nodes}
            parts = [counted(len(ids), noun) for ids, noun in ((nodes, "junction"), (links, "pipe")) if ids]
            return f"Fails at {' and '.join(parts)}."
        return "Meets all the criteria." if self.checked else "No criteria are set."


def limits_of(network: Network) -> Limits:
    return Limits(*(_limits(network, criterion) for criterion in CRITERIA))


def check(result: Result, watcher: "Watcher | None" = None) -> Verdict:
    """Solves the run again if its reported times skip some of it, and then tells `watcher`."""
    failures, checked, faults = [], [], obstacles(result)
    if result.ready.all() and result.network.settings.criteria != Criteria():
        try:
            result = with_every_period(result, watcher)
        except BadValue as refusal:
            faults += (f"The times between the reported ones could not be checked. {refusal}",)
    for criterion, limits in zip(CRITERIA, limits_of(result.network), strict=True):
        if np.isfinite(limits).any():
            checked.append(criterion)
            failures += _failures(result, criterion, limits) if result.ready.any() else []
    return Verdict(tuple(failures), faults, tuple(checked))


def with_every_period(result: Result, watcher: "Watcher | None" = None) -> Result:
    """The same run, reported from its start and in each period of the patterns, so that no peak is missed."""
    network, times = result.network, result.network.settings.times
    if not result.times[-1] or (result.times[0] == 0 and times.report_step <= times.pattern_step):
        return result
    from pipedesk.hydraulics.solver import Request, Solver  # brings in scipy's sparse modules

    times = replace(times, report_start=0.0, report_step=min(times.report_step, times.pattern_step))
    network = Network(network.nodes, network.links, replace(network.settings, times=times))
    return Solver().solve(network, Request(duration=result.times[-1]), watcher)


def obstacles(result: Result) -> tuple[str, ...]:
    """What is wrong with a result whatever the limits: it is unsolved, or a demand is not served."""
    found = [problem.message for problem in result.problems if problem.severity == "error"]
    if not result.converged and not found:
        found.append("The network has no solution.")
    if short := [key for each in result.problems if each.topic == "short" for key in each.nodes]:
        found.append(f"The demand is not met in full at {some_of(short, 'junction')}.")
    if not result.ready.all():
        found.append("The run is not finished.")
    return tuple(found)


def failure_table(verdict: Verdict, settings: Settings) -> Table:
    failures = verdict.failures

    def shown(failure: Failure, value: float) -> str:
        if math.isnan(value):
            return "no pressure"
        return settings.quantity(failure.criterion.quantity).with_unit(value, settings.units)

    columns = [
        Column(
            "Element", [f"{'Junction' if f.criterion.of_nodes else 'Pipe'} {f.element}" for f in failures]
        ),
        Column("Criterion", [each.criterion.label for each in failures]),
        Column("Limit", [shown(each, each.limit) for each in failures], numeric=True),
        Column("Worst", [shown(each, each.worst) for each in failures], numeric=True),
    ]
    if any(each.time is not None for each in failures):
        times = ["static" if each.time is None else units.clock_text(each.time) for each in failures]
        columns.append(Column("At", times, numeric=True))
    return Table("Criteria not met", columns, verdict.obstacles)


def _limits(network: Network, criterion: Criterion) -> Floats:
    criteria, none = network.settings.criteria, -math.inf if criterion.is_least else math.inf
    elements, kind = (network.nodes, Junction) if criterion.of_nodes else (network.links, Pipe)
    general = getattr(criteria, criterion.key)
    own = {
        key: none if limits.exempt else getattr(limits, criterion.key)
        for key, limits in (criteria.nodes if criterion.of_nodes else criteria.links).items()
    }
    own = {key: value for key, value in own.items() if value is not None}
    if general is None and not own:
        return np.full(len(elements), none)
    general = none if general is None else general
    values = [own.get(key, general) if isinstance(each, kind) else none for key, each in elements.items()]
    return np.array(values, np.float64)


def _failures(result: Result, criterion: Criterion, limits: Floats) -> list[Failure]:
    values, times = _values(result, criterion)
    sign = -1.0 if criterion.is_least else 1.0
    held = np.flatnonzero(np.isfinite(limits))
    values, limits = values[:, held], limits[held]
    excess = np.nan_to_num(sign * (values - limits), nan=-np.inf)
    if criterion.of_nodes:
        # No pressure is too little. Where water flows but its pressure is unknown, it may be too much.
        wet = ~np.isnan(result.figures[figures.HEAD][result.ready][:, held])
        excess[np.isnan(values) & (criterion.is_least | wet)] = np.inf
    worst, slack = excess.max(axis=0), _SLACK * np.maximum(np.abs(limits), 1e-3)
    rows = (excess >= worst - slack).argmax(axis=0)  # the first of times that differ only by round-off
    failing = np.flatnonzero(worst > slack)
    ids = result.topology.node_ids if criterion.of_nodes else result.topology.link_ids
    return [
        Failure(criterion, ids[held[i]], float(limits[i]), float(values[rows[i], i]), times[rows[i]])
        for i in failing[np.argsort(-worst[failing], kind="stable")]
    ]


def _values(result: Result, criterion: Criterion) -> tuple[Floats, list[int | None]]:
    """What is held to the limit, with the time of each row."""
    ready, is_a_run = result.ready, result.times[-1] > 0
    times: list[int | None] = [result.times[row] if is_a_run else None for row in np.flatnonzero(ready)]
    if criterion.figure is None:
        return _pipe_pressures(result), [None, *times]
    values = result.figures[criterion.figure][ready]
    if not criterion.of_nodes:  # nothing is asked of a pipe while it is shut
        values = np.where(result.status[ready] == STATUSES.index("closed"), np.nan, values)
    return values, times


def _pipe_pressures(result: Result) -> Floats:
    """The static pressure, and then that at each time, for a running pump may give more."""
    from pipedesk.design.static import static_pressure_heads  # brings in scipy's sparse modules

    topology, at_nodes = result.topology, result.figures[figures.PRESSURE][result.ready]
    static = static_pressure_heads(result.network, topology) * result.network.settings.specific_weight
    return np.vstack([static, np.fmax(at_nodes[:, topology.starts], at_nodes[:, topology.ends])])
