"""A network held at one moment of its run, to be solved again and again with one thing changed."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pipedesk.hydraulics.extended_period.controls import Controls
from pipedesk.hydraulics.extended_period.link_settings import Switches
from pipedesk.hydraulics.extended_period.patterns import Clock
from pipedesk.hydraulics.extended_period.run import MOST_SWITCHINGS, Run
from pipedesk.hydraulics.extended_period.tanks import Tanks
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.hydraulics.results.recorder import Recorder
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import PRESSURE_HEAD
from pipedesk.hydraulics.steady.attempts import solve_instant
from pipedesk.hydraulics.steady.matrix import HeadMatrix
from pipedesk.hydraulics.steady.residuals import Residuals
from pipedesk.hydraulics.steady.steady_state import Guess, SteadyState
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.numbering import Floats, Mask, Topology
from pipedesk.model.elements import Junction
from pipedesk.model.errors import BadValue, NoSolution
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import GAUGE_HEAD, clock_text
from pipedesk.model.words import listed, some_of

# Told the share of a study that is done. It may raise to abandon the study.
Watcher = Callable[[float], None]

_MOST_NAMED = 12


def check_time(time: float, settings: Settings) -> None:
    if not 0 <= time <= (duration := settings.times.duration):
        raise BadValue(f"The time must lie within the run, which ends at {clock_text(duration)}.")


class BareSolver:
    """Solves instants of one topology, with none of the diagnosis and recording of a full solve."""

    def __init__(self, topology: Topology, on_iteration: Callable[[], None] = lambda: None) -> None:
        self._on_iteration = on_iteration
        self._matrix = HeadMatrix(topology) if topology.link_ids else None

    def __call__(self, system: System, guess: Guess | None) -> tuple[SteadyState, tuple[Residuals, ...]]:
        return solve_instant(system, self._matrix, guess, lambda estimate: self._on_iteration()), ()


class HeldInstant:
    """Tanks keep their levels, and links what the run has told them. Controls on pressure still act."""

    def __init__(self, network: Network, time: float, watcher: Watcher) -> None:
        """Raises BadValue for a time outside the run, and NoSolution."""
        times = network.settings.times
        check_time(time, network.settings)
        self.model = model = HydraulicModel(network)
        self._solve, clock = BareSolver(model.topology), Clock(times, time)
        for instant in Run(model, clock, self._solve).instants(None):
            watcher(0.0)
            if not instant.converged:
                when = f" at {clock_text(instant.time)}" if times.duration else ""
                raise NoSolution(f"The network has no solution{when}. Solve it to see why.")
        self.usual = instant
        self.is_junction: Mask = np.zeros_like(model.is_drawn_node)
        self.is_junction[: len(model.nodes)] = [isinstance(node, Junction) for node in model.nodes]
        self._switches = Switches(model)
        self._controls = Controls(model, clock, Tanks(model), self._switches)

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
            system = System(self.model, replace(usual, closed=closed, setting=switches.setting.copy()))
            system.demand, system.wanted = system.demand + extra, system.wanted + extra
            state, _ = self._solve(system, guess)
            if not self._controls.act_on_heads(state.heads):
                break
        return Instant(self.usual.time, system, state)


@dataclass(frozen=True, eq=False)
class Findings:
    """What every study of one moment has to tell."""

    network: Network
    min_pressure_head: float
    usual: Result  # of that moment, with nothing changed
    left_out: tuple[str, ...]  # junctions that are below the minimum even then

    @property
    def time(self) -> int:
        return self.usual.times[0]

    @property
    def terms(self) -> str:
        """“14 m”, or in a run “14 m at 7:00”."""
        settings = self.network.settings
        minimum = settings.quantity(GAUGE_HEAD).exact_with_unit(self.min_pressure_head, settings.units)
        return f"{minimum} at {clock_text(self.time)}" if settings.times.duration else minimum

    @property
    def notes(self) -> list[str]:
        if not self.left_out:
            return []
        ids = (
            listed(self.left_out) if len(self.left_out) <= _MOST_NAMED else some_of(self.left_out, "junction")
        )
        return [f"Left out, as already below the least pressure: {ids}."]


def pressure_heads(instant: Instant) -> Floats:
    """The same as the instant's figure, without the cost of all its others."""
    state = instant.state
    return np.where(state.parts.anchored, state.heads - instant.system.model.elevation, np.nan)
