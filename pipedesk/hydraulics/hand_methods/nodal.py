"""Cornish's method: keep every link on its law, and correct the head at each junction."""

from collections.abc import Iterator
from functools import partial
from itertools import count

import numpy as np

from pipedesk.hydraulics.hand_methods.circuit import LEAST_SLOPE, Circuit, State, Tree
from pipedesk.hydraulics.hand_methods.first_guess import rough_guess
from pipedesk.hydraulics.hand_methods.relaxation import Correction, Relaxation, applied, in_order
from pipedesk.hydraulics.hand_methods.stalling import Pace
from pipedesk.hydraulics.hand_methods.steps import Iteration, Page
from pipedesk.hydraulics.hand_methods.worksheet_format import CONDUCTANCE, LEVEL, LOSS, Sheet
from pipedesk.hydraulics.residuals import HEAD_TOLERANCE
from pipedesk.hydraulics.steady.connectivity import components
from pipedesk.hydraulics.steady.gradient import RUNAWAY_FLOW
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.english import named, some_of
from pipedesk.model.table import Table

_NEW_GROUPS = (
    "Single junctions were gaining too little, so from here on those that are joined by links of "
    "low resistance are corrected together."
)


class Nodal:
    """A rigid link, such as a fixed-head pump, has one loss at any flow, so its ends move as one junction."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit, self.sheet = circuit, Sheet(circuit.system)
        self.rigid: Mask = circuit.typical.slope == 0
        self._is_odd = ~np.isnan(circuit.system.exponent[circuit.links])
        self._rigid_joining = circuit.incidence[np.ix_(self.rigid, circuit.unknown)]
        self._rigid_inverse = np.linalg.pinv(self._rigid_joining)

    def starting_heads(self, given: Floats) -> tuple[Floats, str]:
        """`given` is NaN where there is no guess. Also says what had to be changed in it, if anything."""
        circuit = self.circuit
        label = components(circuit.topology, circuit.equations.free)
        for datum in np.flatnonzero(~circuit.equations.unknown & ~np.isnan(given)):
            given = np.where(label == label[datum], given - given[datum], given)
        is_given = circuit.equations.unknown & ~np.isnan(given)
        rough = self._rough_heads()
        heads = self._aligned(np.where(is_given, given, rough))
        if self._is_unbounded(heads):
            heads = rough
        moved = np.flatnonzero(is_given & (np.abs(heads - given) > 1e-3))
        if not moved.size:
            return heads, ""
        names = named([circuit.topology.node_ids[node] for node in moved], "junction")
        return heads, f"The starting head at {names} was changed, to suit a pump or valve."

    def iterations(self, heads: Floats) -> Iterator[Iteration]:
        circuit, pace, note = self.circuit, Pace(), ""
        groups = self._single_junctions()
        relaxation, state = self._relaxation(groups), self._at(circuit.typical, circuit.incidence @ heads)
        for iteration in count():
            corrections = list(relaxation.sweep(state, iteration))
            pages = partial(self._pages, relaxation, groups, state, heads, iteration)
            state = corrections[-1].after if corrections else state
            heads = heads + applied(corrections, len(groups)) @ groups
            estimate = circuit.estimate(self._with_rigid_flows(state, heads), heads)
            yield Iteration(estimate, pages, note=note)
            note = ""
            is_slow = pace.is_slow(estimate.residuals.imbalance)
            if is_slow and not np.array_equal(groups, new := self._subtrees(state)):
                groups, relaxation, note = new, self._relaxation(new), _NEW_GROUPS

    def _rough_heads(self) -> Floats:
        """Nothing bounds a constant-power pump that has no lift, so its guess is raised until it has."""
        about = self.circuit.typical
        for _ in range(40):
            heads = self._aligned(rough_guess(self.circuit, about)[1])
            if not self._is_unbounded(heads):
                break
            about = self.circuit.state(np.where(self._is_odd, about.flows, 1.5 * about.flows))
        return heads

    def _is_unbounded(self, heads: Floats) -> bool:
        flows = self._at(self.circuit.typical, self.circuit.incidence @ heads).flows
        return bool((flows[~self._is_odd] > RUNAWAY_FLOW).any())

    def _aligned(self, heads: Floats) -> Floats:
        heads = heads.copy()
        heads[self.circuit.unknown] += self._rigid_inverse @ self._rigid_error(heads)
        return heads

    def _rigid_error(self, heads: Floats) -> Floats:
        return (self.circuit.typical.loss - self.circuit.incidence @ heads)[self.rigid]

    def _with_rigid_flows(self, state: State, heads: Floats) -> Floats:
        """Rigid links carry whatever balances their ends. A ring whose heads disagree has no bound."""
        flows, error = np.where(self.rigid, 0.0, state.flows), self._rigid_error(heads)
        runaway = np.where(np.abs(error) > HEAD_TOLERANCE, -error / LEAST_SLOPE, 0.0)
        flows[self.rigid] = self.circuit.imbalance(flows) @ self._rigid_inverse + runaway
        return flows

    def _single_junctions(self) -> Floats:
        """A row over the nodes for each junction in file order, with any that are rigidly joined to it."""
        circuit = self.circuit
        rigid = np.zeros_like(circuit.equations.free)
        rigid[circuit.links[self.rigid]] = True
        label = components(circuit.topology, rigid)
        fixed = set(label[~circuit.equations.unknown].tolist())
        labels = [each for each in dict.fromkeys(label[circuit.unknown].tolist()) if each not in fixed]
        return np.equal.outer(labels, label).astype(np.float64)

    def _subtrees(self, state: State) -> Floats:
        """For each link of the stiffest spanning tree, all that lies beyond it."""
        tree = Tree(self.circuit, np.where(self.rigid, 0.0, state.stiffness))
        groups = np.zeros((len(tree.links), len(self.circuit.known_heads)))
        groups[:, self.circuit.unknown] = np.abs(tree.inverse.T)
        groups = groups[~self.rigid[tree.links]]
        return groups[np.lexsort((groups.argmax(axis=1), -groups.sum(axis=1)))]

    def _relaxation(self, groups: Floats) -> Relaxation:
        return Relaxation(
            groups @ self.circuit.incidence.T,
            groups @ self.circuit.draw,
            force=lambda state: state.flows,
            stiffness=lambda state: 1 / state.stiffness,
            move=lambda state, change: self._at(state, state.loss + change),
        )

    def _at(self, state: State, drop: Floats) -> State:
        """The flows that lose `drop`, by Newton's method inside a bracket, from those of `state`."""
        low, high = np.full((2, len(drop)), 2 * RUNAWAY_FLOW) * [[-1], [1]]
        for _ in range(100):
            flows, loss, slope = state[:3]
            # A pipe's law is nearly straight on log axes, and there one step all but solves it.
            by_logs = np.copysign(np.abs(flows) * np.abs(drop / loss) ** (loss / (flows * slope)), drop)
            trial = np.where(self._is_odd & np.isfinite(by_logs), by_logs, flows + (drop - loss) / slope)
            trial = np.where(self.rigid | (loss == drop), flows, trial)
            if (np.abs(trial - flows) <= 1e-7 * np.abs(flows)).all():
                return state._replace(flows=trial, loss=drop)  # a step that small is right to the last digit
            low, high = np.where(loss < drop, flows, low), np.where(loss > drop, flows, high)
            inside = self.rigid | ((trial >= low) & (trial <= high))
            trial = np.where(inside, trial, (low + high) / 2)
            if (np.abs(trial - flows) <= 1e-13 * np.abs(flows)).all():
                break
            state = self.circuit.state(trial)
        return state._replace(loss=drop)

    def _pages(
        self, relaxation: Relaxation, groups: Floats, start: State, heads: Floats, iteration: int
    ) -> list[Page]:
        circuit, state, pages = self.circuit, start, []
        with np.errstate(all="ignore"):
            for row, correction, plain, share in in_order(list(relaxation.sweep(start, iteration))):
                nodes, around = np.flatnonzero(groups[row]), relaxation.matrix[row]
                table = self._table(nodes, around, correction, heads[nodes[0]], plain, share)
                heads = heads + groups[row] * plain * share
                state = state._replace(flows=np.where(around != 0, correction.after.flows, state.flows))
                focus = self.sheet.focus(nodes, circuit.links[around != 0])
                flows = circuit.all_flows(self._with_rigid_flows(state, heads))
                pages.append(Page([table], focus, flows, heads))
        return pages or [self._without_junctions(start, heads)]

    def _without_junctions(self, state: State, heads: Floats) -> Page:
        circuit, sheet, flows = self.circuit, self.sheet, self._with_rigid_flows(state, heads)
        columns = [
            sheet.link_names(circuit.links),
            sheet.column("h", state.loss, LOSS),
            sheet.column("Q", flows, units.FLOW),
        ]
        note = "Every head is fixed, so each flow follows from its own law."
        table = Table("No unknown heads", columns, [note])
        return Page([table], sheet.focus(), circuit.all_flows(flows), heads)

    def _table(
        self, nodes: Ints, around: Floats, correction: Correction, head: float, plain: float, share: float
    ) -> Table:
        circuit, sheet, before = self.circuit, self.sheet, correction.before
        places = np.flatnonzero(around)
        links, inflow = circuit.links[places], -around[places] * before.flows[places]
        ratio = sheet.exponent / before.stiffness[places]
        given = sheet.pipe_columns(links, inflow)
        speeds = sheet.column("V", np.abs(inflow) / circuit.system.area[links], units.VELOCITY, "blank")
        columns = [
            sheet.link_names(links, total=True),
            *(given[heading] for heading in ("r", "Exponent") if heading in given),
            sheet.column("h", -around[places] * before.loss[places], LOSS, "blank"),
            sheet.column("Q in", inflow, units.FLOW, "sum"),
            sheet.column("Q/h", ratio, CONDUCTANCE, "sum"),
            *([speeds] if any(speeds.cells) else []),
            *([given["f"]] if "f" in given else []),
        ]
        names = [circuit.topology.node_ids[node] for node in nodes]
        total, demand = (sheet.number(each.sum(), units.FLOW) for each in (inflow, circuit.draw[nodes]))
        working = f"{sheet.n} × ({total} − {demand}) / {sheet.number(ratio.sum(), CONDUCTANCE)}"
        old, new = sheet.say(head, LEVEL), sheet.say(head + plain * share, LEVEL)
        notes = [
            f"ΔH = n·(ΣQ − demand) / Σ Q/h = {working} = {sheet.say(plain, LOSS)}",
            *sheet.damping("ΔH", plain, share, LOSS),
            f"The head at {names[0]} goes from {old} to {new}.",
        ]
        if (circuit.system.exponent[links] != sheet.exponent).any():
            notes.append("For a link that is not a pipe, or that has another n, n·dQ/dh stands in for Q/h.")
        title = f"Junctions {some_of(names, 'junction')}, as one" if names[1:] else f"Junction {names[0]}"
        return Table(title, columns, notes, has_total=True)
