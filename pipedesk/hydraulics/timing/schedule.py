"""What the patterns make of demands, reservoir heads and pump speeds, and when results are due."""

import numpy as np

from pipedesk.hydraulics.plant import Plant
from pipedesk.model.arrays import Floats
from pipedesk.model.elements import Junction, Pump
from pipedesk.model.settings import Times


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
        first = -(-self._report_start // self.report_step) * self.report_step
        return [*range(first, self.duration, self.report_step), self.duration]

    def period(self, time: int) -> int:
        return (time + self.pattern_start) // self.pattern_step

    def longest_step(self, time: int) -> int:
        """To the next change of pattern, report, or the end, if that is less than a whole step."""
        to_pattern = self.pattern_step - (time + self.pattern_start) % self.pattern_step
        return min(self.step, to_pattern, self.report_step - time % self.report_step, self.duration - time)


class Schedule:
    def __init__(self, plant: Plant, clock: Clock) -> None:
        self._plant, self._clock = plant, clock
        settings = plant.network.settings
        self._patterns = {key: pattern.multipliers for key, pattern in settings.patterns.items()}
        number = {key: i for i, key in enumerate([None, *self._patterns])}
        nodes = plant.network.node_columns
        patterns = np.zeros(len(plant.nodes), np.intp)
        patterned = nodes.where(~nodes.lacks("pattern") & nodes.are(Junction))
        patterns[list(patterned)] = [number[node.pattern] for node in patterned.values()]
        more = [
            (i, each)
            for i, node in nodes.where(nodes.has("more_demands")).items()
            for each in node.more_demands
        ]
        self._nodes = np.append(np.arange(len(patterns)), [i for i, _ in more]).astype(np.intp)
        self._pattern_numbers = np.append(patterns, [number[each.pattern] for _, each in more]).astype(
            np.intp
        )
        demands = np.append(
            np.where(nodes.are(Junction), nodes.values("demand"), 0.0), [each.demand for _, each in more]
        )
        self._base_demands = demands * settings.options.demand_multiplier
        self._speed_patterns = {
            i: link.pattern for i, link in plant.devices.items() if isinstance(link, Pump) and link.pattern
        }

    def multiplier(self, pattern: str | None, time: int) -> float:
        values = (1.0,) if pattern is None else self._patterns[pattern]
        return values[self._clock.period(time) % len(values)]

    def demands(self, time: int) -> Floats:
        multipliers = np.array([self.multiplier(key, time) for key in (None, *self._patterns)])
        return self._plant.topology.sum_at(
            self._nodes, self._base_demands * multipliers[self._pattern_numbers]
        )

    def fixed_heads(self, time: int) -> Floats:
        """NaN at junctions, and at tanks, whose heads are not a matter of the clock."""
        plant = self._plant
        heads = np.where(plant.is_drawn_node, np.nan, plant.elevation)
        for number, reservoir in plant.reservoirs.items():
            head = reservoir.head_in(plant.network.settings.specific_weight)
            datum = 0.0 if reservoir.pressure is None else reservoir.elevation or 0.0
            heads[number] = datum + (head - datum) * self.multiplier(reservoir.pattern, time)
        return heads

    def speeds(self, time: int) -> dict[int, float]:
        return {number: self.multiplier(key, time) for number, key in self._speed_patterns.items()}
