"""Demands, reservoir heads and pump speeds from their patterns, and the times of a run."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.elements import Junction, Pump
from pipedesk.model.settings.project import Times


class Clock:
    """A run's times, in whole seconds."""

    def __init__(self, times: Times, duration: float) -> None:
        self.duration = round(duration)
        self.pattern_step, self.pattern_start = round(times.pattern_step), round(times.pattern_start)
        self.report_step, self.start_clock = round(times.report_step), round(times.start_clock)
        self.step = min(round(times.hydraulic_step), self.pattern_step, self.report_step)
        self.rule_step = min(round(times.rule_step or 0) or max(self.step // 10, 1), self.step)
        self._report_start = round(times.report_start) if times.report_start <= duration else 0

    @property
    def report_times(self) -> list[int]:
        return [*range(self._report_start, self.duration, self.report_step), self.duration]

    def period(self, time: int) -> int:
        return (time + self.pattern_start) // self.pattern_step

    def longest_step(self, time: int) -> int:
        """To the next change of pattern, report, or the end, if that is less than a whole step."""
        to_pattern = self.pattern_step - (time + self.pattern_start) % self.pattern_step
        to_report = self.report_step - (time - self._report_start) % self.report_step
        # EPANET stops at each whole report step, wherever reports start.
        to_whole_step = self.report_step - time % self.report_step
        if time + to_report < self._report_start:
            to_report = to_whole_step
        return min(self.step, to_pattern, to_report, to_whole_step, self.duration - time)


class _Period(NamedTuple):
    """What the patterns give through one step of theirs. Instants share it, so nothing may write to it."""

    number: int
    multipliers: Floats
    demands: Floats
    fixed_heads: Floats


class Schedule:
    def __init__(self, model: HydraulicModel, clock: Clock) -> None:
        self._model, self._clock = model, clock
        settings, nodes = model.network.settings, model.network.node_columns
        self._places = {key: place for place, key in enumerate([None, *settings.patterns])}
        patterns = [(1.0,), *(pattern.multipliers for pattern in settings.patterns.values())]
        self._multipliers, self._lengths = np.concatenate(patterns), np.array(list(map(len, patterns)))
        self._firsts = np.cumsum(self._lengths) - self._lengths

        is_junction, scale = nodes.are(Junction), settings.options.demand_multiplier
        self._demands, self._patterns = np.zeros(len(model.is_fixed)), np.zeros(len(model.is_fixed), np.intp)
        self._demands[: len(is_junction)] = np.where(is_junction, scale * nodes.values("demand"), 0.0)
        patterned = nodes.where(~nodes.lacks("pattern") & is_junction)
        self._patterns[list(patterned)] = self.places(node.pattern for node in patterned.values())
        with_more = nodes.where(nodes.has("more_demands"))
        more = [(number, each) for number, node in with_more.items() for each in node.more_demands]
        self._more_nodes = np.array([number for number, _ in more], np.intp)
        self._more_demands = scale * np.array([each.demand for _, each in more])
        self._more_patterns = self.places(each.pattern for _, each in more)
        self._speed_patterns = {
            i: link.pattern for i, link in model.devices.items() if isinstance(link, Pump) and link.pattern
        }
        self._now: _Period | None = None

    def places(self, patterns: Iterable[str | None]) -> Ints:
        """The index of each of these patterns in `multipliers`."""
        return np.fromiter(map(self._places.__getitem__, patterns), np.intp)

    def multipliers(self, time: int) -> Floats:
        return self._period_at(time).multipliers

    def multiplier(self, pattern: str | None, time: int) -> float:
        return 1.0 if pattern is None else float(self.multipliers(time)[self._places[pattern]])

    def demands(self, time: int) -> Floats:
        return self._period_at(time).demands

    def fixed_heads(self, time: int) -> Floats:
        """NaN at junctions, and at tanks, whose heads follow no pattern."""
        return self._period_at(time).fixed_heads.copy()

    def speeds(self, time: int) -> dict[int, float]:
        return {number: self.multiplier(key, time) for number, key in self._speed_patterns.items()}

    def _period_at(self, time: int) -> _Period:
        number = self._clock.period(time)
        if self._now is None or self._now.number != number:
            multipliers = self._multipliers[self._firsts + number % self._lengths]
            self._now = _Period(
                number, multipliers, self._demands_by(multipliers), self._heads_by(multipliers)
            )
        return self._now

    def _demands_by(self, multipliers: Floats) -> Floats:
        demands = self._demands * multipliers[self._patterns]
        np.add.at(demands, self._more_nodes, self._more_demands * multipliers[self._more_patterns])
        return demands

    def _heads_by(self, multipliers: Floats) -> Floats:
        model = self._model
        heads = np.where(model.is_drawn_node, np.nan, model.elevation)
        for number, reservoir in model.reservoirs.items():
            if reservoir.is_supply:
                continue
            head = reservoir.head_in(model.network.settings.specific_weight)
            datum = 0.0 if reservoir.pressure is None else reservoir.elevation or 0.0
            heads[number] = datum + (head - datum) * multipliers[self._places[reservoir.pattern]]
        return heads
