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

    def labels() -> Ints:
        graph = _graph(len(topology.node_ids), topology.starts[links], topology.ends[links])
        return connected_components(graph, directed=False)[1].astype(np.intp)

    return topology.remembered(("components", mask_key(links)), labels)


def mask_key(*masks: Mask) -> bytes:
    return np.packbits(np.concatenate(masks)).tobytes()


def reached(sources: Mask, starts: Ints, ends: Ints) -> Mask:
    """The nodes that can be reached from `sources`, going only from a start to its end."""
    size, first = len(sources), np.flatnonzero(sources)
    graph = _graph(size + 1, np.append(starts, np.full(len(first), size)), np.append(ends, first))
    found = np.zeros(size + 1, bool)
    found[breadth_first_order(graph, size, return_predecessors=False)] = True
    return found[:size]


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
    starts = np.concatenate([topology.starts[forwards], topology.ends[backwards]])
    ends = np.concatenate([topology.ends[forwards], topology.starts[backwards]])
    wet = reached(sources, starts, ends)
    if not (dry_pumps := pumps & forwards & ~wet[topology.starts]).any():
        return wet
    # A sealed circuit with a pump in it, such as a heating loop, is taken to be full.
    circuit = connected_components(_graph(len(wet), starts, ends), connection="strong")[1]
    wet[topology.starts[dry_pumps & (circuit[topology.starts] == circuit[topology.ends])]] = True
    return reached(wet, starts, ends)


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
        floating = np.flatnonzero(self.floating)
        first[floating[np.unique(self.label[floating], return_index=True)[1]]] = True
        return first
