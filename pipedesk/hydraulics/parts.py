"""Which nodes water can reach, and which parts of the network have equations that can be solved."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipedesk.hydraulics.graph import circuits, components, mask_key, reached
from pipedesk.hydraulics.system import System
from pipedesk.model.arrays import Floats, Ints, Mask, Topology

# Inflows and outflows that agree to this share are equal: typed values are rounded.
_BALANCE = 1e-6


def wet_nodes(system: System, forwards: Mask, backwards: Mask) -> Mask:
    """The nodes that have water, given the directions in which each link can carry it."""
    plant = system.plant
    forwards, backwards = forwards & plant.is_drawn_link, backwards & plant.is_drawn_link
    deciding = forwards, backwards, plant.is_fixed | (system.demand < 0), plant.is_pump
    wet = system.topology.remembered(
        ("fed", mask_key(*deciding)), lambda: _fed_nodes(system.topology, *deciding)
    )
    return (
        wet
        if wet.all()
        else wet | _standing_water(system, wet, (forwards | backwards) & (system.lowest_flow <= 0))
    )


def _fed_nodes(topology: Topology, forwards: Mask, backwards: Mask, sources: Mask, pumps: Mask) -> Mask:
    wet = reached(topology, sources, forwards, backwards)
    if not (dry_pumps := pumps & forwards & ~wet[topology.starts]).any():
        return wet
    # A sealed circuit with a pump in it, such as a heating loop, is taken to be full.
    circuit = circuits(topology, forwards, backwards)
    wet[topology.starts[dry_pumps & (circuit[topology.starts] == circuit[topology.ends])]] = True
    return reached(topology, wet, forwards, backwards)


def _standing_water(system: System, wet: Mask, passable: Mask) -> Mask:
    """A part that is not fed but draws nothing stays full, up to the link that leads out of it."""
    topology = system.topology
    starts, ends = topology.starts, topology.ends
    if not (border := passable & (wet[starts] != wet[ends])).any():
        return wet
    label = components(topology, passable & ~wet[starts] & ~wet[ends])
    drawing = np.append(np.flatnonzero(system.wanted), starts[~system.plant.is_drawn_link])
    attached = np.isin(label, np.append(label[starts[border]], label[ends[border]]))
    return attached & ~np.isin(label, label[drawing])


@dataclass(frozen=True)
class Parts:
    """The network cut at every link whose flow is known. Each array has a value for each node."""

    label: Ints
    anchored: Mask  # its part has a fixed head
    shortfall: Floats  # what its part lacks, or if negative has to spare; zero if anchored or balanced

    @classmethod
    def of(cls, system: System, free: Mask, known_flows: Floats) -> "Parts":
        label = components(system.topology, free)
        has_fixed_head = np.zeros(len(label), bool)
        has_fixed_head[label[system.is_fixed]] = True
        if (anchored := has_fixed_head[label]).all():
            return cls(label, anchored, np.zeros(len(label)))
        need = system.demand - system.topology.net_inflow(known_flows) if known_flows.any() else system.demand
        adrift, shortfall = np.flatnonzero(~anchored), np.zeros(len(label))
        part, need = label[adrift], need[adrift]
        lack, turnover = np.bincount(part, need)[part], np.bincount(part, np.abs(need))[part]
        shortfall[adrift] = np.where(np.abs(lack) > _BALANCE * turnover + 1e-15, lack, 0.0)
        return cls(label, anchored, shortfall)

    @cached_property
    def unbalanced(self) -> Mask:
        return np.not_equal(self.shortfall, 0)

    @cached_property
    def floating(self) -> Mask:
        """It can be solved, but with no reservoir its heads are only relative."""
        return ~self.anchored & ~self.unbalanced

    @cached_property
    def datum(self) -> Mask:
        """The first node of each floating part."""
        first = np.zeros(len(self.label), bool)
        if (floating := np.flatnonzero(self.floating)).size:
            first[floating[np.unique(self.label[floating], return_index=True)[1]]] = True
        return first
