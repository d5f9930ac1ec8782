"""Edits to components: their type, the way that their loss is given, and their design flow."""

import math
import re
from collections.abc import Iterable
from typing import Any

from msgspec.structs import replace

from pipedesk.model import component_losses, heat, units
from pipedesk.model.edits.assumed_values import with_assumed, with_given
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.pattern_and_curve_edits import with_series
from pipedesk.model.edits.set_aside import setting_aside, with_form_restored
from pipedesk.model.edits.usual_components import bore_of, to_two_digits, with_usual_orifice
from pipedesk.model.elements import Component, ComponentKind, Pipe
from pipedesk.model.elements.component import HEAT_FIELDS, Rating
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.patterns_and_curves import Curve
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import ShownUnits

_KEYS: dict[Rating, tuple[str, ...]] = {
    "rated_pressure_drop": ("rated_pressure_drop", "exponent"),
    "flow_coefficient": ("flow_coefficient",),
    "curve": ("curve",),
    "bore": ("bore", "diameter"),
}
_UNRATED: dict[str, Any] = {key: None for keys in _KEYS.values() for key in keys} | {"exponent": 2.0}
_CURVE_SHARES = 0.25, 0.5, 0.75, 1.0, 1.5, 2.0  # of its design flow, for a curve to start from
_AT = re.compile(r"\s*@\s*|\s+at\s+", re.IGNORECASE)


def rated_point_in(text: str, system: ShownUnits) -> dict[str, float] | None:
    """The values in “45 kPa at 6 L/s” or “6 L/s at 45 kPa”. None if the text is no such phrase."""
    if len(parts := _AT.split(text.strip())) != 2:
        return None
    refusals = []
    for drop, flow in parts, reversed(parts):
        try:
            return {
                "rated_pressure_drop": parse_value(drop, units.PRESSURE_DROP, system),
                "rated_flow": parse_value(flow, units.FLOW, system),
            }
        except BadValue as refusal:
            refusals.append(refusal)
    raise refusals[0]


def with_number(component: Component, field: Field, value: float | None, settings: Settings) -> Component:
    """A duty and a temperature difference give the design flow, once both are there."""
    component = with_given(component, **{field.path: value})
    if field not in HEAT_FIELDS or value is None or field.objection(value, settings):
        return component
    if heat.specific_heat(settings.fluid) is None:
        raise BadValue(
            "The fluid has no specific heat. Select nothing, and under Fluid pick a liquid or type one."
        )
    return _carrying_its_duty(component, settings)


def set_fluid(network: Network, settings: Settings, label: str) -> Change:
    """Design flows that came from duties follow the fluid."""
    links = network.link_columns
    with_duties = links.where(links.are(Component) & links.has("duty")).values()
    return Change.putting(label, *(_carrying_its_duty(x, settings) for x in with_duties), settings=settings)


def _carrying_its_duty(component: Component, settings: Settings) -> Component:
    flow = heat.flow_for_duty(component, settings.fluid)
    if flow is None or flow == component.rated_flow:
        return component
    return with_given(component, rated_flow=flow, duty=component.duty)


def set_component_kind(network: Network, components: Iterable[Component], kind: ComponentKind) -> Change:
    changed = (with_kind(network, each, kind) for each in components if each.kind != kind)
    return Change.putting("Change Component Type", *changed)


def with_kind(network: Network, component: Component, kind: ComponentKind) -> Component:
    """A loss that was typed is kept. Only an orifice is given by a bore."""
    rating, pipe = component.rating, _pipe_bore(network, component)
    if kind == "orifice" and component.is_assumed(rating):
        rating = "bore"
    elif kind != "orifice" and rating == "bore":
        rating = "rated_pressure_drop"
    return _rated_by(with_given(component, kind=kind), rating, pipe, network.settings)[0]


def set_rating(network: Network, components: Iterable[Component], rating: Rating) -> Change:
    """Values typed for it before come back. New ones give the same loss at its design flow."""
    settings, changed = network.settings, []
    for component in components:
        component, settings = _rated_by(component, rating, _pipe_bore(network, component), settings)
        changed.append(component)
    return Change.putting("Change Component Loss", *changed, settings=settings)


def without_rating(component: Component) -> Component:
    """Not yet valid: it must be given another. What was typed is set aside."""
    keys = [key for key in _KEYS[component.rating] if getattr(component, key) != _UNRATED[key]]
    forms = setting_aside(component, component.rating, keys)
    if component.is_assumed("rated_flow"):
        component = with_given(component, rated_flow=None)
    return replace(with_given(component, **_UNRATED), set_aside=forms or None)


def _rated_by(old: Component, rating: Rating, pipe: float, settings: Settings) -> tuple[Component, Settings]:
    """`pipe` is the bore of the pipe that it is in."""
    if old.rating == rating:
        return old, settings
    flow = old.rated_flow or to_two_digits(component_losses.typical_flow(old, settings), units.FLOW, settings)
    head = component_losses.head_loss(old, flow, settings)
    new = without_rating(old)
    if rating == "rated_pressure_drop":
        new = with_assumed(new, rated_pressure_drop=head * settings.specific_weight)
        new = new if new.rated_flow else with_assumed(new, rated_flow=flow)
    elif rating == "flow_coefficient":
        share = math.sqrt(component_losses.head_at_flow_coefficient(settings) / head)
        new = with_assumed(new, flow_coefficient=flow * share)
    elif rating == "bore":
        new = with_usual_orifice(new, pipe, settings)
    new = with_form_restored(new, rating, new.set_aside or {})
    kept = settings.curves.get(new.curve or "")
    if rating == "curve" and (kept is None or kept.kind != "headloss"):
        flows = (share * flow for share in _CURVE_SHARES)
        points = tuple((each, component_losses.head_loss(old, each, settings)) for each in flows)
        settings, key = with_series(settings, Curve(kind="headloss", points=points, assumed=True))
        new = replace(new, curve=key)
    return new, settings


def _pipe_bore(network: Network, component: Component) -> float:
    joined = network.links_at(frozenset([component.from_node, component.to_node]))
    return bore_of(next((each for each in joined if isinstance(each, Pipe)), None), network.settings)
