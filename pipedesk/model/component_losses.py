"""What a component loses, in the few forms that the solver and the EPANET writer both work from."""

import math
from typing import NamedTuple

from pipedesk.model.constants import bar
from pipedesk.model.elements import Component, Point
from pipedesk.model.settings.project import Settings

_KV_DENSITY = 1000.0  # kg/m³, of the water that a flow coefficient is stated for
# ISO 5167-2 gives an orifice's discharge coefficient from this Reynolds number up, and for these bores.
LEAST_ORIFICE_REYNOLDS = 5000.0
ORIFICE_RATIOS = 0.1, 0.75


class RatedPoint(NamedTuple):
    """The loss is head·(Q/flow)^exponent."""

    flow: float
    head: float
    exponent: float


def head_at_flow_coefficient(settings: Settings) -> float:
    """What is lost by a flow equal to the Kv: one bar of water, and the same head of any liquid."""
    return bar / (_KV_DENSITY * settings.options.gravity)


def rated_point(component: Component, settings: Settings) -> RatedPoint:
    """Of one that is given by a drop at a flow, or by a flow coefficient."""
    if component.flow_coefficient is not None:
        return RatedPoint(component.flow_coefficient, head_at_flow_coefficient(settings), 2.0)
    assert component.rated_flow is not None
    assert component.rated_pressure_drop is not None
    head = component.rated_pressure_drop / settings.specific_weight
    return RatedPoint(component.rated_flow, head, component.exponent)


def curve_points(component: Component, settings: Settings) -> tuple[Point, ...]:
    """From the origin, which a data sheet seldom lists."""
    return (0.0, 0.0), *(point for point in settings.curves[component.curve or ""].points if point[0] > 0)


def orifice_reynolds(diameter: float, flow: float, settings: Settings) -> float:
    """In its pipe."""
    return 4 * abs(flow) / (math.pi * diameter * settings.fluid.kinematic_viscosity)


def orifice_resistance(bore: float, diameter: float, flow: float, settings: Settings) -> float:
    """r in h = r·Q², for the loss that remains once the jet has spread again (ISO 5167-2, corner taps)."""
    from fluids.flow_meter import C_Reader_Harris_Gallagher, discharge_coefficient_to_K

    reynolds = max(orifice_reynolds(diameter, flow, settings), LEAST_ORIFICE_REYNOLDS)
    # The coefficient depends on the fluid only through the Reynolds number.
    discharge = C_Reader_Harris_Gallagher(diameter, bore, rho=1, mu=1, m=reynolds * math.pi * diameter / 4)
    k: float = discharge_coefficient_to_K(diameter, bore, discharge)
    return k / (2 * settings.options.gravity * (math.pi / 4 * diameter**2) ** 2)


def head_loss(component: Component, flow: float, settings: Settings) -> float:
    """At a forward flow."""
    if component.bore and component.diameter:
        return orifice_resistance(component.bore, component.diameter, flow, settings) * flow**2
    if component.curve is None:
        rated = rated_point(component, settings)
        return rated.head * math.pow(flow / rated.flow, rated.exponent)
    points = curve_points(component, settings)
    after = next((i for i, point in enumerate(points) if i and point[0] >= flow), len(points) - 1)
    (x0, y0), (x1, y1) = points[after - 1 : after + 1]
    return y0 + (y1 - y0) * (flow - x0) / (x1 - x0)


def typical_flow(component: Component, settings: Settings) -> float:
    """One within its working range."""
    if component.rated_pressure_drop is not None:
        return rated_point(component, settings).flow
    if component.flow_coefficient is not None:
        return component.flow_coefficient / 2
    if component.bore is not None:
        return math.pi / 4 * component.bore**2 * 3.0  # m/s in the hole
    return curve_points(component, settings)[-1][0] / 2
