"""The sparse symmetric system for the heads: ordered once, then refactored at each iteration."""

import numpy as np
import qdldl
from scipy.sparse import csc_matrix

from pipedesk.model.arrays import Floats, Mask, Topology

# Keeps every pivot above zero in spite of rounding. qdldl gives up silently at a zero pivot, which
# would spoil the healthy parts of the network along with the sick one.
_DIAGONAL_BOOST = 1 + 2e-15


class HeadMatrix:
    """It has a row for every node and an entry for every link, so its pattern outlives any status."""

    def __init__(self, topology: Topology) -> None:
        self.topology = topology
        size = len(topology.node_ids)
        nodes = np.arange(size)
        rows = np.concatenate([nodes, np.minimum(topology.starts, topology.ends)])
        columns = np.concatenate([nodes, np.maximum(topology.starts, topology.ends)])
        entries, slots = np.unique(columns.astype(np.int64) * size + rows, return_inverse=True)
        self._diagonal_slots, self._link_slots = slots[:size], slots[size:]
        column_starts = np.searchsorted(entries, np.arange(size + 1, dtype=np.int64) * size)
        self._upper = csc_matrix((np.ones(len(entries)), entries % size, column_starts), (size, size))
        self._upper.data[self._diagonal_slots] = size + 1.0  # any definite values will do for the ordering
        self._unknown = np.ones(size, bool)
        self._factors = qdldl.Solver(self._upper, upper=True)

    def factor(self, conductance: Floats, unknown: Mask) -> None:
        self._unknown = unknown
        topology, data = self.topology, self._upper.data
        coupling = conductance * (unknown[topology.starts] & unknown[topology.ends])
        data[:] = -np.bincount(self._link_slots, coupling, len(data))
        diagonal = topology.sum_at_both_ends(conductance) * _DIAGONAL_BOOST
        data[self._diagonal_slots] = np.where(unknown, diagonal, 1.0)
        self._factors.update(self._upper, upper=True)

    def solve(self, surplus: Floats) -> Floats:
        """The rise in head that drives `surplus` away from each unknown node; the others stay put.

        A matrix that is nearly singular gives finite, wrong numbers: only the residuals can tell.
        """
        rise: Floats = self._factors.solve(np.where(self._unknown, surplus, 0.0))
        return rise
