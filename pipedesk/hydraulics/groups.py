"""Turns each kind of link into a group: a loss law, and the range of flow that its links can carry."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipedesk.hydraulics import laws
from pipedesk.hydraulics.friction import fittings_factor
from pipedesk.model.arrays import Floats, Ints
from pipedesk.model.elements import Pipe, Pump, Turbine, Valve
from pipedesk.model.fields import roughness_field
from pipedesk.model.network import Network

_TYPICAL_VELOCITY = 1.0  # m/s
_TYPICAL_PUMP_FLOW = 0.01  # m³/s
_TYPICAL_PUMP_HEAD = 100.0  # m; high, because Newton's method is safe from the low-flow side of P/Q


@dataclass(frozen=True)
class Group:
    law: laws.Law
    typical_flow: Floats | float  # sets the first guess and the scale of the tolerances
    lowest_flow: Floats | float = 0.0
    highest_flow: Floats | float = np.inf
    stall_flow: Floats | float = -np.inf  # below it the law no longer describes the link
    area: Floats | float = np.nan
    length: Floats | float = np.nan


def link_groups(network: Network) -> Iterator[tuple[Ints, Group]]:
    """Each group, with the numbers of its links."""
    links = list(network.links.values())
    numbers: defaultdict[object, list[int]] = defaultdict(list)
    for number, link in enumerate(links):
        numbers[link.duty if isinstance(link, Pump) else type(link)].append(number)
    for kind, members in numbers.items():
        yield np.array(members, np.intp), _BUILDERS[kind]([links[i] for i in members], network)


def _column(links: Sequence[object], name: str) -> Floats:
    return np.array([getattr(link, name) for link in links], np.float64)


def _pipes(pipes: Sequence[Pipe], network: Network) -> Group:
    settings, options = network.settings, network.settings.options
    diameter, roughness = _column(pipes, "diameter"), _column(pipes, roughness_field(settings).path)
    length = np.array([network.length(pipe) for pipe in pipes], np.float64)
    area = np.pi / 4 * diameter**2
    velocity_head = 1 / (2 * options.gravity * area**2)  # per Q²
    sand = roughness if options.headloss == "darcy-weisbach" else np.zeros_like(roughness)
    fittings = _column(pipes, "equivalent_diameters") * fittings_factor(options.friction, diameter, sand)
    minor = (_column(pipes, "minor_loss") + fittings) * velocity_head
    law: laws.Law
    if options.headloss == "hazen-williams":
        hw = options.hazen_williams
        resistance = hw.coefficient * length / (roughness**hw.flow_exponent * diameter**hw.diameter_exponent)
        law = laws.PowerLaw(resistance, hw.flow_exponent, minor, area)
    elif options.headloss == "chezy-manning":
        radius_term = (diameter / 4) ** options.manning.radius_exponent
        resistance = length * (roughness / (options.manning.coefficient * area)) ** 2 / radius_term
        law = laws.PowerLaw(resistance, 2.0, minor, area)
    else:
        reynolds_per_flow = diameter / (area * settings.fluid.kinematic_viscosity)
        resistance = length / diameter * velocity_head
        law = laws.DarcyWeisbach(options.friction, resistance, minor, roughness / diameter, reynolds_per_flow)
    lowest = np.where(_column(pipes, "check_valve"), 0.0, -np.inf)
    return Group(law, _TYPICAL_VELOCITY * area, lowest, area=area, length=length)


def _valves(valves: Sequence[Valve], network: Network) -> Group:
    area = np.pi / 4 * _column(valves, "diameter") ** 2
    minor = _column(valves, "minor_loss") / (2 * network.settings.options.gravity * area**2)
    law = laws.PowerLaw(np.zeros_like(area), 2.0, minor, area)
    return Group(law, _TYPICAL_VELOCITY * area, -np.inf, _column(valves, "setting"), area=area)


def _fixed_gain(gain: Floats) -> laws.Law:
    return laws.QuadraticGain(np.zeros_like(gain), np.zeros_like(gain), gain)


def _turbines(turbines: Sequence[Turbine], network: Network) -> Group:
    return Group(_fixed_gain(-_column(turbines, "head")), _TYPICAL_PUMP_FLOW)


def _head_pumps(pumps: Sequence[Pump], network: Network) -> Group:
    return Group(_fixed_gain(_column(pumps, "head")), _TYPICAL_PUMP_FLOW)


def _flow_pumps(pumps: Sequence[Pump], network: Network) -> Group:
    flow = _column(pumps, "flow")
    return Group(_fixed_gain(np.zeros_like(flow)), _TYPICAL_PUMP_FLOW, flow, flow)


def _power_pumps(pumps: Sequence[Pump], network: Network) -> Group:
    product = _column(pumps, "power") / network.settings.specific_weight
    return Group(
        laws.ConstantPower(product), product / _TYPICAL_PUMP_HEAD, stall_flow=product / laws.STALL_HEAD
    )


def _curve_pumps(pumps: Sequence[Pump], network: Network) -> Group:
    a, b, c = _column(pumps, "quadratic").T
    # The flow at which the head has fallen to half of shut-off, for a curve that gets there.
    divisor = np.sqrt(np.maximum(b**2 - 2 * a * c, 0)) - b
    typical = np.divide(c, divisor, out=np.full_like(c, _TYPICAL_PUMP_FLOW), where=divisor > 1e-4 * c)
    return Group(laws.QuadraticGain(a, b, c), typical)


_BUILDERS: dict[object, Callable[[Any, Network], Group]] = {
    Pipe: _pipes,
    Valve: _valves,
    Turbine: _turbines,
    "head": _head_pumps,
    "flow": _flow_pumps,
    "power": _power_pumps,
    "quadratic": _curve_pumps,
}
