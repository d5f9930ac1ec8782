"""How the solver got there, and what errors remain."""

from collections.abc import Iterator

import numpy as np

from pipedesk.hydraulics.residuals import RESIDUAL_NAMES, Residuals
from pipedesk.hydraulics.results import variables
from pipedesk.model import units
from pipedesk.model.english import counted
from pipedesk.model.table import Column, Table
from pipedesk.report import columns
from pipedesk.report.charts import Chart, Series, axis_title
from pipedesk.report.content import Block, Paragraph
from pipedesk.report.style import SERIES_COLOURS
from pipedesk.report.subject import Subject
from pipedesk.report.ticks import ERROR_FLOOR


def blocks(subject: Subject) -> Iterator[Block]:
    result = subject.result
    if not result.iterations:
        return
    outcome = "converged in" if result.converged else "did not solve every part, after"
    total = " over the whole run" if subject.is_a_run else ""
    iterations = counted(result.iterations, "iteration")
    text = f"The calculation by the method “{subject.method_name}” {outcome} {iterations}{total}."
    yield Paragraph(text, "body" if result.converged else "alarm")
    if result.converged:
        yield _remaining(subject)
    hardest = max(range(len(result.times)), key=lambda row: len(result.histories[row]))
    time = units.clock_text(result.times[hardest])
    when = f" at {time}, the time that took most" if subject.is_a_run else ""
    if len(history := result.histories[hardest]) > 1:
        yield from _chart(subject, history).pictures(f"Errors after each iteration{when}", 200)


def _remaining(subject: Subject) -> Table:
    result, system = subject.result, subject.settings.shown_units
    # The balance is struck afresh from the reported flows and demands, so it checks the tables themselves.
    flows, demands = (np.nan_to_num(result.variables[each]) for each in (variables.FLOW, variables.DEMAND))
    balances = (result.topology.net_inflow(q) - d for q, d in zip(flows, demands, strict=True))
    imbalance = max(np.abs(each).max() for each in balances)
    head_error = max((history[-1].head_error for history in result.histories if history), default=0.0)
    values = [float(imbalance) / units.FLOW.size(system), head_error / units.HEAD.size(system)]
    mass = "Mass: inflow less outflow at the worst node"
    energy = "Energy: head difference less loss in the worst link"
    found = [
        columns.words("Check", [mass, energy]),
        Column.of("Error", values, write=lambda error: f"{error:.1e}" if error else "0"),
        columns.words("Unit", [units.FLOW.unit(system), units.HEAD.unit(system)]),
    ]
    notes = ["The greatest at any reported time."] if subject.is_a_run else []
    return Table("Remaining errors", found, notes)


def _chart(subject: Subject, history: tuple[Residuals, ...]) -> Chart:
    system, steps = subject.settings.shown_units, np.arange(1.0, len(history) + 1)
    series, by_kind = [], np.transpose(history)
    for (name, quantity), errors, colour in zip(RESIDUAL_NAMES, by_kind, SERIES_COLOURS, strict=False):
        powers = np.log10(np.maximum(errors / quantity.size(system), 10.0**ERROR_FLOOR))
        series.append(Series(axis_title(name, quantity, system), steps, powers, colour))
        series.append(Series("", steps, powers, colour, "dots"))
    return Chart("Iteration", "Greatest error", series, "count", "exponent")
