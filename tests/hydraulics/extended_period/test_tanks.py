"""Tanks at their limits keep their water, and do not cut a run into tiny steps."""

import math
from dataclasses import replace as with_fields

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.hydraulics.results import variables
from pipedesk.model.elements import Tank
from pipedesk.model.settings.patterns_and_curves import Curve, Pattern
from pipedesk.model.settings.project import Times
from tests.support.build import SAMPLES, Solved, junction, network, pipe, pump, reservoir, valve
from tests.support.random_tanks import Account, random_tanks

FAULTS = SAMPLES / "faults"


def tank(name, elevation, level, diameter, **more):
    return Tank(id=name, x=0, y=0, elevation=elevation, level=level, max_level=3, diameter=diameter, **more)


def timed(net, hours, report_step=3600, **settings):
    times = Times(duration=hours * 3600, report_step=report_step)
    return with_fields(net, settings=replace(net.settings, times=times, **settings))


def tanks_of(net):
    return [node for node in net.nodes.values() if isinstance(node, Tank)]


def told(solved, words):
    return [each for each in solved.data["problems"] if words in each["message"]]


@pytest.mark.parametrize("seed", range(14))
def test_the_water_of_random_small_tanks_balances(seed):
    net = random_tanks(seed, hours=1.25)
    # Each step may bring each tank to a limit a few times. A rule can start that anew at every rule step.
    steps = 38 if net.settings.rules else 4
    account = Account(net, most_instants=len(tanks_of(net)) * (15 + 4 * steps))
    assert account.finished
    kept = 0
    for each in tanks_of(net):
        gained = account.stored(each) + account.spilled(each)
        assert gained == pytest.approx(account.brought_to(each.id), abs=1e-4), each.id
        kept += gained
    supply = -account.taken_by("R") - account.taken_by("Well")
    demand = sum(account.taken_by(name) for name in net.nodes if name.startswith(("Main", "Town")))
    assert supply == pytest.approx(demand + kept, abs=1e-4)
    for name, use in account.run.meter.reading().pumps.items():
        assert use.volume == pytest.approx(account.link_total(name))
        assert use.energy == pytest.approx(account.link_total(name, variables.SHAFT_POWER))


@pytest.mark.parametrize(("hours", "report_step"), [(1, 3600), (24, 3600), (6, 420)])
def test_pumps_deliver_what_two_full_tanks_give_and_gain(hours, report_step):
    net = pipedesk.load(FAULTS / "two-full-tanks.inp")
    net = timed(net, hours, report_step)
    data = Solved(net).data
    for name, draw in ("A", 0.0004), ("B", 0.0007):
        levels, use = data["nodes"][f"T{name}"]["pressure_head"], data["energy"]["pumps"][f"U{name}"]
        stored = math.pi / 4 * net.nodes[f"T{name}"].diameter ** 2 * (levels[-1] - levels[0])
        assert use["volume"] == pytest.approx(stored + draw * hours * 3600, rel=1e-4)
        assert use["energy"] == pytest.approx(9802 * 33.3 * use["volume"] / 0.75, rel=0.01)
        assert use["cost"] == pytest.approx(0.2 * use["energy"] / 3.6e6)
        assert min(levels[1:]) > 2.85
    assert Account(net, most_instants=12 + 4 * len(data["times"])).finished


@pytest.mark.parametrize(("level", "feed"), [(3, 0.03), (0, 0.002)])
def test_a_dozen_tanks_take_an_instant_each_in_a_step(level, feed):
    elements = [reservoir("R", 80), reservoir("Drain", 0)]
    for i in range(12):
        elements += [tank(f"T{i}", 30, level, 15 + i), valve(f"In{i}", "R", f"T{i}", feed)]
        elements += [valve(f"Out{i}", f"T{i}", "Drain", 0.004 + 0.0003 * i)]
    account = Account(timed(network(*elements), 6), most_instants=12 * (6 + 8))
    assert account.finished
    for each in tanks_of(account.net):
        assert account.stored(each) == pytest.approx(account.brought_to(each.id), abs=1e-6)


def break_pressure_tanks():
    """Each holds a few minutes of the town's demand. H is on the main, and loses head while A is open."""
    main = reservoir("R", 100), junction("H", elevation=95), pipe("P", "R", "H"), pipe("Q", "H", "A")
    tanks = tank("A", 70, 3, 0.8), tank("B", 40, 3, 0.5), pipe("AB", "A", "B")
    return network(*main, *tanks, junction("Town", 0.005), pipe("Out", "B", "Town"))


@pytest.mark.parametrize("report_step", [3600, 600, 77])
def test_break_pressure_tanks_stay_full_and_pass_on_the_demand(report_step):
    solved = Solved(timed(break_pressure_tanks(), 1, report_step))
    for name in "AB":
        assert solved.data["nodes"][name]["pressure_head"][-1] == pytest.approx(3)
        assert told(solved, f"Tank {name} stays full")
    assert solved.data["links"]["P"]["flow"][-1] == pytest.approx(0.005)
    assert not told(solved, "empty") and not solved.result.has_errors


def test_a_mean_does_not_hide_the_low_pressure_of_its_phases():
    solved = Solved(timed(break_pressure_tanks(), 2))
    assert solved.data["nodes"]["H"]["pressure_head"][-1] > 0
    # With A open, H is halfway down from 100 m to 73 m.
    [problem] = told(solved, "Negative pressure at junction H: down to -8.5")
    assert "to 2:00" in problem["message"]


def test_a_standpipe_comes_to_the_level_of_its_main():
    line = reservoir("R", 33), junction("J", 0.02, pattern="Day"), pipe("P", "R", "J", length=500.0)
    patterns = {"Day": Pattern(multipliers=(1, 0.5))}
    heads = Solved(timed(network(*line), 4, patterns=patterns)).data["nodes"]["J"]["head"]
    net = timed(
        network(*line, tank("T", 30, 1, 0.3), pipe("Riser", "J", "T", length=5.0)), 4, patterns=patterns
    )
    solved = Solved(net)
    assert solved.data["nodes"]["T"]["head"][1:] == pytest.approx(heads[:-1])
    assert not solved.data["problems"]
    assert Account(net, most_instants=10).finished


@pytest.mark.parametrize("seed", [276, 310, 401])
def test_small_tanks_that_unsettle_each_other_do_not_lock_the_run(seed):
    net = random_tanks(seed)
    net = with_fields(net, settings=replace(net.settings, rules=()))
    assert Account(net, most_instants=45 * len(tanks_of(net))).finished


def test_a_tank_crosses_the_flat_parts_of_its_volume_curve():
    curve = Curve(kind="volume", points=((0, 0), (0.5, 0), (1, 36), (2, 36), (2.5, 90), (3, 90)))
    net = network(reservoir("R", 80), valve("V", "R", "T", 0.0075), tank("T", 30, 0, 1, volume_curve="C"))
    levels = Solved(timed(net, 4, curves={"C": curve})).data["nodes"]["T"]["pressure_head"]
    assert levels == pytest.approx([0, 0.875, 2 + 18 / 108, 2 + 45 / 108, 3])


def test_a_volume_curve_that_holds_next_to_nothing_is_not_trusted():
    curve = Curve(kind="volume", points=((0, 0), (3, 0.001)))
    net = network(reservoir("R", 80), valve("V", "R", "T", 0.01), tank("T", 30, 1, 1, volume_curve="C"))
    assert told(Solved(timed(net, 1, curves={"C": curve})), "cannot be trusted")


def test_a_tank_that_is_empty_between_reports_is_told():
    [problem] = told(Solved(pipedesk.load(FAULTS / "tank-empties-between-reports.pipedesk")), "is empty")
    assert "19:47" in problem["message"] and problem["ids"] == ["Tower"]


@pytest.mark.parametrize(("level", "feed", "words"), [(0.1, 0.005, "is empty"), (2.9, 0.02, "is full")])
def test_a_tank_that_leaves_its_limit_at_once_is_told(level, feed, words):
    flows = valve("In", "R", "T", feed), pump("Out", "T", "Drain", flow=0.01)
    net = network(reservoir("R", 80), reservoir("Drain", 50), tank("T", 30, level, 8), *flows)
    assert told(Solved(timed(net, 1)), words)


def test_a_problem_names_all_that_it_concerns_at_any_time():
    towns = junction("J", 0.08, pattern="Day"), junction("K", 0.07, pattern="Night")
    net = network(reservoir("R", 10), *towns, pipe("P", "R", "J"), pipe("Q", "R", "K"))
    patterns = {"Day": Pattern(multipliers=(1, 0)), "Night": Pattern(multipliers=(0, 1))}
    [problem] = told(Solved(timed(net, 1, patterns=patterns)), "Negative pressure")
    assert problem["ids"] == ["J", "K"]
    assert "At other times it also concerns node K." in problem["message"]
