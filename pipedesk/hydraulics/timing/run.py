"""Steps a network through time."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from pipedesk.hydraulics import result
from pipedesk.hydraulics.instant import Instant
from pipedesk.hydraulics.plant import Plant
from pipedesk.hydraulics.result import Residuals
from pipedesk.hydraulics.steady import Guess, SteadyState
from pipedesk.hydraulics.system import Conditions, System
from pipedesk.hydraulics.timing.controls import Controls
from pipedesk.hydraulics.timing.energy import EnergyMeter
from pipedesk.hydraulics.timing.rules import Rules
from pipedesk.hydraulics.timing.schedule import Clock, Schedule
from pipedesk.hydraulics.timing.switches import Switches
from pipedesk.hydraulics.timing.tanks import Tanks
from pipedesk.model.arrays import zero_if_unknown

SolveOnce = Callable[[System, Guess | None], tuple[SteadyState, tuple[Residuals, ...]]]

MOST_SWITCHINGS = 12  # by controls on pressure, within one instant


class Run:
    def __init__(self, plant: Plant, clock: Clock, solve: SolveOnce) -> None:
        self.plant, self.clock, self._solve = plant, clock, solve
        self._schedule, self._tanks, self._switches = Schedule(plant, clock), Tanks(plant), Switches(plant)
        self._controls = Controls(plant, clock, self._tanks, self._switches)
        self._rules = Rules(plant, clock, self._tanks, self._switches)
        self.meter = EnergyMeter(plant, self._schedule)

    @property
    def has_memory(self) -> bool:
        """Whether an instant depends on those before it."""
        settings = self.plant.network.settings
        return bool(self.plant.tanks or settings.controls or settings.rules)

    def instants(self, guess: Guess | None) -> Iterator[Instant]:
        """Every instant at which the network is solved, reported or not."""
        time = 0
        while True:
            instant = self.solve_at(time, guess)
            yield instant
            if time >= self.clock.duration:
                return
            step = self._advance(instant)
            use = (instant.figures[each] for each in (result.FLOW, result.SHAFT_POWER, result.EFFICIENCY))
            self.meter.add(time, step, *use)
            time += step
            guess = self._guess_from(instant, time)

    def _guess_from(self, last: Instant, time: int) -> Guess:
        """With no tanks to fill, the flows rise and fall with the demand."""
        guess = last.state.as_guess
        if self.plant.tanks or self.plant.is_pump.any() or not (before := np.abs(last.system.wanted).sum()):
            return guess
        return guess._replace(flows=guess.flows * (np.abs(self._schedule.demands(time)).sum() / before))

    def solve_at(self, time: int, guess: Guess | None) -> Instant:
        for number, speed in self._schedule.speeds(time).items():
            self._switches.set(number, speed)
        self._controls.act_before_solving(time)
        history: tuple[Residuals, ...] = ()
        for _ in range(MOST_SWITCHINGS):
            system = System(self.plant, self._conditions(time))
            state, more = self._solve(system, guess)
            history, guess = history + more, state.as_guess
            if not (switched := self._controls.act_on_heads(state.heads)):
                break
        tanks = self._tanks
        too_small = tanks.too_small(state.inflows[tanks.nodes])
        outpaced = tuple(tanks.nodes[too_small].tolist()) if self.clock.duration else ()
        return Instant(time, system, state, history, tuple(switched), outpaced)

    def _conditions(self, time: int) -> Conditions:
        tanks, heads = self._tanks, self._schedule.fixed_heads(time)
        heads[tanks.nodes] = self.plant.elevation[tanks.nodes] + tanks.level
        full, empty = np.zeros((2, len(heads)), bool)
        full[tanks.nodes], empty[tanks.nodes] = tanks.full, tanks.empty
        switches = self._switches.closed.copy(), self._switches.setting.copy()
        return Conditions(self._schedule.demands(time), heads, full, empty, *switches)

    def _advance(self, instant: Instant) -> int:
        """Move the tanks on to the next event, and return the seconds that took."""
        tanks, time = self._tanks, instant.time
        # A tank whose flow is not known keeps its level. The diagnosis says so.
        tanks.inflow = zero_if_unknown(instant.state.inflows[tanks.nodes])
        step = self.clock.longest_step(time)
        for seconds in tanks.seconds_to_limits().tolist():
            if 0 < seconds < step:
                step = max(math.floor(seconds + 0.5), 1)
        step = self._controls.seconds_to_next(time, step)
        now = time
        while now < time + step:
            since, tick = now, self.clock.rule_step
            now = min((now // tick + 1) * tick, time + step) if self._rules else time + step
            tanks.advance(now - since)
            if self._rules and self._rules.act(since, now, instant):
                break
        return now - time
