"""One instant, with the means to name what is in it."""

import numpy as np

from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Mask, numbers_of
from pipedesk.model.english import named


class Case:
    def __init__(self, instant: Instant, memory: dict[bytes, list[Problem]]) -> None:
        self.memory = memory  # lasts for the run
        self.instant, self.variables = instant, instant.variables
        self.system, self.state, self.model = instant.system, instant.state, instant.system.model
        self.topology, self.links = self.model.topology, self.model.links
        self.settings = self.model.network.settings

    def border(self, part: Mask) -> Mask:
        return np.not_equal(part[self.topology.starts], part[self.topology.ends]) & self.model.is_drawn_link

    def node_ids(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(self.topology.node_ids[i] for i in numbers_of(chosen & self.model.is_drawn_node))

    def link_ids(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(self.topology.link_ids[i] for i in numbers_of(chosen & self.model.is_drawn_link))

    def link_names(self, chosen: Mask) -> list[str]:
        return [self.links[i].name for i in numbers_of(chosen & self.model.is_drawn_link)]

    def nodes_named(self, ids: tuple[str, ...]) -> str:
        """With their noun, since a bare id such as 10 would read as a time or a value."""
        nouns = {self.model.network.nodes[key].noun for key in (ids if len(ids) <= 3 else ids[:1])}
        return named(ids, nouns.pop() if len(nouns) == 1 else "node")

    def say(self, quantity: units.Quantity, value: float) -> str:
        return quantity.with_unit(value, self.settings.shown_units)

    def flow(self, value: float) -> str:
        return self.say(units.FLOW, value)

    def pump_head(self, value: float) -> str:
        return self.say(units.PUMP_HEAD, value)

    def pressure(self, pressure_head: float) -> str:
        return self.say(units.GAUGE_HEAD, pressure_head)
