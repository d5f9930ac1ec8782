"""Solves a project's scenarios, and sets their results side by side."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pipedesk.design.criteria.verdict import Verdict, check
from pipedesk.hydraulics.diagnosis.design_flows import off_design
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.extremes import Spot
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.hydraulics.solver import Solver, Watcher
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats, realigned
from pipedesk.model.edits.scenario_edits import apply_scenario
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from pipedesk.model.settings.scenarios import BASE
from pipedesk.model.table import Column, Table

__all__ = ["Outcome", "apply_scenario", "compare", "comparison_table", "difference"]


class Outcome(NamedTuple):
    name: str
    result: Result
    verdict: Verdict
    peak_demand: float
    least_pressure_head: Spot
    greatest_pressure_head: Spot
    greatest_velocity: Spot


def compare(project: Network, watcher: Watcher | None = None) -> list[Outcome]:
    """The base and then each scenario, over its whole run. Raises BadValue if one cannot be run."""
    names = [BASE, *(scenario.name for scenario in project.settings.scenarios)]
    return [outcome(name, Solver().solve(apply_scenario(project, name), None, watcher)) for name in names]


def outcome(name: str, result: Result) -> Outcome:
    extremes, peak = result.extremes, result.trace.peak_demand
    return Outcome(
        name,
        result,
        check(result),
        peak.value if peak else math.nan,
        extremes.lowest_pressure,
        extremes.worst_spot(extremes.greatest[variables.PRESSURE_HEAD]),
        extremes.worst_spot(extremes.greatest[variables.VELOCITY]),
    )


def comparison_table(outcomes: Sequence[Outcome], settings: Settings) -> Table:
    """A row for each outcome."""
    system = settings.shown_units

    def placed(heading: str, quantity: units.Quantity, extremes: list[Spot]) -> list[Column]:
        values = Column.of(heading, [each.value for each in extremes], quantity, system)
        return [values, Column("at", [_place(each) for each in extremes])]

    failing = frozenset(row for row, each in enumerate(outcomes) if not each.verdict.passed)
    columns = [
        Column("Scenario", [each.name for each in outcomes]),
        Column("Criteria", [_grade(each) for each in outcomes], failed=failing),
        Column.of("Peak demand", [each.peak_demand for each in outcomes], units.FLOW, system),
        *placed("Least pressure", units.GAUGE_HEAD, [each.least_pressure_head for each in outcomes]),
        *placed("Most pressure", units.GAUGE_HEAD, [each.greatest_pressure_head for each in outcomes]),
        *placed("Top velocity", units.VELOCITY, [each.greatest_velocity for each in outcomes]),
    ]
    if any(each.result.energy for each in outcomes):
        uses = [each.result.energy for each in outcomes]
        energy = [sum(pump.energy for pump in use.pumps.values()) if use else math.nan for use in uses]
        columns.append(Column.of("Energy", energy, units.ENERGY, system))
    notes = [f"{each.name}: {each.verdict.obstacles[0]}" for each in outcomes if each.verdict.obstacles]
    return Table("Scenarios", columns, notes)


def difference(shown: Result, other: Result, variable: ResultVariable, time: int) -> Floats:
    """`shown` less `other` at their reported times nearest to `time`, for the elements of `shown`.

    Links are compared by size, since the way that one was drawn means nothing.
    """
    ids = [variable.ids_in(each.topology) for each in (shown, other)]
    own, theirs = (each.variables[variable][each.row_at(time)] for each in (shown, other))
    if not variable.of_nodes:
        own, theirs = np.abs(own), np.abs(theirs)
    return np.asarray(own - realigned(theirs, ids[1], ids[0]), np.float64)


def _grade(outcome: Outcome) -> str:
    verdict = outcome.verdict
    if verdict.obstacles:
        return "Fail"
    if verdict.failures:
        return f"Fail ({len(verdict.failures)})"
    if off_design(outcome.result.diagnosis):
        return "Not balanced"
    return "Pass" if verdict.checked else "None set"


def _place(extreme: Spot) -> str:
    return extreme.element + ("" if extreme.time is None else f", {units.clock_text(extreme.time)}")
