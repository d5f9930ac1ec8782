"""Valves. A setting of NaN means that the valve is held wide open."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipedesk.hydraulics.laws import loss_laws
from pipedesk.hydraulics.laws.group import TYPICAL_VELOCITY, Group, column
from pipedesk.model.arrays.numbering import Floats, Mask
from pipedesk.model.elements import Point, Valve
from pipedesk.model.network import Network

_TYPICAL_LOSS = 10.0  # m
_LEAST_CAPACITY = 1e-8  # of a positional valve's, so that its loss stays finite


def _with_loss(valves: Sequence[Valve], network: Network, coefficient: Floats | None = None) -> Group:
    """Valves that lose K·V²/2g in either direction, with their open K unless another is given."""
    area = np.pi / 4 * column(valves, "diameter") ** 2
    k = column(valves, "minor_loss")
    k = k if coefficient is None else np.where(np.isnan(coefficient), k, coefficient)
    minor = k / (2 * network.settings.options.gravity * area**2)
    law = loss_laws.PowerLaw(np.zeros_like(area), 2.0, minor, area)
    # Models often give a valve a huge bore and a K to match, so the bore alone is no guide to its flow.
    typical = np.minimum(TYPICAL_VELOCITY * area, 1 / np.sqrt(np.maximum(law.minor / _TYPICAL_LOSS, 1.0)))
    return Group(law, typical, area=area, exponent=2.0)


def flow_valves(valves: Sequence[Valve], network: Network, setting: Floats) -> Group:
    return replace(_with_loss(valves, network), highest_flow=np.where(np.isnan(setting), np.inf, setting))


def throttle_valves(valves: Sequence[Valve], network: Network, setting: Floats) -> Group:
    return _with_loss(valves, network, setting)


def positional_valves(valves: Sequence[Valve], network: Network, opening: Floats) -> Group:
    capacity = np.array([_capacity(each, network, x) for each, x in zip(valves, opening, strict=True)])
    coefficient = column(valves, "minor_loss") / np.clip(capacity, _LEAST_CAPACITY, 1) ** 2
    return _shut_where(capacity <= 0, _with_loss(valves, network, coefficient))


def kv_valves(valves: Sequence[Valve], network: Network, setting: Floats) -> Group:
    """Balancing and control valves. Their bore sets their velocity, and has no part in their loss."""
    loss = [valve.loss_coefficient_at(x) for valve, x in zip(valves, setting.tolist(), strict=True)]
    return _shut_where(setting <= 0, _with_loss(valves, network, np.array(loss)))


def _shut_where(shut: Mask, group: Group) -> Group:
    return replace(group, lowest_flow=np.where(shut, 0.0, -np.inf), highest_flow=np.where(shut, 0.0, np.inf))


def _capacity(valve: Valve, network: Network, opening: float) -> float:
    """As a share of the capacity when wide open."""
    points = network.settings.curves[valve.curve].points if valve.curve else ()
    line = {0.0: 0.0} | {x: y for x, y in points if 0 < x < 1} | {1.0: dict(points).get(1.0, 1.0)}
    return 1.0 if not opening < 1 else float(np.interp(opening, list(line), list(line.values())))


def pressure_valves(valves: Sequence[Valve], network: Network, setting: Floats) -> Group:
    sense = np.where(np.isnan(setting), 0.0, [1.0 if valve.kind == "PRV" else -1.0 for valve in valves])
    return replace(_with_loss(valves, network), sense=sense, set_pressure_head=setting)


def breaker_valves(valves: Sequence[Valve], network: Network, setting: Floats) -> Group:
    group = _with_loss(valves, network)
    law = loss_laws.AtLeast(group.law, np.where(setting > 0, setting, -np.inf))
    return replace(group, law=law, exponent=np.nan)


def curve_valves(valves: Sequence[Valve], network: Network, setting: Floats) -> Group:
    curves = [network.settings.curves[valve.curve or ""].points for valve in valves]
    law = loss_laws.Segments.through([_both_ways(points) for points in curves])
    typical = np.array([points[-1][0] / 2 for points in curves])
    return replace(_with_loss(valves, network), law=law, typical_flow=typical, exponent=np.nan)


def _both_ways(points: Sequence[Point]) -> list[Point]:
    """The first segment is carried back towards zero flow, but never to a loss below zero."""
    (flow, loss), (next_flow, next_loss) = points[:2]
    slope = (next_loss - loss) / (next_flow - flow)
    at_rest = loss - slope * flow
    # A loss at rest must be reached over some sliver of flow, or a valve at rest would have no solution.
    first = (1e-7 * (flow or next_flow), at_rest) if at_rest >= 0 else (-at_rest / slope, 0.0)
    forwards = [first, *(point for point in points if point[0] > first[0] * (1 + 1e-9))]
    return [*((-x, -y) for x, y in reversed(forwards)), *forwards]
