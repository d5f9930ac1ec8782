"""What is judged or quoted as an extreme does not depend on which times are reported."""

import json
import math
import random

import numpy as np
import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.cli.main import main
from pipedesk.design.criteria.verdict import check
from pipedesk.design.goal_seek.goal import Goal, Varied, Watched
from pipedesk.design.goal_seek.search import seek
from pipedesk.design.scenarios.comparison import outcome
from pipedesk.design.sizing.proposal import size_pipes
from pipedesk.hydraulics.results.variables import FLOW, PRESSURE_HEAD
from pipedesk.hydraulics.solver import Request, Solver
from pipedesk.model.settings.controls import Action, Condition, Control
from pipedesk.model.settings.criteria import Criteria
from pipedesk.model.settings.patterns_and_curves import Pattern
from pipedesk.model.settings.project import Times
from tests.support.build import SAMPLES, junction, network, pipe, reservoir
from tests.support.random_inp import Model
from tests.support.reports import column, export, tables, with_settings
from tests.support.sizing_cases import catalogue

TANK_EMPTIES = SAMPLES / "faults" / "tank-empties-between-reports.pipedesk"
# EPANET has 10.486 m at 19:47:16. Its friction law, Swamee-Jain, makes the 2 cm of difference.
LEAST, WHEN = pytest.approx(10.49, abs=0.025), pytest.approx(71_236, abs=90)


def loss(flow, diameter=0.2):
    return 10.66672 * 1000 * (flow / 100) ** 1.852 / diameter**4.871


def reported(net, **times):
    return with_settings(net, times=replace(net.settings.times, **times))


def peaks(*more, **settings):
    """A draws 60 L/s at 1:00 and B 45 L/s at 2:00. Only 0:00 and 3:00 are reported."""
    nodes = reservoir("R", 50), junction("A", 0.03, pattern="a"), junction("B", 0.015, pattern="b")
    net = network(*nodes, pipe("1", "R", "A"), pipe("2", "R", "B"), *more, headloss="hazen-williams")
    patterns = {"a": Pattern(multipliers=(1, 2, 1, 1)), "b": Pattern(multipliers=(1, 1, 3, 1))}
    times = Times(duration=3 * 3600, report_step=3 * 3600)
    return with_settings(net, patterns=patterns, times=times, **settings)


def test_check_fails_a_tank_that_empties_between_reports_and_tells_of_it(capsys):
    assert main(["check", str(TANK_EMPTIES), "--json"]) == 1
    printed = capsys.readouterr()
    worst = json.loads(printed.out)["scenarios"]["Base"]["failures"][0]
    assert (worst["node"], worst["worst"], worst["time"]) == ("E", LEAST, WHEN)
    assert "Tower is empty" in printed.err


def test_the_report_and_the_command_quote_that_instant(tmp_path, capsys):
    net = pipedesk.load(TANK_EMPTIES)
    found = tables(export(net, tmp_path / "out.xlsx", "--sections", "summary,run"))
    assert column(found["Extremes"], "Value")["Least pressure"] == LEAST
    assert column(found["Node extremes"], "Least pressure m")["E"] == LEAST
    main(["solve", str(TANK_EMPTIES)])
    assert "Junction E     19:47" in capsys.readouterr().out


def test_an_unreported_instant_can_be_kept_without_changing_the_run():
    net = pipedesk.load(TANK_EMPTIES)
    usual = pipedesk.solve(net)
    time = check(usual).failures[0].time
    result = Solver().solve(net, Request(also=time))
    assert result.value(PRESSURE_HEAD, "E", result.times.index(time)) == LEAST
    assert result.trace.times.tolist() == usual.trace.times.tolist()


@pytest.mark.parametrize("seed", range(8))
def test_verdicts_and_extremes_agree_across_report_steps_and_starts(seed, tmp_path):
    model, rng = Model(seed), random.Random(seed)
    model.day()
    has_tank = bool(seed % 2)
    if has_tank:
        model.tank()
    net = reported(pipedesk.load(model.save(tmp_path)), hydraulic_step=900.0, report_step=900.0)
    every = pipedesk.solve(net)
    least = np.sort(every.extremes.least[PRESSURE_HEAD].values[:9])
    gap = int(np.diff(least).argmax())
    net = with_settings(net, criteria=Criteria(min_pressure_head=float(least[gap : gap + 2].mean())))
    expected = {each.element for each in check(pipedesk.solve(net)).failures}
    assert len(expected) == gap + 1
    for _ in range(3):
        step, start = rng.choice([1000, 3600, 7000, 86_400]), rng.choice([0, 5000, 80_000, 86_400])
        result = pipedesk.solve(reported(net, report_step=step, report_start=start))
        assert {each.element for each in check(result).failures} == expected
        # Steps are cut at the reported times, which moves the error of a tank's Euler steps a little.
        allowed = 0.05 if has_tank else 1e-5
        for end in "least", "greatest":
            ours, theirs = (getattr(each.extremes, end)[PRESSURE_HEAD] for each in (result, every))
            assert ours.values == pytest.approx(theirs.values, abs=allowed)
            assert has_tank or ours.times.tolist() == theirs.times.tolist()


def test_the_scenario_table_has_the_peak_of_the_total_demand():
    found = outcome("", pipedesk.solve(peaks()))
    assert found.peak_demand == pytest.approx(0.075)
    assert found.least_pressure_head == (pytest.approx(50 - loss(0.06)), "A", 3600)
    assert found.greatest_velocity == (pytest.approx(0.06 / (math.pi * 0.01)), "1", 3600)


def test_a_junction_that_is_cut_off_between_reports_fails():
    orders = (600, "closed"), (900, "open")
    controls = tuple(
        Control(when=Condition(attribute="time", relation="=", value=time), then=Action(link="3", to=to))
        for time, to in orders
    )
    net = peaks(junction("C"), pipe("3", "B", "C"), controls=controls, criteria=Criteria(min_pressure_head=1))
    (failure,) = check(pipedesk.solve(net)).failures
    assert (failure.element, failure.time, math.isnan(failure.worst)) == ("C", 600, True)


def test_a_part_of_a_run_never_passes_even_with_all_its_rows():
    parts = []
    net = peaks(criteria=Criteria(min_pressure_head=40))
    Solver().solve(net, Request(first=3 * 3600), lambda now: now.result and parts.append(now.result()))
    assert parts[1].ready.all()
    assert not any(check(part).passed for part in parts)


def test_an_unknown_pressure_meets_no_class_and_a_dry_pipe_no_least_gradient():
    floating = network(junction("A", -0.01), junction("B", 0.01), pipe("P", "A", "B"))
    assert check(pipedesk.solve(with_settings(floating, criteria=Criteria(pressure_class=1e6)))).failures
    dry = peaks(junction("C"), junction("D"), pipe("3", "C", "D"), criteria=Criteria(min_gradient=1e-4))
    assert [each.element for each in check(pipedesk.solve(dry)).failures] == ["3"]


def test_controls_that_hunt_leave_the_verdict_in_doubt():
    controls = tuple(
        Control(
            when=Condition(attribute="pressure", of="A", relation=relation, value=45),
            then=Action(link="3", to=to),
        )
        for relation, to in (("<", "open"), (">", "closed"))
    )
    net = peaks(pipe("3", "R", "A"), controls=controls, criteria=Criteria(min_pressure_head=1))
    assert "to and fro" in check(pipedesk.solve(net)).summary


def test_sizing_meets_the_peaks():
    sizes = catalogue({150: 18.0, 200: 28.0, 250: 40.0})
    proposal = size_pipes(peaks(criteria=Criteria(min_pressure_head=30)), sizes, effort=0.25)
    assert loss(0.06) > 20 > max(loss(0.06, 0.25), loss(0.045)) and loss(0.045, 0.15) > 20
    assert [size.diameter for size in proposal.sizes.values()] == [0.25, 0.2]
    assert proposal.feasible and proposal.hardest.times == (7200,)


def test_goal_seek_meets_the_peaks():
    net = peaks()
    lowest = Watched((net.nodes["A"], net.nodes["B"]), PRESSURE_HEAD, "least", "least")
    answer = seek(net, Goal(Varied((net.nodes["R"],), "head"), lowest, 30))
    assert answer.value == pytest.approx(30 + loss(0.06), abs=2e-3)
    total = Watched(tuple(net.links.values()), FLOW, "total", "greatest")
    answer = seek(net, Goal(Varied((net.nodes["A"], net.nodes["B"]), "demand", True), total, 0.15))
    assert answer.value == pytest.approx(2, rel=1e-3)
