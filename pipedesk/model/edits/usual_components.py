"""What is assumed of a component until its figures are typed: sizes that suit its pipe."""

import math

from pipedesk.model import units
from pipedesk.model.edits.assumed_values import with_assumed, with_given
from pipedesk.model.elements import Component, Pipe
from pipedesk.model.settings.project import Settings
from pipedesk.model.usual_values import usual_diameter

_USUAL_VELOCITY = 1.0  # m/s
_USUAL_ORIFICE_RATIO = 0.6


def suited_to_pipe(component: Component, pipe: Pipe | None, settings: Settings) -> Component:
    """A new one, which is drawn in or beside this pipe."""
    diameter = bore_of(pipe, settings)
    if not component.is_assumed("rated_flow"):
        return component
    if component.kind == "orifice" and component.is_assumed("rated_pressure_drop"):
        unrated = with_given(component, rated_flow=None, rated_pressure_drop=None)
        return with_usual_orifice(unrated, diameter, settings)
    flow = to_two_digits(_USUAL_VELOCITY * math.pi / 4 * diameter**2, units.FLOW, settings)
    return with_assumed(component, rated_flow=flow)


def with_usual_orifice(component: Component, diameter: float, settings: Settings) -> Component:
    bore = to_two_digits(_USUAL_ORIFICE_RATIO * diameter, units.DIAMETER, settings)
    return with_assumed(component, bore=bore, diameter=diameter)


def bore_of(pipe: Pipe | None, settings: Settings) -> float:
    """A usual one, if there is no pipe or it is given only by its resistance."""
    return pipe.hydraulic_diameter if pipe and (pipe.diameter or pipe.sides) else usual_diameter(settings)


def to_two_digits(value: float, quantity: units.Quantity, settings: Settings) -> float:
    """As it is shown."""
    size = quantity.size(settings.shown_units)
    return float(f"{value / size:.2g}") * size
