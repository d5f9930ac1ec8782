"""Levenberg-Marquardt on every node's balance and every loop's losses, with the flows as unknowns."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pipedesk.hydraulics.hand_methods.circuit import LEAST_SLOPE, Circuit, State
from pipedesk.hydraulics.hand_methods.loop_finding import NEW_LOOPS, Walk, loop_matrix, tree_loops
from pipedesk.hydraulics.hand_methods.stalling import Pace
from pipedesk.hydraulics.hand_methods.steps import Iteration, Page
from pipedesk.hydraulics.hand_methods.worksheet_format import LOSS, Sheet
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.table import Column, Table

USUAL_START = 0.1  # m³/s
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-3, 1e-30, 1e12


class LeastSquares:
    def __init__(self, circuit: Circuit, walks: list[Walk]) -> None:
        self.circuit, self.walks, self.sheet = circuit, walks, Sheet(circuit.system)
        self._loops = loop_matrix(circuit, walks)
        # With no reservoir the first node's balance follows from the rest, but it is written down too.
        joined = np.abs(circuit.incidence).sum(axis=0) > 0
        self._nodes = np.flatnonzero(joined & ~circuit.system.is_fixed)
        self._inflows = -circuit.incidence[:, self._nodes].T

    def iterations(self, flows: Floats) -> Iterator[Iteration]:
        circuit, equations, damping, pace, note = self.circuit, self, _FIRST_DAMPING, Pace(), ""
        state = circuit.state(flows)
        while True:
            before = state
            state, damping = equations._step(before, damping)
            estimate = circuit.estimate(state.flows, circuit.heads_from(state.loss))
            yield Iteration(estimate, partial(equations._pages, before, state, damping), note=note)
            stuck, note = damping > _MOST_DAMPING, ""
            if pace.is_slow(estimate.residuals.head_error) or stuck:
                walks = tree_loops(circuit, state)
                if set(walks) != set(equations.walks):
                    equations, damping, note = LeastSquares(circuit, walks), _FIRST_DAMPING, NEW_LOOPS
                elif stuck:
                    return
            damping = max(damping / 10, _LEAST_DAMPING)

    def _residuals(self, state: State) -> tuple[Floats, Floats]:
        imbalance = self._inflows @ state.flows - self.circuit.draw[self._nodes]
        return imbalance, self._loops @ (state.loss - self.circuit.known_drop)

    def _step(self, state: State, damping: float) -> tuple[State, float]:
        """The damping is raised until the sum of squares falls."""
        slope = np.maximum(state.slope, LEAST_SLOPE)
        # Metres cannot be added to m³/s, so each loop's residual is taken as the flow that would mend it.
        weights = np.append(np.ones(len(self._nodes)), 1 / (np.abs(self._loops) @ slope))
        jacobian = weights[:, np.newaxis] * np.vstack([self._inflows, self._loops * slope])
        residual = weights * np.concatenate(self._residuals(state))
        if not np.isfinite(jacobian).all() or not np.isfinite(residual).all():
            return state, _MOST_DAMPING * 10
        left, values, right = np.linalg.svd(jacobian, full_matrices=False)
        wanted = -left.T @ residual
        while damping < 10 * _MOST_DAMPING:
            trial = self.circuit.state(state.flows + (values * wanted / (values**2 + damping)) @ right)
            # A link with no slope is scaled by the small one it was given, or a ring of them would stall.
            given_slope = (slope - state.slope).clip(max=LEAST_SLOPE)
            judged = trial._replace(loss=trial.loss + given_slope * (trial.flows - state.flows))
            if np.linalg.norm(weights * np.concatenate(self._residuals(judged))) < np.linalg.norm(residual):
                return trial, damping
            damping *= 10
        return state, damping

    def _pages(self, before: State, after: State, damping: float) -> list[Page]:
        circuit, sheet = self.circuit, self.sheet
        nodes_before, loops_before = self._residuals(before)
        nodes_after, loops_after = self._residuals(after)
        balances = [
            Column("Node", [circuit.topology.node_ids[node] for node in self._nodes]),
            Column("Equation", self._equations("Q", self._inflows, circuit.draw[self._nodes], units.FLOW)),
            sheet.column("Residual", nodes_before, units.FLOW),
            sheet.column("After the step", nodes_after, units.FLOW),
        ]
        losses = [
            Column("Loop", [str(number) for number in range(1, len(self.walks) + 1)]),
            Column("Equation", self._equations("h", self._loops, self._loops @ circuit.known_drop, LOSS)),
            sheet.column("Residual", loops_before, LOSS),
            sheet.column("After the step", loops_after, LOSS),
        ]
        flows = [
            sheet.link_names(circuit.links),
            sheet.column("Q", before.flows, units.FLOW),
            sheet.column("h", before.loss, LOSS),
            sheet.column("ΔQ", after.flows - before.flows, units.FLOW),
            sheet.column("New Q", after.flows, units.FLOW),
        ]
        formula = f"(JᵀJ + λI)·ΔQ = −Jᵀr, with λ = {damping:.0e}."
        note = f"{formula} In r, a loop’s residual is divided by its Σ dh/dQ."
        tables = [
            Table("Node equations", balances),
            Table("Loop equations", losses),
            Table("Flows", flows, [note]),
        ]
        tables = [table for table in tables if table.length]
        return [Page(tables, sheet.focus(), circuit.all_flows(after.flows), circuit.heads_from(after.loss))]

    def _equations(self, symbol: str, matrix: Floats, totals: Floats, quantity: units.Quantity) -> list[str]:
        def written(row: Floats, total: float) -> str:
            terms = [
                f"{'+' if row[i] > 0 else '−'} {symbol}({self.circuit.names[i]})" for i in np.flatnonzero(row)
            ]
            return f"{' '.join(terms).removeprefix('+ ')} = {self.sheet.number(total, quantity)}"

        return list(map(written, matrix, totals))
