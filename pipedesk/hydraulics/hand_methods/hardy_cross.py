"""Hardy Cross's method: keep every node in balance, and correct the flow round each loop."""

from collections.abc import Iterator
from functools import partial
from itertools import count

import numpy as np

from pipedesk.hydraulics.hand_methods.circuit import Circuit, State
from pipedesk.hydraulics.hand_methods.loop_finding import NEW_LOOPS, Walk, loop_matrix, tree_loops
from pipedesk.hydraulics.hand_methods.relaxation import Correction, Relaxation, applied, in_order
from pipedesk.hydraulics.hand_methods.stalling import Pace
from pipedesk.hydraulics.hand_methods.steps import Iteration, Page
from pipedesk.hydraulics.hand_methods.worksheet_format import LOSS, STIFFNESS, Sheet
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.table import Table


def hardy_cross(
    circuit: Circuit, walks: list[Walk], flows: Floats, simultaneous: bool
) -> Iterator[Iteration]:
    loops, state, pace, note = _Loops(circuit, walks, simultaneous), circuit.state(flows), Pace(), ""
    for iteration in count():
        corrections = list(loops.relaxation.sweep(state, iteration))
        before, state = state, corrections[-1].after if corrections else state
        estimate = circuit.estimate(state.flows, circuit.heads_from(state.loss))
        pages = partial(loops.pages, before, iteration)
        yield Iteration(estimate, pages, applied(corrections, len(loops.walks)), note)
        note = ""
        if pace.is_slow(estimate.residuals.head_error):
            walks = tree_loops(circuit, state)
            if set(walks) != set(loops.walks):
                loops, note = _Loops(circuit, walks, simultaneous), NEW_LOOPS


class _Loops:
    def __init__(self, circuit: Circuit, walks: list[Walk], simultaneous: bool) -> None:
        self.circuit, self.walks, self.sheet = circuit, walks, Sheet(circuit.system)
        matrix = loop_matrix(circuit, walks)
        self.relaxation = Relaxation(
            matrix,
            -matrix @ circuit.known_drop,
            force=lambda state: state.loss,
            stiffness=lambda state: state.stiffness,
            move=lambda state, change: circuit.state(state.flows + change),
            simultaneous=simultaneous,
        )

    def pages(self, start: State, iteration: int) -> list[Page]:
        circuit, flows, pages = self.circuit, start.flows.copy(), []
        with np.errstate(all="ignore"):
            for row, correction, plain, share in in_order(list(self.relaxation.sweep(start, iteration))):
                links = [link for link, _ in self.walks[row].legs]
                flows += self.relaxation.matrix[row] * plain * share
                table = self._table(row, correction, plain, share)
                focus = self.sheet.focus(links=circuit.links[links])
                heads = circuit.heads_from(circuit.state(flows).loss)
                pages.append(Page([table], focus, circuit.all_flows(flows), heads))
        return pages or [self._without_loops(start)]

    def _without_loops(self, state: State) -> Page:
        circuit, sheet = self.circuit, self.sheet
        columns = [
            sheet.link_names(circuit.links),
            sheet.column("Q", state.flows, units.FLOW),
            sheet.column("h", state.loss, LOSS),
        ]
        note = "The demands alone fix every flow, so there is nothing to correct."
        table = Table("No loops", columns, [note])
        return Page([table], sheet.focus(), circuit.all_flows(state.flows), circuit.heads_from(state.loss))

    def _table(self, row: int, correction: Correction, plain: float, share: float) -> Table:
        circuit, sheet, walk, before = self.circuit, self.sheet, self.walks[row], correction.before
        places, signs = np.array(walk.legs).T
        links = circuit.links[places]
        flows, loss = signs * before.flows[places], signs * before.loss[places]
        corrected = signs * correction.after.flows[places]
        is_pipe = circuit.system.exponent[links] == sheet.exponent
        ratio = np.where(is_pipe, before.stiffness[places] / sheet.exponent, np.nan)
        slope = np.where(is_pipe, np.nan, np.where(before.slope[places] > 0, before.stiffness[places], 0.0))
        given = sheet.pipe_columns(links, flows)
        needs_k = is_pipe & np.isnan(given["r"].numbers or [])[:-1] if "r" in given else is_pipe
        columns = [
            sheet.link_names(links, total=True),
            *given.values(),
            *([sheet.resistance_column(loss, flows, needs_k)] if needs_k.any() else []),
            sheet.column("Q", flows, units.FLOW, "blank"),
            sheet.column("h", loss, LOSS, "sum"),
            sheet.column("h/Q", ratio, STIFFNESS, "sum"),
            *([] if is_pipe.all() else [sheet.column("dh/dQ", slope, STIFFNESS, "sum")]),
            sheet.column("ΔQ", corrected - flows, units.FLOW, "blank"),
            sheet.column("New Q", corrected, units.FLOW, "blank"),
        ]
        fall = -self.relaxation.offsets[row]
        top = "−Σh", f"−({sheet.number(loss.sum(), LOSS)})"
        if not walk.is_closed:
            top = "−(Σh − fall)", f"−({sheet.number(loss.sum(), LOSS)} − {sheet.number(fall, LOSS)})"
        bottom = "n·Σ h/Q", f"{sheet.n} × {sheet.number(np.nansum(ratio), STIFFNESS)}"
        if not is_pipe.all():
            bottom = f"{bottom[0]} + Σ dh/dQ", f"{bottom[1]} + {sheet.number(np.nansum(slope), STIFFNESS)}"
        formula = f"ΔQ = {top[0]} / ({bottom[0]}) = {top[1]} / ({bottom[1]}) = {sheet.say(plain, units.FLOW)}"
        title = f"{'Loop' if walk.is_closed else 'Path'} {row + 1}: {walk.describe(circuit)}"
        notes = [formula, *sheet.damping("ΔQ", plain, share, units.FLOW)]
        return Table(title, columns, notes, has_total=True)
