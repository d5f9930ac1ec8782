"""Sorts a network's links into kinds, and knows how to make each kind's group."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from pipedesk.hydraulics.laws import pumps_and_turbines, valves
from pipedesk.hydraulics.laws.group import Group, compact
from pipedesk.hydraulics.laws.pipes import numbered_pipe_group
from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.elements import Link, Pipe, Pump, Valve
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import smooth_pump_curve

Builder = Callable[[Any, Network, Floats], Group]

_BUILDERS: dict[str, Builder] = {
    "head": pumps_and_turbines.head_pumps,
    "flow": pumps_and_turbines.flow_pumps,
    "power": pumps_and_turbines.power_pumps,
    "quadratic": pumps_and_turbines.quadratic_pumps,
    "PRV": valves.pressure_valves,
    "PSV": valves.pressure_valves,
    "PBV": valves.breaker_valves,
    "FCV": valves.flow_valves,
    "TCV": valves.throttle_valves,
    "PCV": valves.positional_valves,
    "GPV": valves.curve_valves,
}


class LinkKind:
    """Keeps its last group, since settings seldom change from one instant to the next."""

    def __init__(self, builder: Builder, numbers: Ints, links: list[Link] | Ints, network: Network) -> None:
        """`links` is what the builder takes: the links themselves, or for the many pipes their numbers."""
        self.numbers = numbers
        self._build, self._links, self._network = builder, links, network
        self._last: tuple[bytes, Group] | None = None

    def group(self, settings: Floats) -> Group:
        """`settings` has a value for every link of the network."""
        own, last = settings[compact(self.numbers)], self._last
        if last is None or last[0] != own.tobytes():
            self._last = last = own.tobytes(), self._build(self._links, self._network, own)
        return last[1]


def link_kinds(network: Network) -> list[LinkKind]:
    links = network.link_columns
    devices: defaultdict[Builder, dict[int, Link]] = defaultdict(dict)
    for number, link in links.where(~links.are(Pipe)).items():
        devices[_device_builder(link, network)][number] = link
    kinds = [
        LinkKind(builder, np.array(list(each), np.intp), list(each.values()), network)
        for builder, each in devices.items()
    ]
    pipes = np.flatnonzero(links.are(Pipe))
    return [LinkKind(numbered_pipe_group, pipes, pipes, network), *kinds] if pipes.size else kinds


def _device_builder(link: Link, network: Network) -> Builder:
    if isinstance(link, Valve):
        return _BUILDERS[link.kind]
    if not isinstance(link, Pump):
        return pumps_and_turbines.turbines
    if link.curve is None:
        return _BUILDERS[link.duty]
    is_smooth = smooth_pump_curve(pumps_and_turbines.curve_points(link, network))
    return pumps_and_turbines.smooth_curve_pumps if is_smooth else pumps_and_turbines.segmented_pumps
