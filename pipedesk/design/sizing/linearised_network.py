"""The network's equations, made linear about one solved instant."""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_matrix, csc_matrix
from scipy.sparse.linalg import splu

from pipedesk.hydraulics.results.instant import Instant
from pipedesk.model.arrays.numbering import Floats, Ints

_LEAST_SLOPE = 1e-5  # m per m³/s: a link with no resistance would make the matrix singular


class Linear:
    """The unknowns are the change in each link's flow, and then that in each node's head.

    The row of a link that follows its law says that the fall in head along it, less its slope times the
    change in its flow, is whatever loss has been added to it. Every link stays open, shut or regulating.
    """

    def __init__(self, instant: Instant) -> None:
        self.system, self._state = instant.system, instant.state
        self.topology = topology = instant.system.topology
        self.flows = np.nan_to_num(self._state.flows)
        self.loss, slope = self.system.losses(self.flows)
        self.slope = np.maximum(slope, _LEAST_SLOPE)
        self._solved = np.isfinite(topology.drop(self._state.heads))
        self.free = self._solved & self._state.follows_law
        self.link_count = len(topology.link_ids)
        self.size = self.link_count + len(topology.node_ids)

    @cached_property
    def matrix(self) -> "csc_matrix[np.float64]":
        state, system, topology, first_node = self._state, self.system, self.topology, self.link_count
        links, nodes = np.arange(first_node), np.arange(first_node, self.size)
        starts, ends = first_node + topology.starts, first_node + topology.ends
        regulating = self._solved & state.regulating
        balanced = np.isfinite(state.heads) & ~system.is_fixed & ~state.parts.datum
        entries = [
            (links, links, np.where(self.free, -self.slope, 1.0 * ~regulating)),
            (links, starts, 1.0 * self.free),
            (links, ends, -1.0 * self.free),
            (links, first_node + system.laws.watched, 1.0 * regulating),
            (starts, links, -1.0 * balanced[topology.starts]),
            (ends, links, 1.0 * balanced[topology.ends]),
            (nodes, nodes, 1.0 * ~balanced),
        ]
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        kept = values != 0
        return coo_matrix((values[kept], (rows[kept], columns[kept])), (self.size, self.size)).tocsc()

    def responses(self, links: Ints) -> tuple[Floats, Floats]:
        """How all flows and all heads change with a metre more loss in each of `links`: a row for each."""
        added = np.zeros((self.size, len(links)), order="F")
        added[links, np.arange(len(links))] = self.free[links]
        try:
            changes = np.nan_to_num(splu(self.matrix).solve(added).T)
        except RuntimeError:  # singular, so there is no linear prediction; each design must be solved
            changes = np.zeros_like(added.T)
        return changes[:, : self.link_count], changes[:, self.link_count :]
