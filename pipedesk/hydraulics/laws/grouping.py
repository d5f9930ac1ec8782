"""Which loss law each link follows. Links that share a law are solved as one group."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, assert_never

import numpy as np

from pipedesk.hydraulics.laws import components, pumps_and_turbines, valves
from pipedesk.hydraulics.laws.group import Group, compact
from pipedesk.hydraulics.laws.pipes import numbered_pipe_group, pipe_group
from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.elements import AnyLink, Component, Link, Pipe, Pump, Turbine, Valve
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import smooth_pump_curve

Builder = Callable[[Any, Network, Floats], Group]

_BUILDERS: dict[str, Builder] = {
    "head": pumps_and_turbines.head_pumps,
    "flow": pumps_and_turbines.flow_pumps,
    "power": pumps_and_turbines.power_pumps,
    "quadratic": pumps_and_turbines.quadratic_pumps,
    "rated_pressure_drop": components.rated_components,
    "flow_coefficient": components.rated_components,
    "curve": components.curve_components,
    "bore": components.orifices,
    "PRV": valves.pressure_valves,
    "PSV": valves.pressure_valves,
    "PBV": valves.breaker_valves,
    "FCV": valves.flow_valves,
    "TCV": valves.throttle_valves,
    "PCV": valves.positional_valves,
    "GPV": valves.curve_valves,
    "BAL": valves.kv_valves,
    "CTL": valves.kv_valves,
}


class LinkKind:
    """Links that share a law. Their group is cached, as settings seldom change between instants."""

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
        devices[_builder(link, network)][number] = link
    kinds = [
        LinkKind(partial(_device_group, builder), np.array(list(each), np.intp), list(each.values()), network)
        for builder, each in devices.items()
    ]
    pipes = np.flatnonzero(links.are(Pipe))
    return [LinkKind(numbered_pipe_group, pipes, pipes, network), *kinds] if pipes.size else kinds


def _builder(link: AnyLink, network: Network) -> Builder:
    match link:
        case Pipe():
            return pipe_group
        case Pump() if link.curve is None:
            return _BUILDERS[link.duty]
        case Pump():
            is_smooth = smooth_pump_curve(pumps_and_turbines.curve_points(link, network))
            return pumps_and_turbines.smooth_curve_pumps if is_smooth else pumps_and_turbines.segmented_pumps
        case Turbine():
            return pumps_and_turbines.turbines
        case Valve():
            return _BUILDERS[link.kind]
        case Component():
            return _BUILDERS[link.rating]
        case _:
            assert_never(link)


def _device_group(builder: Builder, links: list[Link], network: Network, setting: Floats) -> Group:
    """With no backward flow in those that are one-way at their present settings."""
    group, wide_open = builder(links, network, setting), np.isnan(setting).tolist()
    one_way = [link.is_one_way(is_open) for link, is_open in zip(links, wide_open, strict=True)]
    return replace(group, lowest_flow=np.maximum(group.lowest_flow, np.where(one_way, 0.0, -np.inf)))
