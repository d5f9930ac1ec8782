"""Runs over time whose answers follow from arithmetic, and what is said when they go wrong."""

import math
from dataclasses import replace as with_fields

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.hydraulics.solver import Request, Solver
from pipedesk.model.elements import Tank
from pipedesk.model.settings.controls import Action, Condition, Control
from pipedesk.model.settings.patterns_and_curves import Pattern
from pipedesk.model.settings.project import Energy, Times
from tests.support.build import Solved, example, junction, network, pipe, pump, reservoir, valve
from tests.support.random_networks import assert_physical, random_network

TANK = Tank(
    id="T", x=0, y=0, elevation=30, level=2, max_level=4, diameter=math.sqrt(4 * 36 / math.pi)
)  # 36 m²


def run(*elements, hours=4, **settings):
    net = network(*elements)
    return with_fields(net, settings=replace(net.settings, times=Times(duration=hours * 3600), **settings))


def messages(solved):
    return [each["message"] for each in solved.data["problems"]]


def test_a_tank_empties_on_the_second_and_the_rest_is_still_solved():
    town = TANK, junction("J", 0.008), pipe("P", "T", "J")
    solved = Solved(run(*town, reservoir("R", 20), junction("K", 0.01), pipe("Q", "R", "K")))
    assert solved.data["nodes"]["T"]["pressure_head"] == pytest.approx([2, 1.2, 0.4, 0, 0])
    assert solved.data["nodes"]["J"]["head"][3:] == [None, None]
    assert solved.data["links"]["Q"]["flow"] == pytest.approx([0.01] * 5)
    assert messages(solved)[0] == "No water reaches junction J: tank T is empty from 2:30 to 4:00."
    assert (solved.converged, solved.result.has_errors) == (True, True)


@pytest.mark.parametrize(
    ("overflow", "last_flow", "told"), [(False, 0, "is full"), (True, 0.01, "spills 10.00")]
)
def test_a_full_tank_shuts_its_inlet_or_spills(overflow, last_flow, told):
    feed = reservoir("R", 80), junction("J"), pipe("P", "R", "J"), valve("V", "J", "T", 0.01)
    solved = Solved(run(replace(TANK, overflow=overflow), *feed))
    assert solved.data["nodes"]["T"]["pressure_head"] == pytest.approx([2, 3, 4, 4, 4])
    assert solved.data["links"]["V"]["flow"][-1] == last_flow
    assert told in next(each for each in messages(solved) if each.startswith("Tank T"))


def test_energy_is_priced_by_the_hour():
    machine = reservoir("R", 0), junction("J", 0.05), pump("X", "R", "J", power=8000.0, efficiency=0.8)
    tariff = Energy(price=0.2 / 3.6e6, price_pattern="Tariff", demand_charge=0.005)
    energy = Solved(run(*machine, energy=tariff, patterns={"Tariff": Pattern(multipliers=(1, 3))})).data[
        "energy"
    ]
    assert energy["pumps"]["X"]["energy"] == pytest.approx(10_000 * 4 * 3600)
    assert energy["cost"] == pytest.approx(10 * 0.2 * (1 + 3 + 1 + 3) + 50)


def on_pressure(relation, metres, to):
    when = Condition(attribute="pressure", of="J", relation=relation, value=metres)
    return Control(when=when, then=Action(link="X", to=to))


def test_controls_that_undo_each_other_are_named():
    supply = reservoir("R", 20), junction("J", 0.01), pipe("P", "R", "J"), pump("X", "R", "J", head=30.0)
    controls = on_pressure("<", 25, "open"), on_pressure(">", 26, "closed")
    assert "switch pump X to and fro" in messages(Solved(run(*supply, controls=controls)))[0]


def test_a_control_on_an_element_that_has_gone_is_ignored_with_a_warning():
    net = run(
        reservoir("R", 20), junction("J", 0.01), pipe("P", "R", "J"), controls=(on_pressure("<", 25, "open"),)
    )
    assert messages(Solved(net)) == ["Control 1 is ignored: there is no link X."]


def test_the_wanted_time_comes_first_where_nothing_has_a_memory():
    line = reservoir("R", 50), junction("J", 0.01, pattern="Day"), pipe("P", "R", "J")
    net, seen = run(*line, patterns={"Day": Pattern(multipliers=(1, 2, 3, 4))}), []
    Solver().solve(net, Request(first=3 * 3600), lambda news: news.result and seen.append(news.result()))
    assert seen[0].ready.tolist() == [False, False, False, True, False]
    assert seen[0].to_dict()["links"]["P"]["flow"][3] == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("duration", "limit"), [(-1, "cannot be negative"), (1e12, "at most"), (3e8, "steps")]
)
def test_a_run_past_the_limits_is_refused_at_once(duration, limit):
    net = example("pumped-town")
    net = with_fields(net, settings=replace(net.settings, times=Times(hydraulic_step=1)))
    with pytest.raises(ValueError, match=limit):
        pipedesk.solve(net, duration=duration)


@pytest.mark.parametrize("seed", range(100))
def test_pressure_valves_anywhere_give_physical_answers(seed):
    net = random_network(seed, devices=0.1 * (seed % 2), pressure_valves=0.2)
    solved = Solved(net)
    assert_physical(net, solved)
    assert not any("No solution was found" in message for message in messages(solved))


@pytest.mark.parametrize(
    ("multipliers", "when"),
    [
        ((0, 1, 0, 0), "at 1:00."),
        ((1, 1, 1, 1), "all through the run."),
        ((0, 1, 1, 0), "from 1:00 to 2:00."),
        ((0, 1, 0, 1), "at times from 1:00 to 3:00."),
        ((1, 2, 1, 1), "at 1:00. It lasts all through the run."),
        ((0, 1, 0, 2), "at 3:00. It comes and goes from 1:00 to 3:00."),
    ],
)
def test_a_problem_says_what_and_where_then_when_then_what_to_do(multipliers, when):
    nodes = reservoir("R", 1), junction("10", demand=0.2, pattern="day")
    net = run(*nodes, pipe("P", "R", "10"), hours=3, patterns={"day": Pattern(multipliers=multipliers)})
    (problem,) = (each for each in pipedesk.solve(net).problems if each.topic == "negative")
    assert problem.lead == "Negative pressure at junction 10:"
    assert problem.message.endswith(f" m {when} Try larger or smoother pipes, less demand or more head.")
