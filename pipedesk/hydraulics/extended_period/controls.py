"""Simple controls. They act at the very second that their condition is met."""

import math
from typing import NamedTuple

from pipedesk.hydraulics.extended_period.link_settings import Switches
from pipedesk.hydraulics.extended_period.patterns import Clock
from pipedesk.hydraulics.extended_period.tank_levels import STILL, Tanks
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.checks.references import why_idle
from pipedesk.model.settings.controls import Control, Status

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
    def __init__(self, model: HydraulicModel, clock: Clock, tanks: Tanks, switches: Switches) -> None:
        self._model, self._clock, self._tanks, self._switches = model, clock, tanks, switches
        network = model.network
        active = [each for each in network.settings.controls if each.enabled and not why_idle(each, network)]
        triggers = [self._trigger(control) for control in active]
        self._foreseeable = [each for each in triggers if each.kind != "head"]
        self._on_heads = [each for each in triggers if each.kind == "head"]

    def act_before_solving(self, time: int) -> None:
        volumes, inflows = self._tanks.volume.tolist(), self._tanks.inflow.tolist()
        for link, to, kind, at, value, sense in self._foreseeable:
            if kind == "tank":
                is_due = sense * (volumes[at] - value) >= -abs(inflows[at])  # within a second of it
            else:
                is_due = self._wait_for(kind, value, time) == 0
            if is_due:
                self._switches.set(link, to)

    def act_on_heads(self, heads: Floats) -> list[int]:
        """Returns the links that this changed, in which case the instant must be solved again."""
        due = {t.link: t.to for t in self._on_heads if t.sense * (heads[t.at] - t.value) >= -_NEAR}
        return [link for link, to in due.items() if self._switches.set(link, to)]

    def seconds_to_next(self, time: int, longest: int) -> int:
        volumes, inflows = self._tanks.volume.tolist(), self._tanks.inflow.tolist()
        for link, to, kind, at, value, sense in self._foreseeable:
            if kind == "tank":
                wait = (value - volumes[at]) / inflows[at] if sense * inflows[at] > STILL else math.inf
            else:
                wait = self._wait_for(kind, value, time)
            if 0.5 <= wait < longest and self._switches.would_change(link, to):
                longest = math.floor(wait + 0.5)
        return longest

    def _trigger(self, control: Control) -> _Trigger:
        when, drawn = control.when, self._model.drawn
        link, value = drawn.link_number[control.then.link], float(when.value)
        if when.attribute in ("time", "clock"):
            return _Trigger(link, control.then.to, when.attribute, 0, round(value), 0)
        node, sense = drawn.node_number[when.of], 1 if when.relation == ">" else -1
        if (place := self._tanks.place.get(node)) is not None:
            return _Trigger(link, control.then.to, "tank", place, self._tanks.volume_at(place, value), sense)
        return _Trigger(link, control.then.to, "head", node, self._model.elevation[node] + value, sense)

    def _wait_for(self, kind: str, value: float, time: int) -> float:
        """The seconds until a time of the run, or until the next such time of day."""
        return (value - time - self._clock.start_clock) % DAY if kind == "clock" else value - time
