"""The pressure and flow that sprinklers need of their supply."""

import json

import pytest
from msgspec.structs import replace
from pytest import approx
from scipy.constants import foot, inch, psi

import pipedesk
from pipedesk.cli.main import main
from pipedesk.design.sprinklers.search import sprinkler_demand
from pipedesk.model.elements import Tank
from pipedesk.model.errors import BadValue, NoSolution
from pipedesk.model.network import Network
from pipedesk.model.settings.criteria import Criteria
from pipedesk.model.settings.studies import SprinklerStudy, Studies
from tests.hydraulics.test_sprinklers import GPM, PLANT, head, supply
from tests.support.build import junction, network, pipe, pump, reservoir, valve
from tests.support.reports import Html, export

WEIGHT = 998.2 * 9.80665
PSI = psi / WEIGHT  # as a head
TWENTY_EACH = SprinklerStudy(min_flow=20 * GPM)


def steel(name, start, end, feet, inches, **more):
    return pipe(name, start, end, length=feet * foot, diameter=inches * inch, hazen_williams_c=120.0, **more)


def branch(*changed):
    heads = (head(name, elevation=10 * foot) for name in "ABC")
    pipes = steel("1", "W", "A", 50, 1.61), steel("2", "A", "B", 12, 1.38), steel("3", "B", "C", 12, 1.049)
    return network(supply(), *heads, *pipes, *changed, headloss="hazen-williams", units="US")


def by_hand(flow=20.0):
    """From the end of the branch, by the sprinkler trade's own form of Hazen-Williams, in gpm and psi."""
    pressure, total = (flow / 5.6) ** 2, 0.0
    for feet, inches in (12, 1.049), (12, 1.38), (50, 1.61):
        total += 5.6 * pressure**0.5
        pressure += feet * 4.52 * total**1.85 / (120**1.85 * inches**4.87)
    return total, pressure + 10 * 0.433


def test_the_demand_of_five_sprinklers_is_the_printed_one():
    net = pipedesk.load(PLANT / "five-sprinklers.pipedesk")
    weight = net.settings.specific_weight
    found = sprinkler_demand(net, SprinklerStudy(min_pressure_head=69.85 * psi / weight))
    assert found.remote == "405"
    assert (found.flow / GPM, found.pressure_head * weight / psi) == approx((708.38, 89.76), rel=0.002)


@pytest.mark.parametrize(
    "needs",
    [
        {"min_flow": 20 * GPM},
        {"min_pressure_head": (20 / 5.6) ** 2 * PSI, "min_flow": 5 * GPM},
        {"density": 0.2 * GPM / foot**2, "area_per_head": 100 * foot**2, "min_pressure_head": 7 * PSI},
    ],
)
def test_a_branch_needs_what_a_hand_calculation_gives(needs):
    found = sprinkler_demand(branch(), SprinklerStudy(**needs, hose_allowance=250 * GPM))
    flow, pressure = by_hand()
    assert found.heads == ("C", "B", "A") and found.passed
    assert (found.flow / GPM, found.pressure_head / PSI) == approx((flow, pressure), rel=0.002)
    assert found.margin / PSI == approx(80 - 20 * ((flow + 250) / 1000) ** 1.85 - pressure, abs=0.05)


def test_the_remote_head_is_the_one_with_least_to_spare_and_not_the_furthest():
    found = sprinkler_demand(branch(head("A", k=2.8, elevation=10 * foot)), TWENTY_EACH)
    assert found.remote == "A" and found.to_dict()["heads"]["A"]["flow"] == approx(20 * GPM, rel=1e-5)


def test_heads_outside_the_design_area_are_shut():
    found = sprinkler_demand(branch(), replace(TWENTY_EACH, ids=("C", "W")))
    assert found.flow == approx(20 * GPM, rel=1e-5) and "2 shut" in found.summary


def test_hoses_can_turn_a_pass_into_a_fail():
    found = sprinkler_demand(branch(), replace(TWENTY_EACH, hose_allowance=1800 * GPM))
    assert found.failed and not found.passed and found.summary.startswith("Fail")
    assert any("extrapolated" in each for each in found.cautions)


def test_there_is_no_pass_on_assumed_values():
    found = sprinkler_demand(branch(supply(assumed=("test_flow",))), TWENTY_EACH)
    assert found.margin > 0 and not found.passed and found.summary.startswith("Not yet a pass")


def test_there_is_no_pass_if_the_water_would_boil_on_its_way():
    over = junction("Top", elevation=80.0), steel("1", "W", "Top", 5, 4), steel("4", "Top", "A", 5, 4)
    found = sprinkler_demand(branch(*over), TWENTY_EACH)
    assert found.margin > 0 and found.failed and "boil" in found.verdict


def test_a_tank_is_taken_at_its_lowest_and_a_pump_lessens_the_need():
    tank = Tank(id="W", x=0, y=0, elevation=0.0, level=4.0, min_level=1.0, max_level=5.0, diameter=5.0)
    pumped = tank, junction("D"), pump("F", "W", "D", head=30.0), steel("1", "D", "A", 50, 1.61)
    found = sprinkler_demand(branch(*pumped), TWENTY_EACH)
    assert found.passed and found.margin == approx(31 - by_hand()[1] * PSI, abs=0.05)


@pytest.mark.parametrize(
    "changed",
    [
        [steel("3", "B", "C", 12, 1, status="closed")],
        [junction("D"), steel("1", "W", "D", 5, 2), valve("V", "D", "A", 5.0, kind="PRV")],
    ],
)
def test_a_head_that_no_pressure_would_serve_is_named(changed):
    with pytest.raises(NoSolution, match=r"gives head C the 20\.00 gpm that it needs"):
        sprinkler_demand(branch(*changed), TWENTY_EACH)


@pytest.mark.parametrize(
    ("net", "asked", "reason"),
    [
        (branch(), SprinklerStudy(), "Say what each head needs"),
        (branch(), SprinklerStudy(density=1e-4), "both the density and the area"),
        (branch(), replace(TWENTY_EACH, hose_allowance=-1.0), "hose allowance .* cannot be negative"),
        (branch(), replace(TWENTY_EACH, ids=("W",)), "None of the chosen"),
        (branch(reservoir("R", 9.0), pipe("4", "R", "C")), TWENTY_EACH, "several"),
        (branch(), replace(TWENTY_EACH, ids=("A", "c")), "no node “c”"),
        (branch(junction("W")), TWENTY_EACH, "No supply"),
        (branch(*map(junction, "ABC")), TWENTY_EACH, "no heads"),
    ],
)
def test_what_cannot_be_studied_is_refused(net, asked, reason):
    with pytest.raises(BadValue, match=reason):
        sprinkler_demand(net, asked)


def test_the_graph_has_the_test_on_the_supply_line_and_the_demand_in_shown_units():
    graph = sprinkler_demand(branch(), TWENTY_EACH).graph()
    named = {each.name: each for each in graph.traces}
    (_, end), (static, last) = named["Supply"].x, named["Supply"].y
    assert static + (last - static) * (1000 / end) ** graph.x_power == approx(60)
    assert (*named["Demand"].x, *named["Demand"].y) == approx(by_hand(), rel=0.002)


@pytest.mark.parametrize(("hoses", "status"), [("250 gpm", 0), ("1800 gpm", 1)])
def test_the_command_fails_when_the_supply_falls_short(hoses, status, tmp_path, capsys):
    pipedesk.save(branch(), path := tmp_path / "a.pipedesk")
    flags = "--density", "0.2 gpm/ft2", "--area-per-head", "100 ft2", "--hose-allowance", hoses
    assert main(["sprinklers", str(path), *flags, "--json"]) == status
    printed = json.loads(capsys.readouterr().out)
    assert printed["passed"] == (status == 0) and printed["flow"] == approx(by_hand()[0] * GPM, rel=0.002)


def test_a_report_whose_study_fails_has_no_pass_on_its_cover(tmp_path):
    net, studies = branch(), Studies(sprinkler_demand=replace(TWENTY_EACH, hose_allowance=1800 * GPM))
    settings = replace(net.settings, studies=studies, criteria=Criteria(min_pressure_head=1.0))
    net = Network(net.nodes, net.links, settings)
    cover = Html(export(net, tmp_path / "a.html", "--sections", "inputs")).text
    assert "Pass" not in cover and "Fail: the supply is" in cover
    assert "Supply and demand graph" in Html(export(net, tmp_path / "b.html")).text


def test_a_report_gives_the_demand_first_and_names_the_state_of_its_other_results(tmp_path):
    net = branch()
    net = Network(net.nodes, net.links, replace(net.settings, studies=Studies(sprinkler_demand=TWENTY_EACH)))
    text = Html(export(net, tmp_path / "a.html")).text
    assert "2 Sprinkler demand" in text and "Extremes at the supply’s own pressure" in text
    assert "3 sprinklers" in text
