"""New elements, with values that give a result at once and are round in the project's units."""

from collections.abc import Container, Iterator
from itertools import count
from operator import attrgetter
from typing import Any

import numpy as np
from msgspec.structs import replace

from pipedesk.model import units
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
from pipedesk.model.fields import ROUGHNESS_FIELDS, roughness_field
from pipedesk.model.network import Network
from pipedesk.model.series import Curve, CurveKind, Pattern
from pipedesk.model.settings import Settings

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


def new_node(network: Network, kind: type[Node], point: Point) -> Node:
    settings = network.settings
    x, y = point
    name = new_id(kind, network.nodes)
    if kind is Reservoir:
        head = _ground_near(network, point) + _round(units.HEAD, 50, 150, settings)
        return Reservoir(id=name, x=x, y=y, head=head)
    if kind is Tank:
        sizes = {"elevation": (40, 120), "level": (2, 6), "max_level": (5, 15), "diameter": (10, 30)}
        values: dict[str, Any] = {key: _round(units.HEAD, *size, settings) for key, size in sizes.items()}
        values["elevation"] += _ground_near(network, point)
        return Tank(id=name, x=x, y=y, **values)
    if kind is Outlet:
        return Outlet(id=name, x=x, y=y, elevation=_ground_near(network, point))
    demand = _round(units.FLOW, 2, 30, settings)
    return Junction(id=name, x=x, y=y, elevation=_ground_near(network, point), demand=demand)


def _ground_near(network: Network, point: Point) -> float:
    """The nearest junction's elevation: a far better guess than zero."""
    nodes = network.node_columns
    junctions = np.flatnonzero(nodes.are(Junction))
    distances = np.hypot(nodes.values("x") - point[0], nodes.values("y") - point[1])[junctions]
    return float(nodes.values("elevation")[junctions[distances.argmin()]]) if junctions.size else 0.0


def new_link(network: Network, kind: type[Link], from_node: str, to_node: str) -> Link:
    settings = network.settings
    diameter = _round(units.DIAMETER, 150, 6, settings)
    values: dict[type[Link], dict[str, Any]] = {
        Pipe: {
            "diameter": diameter,
            # What is drawn on a sketch has no length worth taking.
            "length": _round(units.LENGTH, 100, 300, settings) if settings.sketch else None,
            roughness_field(settings).path: usual_roughness(settings),
        },
        Pump: {"head": usual_duty("head", settings)},
        Turbine: {"head": _round(units.HEAD, 10, 30, settings)},
        Valve: {"kind": "PRV", "diameter": diameter, "setting": usual_setting("PRV", settings)},
    }
    return kind(id=new_id(kind, network.links), from_node=from_node, to_node=to_node, **values[kind])


_MAKE = ("diameter", "width", "height", "material", "size", *(x.path for x in ROUGHNESS_FIELDS.values()))
make_of = attrgetter(*_MAKE)


def pipe_make(pipe: Pipe) -> dict[str, Any]:
    """The size and the material: what one pipe passes on to the next that is drawn."""
    return dict(zip(_MAKE, make_of(pipe), strict=True))


def made_like(pipe: Pipe, model: Pipe, settings: Settings) -> Pipe:
    return with_roughness(replace(pipe, **pipe_make(model)), settings)


def with_roughness(pipe: Pipe, settings: Settings) -> Pipe:
    """A pipe that was described for another formula gets the usual roughness for this project's."""
    field = roughness_field(settings)
    return pipe if field.read(pipe) is not None else replace(pipe, **{field.path: usual_roughness(settings)})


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
    return Curve(kind=kind, points=points[kind])


def usual_pattern(settings: Settings) -> Pattern:
    """A day with morning and evening peaks, whose mean is one. It is a shape to start from, not data."""
    hours = [0.4, 0.3, 0.3, 0.3, 0.4, 0.7, 1.2, 1.7, 1.6, 1.3, 1.2, 1.1]
    hours += [1.1, 1.0, 1.0, 1.0, 1.1, 1.4, 1.6, 1.5, 1.3, 1.1, 0.8, 0.6]
    step = max(settings.times.pattern_step / 3600, 0.25)
    return Pattern(multipliers=tuple(hours[int(i * step)] for i in range(max(int(24 / step), 1))))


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
