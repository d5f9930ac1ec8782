"""A junction: where pipes meet, and water is drawn. A sprinkler is one whose emitter is given by its K."""

import dataclasses
import math
from collections.abc import Iterator

from pipedesk.model import units
from pipedesk.model.elements.base import KindInfo, Node, Variant
from pipedesk.model.elements.shapes import Shape, Symbol, circle, line
from pipedesk.model.fields import (
    DEMAND,
    ELEVATION,
    FLOW_LIMIT,
    INITIAL_HEAD,
    Field,
    Reference,
    X,
    Y,
    range_faults,
)
from pipedesk.model.record import Sparse
from pipedesk.model.settings.project import Settings
from pipedesk.model.usual_values import round_value

EMITTER = Field(
    "emitter",
    "Emitter",
    units.EMITTER,
    0,
    FLOW_LIMIT,
    "A nozzle or a leak, whose flow is this coefficient times the pressure to the power n.",
    rare=True,
)
# A maker's K is for water. Held as an emitter, by head, it stays true of the orifice in any other liquid.
_ROOT_WEIGHT = math.sqrt(units.SI.specific_weight)
_US_K = units.FLOW.sizes["gpm"] / math.sqrt(units.PRESSURE.sizes["psi"]) * _ROOT_WEIGHT
_METRIC_K = units.FLOW.sizes["L/min"] / math.sqrt(units.PRESSURE.sizes["bar"]) * _ROOT_WEIGHT
_K_UNITS = {
    f"{flow}/{root.format(pressure)}": size
    for root in ("√{}", "{}^0.5", "{}^1/2")
    for flow, pressure, size in (("L/min", "bar", _METRIC_K), ("gpm", "psi", _US_K))
}
K_FACTOR = Field(
    "emitter",
    "K-factor",
    units.Quantity(_K_UNITS, "L/min/√bar", "gpm/√psi"),
    1e-9,
    FLOW_LIMIT,
    "K in Q = K·√p, as its maker gives it for water. 5.6 gpm/√psi is about 80 L/min/√bar.",
)
PATTERN = Reference("pattern", "Pattern")
KIND = KindInfo(
    noun="junction",
    plural="junctions",
    synonyms="node, hydrant, nudo, nodo, conexión, unión, nœud, jonction, nó, junção, knoten",
    prefix="J",
    tool_key="J",
    tool_order=30,
    fields=(ELEVATION, DEMAND, EMITTER, INITIAL_HEAD, X, Y),
    references=(PATTERN,),
    defaults=lambda settings: {"elevation": 0.0},
    inherits=("elevation",),
    is_equipment=False,
    symbol=(circle((0, 0), 6, "water", 1.8),),
    cad_symbol=(circle((0, 0), 0.45),),
    cad_colour=7,
)
_JETS = (((-5, 8), (-8, 12)), ((0, 9), (0, 13)), ((5, 8), (8, 12)))
# Hollow, so that on the drawing the junction's own colour shows in it.
_HEAD = (*(line(*jet, stroke="water") for jet in _JETS), Shape(((0, 0),), radius=6.5))
_SPRINKLER = dataclasses.replace(
    KIND,
    noun="sprinkler",
    plural="sprinklers",
    prefix="S",
    tool_key="S",
    tool_order=32,
    fields=(K_FACTOR, ELEVATION, DEMAND, INITIAL_HEAD, X, Y),
    defaults=lambda settings: {
        "sprinkler": True,
        "elevation": 0.0,
        "emitter": round_value(K_FACTOR.quantity, 80, 5.6, settings),
    },
    is_equipment=True,
    symbol=(*_HEAD, circle((0, 0), 2.5, "water", 1.0)),
    cad_symbol=(circle((0, 0), 0.6), line((-0.9, 0), (0.9, 0)), line((0, -0.9), (0, 0.9))),
    cad_colour=1,
)


class Demand(Sparse, frozen=True, kw_only=True):
    demand: float
    pattern: str | None = None
    category: str = ""


class Junction(Node, frozen=True, kw_only=True, tag=KIND.noun):
    elevation: float = 0.0
    demand: float = 0.0
    pattern: str | None = None
    category: str = ""
    more_demands: tuple[Demand, ...] = ()
    emitter: float = 0.0  # its flow at one metre of pressure head
    sprinkler: bool = False
    initial_head: float | None = None

    info = KIND

    @property
    def fields(self) -> tuple[Field, ...]:
        return (_SPRINKLER if self.sprinkler else KIND).fields

    def symbol(self, pressure_head: float = math.nan) -> Symbol:
        return _HEAD if self.sprinkler else KIND.symbol

    @property
    def demands(self) -> tuple[Demand, ...]:
        return Demand(demand=self.demand, pattern=self.pattern, category=self.category), *self.more_demands

    @property
    def references(self) -> tuple[Reference, ...]:
        if not self.more_demands:
            return KIND.references
        others = range(len(self.more_demands))
        return PATTERN, *(Reference(f"more_demands.{i}.pattern", "Pattern") for i in others)

    def own_faults(self, settings: Settings) -> Iterator[str]:
        if self.sprinkler and settings.options.emitter_exponent != 0.5:
            yield "a sprinkler follows Q = K·√p, so the project’s emitter exponent must be 0.5"
        for demand in self.more_demands:
            yield from range_faults(demand, (DEMAND,), settings)


SPRINKLER = Variant(Junction, _SPRINKLER, lambda junction: junction.sprinkler)
