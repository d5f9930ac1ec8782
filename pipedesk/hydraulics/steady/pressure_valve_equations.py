"""The equations of the pressure valves that are regulating.

Each holds the head at one node, and passes whatever flow balances that node. These few equations would
spoil the matrix's symmetry, so they are solved apart, as a Schur complement.
"""

import math

import numpy as np

from pipedesk.hydraulics.steady.matrix import HeadMatrix
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.numbering import Floats, Mask

_MOST_KEPT = 1_000_000  # head values; beyond this, solving again is cheaper than storing each valve's


class PressureValveEquations:
    def __init__(self, system: System, regulating: Mask) -> None:
        topology = system.topology
        self.links = np.flatnonzero(regulating)
        self._nodes = system.laws.watched[self.links]
        self._inlets, self._outlets = topology.starts[self.links], topology.ends[self.links]
        # Each link that meets a held node, with that node's place among them and the link's far end.
        place = np.full(len(topology.node_ids), -1)
        place[self._nodes] = np.arange(len(self._nodes))
        near = place[np.concatenate([topology.starts, topology.ends])]
        meeting = np.flatnonzero(near >= 0)
        self._feeders, self._fed = meeting % len(topology.starts), near[meeting]
        self._far_ends = np.append(topology.ends, topology.starts)[meeting]

    def steps(self, matrix: HeadMatrix, conductance: Floats, surplus: Floats) -> tuple[Floats, Floats]:
        """The change in each valve's flow, and in every head, that carries `surplus` away."""
        count, feeding = len(self.links), conductance[self._feeders]
        rise, keep = matrix.solve(surplus), count * len(surplus) <= _MOST_KEPT

        def left_over(inflow: Floats, rise: Floats) -> Floats:
            return inflow[self._nodes] + np.bincount(self._fed, feeding * rise[self._far_ends], count)

        responses, rises = [], []
        for inlet, outlet in zip(self._inlets.tolist(), self._outlets.tolist(), strict=True):
            unit = np.zeros(len(surplus))
            unit[inlet], unit[outlet] = -1.0, 1.0
            unit_rise = matrix.solve(unit)
            responses.append(left_over(unit, unit_rise))
            rises += [unit_rise] if keep else []
        steps = _least_squares(responses, -left_over(surplus, rise))
        if steps is None:
            return np.zeros(count), rise
        if keep:
            return steps, rise + (steps.item() * rises[0] if count == 1 else steps @ rises)
        passed = np.bincount(np.append(self._outlets, self._inlets), np.append(steps, -steps), len(surplus))
        return steps, matrix.solve(surplus + passed)


def _least_squares(responses: list[Floats], wanted: Floats) -> Floats | None:
    """A valve that can change nothing gets no step. None if the numbers have overflowed."""
    if len(wanted) == 1 and (response := responses[0].item()):  # usual, and lstsq takes as long as a solve
        return wanted / response if math.isfinite(response + wanted.item()) else None
    matrix = np.transpose(responses)
    if not np.isfinite(matrix.sum() + wanted.sum()):
        return None
    return np.linalg.lstsq(matrix, wanted, rcond=None)[0].astype(np.float64)
