"""The table of result variables: what a solve gives for nodes and links, and where each is offered.

To add one, declare it here, list it in `VARIABLES`, and compute its values in `instant.py`.
"""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import Flag, auto
from functools import cache, reduce
from typing import Any

import numpy as np

from pipedesk.model import fields, units
from pipedesk.model.arrays.columns import Columns, Ids
from pipedesk.model.arrays.numbering import Mask, Topology
from pipedesk.model.elements import (
    LINK_TYPES,
    NODE_TYPES,
    Component,
    Element,
    Junction,
    Node,
    Outlet,
    Pipe,
    Pump,
    Reservoir,
    Tank,
    Turbine,
)
from pipedesk.model.elements.valve import Valve
from pipedesk.model.network import Network

Kinds = tuple[type[Element], ...]


class Offered(Flag):
    """The places where a result variable can appear."""

    JSON = auto()
    TABLES = auto()  # of the command and of reports
    READOUTS = auto()  # the inspector, tooltips and the window's tables
    PLOTS = auto()
    GOAL_SEEK = auto()
    LEGEND = auto()  # and the map of the difference between two scenarios
    CONTOURS = auto()  # of nodes only
    CONDITIONS = auto()

    AS_NUMBERS = JSON | TABLES | READOUTS | PLOTS | GOAL_SEEK
    EVERYWHERE = AS_NUMBERS | LEGEND | CONTOURS | CONDITIONS


@dataclass(frozen=True, eq=False)
class ResultVariable:
    key: str  # in JSON, in project files and on the command line
    label: str
    quantity: units.Quantity
    kinds: Kinds  # those that have it: all nodes, or all links
    offered: Offered = Offered.EVERYWHERE
    _: KW_ONLY
    basic: bool = False  # listed for every node or link of every network, with a blank where it has no value
    compared: Kinds = ()  # the only kinds that the legend colours and a condition selects, if not all
    short_name: str = ""  # where there is little room
    is_a_change: bool = False  # from one result to another, so that its sign matters
    # These apply to readouts.
    labels: Mapping[type[Element], str] = field(default_factory=dict)
    quantities: Mapping[type[Element], units.Quantity] = field(default_factory=dict)
    negated_for: Kinds = ()
    hidden_for: Kinds = ()
    needs_input: str = ""  # an attribute that the element must have a value for
    is_modelled: Callable[[Network], bool] = lambda network: True

    @property
    def of_nodes(self) -> bool:
        return issubclass(self.kinds[0], Node)

    def quantity_for(self, kind: type[Element]) -> units.Quantity:
        return self.quantities.get(kind, self.quantity)

    def ids_in(self, topology: Topology) -> Ids:
        return topology.node_ids if self.of_nodes else topology.link_ids

    def columns_in(self, network: Network) -> Columns[Any]:
        return network.node_columns if self.of_nodes else network.link_columns

    def compared_in(self, network: Network) -> Mask:
        return reduce(np.logical_or, map(self.columns_in(network).are, self.compared or self.kinds))


def _has_leaks(network: Network) -> bool:
    return any((network.link_columns.values(name) > 0).any() for name in ("leak_area", "leak_expansion"))


DEMAND = ResultVariable(
    "demand",
    "Demand",
    units.FLOW,
    NODE_TYPES,
    Offered.AS_NUMBERS,
    basic=True,
    labels={Junction: "Outflow", Reservoir: "Outflow", Tank: "Inflow", Outlet: "Outflow"},
    negated_for=(Reservoir,),
)
HEAD = ResultVariable("head", "Head", units.HEAD, NODE_TYPES, basic=True, hidden_for=(Outlet,))
# Nobody is served at the pressure in a source, and it would squeeze the junctions' part of a colour scale.
PRESSURE_HEAD = ResultVariable(
    "pressure_head",
    "Pressure head",
    units.PRESSURE_HEAD,
    NODE_TYPES,
    basic=True,
    compared=(Junction,),
    short_name="pressure",
    labels={Tank: "Level", Outlet: "Driving head"},
    quantities={Tank: units.HEAD},
)
PRESSURE = ResultVariable(
    "pressure",
    "Pressure",
    units.PRESSURE,
    NODE_TYPES,
    ~Offered.JSON,
    basic=True,
    compared=(Junction,),
    hidden_for=(Reservoir, Tank, Outlet),
)
EMITTER_FLOW = ResultVariable(
    "emitter_flow", "Emitter flow", units.FLOW, (Junction,), Offered.AS_NUMBERS, needs_input="emitter"
)
LEAKAGE = ResultVariable(
    "leakage", "Leakage", units.FLOW, (Junction,), Offered.AS_NUMBERS, is_modelled=_has_leaks
)
SHORTFALL = ResultVariable(
    "shortfall",
    "Shortfall",
    units.FLOW,
    (Junction,),
    Offered.AS_NUMBERS,
    is_modelled=lambda network: network.settings.options.pressure_driven,
)
JET_VELOCITY = ResultVariable("jet_velocity", "Jet velocity", units.VELOCITY, (Outlet,), Offered.AS_NUMBERS)
JET_POWER = ResultVariable("jet_power", "Jet power", units.POWER, (Outlet,), Offered.AS_NUMBERS)

FLOW = ResultVariable("flow", "Flow", units.FLOW, LINK_TYPES, basic=True)
_WITH_A_BORE = tuple(kind for kind in LINK_TYPES if fields.DIAMETER in kind.info.fields)
VELOCITY = ResultVariable("velocity", "Velocity", units.VELOCITY, _WITH_A_BORE, basic=True)
HEADLOSS = ResultVariable(
    "headloss",
    "Head loss",
    units.HEAD_LOSS,
    LINK_TYPES,
    basic=True,
    compared=(Pipe,),  # a pump's lift is no loss
    labels={Pump: "Head added", Turbine: "Head across"},
    quantities={Pump: units.PUMP_HEAD, Turbine: units.PUMP_HEAD, Component: units.HEAD},
    negated_for=(Pump,),
)
PRESSURE_DROP = ResultVariable(
    "pressure_drop", "Pressure drop", units.PRESSURE_DROP, (Component,), Offered.AS_NUMBERS
)
GRADIENT = ResultVariable(
    "gradient", "Loss gradient", units.GRADIENT, (Pipe,), ~Offered.JSON, basic=True, short_name="gradient"
)
POWER = ResultVariable(
    "power",
    "Power",
    units.POWER,
    (Pump, Turbine),
    Offered.AS_NUMBERS,
    labels={Pump: "Power to fluid", Turbine: "Power from fluid"},
)
EFFICIENCY = ResultVariable("efficiency", "Efficiency", units.SHARE, (Pump,), Offered.AS_NUMBERS)
SHAFT_POWER = ResultVariable("shaft_power", "Shaft power", units.POWER, (Pump,), Offered.AS_NUMBERS)

AUTHORITY = ResultVariable(
    "authority", "Authority", units.SHARE, (Valve,), Offered.AS_NUMBERS, needs_input="flow_coefficient"
)
# No solve gives this, but it can colour a drawing like the rest.
BORE = ResultVariable("diameter", "Diameter", units.DIAMETER, (Pipe,))

OF_MACHINES = (POWER, EFFICIENCY, SHAFT_POWER)
VARIABLES = (
    *(DEMAND, HEAD, PRESSURE_HEAD, PRESSURE, EMITTER_FLOW, LEAKAGE, SHORTFALL, JET_VELOCITY, JET_POWER),
    *(FLOW, VELOCITY, HEADLOSS, PRESSURE_DROP, GRADIENT, AUTHORITY, *OF_MACHINES),
)

# What comes first in a place, or in the readouts of a kind. The rest follow in the order of `VARIABLES`.
_FIRST: dict[Offered | type[Element], tuple[ResultVariable, ...]] = {
    Offered.JSON: (HEAD, PRESSURE_HEAD, FLOW, HEADLOSS),
    Offered.GOAL_SEEK: (PRESSURE_HEAD, PRESSURE, HEAD),
    Offered.LEGEND: (PRESSURE_HEAD, PRESSURE),
    Offered.CONDITIONS: (VELOCITY, FLOW, HEADLOSS, GRADIENT, PRESSURE, PRESSURE_HEAD),
    Junction: (HEAD, PRESSURE_HEAD, PRESSURE, DEMAND, SHORTFALL),
    Tank: (PRESSURE_HEAD, HEAD),
}


@cache
def offered_in(place: Offered, of_nodes: bool | None = None) -> tuple[ResultVariable, ...]:
    """Those of nodes, those of links, or by default both."""
    return tuple(
        each for each in _ordered_for(place) if place in each.offered and of_nodes in (None, each.of_nodes)
    )


@cache
def read_out_for(kind: type[Element]) -> tuple[ResultVariable, ...]:
    return tuple(
        each
        for each in _ordered_for(kind)
        if Offered.READOUTS in each.offered and kind in each.kinds and kind not in each.hidden_for
    )


def _ordered_for(where: Offered | type[Element]) -> list[ResultVariable]:
    return list(dict.fromkeys((*_FIRST.get(where, ()), *VARIABLES)))


def usual_pressure(system: units.ShownUnits) -> ResultVariable:
    """Whichever is in the project's unit of pressure, which may be a height."""
    return PRESSURE if units.GAUGE_HEAD.unit(system) in units.PRESSURE.sizes else PRESSURE_HEAD
