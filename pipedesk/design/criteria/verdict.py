"""Judges a result by its network's criteria, at every instant that was solved."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.extremes import NO_TIME, Extreme
from pipedesk.hydraulics.results.lacking import pipes_lacking
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import PRESSURE_HEAD, ResultVariable
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.elements import Junction, Pipe
from pipedesk.model.english import counted, named
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from pipedesk.model.table import Column, Table

_SLACK = 1e-6  # of a limit, so that a value which was sought to equal it passes


@dataclass(frozen=True, eq=False)
class Criterion:
    key: str  # in `Criteria`
    label: str
    quantity: units.Quantity
    variable: ResultVariable | None  # what it limits; None for the pressure class
    is_least: bool

    @property
    def subject(self) -> str:
        """What it limits, in a word."""
        return {variables.VELOCITY: "velocity", variables.GRADIENT: "gradient"}.get(
            self.variable or PRESSURE_HEAD, "pressure"
        )

    @property
    def of_nodes(self) -> bool:
        return self.variable is not None and self.variable.of_nodes


MIN_PRESSURE = Criterion("min_pressure_head", "Least pressure", units.GAUGE_HEAD, PRESSURE_HEAD, True)
MAX_PRESSURE = Criterion("max_pressure_head", "Greatest pressure", units.GAUGE_HEAD, PRESSURE_HEAD, False)
MIN_VELOCITY = Criterion("min_velocity", "Least velocity", units.VELOCITY, variables.VELOCITY, True)
MAX_VELOCITY = Criterion("max_velocity", "Greatest velocity", units.VELOCITY, variables.VELOCITY, False)
MIN_GRADIENT = Criterion("min_gradient", "Least gradient", units.GRADIENT, variables.GRADIENT, True)
MAX_GRADIENT = Criterion("max_gradient", "Greatest gradient", units.GRADIENT, variables.GRADIENT, False)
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
    worst: float  # NaN where it is not known
    time: int | None  # None for a single instant, and for a static pressure

    @property
    def name(self) -> str:
        return f"{'Junction' if self.criterion.of_nodes else 'Pipe'} {self.element}"

    @property
    def when(self) -> str:
        return "static" if self.time is None else units.clock_text(self.time)


class Verdict(NamedTuple):
    failures: tuple[Failure, ...]  # by criterion, the worst first
    obstacles: tuple[str, ...]  # sentences on why no limits could make it pass
    checked: tuple[Criterion, ...]  # those that some element is held to

    @property
    def passed(self) -> bool:
        """Also if no criteria are set and the network is sound: see `checked`."""
        return not (self.failures or self.obstacles)

    @property
    def failing(self) -> tuple[list[str], list[str]]:
        """The junctions and the pipes at which it fails."""
        nodes = dict.fromkeys(each.element for each in self.failures if each.criterion.of_nodes)
        links = dict.fromkeys(each.element for each in self.failures if not each.criterion.of_nodes)
        return list(nodes), list(links)

    @property
    def summary(self) -> str:
        if self.obstacles:
            return f"Fails. {self.obstacles[0]}"
        if self.failures:
            nodes, links = self.failing
            parts = [counted(len(ids), noun) for ids, noun in ((nodes, "junction"), (links, "pipe")) if ids]
            return f"Fails at {' and '.join(parts)}."
        return "Meets all the criteria." if self.checked else "No criteria are set."


def limits_of(network: Network) -> Limits:
    return Limits(*(_limits(network, criterion) for criterion in CRITERIA))


def check(result: Result) -> Verdict:
    failures, checked = [], []
    for criterion, limits in zip(CRITERIA, limits_of(result.network), strict=True):
        if np.isfinite(limits).any():
            checked.append(criterion)
            if result.trace.times.size:
                failures += _failures(result, criterion, limits)
    return Verdict(tuple(failures), obstacles(result), tuple(checked))


def obstacles(result: Result) -> tuple[str, ...]:
    """What is wrong with a result whatever the limits: it is unsolved, in doubt, or short of a demand."""
    found = [problem.message for problem in result.diagnosis if problem.severity == "error"]
    if not result.converged and not found:
        found.append("The network has no solution.")
    if short := _short_of_demand(result):
        told = [problem.message for problem in result.diagnosis if problem.topic == "short"]
        if told or not found:  # or else no water reaches them, which has been said
            found += told or [f"Demand not met in full at {named(short, 'junction')}."]
    # Where controls hunt, only one of the states that they switch between was judged.
    found += [x.message for x in result.diagnosis if isinstance(x.topic, tuple) and x.topic[0] == "hunting"]
    if not result.is_finished:
        found.append("The run is not finished.")
    return tuple(found)


def _short_of_demand(result: Result) -> list[str]:
    """The junctions that ever are, the worst first."""
    greatest = result.extremes.greatest
    if variables.SHORTFALL not in greatest:
        return []
    shortfall = greatest[variables.SHORTFALL].values
    short = np.flatnonzero(shortfall > _SLACK * np.maximum(greatest[variables.DEMAND].values, 1e-6))
    return [result.topology.node_ids[i] for i in short[np.argsort(-shortfall[short], kind="stable")]]


def failure_table(verdict: Verdict, settings: Settings) -> Table:
    failures = verdict.failures

    def shown(failure: Failure, value: float) -> str:
        if math.isnan(value):
            return f"no {failure.criterion.subject}"
        return failure.criterion.quantity.with_unit(value, settings.shown_units)

    columns = [
        Column("Element", [each.name for each in failures]),
        Column("Criterion", [each.criterion.label for each in failures]),
        Column("Limit", [shown(each, each.limit) for each in failures], align_right=True),
        Column("Worst", [shown(each, each.worst) for each in failures], align_right=True),
    ]
    if any(each.time is not None for each in failures):
        columns.append(Column("At", [each.when for each in failures], align_right=True))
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
    if criterion.variable is None:
        extreme = _pipe_pressures(result)
    else:
        extreme = result.extremes.limiting(criterion.variable, criterion.is_least)
    unknown_at = _first_unknown(result, criterion)
    unknown = unknown_at != NO_TIME
    values, times = np.where(unknown, np.nan, extreme.values), np.where(unknown, unknown_at, extreme.times)
    excess = np.where(unknown, np.inf, limits - values if criterion.is_least else values - limits)
    failing = np.flatnonzero(np.isfinite(limits) & (excess > _SLACK * np.maximum(np.abs(limits), 1e-3)))
    ids = result.topology.node_ids if criterion.of_nodes else result.topology.link_ids
    return [
        Failure(criterion, ids[i], float(limits[i]), float(values[i]), result.extremes.time_in_run(times[i]))
        for i in failing[np.argsort(-excess[failing], kind="stable")]
    ]


def _first_unknown(result: Result, criterion: Criterion) -> Ints:
    """A junction with no pressure fails a minimum. One whose pressure is unknown fails a maximum.

    A pipe that has no velocity or gradient fails any limit on that.
    """
    extremes, starts = result.extremes, result.topology.starts
    if criterion.of_nodes:
        return extremes.first_without_pressure if criterion.is_least else extremes.first_floating
    if criterion is PRESSURE_CLASS:
        at_start, at_end = extremes.first_floating[starts], extremes.first_floating[result.topology.ends]
        return np.where(at_start == NO_TIME, at_end, at_start)
    assert criterion.variable is not None
    return np.where(pipes_lacking(criterion.variable, result.network), 0, NO_TIME)


def _pipe_pressures(result: Result) -> Extreme:
    """The static pressure, or the greatest of the run at either end, for a running pump may give more."""
    from pipedesk.design.criteria.static_pressure import static_pressure_heads

    topology, at_nodes = result.topology, result.extremes.greatest[variables.PRESSURE]
    static = static_pressure_heads(result.network, topology) * result.network.settings.specific_weight
    greatest = Extreme.at(variables.PRESSURE, False, static, NO_TIME)
    for ends in topology.starts, topology.ends:
        greatest = greatest.including(at_nodes.values[ends], at_nodes.times[ends])
    return greatest
