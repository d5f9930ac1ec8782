"""The table of the kinds of element. Each kind is declared in its own file, and joins the table here.

A layer that must know every kind matches over `AnyNode` or `AnyLink` and ends with `assert_never`.
"""

# Its imports are its exports.
# mypy: implicit-reexport
# ruff: noqa: F401

from typing import get_args

from pipedesk.model.elements.base import Drawn, Element, End, Link, Node, Selection, Variant, kind_of
from pipedesk.model.elements.component import COMPONENT_NAMES, Component, ComponentKind
from pipedesk.model.elements.junction import SPRINKLER, Demand, Junction
from pipedesk.model.elements.outlet import Outlet
from pipedesk.model.elements.pipe import Fitting, Pipe
from pipedesk.model.elements.pump import PUMP_DUTIES, Pump, PumpDuty
from pipedesk.model.elements.reservoir import SUPPLY, VESSEL, Reservoir
from pipedesk.model.elements.tank import Tank
from pipedesk.model.elements.turbine import Turbine
from pipedesk.model.elements.valve import BALANCING_VALVE, CONTROL_VALVE, VALVE_NAMES, Valve, ValveKind
from pipedesk.model.record import Point

AnyNode = Junction | Reservoir | Tank | Outlet
AnyLink = Pipe | Pump | Turbine | Valve | Component

NODE_TYPES: tuple[type[Node], ...] = get_args(AnyNode)
LINK_TYPES: tuple[type[Link], ...] = get_args(AnyLink)
KINDS: dict[str, type[Element]] = {kind.info.noun: kind for kind in (*NODE_TYPES, *LINK_TYPES)}
IN_TOOL_ORDER = sorted(KINDS.values(), key=lambda kind: kind.info.tool_order)

VARIANTS: tuple[Variant, ...] = (
    VESSEL,
    BALANCING_VALVE,
    CONTROL_VALVE,
    SPRINKLER,
    SUPPLY,
)
# All that has a drawing tool, in the tools' order, by the name that its preset has.
DRAWN: dict[str, Drawn] = {
    each.info.noun: each
    for each in sorted(list[Drawn]([*KINDS.values(), *VARIANTS]), key=lambda each: each.info.tool_order)
}


def drawn_as(element: Element) -> Drawn:
    """Its variant, or else its kind."""
    kind = type(element)
    return next((each for each in VARIANTS if each.kind is kind and each.includes(element)), kind)
