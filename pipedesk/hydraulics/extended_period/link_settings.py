"""Each link's status and setting, as controls and rules have left them."""

import math

import numpy as np

from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.model.elements import Link, Pump, Valve
from pipedesk.model.settings.controls import Status

Order = tuple[bool, float]  # closed, and the setting or NaN


class Switches:
    def __init__(self, model: HydraulicModel) -> None:
        self._links = model.links
        self.closed = np.zeros(len(model.topology.link_ids), bool)
        self.closed[: len(model.links)] = model.network.link_columns.closed()
        self.setting = np.full(len(self.closed), np.nan)
        self._latest: dict[int, float] = {}  # the last speed or setting given, which “active” takes up again
        for number, link in model.devices.items():
            self.closed[number], self.setting[number] = self._order(number, _as_drawn(link))

    def would_change(self, number: int, to: float | Status) -> bool:
        (closed, setting), now = self._order(number, to), self.setting.item(number)
        same_setting = setting == now or (math.isnan(setting) and math.isnan(now))
        return closed != self.closed.item(number) or not same_setting

    def set(self, number: int, to: float | Status) -> bool:
        """Returns whether anything changed."""
        if not isinstance(to, str) and (to > 0 or isinstance(self._links[number], Valve)):
            self._latest[number] = to
        if changes := self.would_change(number, to):
            self.closed[number], self.setting[number] = self._order(number, to)
        return changes

    def _order(self, number: int, to: float | Status) -> Order:
        link = self._links[number]
        if to == "active":
            to = self._latest.get(number, to)
        if isinstance(link, Pump):
            speed = {"open": 1.0, "closed": 0.0, "active": link.speed}[to] if isinstance(to, str) else to
            return speed == 0, speed
        if not isinstance(to, str):
            return False, to
        own = link.setting if isinstance(link, Valve) and to == "active" else None
        return to == "closed", math.nan if own is None else own


def _as_drawn(link: Link) -> Status:
    if link.status == "closed":
        return "closed"
    return "open" if isinstance(link, Valve) and link.wide_open else "active"
