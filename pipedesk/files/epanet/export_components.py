"""EPANET has no components, so each is written as the valve that has the same losses."""

import math

import numpy as np

from pipedesk.files.epanet import dialect
from pipedesk.model import component_losses
from pipedesk.model.elements import Component, Point
from pipedesk.model.settings.project import Settings

_NOMINAL_VELOCITY = 1.0  # m/s at its typical flow, for one that has no bore
# As shares of its typical flow. Straight lines between these stay within 0.1 % of a square law.
_SAMPLES = np.geomspace(0.02, 20, 120)


def nominal_diameter(component: Component, settings: Settings) -> float:
    area = component_losses.typical_flow(component, settings) / _NOMINAL_VELOCITY
    return component.diameter or max(round(math.sqrt(4 * area / math.pi), 3), 1e-3)


def throttle_loss(component: Component, settings: Settings) -> float | None:
    """K at its nominal diameter, if its loss goes as the square of the flow."""
    if component.rating in ("curve", "bore") or component.exponent != 2:
        return None
    rated = component_losses.rated_point(component, settings)
    velocity = rated.flow / (math.pi / 4 * nominal_diameter(component, settings) ** 2)
    return rated.head * 2 * dialect.GRAVITY / velocity**2


def loss_points(component: Component, settings: Settings) -> list[Point]:
    if component.rating == "curve":
        return list(component_losses.curve_points(component, settings))
    flows = (_SAMPLES * component_losses.typical_flow(component, settings)).tolist()
    return [(0.0, 0.0), *((flow, component_losses.head_loss(component, flow, settings)) for flow in flows)]
