"""The equations of the pressure valves that are regulating.

Each holds the head at one node, and passes whatever flow balances that node. These few equations would
spoil the matrix's symmetry, so they are solved apart, as a Schur complement.
"""

import numpy as np

from pipedesk.hydraulics.steady.matrix import HeadMatrix
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.numbering import Floats, Mask, all_of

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

        def left_over(inflow: Floats, rise: Floats) -> Floats:
            return inflow[self._nodes] + np.bincount(self._fed, feeding * rise[self._far_ends], count)

        rise, keep = matrix.solve(surplus), count * len(surplus) <= _MOST_KEPT
        responses, rises = np.empty((count, count)), []
        for valve in range(count):
            unit = np.zeros(len(surplus))
            unit[self._inlets[valve]], unit[self._outlets[valve]] = -1.0, 1.0
            unit_rise = matrix.solve(unit)
            responses[:, valve] = left_over(unit, unit_rise)
            rises += [unit_rise] if keep else []
        wanted = -left_over(surplus, rise)
        if not (all_of(np.isfinite(responses)) and all_of(np.isfinite(wanted))):
            return np.zeros(count), rise
        steps = _least_squares(responses, wanted)
        if keep:
            return steps, rise + steps @ rises
        passed = np.bincount(np.append(self._outlets, self._inlets), np.append(steps, -steps), len(surplus))
        return steps, matrix.solve(surplus + passed)


def _least_squares(responses: Floats, wanted: Floats) -> Floats:
    """A valve that can change nothing gets no step."""
    if len(wanted) == 1 and responses.item():  # the usual case, for which lstsq takes as long as a solve
        return wanted / responses.item()
    return np.linalg.lstsq(responses, wanted, rcond=None)[0].astype(np.float64)
