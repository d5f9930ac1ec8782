"""Solves a network, and remembers enough to solve its next version faster."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pipedesk.hydraulics.extended_period.patterns import Clock
from pipedesk.hydraulics.extended_period.run import Run
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.methods import GRADIENT, check_method
from pipedesk.hydraulics.results.recorder import Recorder
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.trace import Traced
from pipedesk.hydraulics.steady import gradient
from pipedesk.hydraulics.steady.attempts import no_guess, solve_instant
from pipedesk.hydraulics.steady.matrix import HeadMatrix
from pipedesk.hydraulics.steady.residuals import Residuals
from pipedesk.hydraulics.steady.steady_state import Guess, SteadyState
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.numbering import Floats, Topology, realigned
from pipedesk.model.elements import Pump
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project_fields import DURATION

if TYPE_CHECKING:
    from pipedesk.hydraulics.hand_methods.worked_solution import WorkedSolution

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
            model = HydraulicModel(network)
            job = _Job(model, clock, request, self._matrix_for(model.topology), watcher or _ignore)
            result = job.carry_out(None if clock.duration else self._last_flows(model))
        self._last = model.topology, job.last_flows
        return result

    def _matrix_for(self, topology: Topology) -> HeadMatrix | None:
        if not topology.link_ids:
            return None
        if self._matrix is None or not self._matrix.topology.same_shape(topology):
            self._matrix = HeadMatrix(topology)
        return self._matrix

    def _last_flows(self, model: HydraulicModel) -> Guess | None:
        if self._last is None or _may_have_two_solutions(model):
            return None
        topology, flows = self._last
        return Guess(realigned(flows, topology.link_ids, model.topology.link_ids))


class _Job:
    def __init__(
        self,
        model: HydraulicModel,
        clock: Clock,
        request: Request,
        matrix: HeadMatrix | None,
        watcher: Watcher,
    ) -> None:
        self._clock, self._request, self._matrix, self._watcher = clock, request, matrix, watcher
        self._model, self._share = model, 0.0
        self._history: list[Residuals] = []
        self.last_flows = np.full(len(model.topology.link_ids), np.nan)
        is_hand_method = request.steps or request.method != GRADIENT
        self._worked = self._new_worked_solution() if is_hand_method else None

    def _new_worked_solution(self) -> "WorkedSolution":
        from pipedesk.hydraulics.hand_methods.worked_solution import WorkedSolution

        return WorkedSolution(self._request.method, self._matrix, self._report)

    def carry_out(self, guess: Guess | None) -> Result:
        clock, worked = self._clock, self._worked
        run = Run(self._model, clock, self._solve_once)  # not kept: a cycle would hold its arrays for seconds
        times = clock.report_times
        if self._request.also is not None:
            times = sorted({*times, self._request.also})
        recorder = Recorder(run.model, times, self._request.traced)
        wanted = min(times, key=lambda time: abs(time - self._request.first))
        if wanted > times[0] and not (run.has_memory or worked):
            recorder.fill(run.solve_at(wanted, None))
            self._watcher(Progress((), 0.0, recorder.result))
            wanted = 0
        for instant in run.instants(guess):
            recorder.record(instant)
            self._worked, self.last_flows = None, instant.state.flows
            if instant.time < clock.duration:
                self._share = instant.time / clock.duration
                self._watcher(Progress((), self._share, recorder.result if instant.time >= wanted else None))
        return recorder.result(
            *(worked.problems if worked else ()),
            method=self._request.method,
            energy=run.meter.reading() if clock.duration and run.model.is_pump.any() else None,
            steps=tuple(worked.steps) if worked and self._request.steps else None,
        )

    def _solve_once(self, system: System, guess: Guess | None) -> tuple[SteadyState, tuple[Residuals, ...]]:
        self._history = []
        if self._worked:
            state = self._worked.solve(system, no_guess(system))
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


def _may_have_two_solutions(model: HydraulicModel) -> bool:
    """With a pump curve that rises somewhere, the answer must not depend on the edits that led here."""
    curves = [link.quadratic for link in model.devices.values() if isinstance(link, Pump) and link.quadratic]
    return any(a > 0 or b > 0 for a, b, _ in curves)
