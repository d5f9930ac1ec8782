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
        rise = matrix.solve(surplus)
        wanted = -self._left_over(surplus, rise, feeding)
        if count == 1:  # the usual case, for which lstsq takes as long as all the rest
            response, unit_rise = self._response(0, matrix, feeding)
            if response.item() and math.isfinite(response.item() + wanted.item()):
                steps = wanted / response
                return steps, rise + steps * unit_rise
            return np.zeros(1), rise
        responses, rises, keep = np.empty((count, count)), [], count * len(surplus) <= _MOST_KEPT
        for valve in range(count):
            responses[:, valve], unit_rise = self._response(valve, matrix, feeding)
            rises += [unit_rise] if keep else []
        if not math.isfinite(responses.sum() + wanted.sum()):
            return np.zeros(count), rise
        # By least squares, so that a valve that can change nothing gets no step.
        steps = np.linalg.lstsq(responses, wanted, rcond=None)[0].astype(np.float64)
        if keep:
            return steps, rise + steps @ rises
        passed = np.bincount(np.append(self._outlets, self._inlets), np.append(steps, -steps), len(surplus))
        return steps, matrix.solve(surplus + passed)

    def _response(self, valve: int, matrix: HeadMatrix, feeding: Floats) -> tuple[Floats, Floats]:
        """To a unit flow through this valve: what is left over at each held node, and each head's rise."""
        unit = np.zeros(len(matrix.topology.node_ids))
        unit[self._inlets[valve]], unit[self._outlets[valve]] = -1.0, 1.0
        rise = matrix.solve(unit)
        return self._left_over(unit, rise, feeding), rise

    def _left_over(self, inflow: Floats, rise: Floats, feeding: Floats) -> Floats:
        return inflow[self._nodes] + np.bincount(self._fed, feeding * rise[self._far_ends], len(self.links))
