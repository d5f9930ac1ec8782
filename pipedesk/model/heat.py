"""The flow that carries a heat duty: Q = P / (ρ·c·ΔT)."""

import math

from pipedesk.model.elements import Component
from pipedesk.model.settings.project import Fluid

_WATER = Fluid()
_WATER_SPECIFIC_HEAT = 4184.05  # J/kg·K at 20 °C
_SAME_FLOW = 5e-3  # as a share, which forgives one that was rounded by hand


def specific_heat(fluid: Fluid) -> float | None:
    """Water's stands in only for the very water that a project starts with."""
    numbers = fluid.density, fluid.kinematic_viscosity
    is_water = numbers == (_WATER.density, _WATER.kinematic_viscosity)
    return fluid.specific_heat or (_WATER_SPECIFIC_HEAT if is_water else None)


def flow_for_duty(component: Component, fluid: Fluid) -> float | None:
    """None unless the duty, the temperature difference and the specific heat are all known."""
    heat = specific_heat(fluid)
    if not (component.duty and component.temperature_difference and heat and fluid.density):
        return None
    return component.duty / (fluid.density * heat * component.temperature_difference)


def misses_its_duty(component: Component, fluid: Fluid) -> bool:
    """It has a duty and a temperature difference, and its design flow is not known to be theirs."""
    if component.duty is None or component.temperature_difference is None:
        return False
    needed = flow_for_duty(component, fluid)
    return needed is None or not math.isclose(component.rated_flow or 0.0, needed, rel_tol=_SAME_FLOW)
