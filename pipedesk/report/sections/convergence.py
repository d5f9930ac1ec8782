"""How the solver got there, and what errors remain."""

from collections.abc import Iterator

import numpy as np

from pipedesk.hydraulics.residuals import RESIDUAL_NAMES, Residuals
from pipedesk.hydraulics.results import variables
from pipedesk.model import units
from pipedesk.model.table import Column, Table
from pipedesk.model.words import counted
from pipedesk.report import columns
from pipedesk.report.charts import Chart, Series
from pipedesk.report.content import Block, Paragraph
from pipedesk.report.style import SERIES_COLOURS
from pipedesk.report.subject import Subject

_FLOOR = 1e-15  # below it, an error is only that of the arithmetic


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
    when = (
        f" at {units.clock_text(result.times[hardest])}, the time that took most" if subject.is_a_run else ""
    )
    if len(history := result.histories[hardest]) > 1:
        yield from _chart(subject, history).pictures(f"Errors after each iteration{when}", 200)


def _remaining(subject: Subject) -> Table:
    result, system = subject.result, subject.settings.units
    # The balance is struck afresh from the reported flows and demands, so it checks the tables themselves.
    flows, demands = (np.nan_to_num(result.variables[each]) for each in (variables.FLOW, variables.DEMAND))
    imbalance = max(
        np.abs(result.topology.net_inflow(q) - d).max() for q, d in zip(flows, demands, strict=True)
    )
    head_error = max((history[-1].head_error for history in result.histories if history), default=0.0)
    values = [float(imbalance) / units.FLOW.size(system), head_error / units.HEAD.size(system)]
    checks = [
        "Mass: inflow less outflow at the worst node",
        "Energy: head difference less loss in the worst link",
    ]
    return Table(
        "Remaining errors",
        [
            columns.words("Check", checks),
            Column.of("Error", values, write=lambda error: f"{error:.1e}" if error else "0"),
            columns.words("Unit", [units.FLOW.unit(system), units.HEAD.unit(system)]),
        ],
        ["The greatest at any reported time."] if subject.is_a_run else [],
    )


def _chart(subject: Subject, history: tuple[Residuals, ...]) -> Chart:
    system, steps = subject.settings.units, np.arange(1.0, len(history) + 1)
    series = []
    for (name, quantity), errors, colour in zip(
        RESIDUAL_NAMES, np.transpose(history), SERIES_COLOURS, strict=False
    ):
        powers = np.log10(np.maximum(errors / quantity.size(system), _FLOOR))
        series.append(Series(f"{name} ({quantity.unit(system)})", steps, powers, colour))
        series.append(Series("", steps, powers, colour, "dots"))
    return Chart("Iteration", "Greatest error", series, "count", "exponent")
