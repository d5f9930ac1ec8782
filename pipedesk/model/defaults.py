"""New elements, projects, curves and patterns. The values that they start with are marked as assumed."""

from collections.abc import Container, Iterator
from itertools import count
from typing import Any

from msgspec.structs import replace

from pipedesk.model import units
from pipedesk.model.edits.assumed_values import with_assumed
from pipedesk.model.elements import Link, Node, Pipe, Point, PumpDuty
from pipedesk.model.elements.base import Drawn, kind_of
from pipedesk.model.fields import roughness_field
from pipedesk.model.network import Network
from pipedesk.model.purposes import PURPOSES, PurposeKey
from pipedesk.model.settings.patterns_and_curves import Curve, CurveKind, Pattern
from pipedesk.model.settings.project import Formula, Options, Preset, Settings
from pipedesk.model.unit_choices import PRESETS, as_saved
from pipedesk.model.usual_values import round_value, usual_duty_point, usual_resistance, usual_roughness


def new_id(kind: Drawn, taken: Container[str]) -> str:
    return unused_id(kind.info.prefix, taken)


def unused_id(prefix: str, taken: Container[str]) -> str:
    return next(unused_ids(prefix, taken))


def unused_ids(prefix: str, taken: Container[str], first: int = 1) -> Iterator[str]:
    return (name for number in count(first) if (name := f"{prefix}{number}") not in taken)


def new_node(network: Network, kind: Drawn, point: Point, ground: float = 0.0) -> Node:
    values = _usual_values(kind, network.settings)
    values["head" if "head" in values else "elevation"] += ground
    values.update(x=point[0], y=point[1])
    node = kind_of(kind)(id=new_id(kind, network.nodes), **values)
    assert isinstance(node, Node)
    return node


def new_link(network: Network, kind: Drawn, from_node: str, to_node: str) -> Link:
    values = _usual_values(kind, network.settings)
    values.update(from_node=from_node, to_node=to_node)
    link = kind_of(kind)(id=new_id(kind, network.links), **values)
    assert isinstance(link, Link)
    return link


def _usual_values(kind: Drawn, settings: Settings) -> dict[str, Any]:
    values = kind.info.defaults(settings)
    return values | {
        "assumed": tuple(sorted(key for key in values if not isinstance(values[key], str | bool)))
    }


def new_project(
    system: units.UnitSystem, display_units: dict[str, str] | None = None, purpose: PurposeKey = "water"
) -> Network:
    """Empty. `display_units` count only if the purpose has none of its own."""
    kind = PURPOSES[purpose]
    if kind.units:
        display_units = as_saved(usual_units(purpose, system))
    formula: Formula = "hazen-williams" if kind.uses_hazen_williams else "darcy-weisbach"
    settings = Settings(
        purpose=purpose,
        units=system,
        display_units=display_units or {},
        sketch=kind.is_a_sketch,
        options=Options(headloss=formula, slope_lengths=True),
    )
    return Network(settings=replace(settings, presets=_first_presets(settings)))


def usual_units(purpose: PurposeKey, system: units.UnitSystem) -> dict[str, str]:
    """What SI or US means in such a project, where that is not the system's own units."""
    names = PURPOSES[purpose].units
    return dict(PRESETS[names[system == "US"]].choices) if names else {}


def _first_presets(settings: Settings) -> dict[str, Preset]:
    if settings.purpose == "textbook":
        return {"pipe": Preset(values={"resistance": usual_resistance(settings)}, assumed=("resistance",))}
    if settings.purpose == "water":  # junctions draw a little, so that the very first pipe shows a flow
        demand = round_value(units.FLOW, 2, 30, settings)
        return {"junction": Preset(values={"demand": demand}, assumed=("demand",))}
    return {}


def with_roughness(pipe: Pipe, settings: Settings) -> Pipe:
    """A pipe that was described for another formula gets the usual roughness for this project's."""
    field = roughness_field(settings)
    if field.read(pipe) is not None or pipe.loss_form != "roughness":
        return pipe
    return with_assumed(pipe, **{field.path: usual_roughness(settings)})


def usual_curve(kind: CurveKind, settings: Settings) -> Curve:
    flow, head = usual_duty_point(settings)
    volume = round_value(units.VOLUME, 400, 10_000, settings)
    points: dict[CurveKind, tuple[Point, ...]] = {
        "pump": ((flow, head),),
        "efficiency": ((flow / 2, 0.6), (flow, 0.75), (1.5 * flow, 0.65)),
        "volume": ((0.0, 0.0), (head / 4, volume)),
        "headloss": ((0.0, 0.0), (flow, head / 20), (2 * flow, head / 5)),
        "valve": ((0.25, 0.1), (0.5, 0.3), (0.75, 0.65), (1.0, 1.0)),
        "other": ((0.0, 0.0),),
    }
    return Curve(kind=kind, points=points[kind], assumed=True)


def usual_pattern(settings: Settings) -> Pattern:
    """A day with morning and evening peaks, whose mean is one. It is a shape to start from, not data."""
    hours = [0.4, 0.3, 0.3, 0.3, 0.4, 0.7, 1.2, 1.7, 1.6, 1.3, 1.2, 1.1]
    hours += [1.1, 1.0, 1.0, 1.0, 1.1, 1.4, 1.6, 1.5, 1.3, 1.1, 0.8, 0.6]
    step = max(settings.times.pattern_step / 3600, 0.25)
    multipliers = tuple(hours[int(i * step)] for i in range(max(int(24 / step), 1)))
    return Pattern(multipliers=multipliers, assumed=True)


def usual_duty(
    duty: PumpDuty, settings: Settings, point: Point | None = None
) -> float | tuple[float, float, float]:
    """A pump's `duty`, other than a curve, that passes through `point`, a flow and a head."""
    flow, head = point or usual_duty_point(settings)
    if duty == "quadratic":
        # The usual curve through one point: shut-off at 4/3 of its head, run-out at twice its flow.
        return -head / (3 * flow**2), 0.0, 4 * head / 3
    return {"head": head, "flow": flow, "power": settings.specific_weight * flow * head}[duty]
