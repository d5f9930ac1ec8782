"""The one source of a sprinkler system: what it can give, and the network with another pressure there."""

from dataclasses import dataclass

from msgspec.structs import replace

from pipedesk.model.elements import Reservoir, Tank
from pipedesk.model.english import some_of
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network


@dataclass(frozen=True)
class Supply:
    """Its pressure heads are measured from `level`."""

    node: Reservoir | Tank
    level: float
    static: float  # the least that it has with no flow: at a tank's lowest level, or a pattern's
    specific_weight: float

    @classmethod
    def of(cls, network: Network) -> "Supply":
        """Raises BadValue unless just one source has a link."""
        joined = {key for link in network.links.values() for key in (link.from_node, link.to_node)}
        sources = [x for x in network.nodes.values() if isinstance(x, Reservoir | Tank) and x.id in joined]
        if not sources:
            raise BadValue("No supply is joined to the pipes. Add a supply, a reservoir or a tank.")
        if sources[1:]:
            names = some_of([each.id for each in sources], "source")
            raise BadValue(f"The demand is found at one supply, and there are several: {names}.")
        node, settings = sources[0], network.settings
        weight, level = settings.specific_weight, node.ground_level
        if isinstance(node, Tank):
            return cls(node, level, node.min_level, weight)
        datum = 0.0 if node.pressure is None else level
        multipliers = settings.patterns[node.pattern].multipliers if node.pattern else (1.0,)
        rise = min((node.head_in(weight) - datum) * each for each in multipliers)
        return cls(node, level, datum + rise - level, weight)

    @property
    def test_flow(self) -> float | None:
        return self.node.test_flow if isinstance(self.node, Reservoir) else None

    def available(self, flow: float) -> float:
        """Its pressure head while it gives `flow`."""
        fall = self.node.pressure_fall(max(flow, 0.0)) if isinstance(self.node, Reservoir) else 0.0
        return self.static - fall / self.specific_weight

    def held_at(self, pressure_head: float) -> Reservoir | Tank:
        """It keeps its kind, so that controls still read it."""
        node = self.node
        if isinstance(node, Tank):  # raised bodily, and full, so that it cannot be empty
            level = node.level if node.level > node.min_level else node.max_level
            return replace(node, level=level, elevation=self.level + pressure_head - level)
        pressure = pressure_head * self.specific_weight
        return Reservoir(id=node.id, x=node.x, y=node.y, pressure=pressure, elevation=self.level)
