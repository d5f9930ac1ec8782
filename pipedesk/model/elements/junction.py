"""A junction: where pipes meet, and water is drawn."""

from collections.abc import Iterator

from pipedesk.model import units
from pipedesk.model.elements.base import KindInfo, Node
from pipedesk.model.elements.shapes import circle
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

EMITTER = Field(
    "emitter",
    "Emitter",
    units.EMITTER,
    0,
    FLOW_LIMIT,
    "A sprinkler or a leak, whose flow is this coefficient times the pressure to the power n.",
    rare=True,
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
    initial_head: float | None = None

    info = KIND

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
        for demand in self.more_demands:
            yield from range_faults(demand, (DEMAND,), settings)
