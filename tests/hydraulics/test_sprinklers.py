"""Heads given by their K, and supplies given by a hydrant test."""

import json
from pathlib import Path

import pytest
from msgspec.structs import replace
from pytest import approx
from scipy.constants import bar, gallon, psi

import pipedesk
from pipedesk.hydraulics.methods import METHOD_NAMES
from pipedesk.model import units
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.elements import Reservoir
from pipedesk.model.elements.junction import K_FACTOR
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.project import Fluid
from tests.support.build import Solved, junction, network, pipe, reservoir
from tests.support.epanet import Epanet
from tests.support.reports import Html, export

PLANT = Path(__file__).parents[1] / "samples" / "plant"
GPM = gallon / 60


def head(name, k=5.6, **more):
    return junction(name, sprinkler=True, emitter=k * K_FACTOR.quantity.size(units.US), **more)


def supply(static=80.0, residual=60.0, flow=1000.0, **more):
    test = {"pressure": static * psi, "residual_pressure": residual * psi, "test_flow": flow * GPM}
    return Reservoir(id="W", x=0, y=0, **test | more)


def one_head(pressure, sprinkler, **more):
    source = Reservoir(id="W", x=0, y=0, pressure=pressure)
    return network(source, sprinkler, pipe("P", "W", sprinkler.id, length=0.01, diameter=0.5), **more)


def test_five_sprinklers_pass_the_printed_flows():
    answer = json.loads((PLANT / "answers.json").read_text())["five-sprinklers"]
    solved = Solved(pipedesk.load(PLANT / "five-sprinklers.pipedesk"))
    assert {key: solved.link(key) for key in answer["flow"]} == approx(answer["flow"], rel=answer["within"])


@pytest.mark.parametrize(
    ("typed", "system", "pressure", "flow"),
    [
        ("5.6", units.US, 49 * psi, 39.2 * GPM),
        ("80", units.SI, 4 * bar, 160 / 60_000),
        ("5.6 gpm/psi^½", units.SI, 49 * psi, 39.2 * GPM),
        ("5.6 gpm/√psi", units.SI, 49 * psi, 39.2 * GPM),
        ("80 L/min/bar^0.5", units.US, 4 * bar, 160 / 60_000),
    ],
)
def test_a_head_passes_k_times_the_root_of_its_pressure(typed, system, pressure, flow):
    sprinkler = junction("S", sprinkler=True, emitter=parse_value(typed, K_FACTOR.quantity, system))
    assert Solved(one_head(pressure, sprinkler)).link("P") == approx(flow, rel=1e-6)


def test_in_a_denser_liquid_k_reads_the_same_and_the_head_passes_what_an_orifice_would():
    net = one_head(49 * psi, head("S"), fluid=Fluid(density=1100.0), units="US")
    assert K_FACTOR.text(net.nodes["S"].emitter, net.settings) == "5.6 gpm/√psi"
    assert Solved(net).link("P") == approx(39.2 * GPM * (998.2 / 1100) ** 0.5, rel=1e-6)


@pytest.mark.parametrize("count", [1, 400])
def test_another_emitter_exponent_is_refused(count):
    net = network(*(head(f"S{n}") for n in range(count)))
    with pytest.raises(BadValue, match=r"exponent must be 0\.5"):
        apply(net, set_setting(net, "options.emitter_exponent", 0.6, ""))


@pytest.mark.parametrize("method", METHOD_NAMES)
@pytest.mark.parametrize("flow", [0, 500, 1000, 1500])
def test_a_supply_falls_by_its_flow_to_the_power_1_85(method, flow):
    net = network(supply(elevation=7.0), junction("A", flow * GPM, x=10.0), pipe("P", "W", "A", length=10.0))
    solved = Solved(net, method)
    assert solved.converged and not solved.problems("error")
    pressure = solved.node("W", "pressure_head") * net.settings.specific_weight / psi
    assert pressure == approx(80 - 20 * (flow / 1000) ** 1.85, abs=1e-3)
    assert solved.node("W") - solved.node("W", "pressure_head") == approx(7.0)
    assert solved.node("W", "demand") == approx(-flow * GPM, abs=1e-7)


def test_a_supply_that_is_overdrawn_says_so():
    net = network(supply(), junction("A", 3000 * GPM, elevation=-99.0), pipe("P", "W", "A", length=1.0))
    assert any(
        "Negative pressure" in x["message"] and "W" in x["ids"] for x in Solved(net).problems("warning")
    )


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"residual_pressure": 80 * psi}, "residual pressure must be below"),
        ({"test_flow": 0.0}, "greater than zero"),
        ({"test_flow": None}, "hydrant test needs"),
        ({"pressure": None, "head": 5.0}, "hydrant test needs"),
    ],
)
def test_a_test_that_makes_no_sense_is_refused(values, reason):
    with pytest.raises(BadValue, match=reason):
        apply(network(reservoir("W", 5.0)), Change.putting("", replace(supply(), **values)))


@pytest.mark.parametrize("system", ["SI", "US"])
@pytest.mark.parametrize("hose", [0, 700, 1600])
def test_epanet_finds_the_same_losses_in_an_export(system, hose, tmp_path):
    nodes = supply(elevation=3.0), junction("A", hose * GPM), head("S", k=25.0, elevation=6.0)
    pipes = pipe("1", "W", "A", length=20.0), pipe("2", "A", "S", length=20.0, diameter=0.05)
    net = network(*nodes, *pipes, units=system, headloss="hazen-williams")
    with pytest.warns(UserWarning, match=r"[Ss]upply W became a junction"):
        pipedesk.save(net, tmp_path / "a.inp")
    theirs, ours = Epanet(tmp_path / "a.inp").states[0], Solved(net)
    assert [theirs.heads[key] for key in "WAS"] == approx([ours.node(key) for key in "WAS"], abs=0.02)
    assert theirs.flows["2"] == approx(ours.link("2"), rel=1e-3)


def test_a_report_states_each_k_and_the_test_and_counts_the_heads(tmp_path):
    pipes = pipe("1", "W", "A"), pipe("2", "A", "B")
    net = network(supply(), head("A", x=5.0), head("B", x=9.0), *pipes, units="US")
    report = Html(export(net, tmp_path / "a.html", "--sections", "inputs,quantities"))
    assert report.tables["Sprinklers"][1][:2] == ["A", "5.6"]
    assert report.tables["Supplies"][1][:4] == ["W", "80", "60", "1000"]
    assert "Sprinkler, K 5.6 gpm/√psi" in report.text and "Reservoirs" not in report.tables
