"""Which nodes are connected through open links.

A run asks again whenever a pump starts or stops. So the arcs are sorted once for each topology, and a shut
arc is turned into a loop on its own node. Answers are cached, so nothing may write to them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from pipedesk.model.arrays.caches import RecentFor
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, Topology


class _Arcs(NamedTuple):
    """Directed edges, sorted by the node at which each starts."""

    order: Ints
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    firsts: NDArray[np.int32]
    weights: Floats

    @classmethod
    def sorting(cls, tails: Ints, heads: Ints, size: int) -> "_Arcs":
        order, firsts = np.argsort(tails, kind="stable"), np.cumsum(np.bincount(tails + 1, None, size + 1))
        columns = (each.astype(np.int32) for each in (tails[order], heads[order], firsts))
        return cls(order, next(columns), next(columns), next(columns), np.ones(len(order)))

    def graph(self, is_open: Mask) -> "csr_array[np.float64, tuple[int, int]]":
        size, heads = len(self.firsts) - 1, np.where(is_open[self.order], self.heads, self.tails)
        return csr_array((self.weights, heads, self.firsts), shape=(size, size))


_FORWARD_ARCS, _TWO_WAY_ARCS = RecentFor[Topology, None, _Arcs](), RecentFor[Topology, None, _Arcs]()
# Cached answers, keyed by the `mask_key` of the masks that were asked about.
_COMPONENTS, _CIRCUITS = RecentFor[Topology, bytes, Ints](), RecentFor[Topology, bytes, Ints]()
_REACHED = RecentFor[Topology, bytes, Mask]()


def mask_key(*masks: Mask) -> bytes:
    return b"".join(np.packbits(mask).tobytes() for mask in masks)


def components(topology: Topology, links: Mask) -> Ints:
    """A label for each node, the same for nodes that `links` join."""

    def labels() -> Ints:
        size = len(topology.node_ids)
        arcs = _FORWARD_ARCS.get(topology, None, lambda: _Arcs.sorting(topology.starts, topology.ends, size))
        return connected_components(arcs.graph(links), directed=False)[1].astype(np.intp)

    return _COMPONENTS.get(topology, mask_key(links), labels)


def reached(topology: Topology, sources: Mask, forwards: Mask, backwards: Mask) -> Mask:
    """The nodes that can be reached from `sources`, given the ways in which each link may be followed."""
    size, starts, ends = len(sources), topology.starts, topology.ends

    def both_ways() -> _Arcs:  # with an arc to every node from an extra one, where the search begins
        tails = np.concatenate([starts, ends, np.full(size, size)])
        return _Arcs.sorting(tails, np.concatenate([ends, starts, np.arange(size)]), size + 1)

    def search() -> Mask:
        graph = _TWO_WAY_ARCS.get(topology, None, both_ways).graph(is_open)
        found = np.zeros(size + 1, bool)
        found[breadth_first_order(graph, size, return_predecessors=False)] = True
        return found[:size]

    is_open = np.concatenate([forwards, backwards, sources])
    return _REACHED.get(topology, mask_key(is_open), search)


def circuits(topology: Topology, forwards: Mask, backwards: Mask) -> Ints:
    """A label for each node, the same for nodes that can each be reached from the other."""

    def labels() -> Ints:
        tails = np.concatenate([topology.starts[forwards], topology.ends[backwards]])
        heads = np.concatenate([topology.ends[forwards], topology.starts[backwards]])
        graph = csr_array((np.ones(len(tails)), (tails, heads)), shape=(len(topology.node_ids),) * 2)
        return connected_components(graph, connection="strong")[1].astype(np.intp)

    return _CIRCUITS.get(topology, mask_key(forwards, backwards), labels)
