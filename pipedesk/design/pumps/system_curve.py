"""A pump's curve against the curve of the system that it works in, at one instant of the run."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from fluids.atmosphere import ATMOSPHERE_1976
from msgspec.structs import replace

from pipedesk.design.pumps.curve_fit import data_sheet
from pipedesk.hydraulics.laws.grouping import link_kinds
from pipedesk.hydraulics.laws.pumps_and_turbines import efficiency
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.solver import HeldInstant, Solver
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import PUMP_DUTIES, Link, Node, Pump, Reservoir, Valve
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings, Times

_SYSTEM_POINTS, _CURVE_POINTS = 24, 80
_NEAR = 1e-4  # of a flow; well above the solver's tolerance
_HIGHEST_GROUND = 11_000.0  # m; an elevation above it is no altitude


class Duty(NamedTuple):
    """Where the pump works at one speed, and its curve at that speed. NaN if there is no solution."""

    speed: float
    curve: Floats  # rows of flow, head, efficiency and shaft power
    flow: float = math.nan
    head: float = math.nan
    efficiency: float = math.nan
    shaft_power: float = math.nan
    npsh_available: float = math.nan


class PumpStudy(NamedTuple):
    duty: Duty
    variants: list[Duty]
    system_curve: Floats  # rows of flow, head needed and NPSH available; NaN for a flow that cannot pass
    is_off: bool  # at this instant; its values are then those that it would have if it ran
    datum: Node  # the pump is taken to stand at its elevation
    air_pressure: float
    data_sheet: Floats  # rows of flow and head, at full speed, that its curve was fitted to


def study_pump(
    network: Network, pump_id: str, time: int, speeds: Sequence[float], watcher: Callable[[float], None]
) -> PumpStudy:
    """Raises NoSolution if the network has none up to `time`."""
    still = _held_still(network, time, watcher)
    pump, drawn = still.links[pump_id], network.links[pump_id]
    assert isinstance(pump, Pump) and isinstance(drawn, Pump)
    solver, datum, settings = Solver(), _datum(network, pump), network.settings
    air_pressure = float(ATMOSPHERE_1976(min(max(datum.ground_level, 0.0), _HIGHEST_GROUND)).P)

    def solved(**changes: object) -> Result | None:
        links = {**still.links, pump_id: replace(pump, status="open", **changes)}
        result = solver.solve(Network(still.nodes, links, still.settings), None, lambda _: watcher(0.0))
        return result if result.converged else None

    def duty(speed: float) -> Duty:
        result = solved(speed=speed)
        if result is None:
            return Duty(speed, np.empty((4, 0)))
        flow, loss, share, power = (
            result.value(variable, pump_id)
            for variable in (variables.FLOW, variables.HEADLOSS, variables.EFFICIENCY, variables.SHAFT_POWER)
        )
        curve = pump_curve(network, pump, speed, flow, -loss)
        return Duty(speed, curve, flow, -loss, share, power, npsh_available(result))

    def npsh_available(result: Result) -> float:
        """Heads are those of the energy line, so the velocity head at the inlet is already in them."""
        if math.isnan(result.value(variables.PRESSURE_HEAD, pump.from_node)):
            return math.nan
        margin = (air_pressure - settings.fluid.vapour_pressure) / settings.specific_weight
        return result.value(variables.HEAD, pump.from_node) - datum.ground_level + margin

    def needed(flow: float) -> tuple[float, float, float]:
        result = solved(**dict.fromkeys(PUMP_DUTIES) | {"flow": flow, "speed": 1.0})
        if result is None or _overrun_valves(result) - always_overrun:
            return flow, math.nan, math.nan
        return flow, -result.value(variables.HEADLOSS, pump_id), npsh_available(result)

    speed = pump.speed or drawn.speed or 1.0
    as_it_is = solved(speed=speed)
    always_overrun = _overrun_valves(as_it_is) if as_it_is else set()
    present = duty(speed)
    variants = [duty(other) for other in speeds if not math.isclose(other, speed)]
    duties = [each for each in (present, *variants) if each.curve.size]
    widest = max((each.curve[0].max() for each in duties), default=0.0)
    flows = [*np.linspace(0, widest, _SYSTEM_POINTS).tolist(), *(each.flow * (1 - _NEAR) for each in duties)]
    system_curve = _system_curve(duties, flows, needed)
    sheet = sheet_points(drawn, settings)
    return PumpStudy(present, variants, system_curve, pump.status == "closed", datum, air_pressure, sheet)


def _overrun_valves(result: Result) -> set[str]:
    """Pressure valves that a fixed flow forces open. A real pump would be throttled short of that flow."""
    return {key for each in result.diagnosis for key in each.links if each.topic == ("powerless", key)}


def _system_curve(
    duties: Sequence[Duty], flows: Sequence[float], needed: Callable[[float], tuple[float, float, float]]
) -> Floats:
    """Where a valve caps the flow, or demands that depend on pressure are met in full, the curve is vertical.

    The flow then does not say what the head is. So the duties give their own points, and the flows just short
    of theirs give the foot of the upright part.
    """
    points = [(each.flow, each.head, each.npsh_available) for each in duties]
    others = {
        flow for flow in flows if not any(math.isclose(flow, each.flow, rel_tol=_NEAR / 2) for each in duties)
    }
    points += map(needed, sorted(others))
    # Duties on one vertical part have flows that differ only by round-off.
    return np.array(sorted(points, key=lambda point: (float(f"{point[0]:.6g}"), point[1]))).reshape(-1, 3).T


def sheet_points(pump: Pump, settings: Settings) -> Floats:
    return np.array([row[:2] for row in data_sheet(pump, settings)]).reshape(-1, 2).T


def pump_curve(network: Network, pump: Pump, speed: float, flow: float, head: float) -> Floats:
    flows, heads = _head_curve(network, pump, speed, flow, head)
    shares = np.array([efficiency(pump, each, speed, network.settings) for each in flows.tolist()])
    is_known = flows >= _least_rated_flow(network, pump) * speed
    shares = np.where(is_known, shares, np.nan)
    return np.array([flows, heads, shares, network.settings.specific_weight * flows * heads / shares])


def _least_rated_flow(network: Network, pump: Pump) -> float:
    return network.settings.curves[pump.efficiency_curve].points[0][0] if pump.efficiency_curve else 0.0


def _head_curve(network: Network, pump: Pump, speed: float, flow: float, head: float) -> Floats:
    """By the solver's own law, as far as it has head. A duty point sets the scale of a curve with no end."""
    if pump.flow is not None:
        return np.array([[flow, flow], [0.0, 1.5 * head]])
    copies = Network(network.nodes, dict.fromkeys(map(str, range(_CURVE_POINTS)), pump), network.settings)
    group = link_kinds(copies)[0].group(np.full(_CURVE_POINTS, speed))
    typical = float(np.max(group.typical_flow))
    if pump.curve and len(points := network.settings.curves[pump.curve].points) > 1:
        span = points[0][0] * speed, max(points[-1][0] * speed, flow)
    elif pump.curve or pump.quadratic:
        span = 0.0, max(2 * typical, flow)
    else:
        span = (0.0 if pump.power is None else (flow or typical) / 2), 1.6 * (flow or typical)
    flows = np.linspace(*span, _CURVE_POINTS)
    heads = -group.law.evaluate(flows)[0]
    return np.array([flows, heads])[:, (heads >= 0) | (flows <= flow)]


def _held_still(network: Network, time: int, watcher: Callable[[float], None]) -> Network:
    """One instant, with the levels, demands, statuses and settings that the run has at `time`."""
    held = HeldInstant(network, time, watcher)
    conditions, nodes, settings = held.usual.system.conditions, dict(network.nodes), network.settings
    for number, tank in held.model.tanks.items():
        level = float(conditions.fixed_head[number]) - tank.elevation
        at_a_limit = tank.max_level if conditions.full[number] else tank.min_level
        is_at_a_limit = conditions.full[number] or conditions.empty[number]
        nodes[tank.id] = replace(tank, level=at_a_limit if is_at_a_limit else level)
    orders = map(_as_ordered, network.links.values(), conditions.closed.tolist(), conditions.setting.tolist())
    links = {link.id: link for link in orders}
    times = Times(pattern_step=settings.times.pattern_step, pattern_start=settings.times.pattern_start + time)
    return Network(nodes, links, replace(settings, times=times, controls=(), rules=()))


def _as_ordered(link: Link, closed: bool, setting: float) -> Link:
    if isinstance(link, Pump):
        link = replace(link, speed=setting, pattern=None)
    elif isinstance(link, Valve) and link.kind != "GPV":
        is_set = not math.isnan(setting)
        link = replace(link, wide_open=not is_set, setting=setting if is_set else link.setting)
    status = "closed" if closed else "open"
    return link if link.status == status else replace(link, status=status)


def _datum(network: Network, pump: Pump) -> Node:
    """The node for NPSH: the inlet, unless that is a reservoir whose surface alone is known."""
    inlet = network.nodes[pump.from_node]
    return network.nodes[pump.to_node] if isinstance(inlet, Reservoir) and inlet.elevation is None else inlet
