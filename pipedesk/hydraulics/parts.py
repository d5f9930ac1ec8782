"""Which nodes water can reach, and which parts of the network have equations that can be solved."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from pipedesk.hydraulics.system import System
from pipedesk.model.arrays import Floats, Ints, Mask, Topology

# Inflows and outflows that agree to this share are equal: typed values are rounded.
_BALANCE = 1e-6


def _graph(size: int, starts: Ints, ends: Ints) -> "csr_array[np.float64, tuple[int, int]]":
    return csr_array((np.ones(len(starts)), (starts, ends)), shape=(size, size))


def components(topology: Topology, links: Mask) -> Ints:
    """A label for each node, the same for nodes that `links` join."""
    graph = _graph(len(topology.node_ids), topology.starts[links], topology.ends[links])
    return connected_components(graph, directed=False)[1].astype(np.intp)


def reached(sources: Mask, starts: Ints, ends: Ints) -> Mask:
    """The nodes that can be reached from `sources`, going only from a start to its end."""
    size, first = len(sources), np.flatnonzero(sources)
    graph = _graph(size + 1, np.append(starts, np.full(len(first), size)), np.append(ends, first))
    found = np.zeros(size + 1, bool)
    found[breadth_first_order(graph, size, return_predecessors=False)] = True
    return found[:size]


def wet_nodes(system: System, forwards: Mask, backwards: Mask) -> Mask:
    """The nodes that have water, given the directions in which each link can carry it."""
    topology, plant = system.topology, system.plant
    forwards, backwards = forwards & plant.is_drawn_link, backwards & plant.is_drawn_link
    starts = np.concatenate([topology.starts[forwards], topology.ends[backwards]])
    ends = np.concatenate([topology.ends[forwards], topology.starts[backwards]])
    wet = reached(plant.is_fixed | (system.demand < 0), starts, ends)
    if wet.all():
        return wet
    # A sealed circuit with a pump in it, such as a heating loop, is taken to be full.
    circuit = connected_components(_graph(len(wet), starts, ends), connection="strong")[1]
    circulating = plant.is_pump & forwards & (circuit[topology.starts] == circuit[topology.ends])
    wet[topology.starts[circulating]] = True
    wet = reached(wet, starts, ends)
    return wet | _standing_water(system, wet, (forwards | backwards) & (system.lowest_flow <= 0))


def _standing_water(system: System, wet: Mask, passable: Mask) -> Mask:
    """A part that is not fed but draws nothing stays full, up to the link that leads out of it."""
    topology = system.topology
    starts, ends = topology.starts, topology.ends
    label = components(topology, passable & ~wet[starts] & ~wet[ends])
    border = passable & (wet[starts] != wet[ends])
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
        anchored = np.isin(label, label[system.is_fixed])
        need = system.demand - system.topology.net_inflow(known_flows)
        shortfall, turnover = np.bincount(label, need)[label], np.bincount(label, np.abs(need))[label]
        unbalanced = ~anchored & (np.abs(shortfall) > _BALANCE * turnover + 1e-15)
        return cls(label, anchored, np.where(unbalanced, shortfall, 0.0))

    @property
    def unbalanced(self) -> Mask:
        return np.not_equal(self.shortfall, 0)

    @property
    def floating(self) -> Mask:
        """It can be solved, but with no reservoir its heads are only relative."""
        return ~self.anchored & ~self.unbalanced

    @property
    def datum(self) -> Mask:
        """The first node of each floating part."""
        first = np.zeros(len(self.label), bool)
        first[np.unique(self.label, return_index=True)[1]] = True
        return first & self.floating
