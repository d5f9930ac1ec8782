"""Usual values for new things: they give a result at once, and are round in the project's units.

Whatever is made with them is marked as assumed.
"""

from collections.abc import Container, Iterator
from itertools import count
from typing import Any

from msgspec.structs import replace

from pipedesk.model import units
from pipedesk.model.edits.assumed_values import with_assumed
from pipedesk.model.elements import (
    Element,
    Junction,
    Link,
    Node,
    Outlet,
    Pipe,
    Point,
    Pump,
    PumpDuty,
    Reservoir,
    Tank,
    Turbine,
    Valve,
    ValveKind,
)
from pipedesk.model.fields import roughness_field
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import Curve, CurveKind, Pattern
from pipedesk.model.settings.project import Options, Preset, Settings

PREFIXES: dict[type[Element], str] = {
    Junction: "J",
    Reservoir: "R",
    Tank: "T",
    Outlet: "Out",
    Pipe: "P",
    Pump: "Pump",
    Turbine: "Turbine",
    Valve: "V",
}


def new_id(kind: type[Element], taken: Container[str]) -> str:
    return unused_id(PREFIXES[kind], taken)


def unused_id(prefix: str, taken: Container[str]) -> str:
    return next(unused_ids(prefix, taken))


def unused_ids(prefix: str, taken: Container[str], first: int = 1) -> Iterator[str]:
    return (name for number in count(first) if (name := f"{prefix}{number}") not in taken)


def new_node(network: Network, kind: type[Node], point: Point, ground: float = 0.0) -> Node:
    settings = network.settings
    values: dict[str, Any] = {"elevation": ground}
    if kind is Reservoir:
        values = {"head": ground + _round(units.HEAD, 50, 150, settings)}
    elif kind is Tank:
        sizes = {"elevation": (40, 120), "level": (2, 6), "max_level": (5, 15), "diameter": (10, 30)}
        values = {key: _round(units.HEAD, *size, settings) for key, size in sizes.items()}
        values["elevation"] += ground
    x, y = point
    return kind(id=new_id(kind, network.nodes), x=x, y=y, assumed=tuple(sorted(values)), **values)


def new_link(network: Network, kind: type[Link], from_node: str, to_node: str) -> Link:
    settings = network.settings
    diameter = _round(units.DIAMETER, 150, 6, settings)
    by_kind: dict[type[Link], dict[str, Any]] = {
        Pipe: {"diameter": diameter, roughness_field(settings).path: usual_roughness(settings)},
        Pump: {"head": usual_duty("head", settings)},
        Turbine: {"head": _round(units.HEAD, 10, 30, settings)},
        Valve: {"diameter": diameter, "setting": usual_setting("PRV", settings)},
    }
    values = by_kind[kind]
    if kind is Pipe and settings.sketch:  # what is drawn on a sketch has no length worth taking
        values["length"] = _round(units.LENGTH, 100, 300, settings)
    values["assumed"] = tuple(sorted(values))
    if kind is Valve:
        values["kind"] = "PRV"
    return kind(id=new_id(kind, network.links), from_node=from_node, to_node=to_node, **values)


def new_project(system: units.UnitSystem) -> Network:
    """Empty. Its junctions will draw a little water, so that the very first pipe shows a flow."""
    settings = Settings(units=system, options=Options(slope_lengths=True))
    starter = Preset(values={"demand": _round(units.FLOW, 2, 30, settings)}, assumed=("demand",))
    return Network(settings=replace(settings, presets={"junction": starter}))


def with_roughness(pipe: Pipe, settings: Settings) -> Pipe:
    """A pipe that was described for another formula gets the usual roughness for this project's."""
    field = roughness_field(settings)
    if field.read(pipe) is not None:
        return pipe
    return with_assumed(pipe, **{field.path: usual_roughness(settings)})


def usual_roughness(settings: Settings) -> float:
    """That of a lined main in good condition, for the project's formula."""
    return {
        "darcy-weisbach": _round(units.ROUGHNESS, 0.1, 0.004, settings),
        "hazen-williams": 130.0,
        "chezy-manning": 0.011,
    }[settings.options.headloss]


def usual_setting(kind: ValveKind, settings: Settings) -> float | None:
    pressure = settings.quantity(units.GAUGE_HEAD)
    return {
        "PRV": _round(pressure, 30, 45, settings),
        "PSV": _round(pressure, 30, 45, settings),
        "PBV": _round(pressure, 5, 10, settings),
        "FCV": _round(units.FLOW, 10, 150, settings),
        "TCV": 10.0,
        "PCV": 0.5,
    }.get(kind)


def usual_valve_values(kind: ValveKind, minor_loss: float, settings: Settings) -> dict[str, Any]:
    """What a valve with this K lacks, to be of another kind."""
    values = {"setting": usual_setting(kind, settings)}
    if kind == "PCV" and not minor_loss:  # it throttles by scaling its open loss, so it must have one
        values["minor_loss"] = 1.0
    return values


def usual_curve(kind: CurveKind, settings: Settings) -> Curve:
    flow, head = usual_duty_point(settings)
    volume = _round(units.VOLUME, 400, 10_000, settings)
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


def usual_duty_point(settings: Settings) -> Point:
    return _round(units.FLOW, 10, 150, settings), _round(units.HEAD, 20, 60, settings)


def usual_duty(
    duty: PumpDuty, settings: Settings, point: Point | None = None
) -> float | tuple[float, float, float]:
    """A pump's `duty`, other than a curve, that passes through `point`, a flow and a head."""
    flow, head = point or usual_duty_point(settings)
    if duty == "quadratic":
        # The usual curve through one point: shut-off at 4/3 of its head, run-out at twice its flow.
        return -head / (3 * flow**2), 0.0, 4 * head / 3
    return {"head": head, "flow": flow, "power": settings.specific_weight * flow * head}[duty]


def _round(quantity: units.Quantity, si: float, us: float, settings: Settings) -> float:
    value = (si if settings.units == "SI" else us) * quantity.size(settings.units)
    return float(f"{value:.12g}")
