"""Pumps and turbines. A pump's setting is its relative speed, which acts by the affinity laws."""

from collections.abc import Sequence

import numpy as np

from pipedesk.hydraulics.laws import loss_laws
from pipedesk.hydraulics.laws.group import Group, column
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Point, Pump, Turbine
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import smooth_pump_curve
from pipedesk.model.settings.project import Settings

_TYPICAL_FLOW = 0.01  # m³/s
_TYPICAL_HEAD = 100.0  # m; high, because Newton's method is safe from the low-flow side of P/Q


def _turning(speed: Floats) -> Floats:
    """A pump at rest is closed and its law is not used, but the law must still be finite."""
    return np.where(speed > 0, np.maximum(speed, 1e-6), 1.0)


def _fixed_gain(gain: Floats) -> loss_laws.Law:
    return loss_laws.QuadraticGain(np.zeros_like(gain), np.zeros_like(gain), gain)


def curve_points(pump: Pump, network: Network) -> tuple[Point, ...]:
    return network.settings.curves[pump.curve or ""].points


def turbines(links: Sequence[Turbine], network: Network, setting: Floats) -> Group:
    return Group(_fixed_gain(-column(links, "head")), _TYPICAL_FLOW)


def head_pumps(pumps: Sequence[Pump], network: Network, speed: Floats) -> Group:
    return Group(_fixed_gain(column(pumps, "head") * speed**2), _TYPICAL_FLOW)


def flow_pumps(pumps: Sequence[Pump], network: Network, speed: Floats) -> Group:
    flow = column(pumps, "flow") * speed
    return Group(_fixed_gain(np.zeros_like(flow)), _TYPICAL_FLOW, flow, flow)


def power_pumps(pumps: Sequence[Pump], network: Network, speed: Floats) -> Group:
    product = column(pumps, "power") * _turning(speed) ** 3 / network.settings.specific_weight
    law = loss_laws.ConstantPower(product)
    return Group(law, product / _TYPICAL_HEAD, stall_flow=product / loss_laws.STALL_HEAD)


def quadratic_pumps(pumps: Sequence[Pump], network: Network, speed: Floats) -> Group:
    a, b, c = column(pumps, "quadratic").T
    b, c = b * _turning(speed), c * _turning(speed) ** 2
    # The flow at which the head has fallen to half of shut-off, for a curve that gets there.
    divisor = np.sqrt(np.maximum(b**2 - 2 * a * c, 0)) - b
    typical = np.divide(c, divisor, out=np.full_like(c, _TYPICAL_FLOW), where=divisor > 1e-4 * c)
    return Group(loss_laws.QuadraticGain(a, b, c), typical)


def smooth_curve_pumps(pumps: Sequence[Pump], network: Network, speed: Floats) -> Group:
    curves, speed = [curve_points(pump, network) for pump in pumps], _turning(speed)
    shut_off, fall, exponent = np.array([smooth_pump_curve(points) for points in curves], np.float64).T
    design = np.array([points[len(points) // 2][0] for points in curves], np.float64)
    flow, head = design * speed, fall * design**exponent * speed**2
    return Group(loss_laws.Monomial(-shut_off * speed**2, head, flow, exponent), flow)


def segmented_pumps(pumps: Sequence[Pump], network: Network, speed: Floats) -> Group:
    lines, typical = [], []
    for pump, n in zip(pumps, _turning(speed).tolist(), strict=True):
        losses = [(flow * n, -head * n**2) for flow, head in curve_points(pump, network)]
        (least_flow, first), (most_flow, _) = losses[0], losses[-1]
        # It gives no more head than its first point shows. Backwards, any rising line will do.
        lines.append([(-most_flow, 2 * first), *([(0.0, first)] if least_flow > 0 else []), *losses])
        typical.append((least_flow + most_flow) / 2)
    return Group(loss_laws.Segments.through(lines), np.array(typical))


def efficiency(pump: Pump, flow: float, speed: float, settings: Settings) -> float:
    if pump.efficiency_curve is None:
        return settings.energy.efficiency if pump.efficiency is None else pump.efficiency
    flows, values = zip(*settings.curves[pump.efficiency_curve].points, strict=True)
    at_full_speed = float(np.interp(flow / speed, flows, values))
    # Sarbu and Borza's (1998) allowance for a pump that runs slower than its curve.
    return min(max(float(1 - (1 - at_full_speed) / speed**0.1), 0.01), 1.0)
