"""Simple controls. They act at the very second that their condition is met."""

import math
from typing import NamedTuple

from pipedesk.hydraulics.plant import Plant
from pipedesk.hydraulics.timing.schedule import Clock
from pipedesk.hydraulics.timing.switches import Switches
from pipedesk.hydraulics.timing.tanks import Tanks
from pipedesk.model.arrays import Floats
from pipedesk.model.controls import Control, Status
from pipedesk.model.references import why_idle

DAY = 86_400
_NEAR = 1.5e-4  # m: a head this close to a control's has reached it


class _Trigger(NamedTuple):
    link: int
    to: float | Status
    kind: str  # "time", "clock", "tank" or "head"
    at: int  # the node, or for a tank its place
    value: float  # a time, a volume or a head
    sense: int  # +1 at and above the value, −1 at and below


class Controls:
    def __init__(self, plant: Plant, clock: Clock, tanks: Tanks, switches: Switches) -> None:
        self._plant, self._clock, self._tanks, self._switches = plant, clock, tanks, switches
        network = plant.network
        working = [each for each in network.settings.controls if each.enabled and not why_idle(each, network)]
        triggers = [self._trigger(control) for control in working]
        self._foreseeable = [each for each in triggers if each.kind != "head"]
        self._on_heads = [each for each in triggers if each.kind == "head"]

    def act_before_solving(self, time: int) -> None:
        for trigger in self._foreseeable:
            if self._is_due(trigger, time):
                self._switches.set(trigger.link, trigger.to)

    def act_on_heads(self, heads: Floats) -> list[int]:
        """Returns the links that this changed, in which case the instant must be solved again."""
        due = {t.link: t.to for t in self._on_heads if t.sense * (heads[t.at] - t.value) >= -_NEAR}
        return [link for link, to in due.items() if self._switches.set(link, to)]

    def seconds_to_next(self, time: int, longest: int) -> int:
        for trigger in self._foreseeable:
            wait = self._wait(trigger, time)
            if 0.5 <= wait < longest and self._switches.would_change(trigger.link, trigger.to):
                longest = math.floor(wait + 0.5)
        return longest

    def _trigger(self, control: Control) -> _Trigger:
        when, drawn = control.when, self._plant.drawn
        link, value = drawn.link_number[control.then.link], float(when.value)
        if when.attribute in ("time", "clock"):
            return _Trigger(link, control.then.to, when.attribute, 0, round(value), 0)
        node, sense = drawn.node_number[when.of], 1 if when.relation == ">" else -1
        if (place := self._tanks.place.get(node)) is not None:
            return _Trigger(link, control.then.to, "tank", place, self._tanks.volume_at(place, value), sense)
        return _Trigger(link, control.then.to, "head", node, self._plant.elevation[node] + value, sense)

    def _is_due(self, trigger: _Trigger, time: int) -> bool:
        if trigger.kind != "tank":
            return self._wait(trigger, time) == 0
        one_second = abs(self._tanks.inflow[trigger.at])
        return bool(trigger.sense * (self._tanks.volume[trigger.at] - trigger.value) >= -one_second)

    def _wait(self, trigger: _Trigger, time: int) -> float:
        if trigger.kind == "time":
            return trigger.value - time
        if trigger.kind == "clock":
            return (trigger.value - time - self._clock.start_clock) % DAY
        approaching = trigger.sense * self._tanks.inflow[trigger.at] > 0
        return self._tanks.seconds_to(trigger.at, trigger.value) if approaching else math.inf
