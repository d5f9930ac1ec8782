"""Gathers the problems of a run, so that each is told once, with its times."""

from dataclasses import dataclass, field, replace

from pipedesk.hydraulics.diagnosis import (
    components,
    design_flows,
    pressures,
    pumps_and_valves,
    unsupplied_parts,
)
from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.cavitation import cavitating_valves
from pipedesk.hydraulics.diagnosis.inputs import input_problems
from pipedesk.hydraulics.diagnosis.problem import Problem, gravest_first
from pipedesk.hydraulics.diagnosis.vessels import flowing_vessels
from pipedesk.hydraulics.results.instant import Instant, MeanInstant
from pipedesk.model.english import counted, some_of
from pipedesk.model.units import clock_text

_MOST_PROBLEMS = 200
_CHECKS = (
    unsupplied_parts.failures,
    pumps_and_valves.troubled_devices,
    pumps_and_valves.hunting_controls,
    design_flows.off_design_flows,
    components.uncertain_losses,
    unsupplied_parts.unbalanced_parts,
    unsupplied_parts.dry_parts,
    pressures.low_pressures,
    cavitating_valves,
    flowing_vessels,
    pressures.unmet_demands,
    pressures.sucking_emitters,
    unsupplied_parts.tanks_at_limits,
    unsupplied_parts.floating_parts,
)


@dataclass
class _Entry:
    worst: Problem
    first: int
    last: int
    began: int  # the number of the instant at which it was first found
    count: int = 1
    is_unbroken: bool = True
    varies: bool = False
    # All that it has named at any time, in order.
    nodes: dict[str, None] = field(default_factory=dict)
    links: dict[str, None] = field(default_factory=dict)


class ProblemLog:
    def __init__(self, is_a_run: bool) -> None:
        self._is_a_run = is_a_run
        self._timeless: list[Problem] | None = None
        self._entries: dict[object, _Entry] = {}
        self._time, self._instants = -1, 0  # those within one second count as one
        self._memory: dict[bytes, list[Problem]] = {}

    def examine(self, instant: Instant) -> None:
        case, time = Case(instant, self._memory), instant.time
        if time != self._time:
            self._time, self._instants = time, self._instants + 1
        # An averaged instant does not satisfy the loss laws, so its phases are checked separately.
        checks = (unsupplied_parts.averaged_tanks,) if isinstance(instant, MeanInstant) else _CHECKS
        if self._timeless is None:
            self._timeless = list(input_problems(case))
        for problem in (problem for check in checks for problem in check(case)):
            if (entry := self._entries.get(key := (problem.severity, problem.topic))) is None:
                entry = self._entries[key] = _Entry(self._timed(problem, time), time, time, self._instants)
            if time != entry.last:
                entry.last, entry.count = time, entry.count + 1
                entry.is_unbroken = entry.began + entry.count - 1 == self._instants
            entry.nodes.update(dict.fromkeys(problem.nodes))
            entry.links.update(dict.fromkeys(problem.links))
            entry.varies |= problem.finding != entry.worst.finding
            if problem.weight > entry.worst.weight:
                entry.worst = self._timed(problem, time)

    def problems(self, *more: Problem) -> tuple[Problem, ...]:
        found = gravest_first([*more, *(self._timeless or ()), *map(self._told, self._entries.values())])
        if len(found) > _MOST_PROBLEMS:
            found, left_out = found[:_MOST_PROBLEMS], found[_MOST_PROBLEMS:]
            found.append(Problem(left_out[0].severity, f"And {counted(len(left_out), 'more problem')}."))
        return tuple(found)

    def _timed(self, problem: Problem, time: int) -> Problem:
        return replace(problem, time=time) if self._is_a_run else problem

    def _told(self, entry: _Entry) -> Problem:
        problem = entry.worst
        if problem.time is None:
            return problem
        finding = f"{problem.finding.removesuffix('.')} {self._when(entry, problem.time)}."
        nodes, links = _besides(problem.nodes, entry.nodes), _besides(problem.links, entry.links)
        if others := [*(f"node {key}" for key in nodes), *(f"link {key}" for key in links)]:
            finding += f" At other times it also concerns {some_of(others, 'element')}."
        return replace(problem, finding=finding, nodes=problem.nodes + nodes, links=problem.links + links)

    def _when(self, entry: _Entry, worst: int) -> str:
        if entry.count == 1:
            return f"at {clock_text(worst)}"
        span = f"from {clock_text(entry.first)} to {clock_text(entry.last)}"
        if entry.count == self._instants:
            span = "all through the run"
        if not entry.varies:
            return span if entry.is_unbroken else f"at times {span}"
        return f"at {clock_text(worst)}. It {'lasts' if entry.is_unbroken else 'comes and goes'} {span}"


def _besides(told: tuple[str, ...], every: dict[str, None]) -> tuple[str, ...]:
    known = set(told)
    return tuple(each for each in every if each not in known)
