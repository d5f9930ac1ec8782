"""Components lose what their data sheets say, in every method and in EPANET."""

import math
import warnings

import fluids
import pytest

import pipedesk
from pipedesk.files.errors import FileError
from pipedesk.files.project_file import write_project
from pipedesk.model.elements import Component
from pipedesk.model.fields import with_value
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import Action, Condition, Control
from pipedesk.model.settings.patterns_and_curves import Curve
from pipedesk.model.settings.project import Fluid
from tests.support.build import junction, network, pipe, reservoir
from tests.support.epanet import Epanet

GLYCOL = Fluid(density=1040.0, kinematic_viscosity=3.2e-6)
SHEET = Curve(kind="headloss", points=((0.002, 1.0), (0.004, 3.0), (0.008, 10.0)))
RATINGS = {
    "drop": {"rated_flow": 0.006, "rated_pressure_drop": 45e3},
    "exponent": {"rated_flow": 0.006, "rated_pressure_drop": 45e3, "exponent": 1.4},
    "kv": {"flow_coefficient": 25 / 3600},
    "curve": {"curve": "Sheet"},
    "orifice": {"bore": 0.03, "diameter": 0.06},
}


def with_sheet(net):
    return Network(net.nodes, net.links, with_value(net.settings, "curves", {"Sheet": SHEET}))


def passing(flow, **rating):
    component = Component(id="C", from_node="R", to_node="J", **rating)
    net = network(reservoir("R", 100), junction("J", flow, 10), component, fluid=GLYCOL)
    return pipedesk.solve(with_sheet(net))


def drop_at(flow, **rating):
    return passing(flow, **rating).to_dict()["links"]["C"]["pressure_drop"][0]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rating", "flow", "drop"),
    [
        ("drop", 0.003, 45e3 / 4),
        ("exponent", 0.003, 45e3 / 2**1.4),
        ("kv", 12.5 / 3600, 1.04e5 / 4),
        ("curve", 0.006, 6.5 * 1040 * 9.80665),
        ("curve", 0.001, 0.5 * 1040 * 9.80665),
        ("orifice", 0.0, 0.0),
    ],
)
def test_it_loses_what_its_sheet_says_either_way(rating, flow, drop, sign):
    assert drop_at(sign * flow, **RATINGS[rating]) == pytest.approx(sign * drop, rel=1e-6, abs=1e-3)


def test_an_orifice_loses_what_the_fluids_meter_solver_finds():
    meter = {"D": 0.06, "D2": 0.03, "rho": 1040.0, "mu": 1040 * 3.2e-6, "k": 1e20, "taps": "corner"}
    mass = fluids.differential_pressure_meter_solver(P1=3e5, P2=2.6e5, **meter)
    discharge = fluids.C_Reader_Harris_Gallagher(0.06, 0.03, 1040.0, meter["mu"], mass)
    lasting = fluids.dP_orifice(0.06, 0.03, 3e5, 2.6e5, discharge)
    assert drop_at(mass / 1040, **RATINGS["orifice"]) == pytest.approx(lasting, rel=1e-5)


@pytest.mark.parametrize(
    ("flow", "rating", "words"),
    [
        (0.009, RATINGS["curve"], "runs off its curve"),
        (1e-4, RATINGS["orifice"], f"Reynolds number in its pipe is {4e-4 / (math.pi * 0.06 * 3.2e-6):.0f}"),
        (0.005, {"bore": 0.054, "diameter": 0.06}, "90% of its pipe"),
        (0.005, RATINGS["drop"] | {"duty": 1e4, "temperature_difference": 6.0}, "no specific heat"),
    ],
)
def test_a_doubtful_figure_is_told(flow, rating, words):
    assert any(words in each.message for each in passing(flow, **rating).problems)


def in_a_loop(rating):
    elements = (
        *(reservoir("R", 40), junction("A", 0, 100), junction("B", 0.009, 200)),
        *(pipe("In", "R", "A", length=50.0), pipe("Round", "A", "B", length=60.0, diameter=0.05)),
        Component(id="C", from_node="B", to_node="A", vertices=((150, 30),), **RATINGS[rating]),
    )
    return with_sheet(network(*elements, fluid=GLYCOL, friction="swamee-jain", gravity=32.2 * 0.3048))


@pytest.mark.parametrize("rating", RATINGS)
def test_every_method_and_epanet_find_the_same_flow(rating, tmp_path):
    net = in_a_loop(rating)
    opening = Control(
        when=Condition(attribute="time", relation="=", value=0), then=Action(link="C", to="open")
    )
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        controlled = Network(net.nodes, net.links, with_value(net.settings, "controls", (opening,)))
        pipedesk.save(controlled, tmp_path / "loop.inp")
    assert any("omponent C became" in str(each.message) for each in told)
    theirs = Epanet(tmp_path / "loop.inp").states[0].flows["C"]
    for method in "gradient", "hardy-cross", "hardy-cross-simultaneous", "nodal", "least-squares":
        ours = pipedesk.solve(net, method=method).to_dict()["links"]["C"]["flow"][0]
        assert ours == pytest.approx(theirs, rel=5e-4), method


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "exactly one of"),
        (RATINGS["drop"] | RATINGS["kv"], "exactly one of"),
        ({"rated_pressure_drop": 1e4}, 'needs a "rated_flow"'),
        ({"bore": 0.06, "diameter": 0.05}, "narrower than its pipe, 50 mm"),
        ({"flow_coefficient": 0.0}, "greater than zero"),
    ],
)
def test_a_bad_one_in_a_file_is_named(values, words, tmp_path):
    component = Component(id="C", from_node="R", to_node="J", **values)
    (path := tmp_path / "bad.pipedesk").write_text(
        write_project(network(reservoir("R", 1), junction("J", 0, 5), component)), "utf-8"
    )
    with pytest.raises(FileError, match=f"omponent C: .*{words}"):
        pipedesk.load(path)
