"""The pipes to be sized, the sizes that they may take, and the hydraulics of any choice among them.

A design is an array with a place for each pipe in the list of sizes, which runs from the narrowest to the
widest. A place between two whole ones stands for a pipe that is laid partly in each of the two sizes.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.laws.group import TYPICAL_VELOCITY, Group
from pipedesk.hydraulics.laws.grouping import LinkKind, link_kinds
from pipedesk.hydraulics.laws.loss_laws import Law
from pipedesk.hydraulics.laws.pipes import PipeArrays, pipe_group
from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.edits.properties import with_offered_size, with_size
from pipedesk.model.elements import Link, Outlet, Pipe
from pipedesk.model.network import Network
from pipedesk.model.settings.project import PipeSize

Design = Floats


@dataclass(frozen=True)
class _InSeries:
    first: Law
    second: Law
    share: Floats  # of the length, that is in the second size

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        first, second = np.array(self.first.evaluate(flow)), np.array(self.second.evaluate(flow))
        loss, slope = first + self.share * (second - first)
        return loss, slope


class Choices:
    def __init__(self, network: Network, pipes: Sequence[Pipe], sizes: Sequence[PipeSize]) -> None:
        self.network, self.pipes, self._offered = network, pipes, sizes
        self.sizes, self.resistance = _by_resistance(network, pipes[0], sizes)
        self.widest = len(self.sizes) - 1
        self.everywhere = np.arange(len(pipes))
        self._table = PipeArrays([self._sized(pipe, size) for pipe in pipes for size in self.sizes], network)
        self.area = self._table.area[: len(self.sizes)]
        lengths = [network.length(pipe) for pipe in pipes]
        self.costs: Floats = np.outer(lengths, [size.cost or 0.0 for size in self.sizes])
        self.model = HydraulicModel(self.network_with(np.full(len(pipes), float(self.widest))))
        self.links = np.array([self.model.drawn.link_number[pipe.id] for pipe in pipes], np.intp)
        self._group = pipe_group([self._sized(pipe, self.sizes[-1]) for pipe in pipes], network, np.empty(0))
        self._other_kinds = self._kinds_of_the_rest()
        ends = (network.nodes[key] for pipe in pipes for key in (pipe.from_node, pipe.to_node))
        self._shapes_a_jet = any(isinstance(node, Outlet) and node.diameter is None for node in ends)

    def _sized(self, pipe: Pipe, size: PipeSize) -> Pipe:
        return with_offered_size(pipe, size, self._offered)

    def cost(self, design: Design) -> float:
        low, high, share = either_side(design)
        costs = self.costs[self.everywhere, low] * (1 - share) + self.costs[self.everywhere, high] * share
        return float(costs.sum())

    def sizes_of(self, design: Design) -> dict[str, PipeSize]:
        return {pipe.id: self.sizes[round(place)] for pipe, place in zip(self.pipes, design, strict=True)}

    def network_with(self, design: Design) -> Network:
        sizes = self.sizes_of(design)
        sized = {pipe.id: self._sized(pipe, sizes[pipe.id]) for pipe in self.pipes}
        return replace(self.network, links={**self.network.links, **sized})

    def law(self, pipes: Ints, sizes: Ints) -> Law:
        """For each of `pipes`, which may repeat, at the size in the same position."""
        return self._table.at(pipes * len(self.sizes) + sizes).law()

    def model_with(self, design: Design) -> HydraulicModel:
        """Far quicker than building the hydraulic model anew, which only a pipe open to the air needs."""
        model = HydraulicModel(self.network_with(design)) if self._shapes_a_jet else copy.copy(self.model)
        group = self._group_with(design)
        sized = LinkKind(lambda *_: group, self.links, list[Link](self.pipes), self.network)
        model.kinds = [*self._other_kinds, sized]
        return model

    def _group_with(self, design: Design) -> Group:
        low, high, share = either_side(design)
        law, area = self.law(self.everywhere, low), self.area[low]
        if share.any():
            law = _InSeries(law, self.law(self.everywhere, high), share)
            area = 1 / ((1 - share) / area + share / self.area[high])  # for the mean velocity
        return replace(self._group, law=law, area=area, typical_flow=TYPICAL_VELOCITY * area)

    def _kinds_of_the_rest(self) -> list[LinkKind]:
        sized = {pipe.id for pipe in self.pipes}
        rest = {key: link for key, link in self.network.links.items() if key not in sized}
        numbers = np.array([self.model.drawn.link_number[key] for key in rest], np.intp)
        kinds = link_kinds(replace(self.network, links=rest))
        for kind in kinds:
            kind.numbers = numbers[kind.numbers]
        return kinds


def either_side(design: Design) -> tuple[Ints, Ints, Floats]:
    """The catalogue indices below and above, and the fraction of the way from one to the other."""
    low = np.floor(design)
    return low.astype(np.intp), np.ceil(design).astype(np.intp), design - low


def _by_resistance(network: Network, pipe: Pipe, sizes: Sequence[PipeSize]) -> tuple[list[PipeSize], Floats]:
    """The sizes in order of falling loss at one flow, with that loss. Of equal losses, the cheapest."""
    arrays = PipeArrays([with_size(pipe, size) for size in sizes], network)
    losses = arrays.law().evaluate(np.full(len(sizes), TYPICAL_VELOCITY * np.median(arrays.area)))[0]
    dearest_first = sorted(zip(losses.tolist(), sizes, strict=True), key=lambda pair: -(pair[1].cost or 0.0))
    ordered = sorted(dict(dearest_first).items(), reverse=True)
    return [size for _, size in ordered], np.array([loss for loss, _ in ordered])
