"""Gathers the problems of a run, so that each is told once, with its times."""

from dataclasses import dataclass, field, replace

from pipedesk.hydraulics.diagnosis import pressures, pumps_and_valves, unsupplied_parts
from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.inputs import input_problems
from pipedesk.hydraulics.diagnosis.problem import Problem, gravest_first
from pipedesk.hydraulics.results.instant import Instant, MeanInstant
from pipedesk.model.english import counted, some_of
from pipedesk.model.units import clock_text

_MOST_PROBLEMS = 200
_CHECKS = (
    unsupplied_parts.failures,
    pumps_and_valves.troubled_devices,
    pumps_and_valves.hunting_controls,
    unsupplied_parts.unbalanced_parts,
    unsupplied_parts.dry_parts,
    pressures.low_pressures,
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
    count: int = 1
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
                entry = self._entries[key] = _Entry(self._timed(problem, time), time, time)
            if time != entry.last:
                entry.last, entry.count = time, entry.count + 1
            entry.nodes.update(dict.fromkeys(problem.nodes))
            entry.links.update(dict.fromkeys(problem.links))
            entry.varies |= problem.message != entry.worst.message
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
        at, first, last = map(clock_text, (problem.time, entry.first, entry.last))
        if entry.count == 1:
            when = f"At {at}"
        elif entry.count == self._instants:
            when = f"All through the run, as at {at}" if entry.varies else "All through the run"
        else:
            when = f"At times from {first} to {last}" + (f", as at {at}" if entry.varies else "")
        message = f"{when}: {problem.message[0].lower()}{problem.message[1:]}"
        nodes, links = _besides(problem.nodes, entry.nodes), _besides(problem.links, entry.links)
        if nodes or links:
            message += f" At other times it also concerns {some_of(nodes + links, 'element')}."
        return replace(problem, message=message, nodes=problem.nodes + nodes, links=problem.links + links)


def _besides(told: tuple[str, ...], every: dict[str, None]) -> tuple[str, ...]:
    known = set(told)
    return tuple(each for each in every if each not in known)
