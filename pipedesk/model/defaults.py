"""New elements, with values that give a result at once and are round in the project's units."""

from collections.abc import Container
from itertools import count
from typing import Any

from pipedesk.model import units
from pipedesk.model.elements import (
    Element,
    Junction,
    Link,
    Node,
    Pipe,
    Point,
    Pump,
    PumpDuty,
    Reservoir,
    Turbine,
    Valve,
)
from pipedesk.model.fields import roughness_field
from pipedesk.model.network import Network
from pipedesk.model.settings import Settings

_PREFIXES: dict[type[Element], str] = {
    Junction: "J",
    Reservoir: "R",
    Pipe: "P",
    Pump: "Pump",
    Turbine: "T",
    Valve: "V",
}


def new_id(kind: type[Element], taken: Container[str]) -> str:
    return next(name for number in count(1) if (name := f"{_PREFIXES[kind]}{number}") not in taken)


def new_node(network: Network, kind: type[Node], point: Point) -> Node:
    settings = network.settings
    x, y = point
    name = new_id(kind, network.nodes)
    if kind is Reservoir:
        return Reservoir(id=name, x=x, y=y, head=_round(units.HEAD, 50, 150, settings))
    return Junction(id=name, x=x, y=y, demand=_round(units.FLOW, 2, 30, settings))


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
        Valve: {"kind": "FCV", "diameter": diameter, "setting": _round(units.FLOW, 10, 150, settings)},
    }
    return kind(id=new_id(kind, network.links), from_node=from_node, to_node=to_node, **values[kind])


def usual_roughness(settings: Settings) -> float:
    """That of a lined main in good condition, for the project's formula."""
    return {
        "darcy-weisbach": _round(units.ROUGHNESS, 0.1, 0.004, settings),
        "hazen-williams": 130.0,
        "chezy-manning": 0.011,
    }[settings.options.headloss]


def usual_duty(
    duty: PumpDuty, settings: Settings, point: tuple[float, float] | None = None
) -> float | tuple[float, float, float]:
    """A pump's `duty` that passes through `point`, a flow and a head."""
    flow, head = point or (_round(units.FLOW, 10, 150, settings), _round(units.HEAD, 20, 60, settings))
    if duty == "quadratic":
        # The usual curve through one point: shut-off at 4/3 of its head, run-out at twice its flow.
        return -head / (3 * flow**2), 0.0, 4 * head / 3
    return {"head": head, "flow": flow, "power": settings.specific_weight * flow * head}[duty]


def _round(quantity: units.Quantity, si: float, us: float, settings: Settings) -> float:
    value = (si if settings.units == "SI" else us) * quantity.size(settings.units)
    return float(f"{value:.12g}")
