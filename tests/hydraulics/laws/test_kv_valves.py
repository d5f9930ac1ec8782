"""Balancing and control valves, against the definition of Kv and against EPANET."""

import math

import pytest
from fluids.fittings import Kv_to_K
from msgspec.structs import replace

import pipedesk
from pipedesk.hydraulics.results.variables import FLOW, HEADLOSS
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.properties import set_valve_kind
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import Action, Condition, Control, Rule
from pipedesk.model.settings.project import Fluid
from tests.support.build import junction, network, pipe, reservoir, valve
from tests.support.epanet import Epanet

KV = 1 / 3600


def balancing(kv=4.0, kvs=10.0, **more):
    return valve("V", "A", "B", kv * KV, kind="BAL", diameter=0.025, max_setting=kvs * KV, **more)


def control(opening, **more):
    return valve("V", "A", "B", opening, kind="CTL", diameter=0.025, flow_coefficient=10 * KV, **more)


def between_levels(link, **more):
    return network(
        reservoir("High", 30),
        junction("A"),
        junction("B"),
        reservoir("Low", 20),
        pipe("In", "High", "A", length=20.0, diameter=0.04),
        link,
        pipe("Out", "B", "Low", length=20.0, diameter=0.04),
        friction="swamee-jain",
        **more,
    )


CASES = [
    (balancing(), 4),
    (balancing(wide_open=True), 10),
    (control(0.3, characteristic="linear"), 3),
    (control(0.5), 10 / math.sqrt(50)),
    (control(0.5, rangeability=25.0), 2),
    (control(1.0), 10),
    (control(0.0, wide_open=True), 10),
]


@pytest.mark.parametrize(("link", "kv"), CASES)
def test_the_drop_is_that_of_the_kv(link, kv):
    net = between_levels(link, fluid=Fluid(density=1060.0, kinematic_viscosity=4e-6))
    result = pipedesk.solve(net)
    drop = result.value(HEADLOSS, "V", 0) * net.settings.specific_weight
    assert drop == pytest.approx(1e5 * 1.06 * (result.value(FLOW, "V", 0) / KV / kv) ** 2, rel=1e-5)
    setting = math.nan if link.wide_open else link.setting
    assert link.loss_coefficient_at(setting) == pytest.approx(Kv_to_K(kv, 0.025), rel=2e-3)


@pytest.mark.parametrize("link", [balancing(0), control(0.0)])
def test_set_to_zero_it_is_shut(link):
    assert pipedesk.solve(between_levels(link)).value(FLOW, "V", 0) == 0


@pytest.mark.parametrize("link", [*(link for link, _ in CASES), control(0.0)])
def test_epanet_finds_the_same_flow(link, tmp_path):
    net = between_levels(link)
    with pytest.warns(Warning, match="throttle valve"):
        pipedesk.save(net, tmp_path / "out.inp")
    theirs = Epanet(tmp_path / "out.inp").states[0].flows["V"]
    assert pipedesk.solve(net).value(FLOW, "V", 0) == pytest.approx(theirs, rel=2e-3, abs=1e-7)


def test_controls_and_rules_do_the_same_in_epanet(tmp_path):
    net = between_levels(control(1.0))
    when = Condition(attribute="time", relation="=", value=3600.0)
    throttled = Condition(attribute="setting", of="V", relation="<", value=0.6)
    late = Condition(attribute="time", relation=">=", value=7200.0)
    settings = replace(
        net.settings,
        times=replace(net.settings.times, duration=3 * 3600),
        controls=(Control(when=when, then=Action(link="V", to=0.5)),),
        rules=(Rule(id="R", when=(throttled, late), then=(Action(link="V", to=0.8),)),),
    )
    net = Network(net.nodes, net.links, settings)
    with pytest.warns(Warning, match="throttle valve"):
        pipedesk.save(net, tmp_path / "out.inp")
    ours, states = pipedesk.solve(net).series(FLOW, "V"), Epanet(tmp_path / "out.inp").states
    assert ours[1] < ours[3] < ours[0]
    assert ours == pytest.approx([states[3600 * hour].flows["V"] for hour in range(4)], rel=2e-3)


def test_it_cannot_be_set_beyond_fully_open():
    with pytest.raises(BadValue, match="fully open"):
        apply(between_levels(balancing()), Change.putting("", balancing(11)))


def test_one_that_is_fully_open_follows_its_kvs():
    assert balancing(10).edited(max_setting=6 * KV).setting == 6 * KV
    assert balancing(4).edited(max_setting=6 * KV).setting == 4 * KV


def test_changing_its_type_and_back_loses_nothing():
    net = first = between_levels(balancing(design_flow=1e-3))
    for kind in "CTL", "PRV", "BAL":
        net = apply(net, set_valve_kind(net, [net.links["V"]], kind))[0]
    assert net.links["V"] == first.links["V"]
