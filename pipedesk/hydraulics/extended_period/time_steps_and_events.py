"""Steps a network through time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pipedesk.hydraulics.extended_period.controls import Controls
from pipedesk.hydraulics.extended_period.energy import EnergyMeter
from pipedesk.hydraulics.extended_period.link_settings import Switches
from pipedesk.hydraulics.extended_period.patterns import Clock, Schedule
from pipedesk.hydraulics.extended_period.rules import Rules
from pipedesk.hydraulics.extended_period.small_tanks import averaging
from pipedesk.hydraulics.extended_period.small_tanks.chatter import Chatter
from pipedesk.hydraulics.extended_period.small_tanks.settling import Settling
from pipedesk.hydraulics.extended_period.tank_levels import SAME_TIME, STILL, Tanks
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.residuals import Residuals
from pipedesk.hydraulics.results.instant import Instant, MeanInstant
from pipedesk.hydraulics.steady.steady_state import Guess, SteadyState
from pipedesk.hydraulics.steady.system import Conditions, System
from pipedesk.model.arrays.numbering import Mask, any_of, zero_if_unknown

SolveOnce = Callable[[System, Guess | None], tuple[SteadyState, tuple[Residuals, ...]]]

MOST_SWITCHINGS = 12  # by controls on pressure, within one instant


class Run:
    def __init__(self, model: HydraulicModel, clock: Clock, solve: SolveOnce) -> None:
        self.model, self.clock, self._solve = model, clock, solve
        self._schedule, self._tanks, self._switches = Schedule(model, clock), Tanks(model), Switches(model)
        self._controls = Controls(model, clock, self._tanks, self._switches)
        self._rules = Rules(model, clock, self._tanks, self._switches)
        self.meter = EnergyMeter(model, self._schedule)
        self._chatter = Chatter(self._tanks, model.network.settings.times)
        self._settling = Settling(self._tanks)
        self._lag = 0.0  # see `Instant.lag`
        self._rules_tried = 0  # the time up to which the rules have been evaluated
        self._duties = np.ones(len(model.tanks))  # each averaged tank's share of the time open
        self._never = np.full(len(model.tanks), np.inf)
        self._last_system: System | None = None

    @property
    def has_memory(self) -> bool:
        """Whether an instant depends on those before it."""
        settings = self.model.network.settings
        return bool(self.model.tanks or settings.controls or settings.rules)

    def instants(self, guess: Guess | None) -> Iterator[Instant]:
        """Every instant at which the network is solved, reported or not. The phases of a mean follow it.

        Several may fall within one second, and so have the same `time`. The first is the one to report.
        """
        time = 0
        while True:
            instant = self.solve_at(time, guess)
            yield instant
            if isinstance(instant, MeanInstant):
                yield from (phase for _, phase in instant.phases)
            if time >= self.clock.duration:
                return
            step = self._advance(instant)
            seconds = step + self._lag - instant.lag
            for share, phase in instant.phases:
                self.meter.add(time, share * seconds, phase.variables)
            time += step
            guess = self._guess_from(instant, time)

    def _guess_from(self, last: Instant, time: int) -> Guess:
        """With no tanks to fill, the flows rise and fall with the demand."""
        guess = last.state.as_guess
        if self.model.tanks or self.model.is_pump.any() or not (before := np.abs(last.system.wanted).sum()):
            return guess
        return guess._replace(flows=guess.flows * (np.abs(self._schedule.demands(time)).sum() / before))

    def solve_at(self, time: int, guess: Guess | None) -> Instant:
        for number, speed in self._schedule.speeds(time).items():
            self._switches.set(number, speed)
        self._controls.act_before_solving(time)
        history: tuple[Residuals, ...] = ()
        for _ in range(MOST_SWITCHINGS):
            instant = self._settling.solve(partial(self._solve_cycle, time, guess))
            history, guess = history + instant.history, instant.state.as_guess
            if not (switched := self._controls.act_on_heads(instant.state.heads)):
                break
        nodes = self._tanks.nodes
        too_small = self._tanks.misdrawn(instant.state.inflows[nodes])
        misdrawn = nodes[too_small].tolist() if self.clock.duration else ()
        if history == instant.history and not (switched or misdrawn):
            return instant
        return replace(instant, history=history, hunting=tuple(switched), misdrawn=tuple(misdrawn))

    def _solve_cycle(self, time: int, guess: Guess | None, settled: Mask) -> Instant:
        """One steady state, or if tanks are averaged the mean of those that keep them at their limits."""
        if not (
            self._chatter.any_averaged and (places := np.flatnonzero(self._chatter.averaged & ~settled)).size
        ):
            return self._solve_phase(time, guess, settled, settled)
        nodes, sides = self._tanks.nodes[places], self._tanks.side[places]
        solved: dict[bytes, Instant] = {}

        def phase(shut: Mask) -> Instant:
            if (key := shut.tobytes()) not in solved:
                opened = settled.copy()
                opened[places[~shut]] = True
                near = next(reversed(solved.values())).state.as_guess if solved else guess
                solved[key] = self._solve_phase(time, near, settled, opened)
            return solved[key]

        self._duties[places] = duties = averaging.find_duties(
            lambda shut: sides * zero_if_unknown(phase(shut).state.inflows[nodes]), self._duties[places]
        )
        cycle = tuple((share, phase(shut)) for share, shut in averaging.phases(duties))
        if len(cycle) == 1:
            return cycle[0][1]
        return replace(MeanInstant.of(cycle), history=cycle[-1][1].history)

    def _solve_phase(self, time: int, guess: Guess | None, settled: Mask, opened: Mask) -> Instant:
        """`settled` tanks are solved as junctions, and `opened` ones as if they were at no limit."""
        tanks, heads = self._tanks, self._schedule.fixed_heads(time)
        heads[tanks.nodes] = self.model.elevation[tanks.nodes] + tanks.level
        heads[tanks.nodes[settled]] = np.nan
        full, empty = np.zeros(len(heads), bool), np.zeros(len(heads), bool)
        if self._chatter.any_shut:
            full[tanks.nodes], empty[tanks.nodes] = (
                self._chatter.full & ~opened,
                self._chatter.empty & ~opened,
            )
        switches = self._switches.closed.copy(), self._switches.setting.copy()
        conditions = Conditions(self._schedule.demands(time), heads, full, empty, *switches)
        self._last_system = system = System(self.model, conditions, self._last_system)
        return Instant(time, system, *self._solve(system, guess), lag=self._lag)

    def _advance(self, instant: Instant) -> int:
        """Move on to the next event, and return the whole seconds by which that moves the clock."""
        tanks, chatter, time = self._tanks, self._chatter, instant.time
        step = self.clock.longest_step(time)
        if not self.model.tanks:
            return self._pass_time(instant, self._controls.seconds_to_next(time, step))
        # A tank whose flow is not known keeps its level. The diagnosis says so.
        inflow = instant.state.inflows[tanks.nodes]
        tanks.inflow = np.where(np.abs(inflow) > STILL, inflow, 0.0)
        chatter.foresee(instant)
        step = self._controls.seconds_to_next(time, chatter.longest_step(time, step))

        waits = to_switch = chatter.waits()
        to_settle = self._never
        if chatter.any_averaged or any_of(self._settling.may_settle(step)):
            solve_with = partial(self._solve_cycle, time, instant.state.as_guess)
            moving = np.isfinite(to_switch) & ~chatter.resting
            to_settle = self._settling.waits(solve_with, moving, step)
            to_turn = self._settling.reversals(moving & np.isinf(to_settle) & chatter.any_averaged)
            waits = np.min([to_switch, to_settle, to_turn], axis=0)
        self._settling.note_start()
        first = waits.argmin()
        if (event := instant.lag + waits.item(first)) < step - SAME_TIME:
            # An event keeps its exact time. The clock shows the nearest second, but never the step’s end.
            whole = min(math.floor(event + 0.5), step - 1)
            # Evaluating the rules at every event of a fast-cycling tank would keep it cycling.
            step = self._pass_time(instant, whole, event - whole, rules_wait=chatter.is_quick[first])
            was_cut = step == whole
        else:
            step, was_cut = self._pass_time(instant, step), False

        passed = step + self._lag - instant.lag + SAME_TIME
        chatter.note_step(time + step + self._lag, to_switch <= passed, was_cut)
        self._settling.note_step(to_settle <= passed, was_cut)
        return step

    def _pass_time(self, instant: Instant, step: int, lag: float = 0.0, rules_wait: bool = False) -> int:
        """Move the tanks on by `step` and `lag`, or until a rule acts. Returns the whole seconds.

        Rules are tried at each rule step, and at the end unless `rules_wait`.
        """
        now, end, tick = instant.time, instant.time + step, self.clock.rule_step
        while True:
            since, last_lag = now, self._lag
            now = min((now // tick + 1) * tick, end) if self._rules else end
            self._lag = lag if now == end else 0.0
            self._tanks.advance(now - since + self._lag - last_lag)
            are_due = now % tick == 0 or not rules_wait
            if (self._rules and are_due and self._try_rules(now, instant)) or now == end:
                return now - instant.time

    def _try_rules(self, now: int, instant: Instant) -> bool:
        since, self._rules_tried = self._rules_tried, now
        return now > since and self._rules.act(since, now, instant)
