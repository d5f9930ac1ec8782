"""The sparse symmetric system for the heads: ordered once, then refactored at each iteration."""

import numpy as np
import qdldl
from scipy.sparse import csc_matrix

from pipedesk.model.arrays.numbering import Floats, Mask, Topology

# Keeps every pivot above zero in spite of rounding. qdldl gives up silently at a zero pivot, which
# would spoil the solution of the whole network, not only of the singular part.
_DIAGONAL_BOOST = 1 + 2e-15
_FEW_LINKS = 400  # below this, scipy takes longer to start a product than numpy does to finish it


class HeadMatrix:
    """It has a row for every node and an entry for every link, so no status changes its sparsity pattern."""

    def __init__(self, topology: Topology) -> None:
        self.topology = topology
        starts, ends, size = topology.starts, topology.ends, len(topology.node_ids)
        nodes = np.arange(size)
        rows = np.concatenate([nodes, np.minimum(starts, ends)])
        columns = np.concatenate([nodes, np.maximum(starts, ends)])
        entries, slots = np.unique(columns.astype(np.int64) * size + rows, return_inverse=True)
        self._diagonal_slots = diagonal = slots[:size]
        column_starts = np.append(0, diagonal + 1)  # the diagonal is the last entry of each column
        self._upper = csc_matrix((np.ones(len(entries)), entries % size, column_starts), (size, size))
        self._upper.data[diagonal] = size + 1.0  # any definite values will do for the ordering
        self._factors = qdldl.Solver(self._upper, upper=True)

        # Takes the links' conductances to the matrix's entries. Each link adds to three.
        self._touched = touched = np.column_stack([slots[size:], diagonal[starts], diagonal[ends]]).ravel()
        self._assembly = csc_matrix(
            (np.zeros(len(touched)), touched, np.arange(0, len(touched) + 1, 3)), (len(entries), len(starts))
        )
        self._unknown, self._known = np.zeros(size, bool), nodes
        self._known_slots = diagonal

    def factor(self, conductance: Floats, unknown: Mask) -> None:
        if unknown is not self._unknown and unknown.tobytes() != self._unknown.tobytes():
            self._choose(unknown)
        self._upper.data = entries = self._assembled(conductance)
        entries[self._known_slots] = 1.0
        self._factors.update(self._upper, upper=True)

    def solve(self, surplus: Floats) -> Floats:
        """The head corrections that remove the flow `surplus` at each unknown node; zero at the others.

        A matrix that is nearly singular gives finite, wrong numbers: only the residuals can tell.
        """
        surplus = surplus.copy()
        surplus[self._known] = 0.0
        rise: Floats = self._factors.solve(surplus)
        return rise

    def _assembled(self, conductance: Floats) -> Floats:
        if len(conductance) > _FEW_LINKS:
            return np.asarray(self._assembly @ conductance)
        shares = conductance.repeat(3) * self._assembly.data
        return np.bincount(self._touched, shares, len(self._upper.data)).astype(np.float64, copy=False)

    def _choose(self, unknown: Mask) -> None:
        self._unknown, self._known = unknown, np.flatnonzero(~unknown)
        self._known_slots = self._diagonal_slots[self._known]
        weights = self._assembly.data.reshape(-1, 3)
        weights[:, 0] = -1.0 * (unknown[self.topology.starts] & unknown[self.topology.ends])
        weights[:, 1:] = _DIAGONAL_BOOST
