"""The five methods side by side: how many iterations each takes, and its error after each."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from pipedesk.hydraulics.hand_methods.comparison import ERROR_FLOOR, Trial, trials_of, trials_table
from pipedesk.hydraulics.methods import METHOD_NAMES, MOST_LINKS_WITH_STEPS
from pipedesk.model import units
from pipedesk.model.table import Column, Table
from pipedesk.report import columns
from pipedesk.report.charts import Chart, Series, axis_title
from pipedesk.report.content import Block, Paragraph
from pipedesk.report.style import SERIES_COLOURS
from pipedesk.report.subject import Subject

_MOST_ITERATIONS = 60  # in the table and on the chart


def blocks(subject: Subject) -> Iterator[Block]:
    network, system = subject.network, subject.settings.shown_units
    if len(network.links) > MOST_LINKS_WITH_STEPS:
        yield Paragraph(f"Methods are compared on networks of up to {MOST_LINKS_WITH_STEPS:,} links.")
        return
    if not network.links:
        return
    trials = list(trials_of(network, lambda: subject.watch("Comparing methods", 0)))
    yield Paragraph(
        f"Each method solves {'the start of the run' if subject.is_a_run else 'the network'}. Its error is "
        "the largest difference between any of its flows and the gradient method’s final answer."
    )
    yield trials_table("Methods compared", trials)
    if ran := [trial for trial in trials if trial.errors.size]:
        series = []
        for trial, colour in zip(ran, SERIES_COLOURS, strict=False):
            powers = trial.powers(system)[:_MOST_ITERATIONS]
            series.append(Series(METHOD_NAMES[trial.method], np.arange(1.0, len(powers) + 1), powers, colour))
        chart = Chart("Iteration", axis_title("Flow error", units.FLOW, system), series, "count", "exponent")
        yield from chart.pictures("Error after each iteration")
        yield _errors(ran, system)


def _errors(trials: Sequence[Trial], system: units.ShownUnits) -> Table:
    most = max(trial.errors.size for trial in trials)
    rows, least = min(most, _MOST_ITERATIONS), 10.0**ERROR_FLOOR

    def write(error: float) -> str:
        shown = error / units.FLOW.size(system)
        return "" if math.isnan(shown) else f"< {least:.0e}" if shown < least else f"{shown:.2e}"

    found = [columns.counts("Iteration", range(1, rows + 1))]
    for trial in trials:
        errors = np.append(trial.errors, np.full(rows, np.nan))[:rows]
        found.append(Column.of(METHOD_NAMES[trial.method], errors, units.FLOW, system, write))
    notes = [f"These are the first {rows} iterations."] if rows < most else []
    return Table("Largest error in any flow", found, notes)
