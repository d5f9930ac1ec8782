"""The one entry to the solver.

`Solver` solves a run in full. `TrialSolver` and `HeldInstant` are for studies, which solve many times.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pipedesk.hydraulics.extended_period.controls import Controls
from pipedesk.hydraulics.extended_period.link_settings import Switches
from pipedesk.hydraulics.extended_period.patterns import Clock
from pipedesk.hydraulics.extended_period.tank_levels import Tanks
from pipedesk.hydraulics.extended_period.time_steps_and_events import MOST_SWITCHINGS, Run
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.methods import GRADIENT, check_method
from pipedesk.hydraulics.residuals import Residuals
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.hydraulics.results.recorder import Recorder
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.trace import Traced
from pipedesk.hydraulics.results.variables import PRESSURE_HEAD
from pipedesk.hydraulics.steady import gradient
from pipedesk.hydraulics.steady.attempts import no_guess, solve_instant
from pipedesk.hydraulics.steady.matrix import HeadMatrix
from pipedesk.hydraulics.steady.steady_state import Guess, SteadyState
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.numbering import Floats, Mask, Topology, realigned
from pipedesk.model.elements import Junction, Pump
from pipedesk.model.errors import BadValue, NoSolution
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from pipedesk.model.settings.project_fields import DURATION
from pipedesk.model.units import clock_text

if TYPE_CHECKING:
    from pipedesk.hydraulics.hand_methods.worked_solution import WorkedSolution

MOST_STEPS = 2_000_000
MOST_RESULTS = 60_000_000  # elements times reported times; they take about 45 bytes each


@dataclass(frozen=True)
class Request:
    method: str = GRADIENT
    duration: float | None = None  # None: the network's own
    steps: bool = False  # keep the worksheet of the first instant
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
            job = _Job(model, clock, request, self._matrix_for(model.topology), watcher)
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


class TrialSolver:
    """Solves models that share one topology, without the diagnosis and recording of a full solve."""

    def __init__(self, topology: Topology, on_iteration: Callable[[], None] = lambda: None) -> None:
        self._on_iteration = on_iteration
        self._matrix = HeadMatrix(topology) if topology.link_ids else None

    def run(self, model: HydraulicModel, duration: float, near: Instant | None = None) -> Iterator[Instant]:
        """Each instant in turn. A steady solve starts from the flows of `near`."""
        clock = Clock(model.network.settings.times, duration)
        guess = near.state.as_guess if near and not clock.duration else None
        return Run(model, clock, self.solve_once).instants(guess)

    def solve_once(self, system: System, guess: Guess | None) -> tuple[SteadyState, tuple[Residuals, ...]]:
        return solve_instant(system, self._matrix, guess, lambda _: self._on_iteration()), ()


class HeldInstant:
    """A network held at one instant of its run, to be solved again and again with one thing changed.

    Tanks keep their levels, and links their statuses and settings. Controls on pressure still act.
    """

    def __init__(self, network: Network, time: float, watcher: Callable[[float], None]) -> None:
        """Raises BadValue for a time outside the run, and NoSolution."""
        times = network.settings.times
        check_time(time, network.settings)
        self.model = model = HydraulicModel(network)
        self._solver = TrialSolver(model.topology)
        for instant in self._solver.run(model, time):
            watcher(0.0)
            if not instant.converged:
                when = f" at {clock_text(instant.time)}" if times.duration else ""
                raise NoSolution(f"The network has no solution{when}. Solve it to see why.")
        self.usual = instant
        self.is_junction: Mask = np.zeros_like(model.is_drawn_node)
        self.is_junction[: len(model.nodes)] = network.node_columns.are(Junction)
        self._switches = Switches(model)
        self._controls = Controls(model, Clock(times, time), Tanks(model), self._switches)

    def as_result(self) -> Result:
        """The network as it is, for a map to be laid over."""
        recorder = Recorder(self.model, [self.usual.time])
        recorder.record(self.usual)
        return recorder.result()

    def junctions_with(self, pressure_head: float) -> Mask:
        """Those that have at least so much in the network as it is."""
        return self.is_junction & (self.usual.variables[PRESSURE_HEAD] >= pressure_head)

    def node_ids(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(self.model.topology.node_ids[number] for number in np.flatnonzero(chosen))

    def drawing(self, node: int, flow: float, near: Instant) -> Instant:
        """With `flow` drawn as well, whatever the pressure. The solve starts from `near`."""
        extra = np.zeros(len(self.is_junction))
        extra[node] = flow
        return self._changed(extra, [], near)

    def without(self, link: int) -> Instant:
        return self._changed(np.zeros(len(self.is_junction)), [link], self.usual)

    def _changed(self, extra: Floats, shut: list[int], near: Instant) -> Instant:
        usual, switches, guess = self.usual.system.conditions, self._switches, near.state.as_guess
        switches.closed[:], switches.setting[:] = usual.closed, usual.setting
        for _ in range(MOST_SWITCHINGS):
            closed = switches.closed.copy()
            closed[shut] = True
            system = System(self.model, usual._replace(closed=closed, setting=switches.setting.copy()))
            system.demand, system.wanted = system.demand + extra, system.wanted + extra
            state, _ = self._solver.solve_once(system, guess)
            if not self._controls.act_on_heads(state.heads):
                break
        return Instant(self.usual.time, system, state)


def pressure_heads(instant: Instant) -> Floats:
    """The instant's pressure heads, without the cost of its other result variables."""
    state = instant.state
    return np.where(state.parts.anchored, state.heads - instant.system.model.elevation, np.nan)


def check_time(time: float, settings: Settings) -> None:
    if not 0 <= time <= (duration := settings.times.duration):
        raise BadValue(f"The time must lie within the run, which ends at {clock_text(duration)}.")


def report_times(settings: Settings) -> list[int]:
    return Clock(settings.times, settings.times.duration).report_times


class _Job:
    def __init__(
        self,
        model: HydraulicModel,
        clock: Clock,
        request: Request,
        matrix: HeadMatrix | None,
        watcher: Watcher | None,
    ) -> None:
        self._clock, self._request, self._matrix, self._watcher = clock, request, matrix, watcher
        self._model, self._share = model, 0.0
        self._history: list[Residuals] = []
        self.last_flows = np.full(len(model.topology.link_ids), np.nan)
        self._worked: WorkedSolution | None = None
        if request.steps or request.method != GRADIENT:
            from pipedesk.hydraulics.hand_methods import worked_solution

            self._worked = worked_solution.WorkedSolution(request.method, matrix, self._report)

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
            if self._watcher:
                self._watcher(Progress((), 0.0, recorder.result))
            wanted = 0
        for instant in run.instants(guess):
            recorder.record(instant)
            self._worked, self.last_flows = None, instant.state.flows
            if self._watcher and instant.time < clock.duration:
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
        if self._watcher:
            self._watcher(Progress(tuple(self._history), self._share))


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
