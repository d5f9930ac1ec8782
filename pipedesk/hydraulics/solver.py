"""Solves a network, and remembers enough to solve its next version faster."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pipedesk.hydraulics import gradient
from pipedesk.hydraulics.attempts import no_guess, solve_instant
from pipedesk.hydraulics.matrix import HeadMatrix
from pipedesk.hydraulics.methods import GRADIENT, check_method
from pipedesk.hydraulics.plant import Plant
from pipedesk.hydraulics.recorder import Recorder
from pipedesk.hydraulics.result import Residuals, Result
from pipedesk.hydraulics.steady import Guess, SteadyState
from pipedesk.hydraulics.system import System
from pipedesk.hydraulics.timing.run import Run
from pipedesk.hydraulics.timing.schedule import Clock
from pipedesk.hydraulics.trace import Traced
from pipedesk.model.arrays import Floats, Topology, realigned
from pipedesk.model.elements import Pump
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue
from pipedesk.model.project_fields import DURATION

if TYPE_CHECKING:
    from pipedesk.hydraulics.taught.lesson import Lesson

MOST_STEPS = 2_000_000
MOST_RESULTS = 60_000_000  # elements times reported times; they take about 45 bytes each


@dataclass(frozen=True)
class Request:
    method: str = GRADIENT
    duration: float | None = None  # None: the network's own
    steps: bool = False  # keep the working of the first instant
    first: int = 0  # the reported time that is wanted soonest
    also: int | None = None  # one more time to report; it must be in the trace of a solve of this network
    traced: tuple[Traced, ...] = ()  # to keep at every instant


class Progress(NamedTuple):
    """`result` is made only on being asked for, and only once the wanted time is in it."""

    residuals: tuple[Residuals, ...]  # so far, of the instant in hand
    share: float  # of the run
    result: Callable[[], Result] | None = None


# Told after each iteration and each instant. It may raise to abandon the solve.
Watcher = Callable[[Progress], None]


class Solver:
    """Keeps the matrix's ordering and the last flows. Use each one from a single thread."""

    def __init__(self) -> None:
        self._matrix: HeadMatrix | None = None
        self._last: tuple[Topology, Floats] | None = None

    def solve(
        self, network: Network, request: Request | None = None, watcher: Watcher | None = None
    ) -> Result:
        """Raises BadValue if the request cannot be met."""
        request = request or Request()
        clock = _clock_for(network, request)
        # A network with no solution may overflow on the way. The residuals say so, not warnings.
        with np.errstate(all="ignore"):
            plant = Plant(network)
            job = _Job(plant, clock, request, self._matrix_for(plant.topology), watcher or _ignore)
            result = job.carry_out(None if clock.duration else self._last_flows(plant))
        self._last = plant.topology, job.last_flows
        return result

    def _matrix_for(self, topology: Topology) -> HeadMatrix | None:
        if not topology.link_ids:
            return None
        if self._matrix is None or not self._matrix.topology.same_shape(topology):
            self._matrix = HeadMatrix(topology)
        return self._matrix

    def _last_flows(self, plant: Plant) -> Guess | None:
        if self._last is None or _may_have_two_solutions(plant):
            return None
        topology, flows = self._last
        return Guess(realigned(flows, topology.link_ids, plant.topology.link_ids))


class _Job:
    def __init__(
        self, plant: Plant, clock: Clock, request: Request, matrix: HeadMatrix | None, watcher: Watcher
    ) -> None:
        self._clock, self._request, self._matrix, self._watcher = clock, request, matrix, watcher
        self._plant, self._share = plant, 0.0
        self._history: list[Residuals] = []
        self.last_flows = np.full(len(plant.topology.link_ids), np.nan)
        is_taught = request.steps or request.method != GRADIENT
        self._lesson = self._new_lesson() if is_taught else None

    def _new_lesson(self) -> "Lesson":
        from pipedesk.hydraulics.taught.lesson import Lesson  # brings in networkx

        return Lesson(self._request.method, self._matrix, self._report)

    def carry_out(self, guess: Guess | None) -> Result:
        clock, lesson = self._clock, self._lesson
        run = Run(self._plant, clock, self._solve_once)  # not kept: a cycle would hold its arrays for seconds
        times = clock.report_times
        if self._request.also is not None:
            times = sorted({*times, self._request.also})
        recorder = Recorder(run.plant, times, self._request.traced)
        wanted = min(times, key=lambda time: abs(time - self._request.first))
        if wanted > times[0] and not (run.has_memory or lesson):
            recorder.fill(run.solve_at(wanted, None))
            self._watcher(Progress((), 0.0, recorder.result))
            wanted = 0
        for instant in run.instants(guess):
            recorder.record(instant)
            self._lesson, self.last_flows = None, instant.state.flows
            if instant.time < clock.duration:
                self._share = instant.time / clock.duration
                self._watcher(Progress((), self._share, recorder.result if instant.time >= wanted else None))
        return recorder.result(
            *(lesson.problems if lesson else ()),
            method=self._request.method,
            energy=run.meter.reading() if clock.duration and run.plant.is_pump.any() else None,
            steps=tuple(lesson.steps) if lesson and self._request.steps else None,
        )

    def _solve_once(self, system: System, guess: Guess | None) -> tuple[SteadyState, tuple[Residuals, ...]]:
        self._history = []
        if self._lesson:
            state = self._lesson.solve(system, no_guess(system))
        else:
            state = solve_instant(system, self._matrix, guess, self._report, self._history.clear)
        return state, tuple(self._history)

    def _report(self, estimate: gradient.Estimate) -> None:
        self._history.append(estimate.residuals)
        self._watcher(Progress(tuple(self._history), self._share))


def _ignore(progress: Progress) -> None:
    pass


def _clock_for(network: Network, request: Request) -> Clock:
    settings = network.settings
    duration = settings.times.duration if request.duration is None else request.duration
    if objection := DURATION.objection(duration, settings):
        raise BadValue(f"The duration {objection}.")
    check_method(request.method, network, duration)
    clock = Clock(settings.times, duration)
    steps = clock.duration // (clock.rule_step if settings.rules else clock.step)
    if steps > MOST_STEPS:
        raise BadValue(
            f"The run would take {steps:,} steps, and the limit is {MOST_STEPS:,}. Use longer steps."
        )
    results = len(clock.report_times) * (len(network.nodes) + len(network.links))
    if results > MOST_RESULTS:
        raise BadValue(
            f"The run would keep {results:,} results of elements, and the limit is {MOST_RESULTS:,}. "
            "Use a longer report step or a shorter duration."
        )
    return clock


def _may_have_two_solutions(plant: Plant) -> bool:
    """With a pump curve that rises somewhere, the answer must not depend on the edits that led here."""
    curves = [link.quadratic for link in plant.devices.values() if isinstance(link, Pump) and link.quadratic]
    return any(a > 0 or b > 0 for a, b, _ in curves)
