import math

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.design.fire_flow import fire_flows
from pipedesk.files.formats import save_file
from pipedesk.hydraulics.results.variables import PRESSURE_HEAD
from pipedesk.model.elements import Demand
from pipedesk.model.errors import BadValue, NoSolution
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import Action, Condition, Control
from pipedesk.model.settings.patterns_and_curves import Pattern
from pipedesk.model.settings.project import Times
from tests.support.build import example, junction, network, pipe, pump, reservoir, valve
from tests.support.epanet import Epanet
from tests.support.sizing_cases import with_settings


def main_with(*more, demand=0.005, pattern=None, **options):
    """A kilometre of 200 mm pipe, C = 100, from a head of 50 m to A."""
    nodes = reservoir("R", 50.0), junction("A", demand, pattern=pattern)
    return network(*nodes, pipe("1", "R", "A"), *more, headloss="hazen-williams", **options)


def carried(loss):
    """By that pipe, from the Hazen-Williams formula."""
    return 100 * (loss * 0.2**4.871 / (10.66672 * 1000)) ** (1 / 1.852)


def on_fire(net, key, flow):
    node = replace(net.nodes[key], more_demands=(*net.nodes[key].more_demands, Demand(demand=flow)))
    return Network({**net.nodes, key: node}, net.links, net.settings)


def test_one_pipe_gives_what_the_formula_says():
    hydrant = fire_flows(main_with(), 14).hydrants["A"]
    assert hydrant.flow == pytest.approx(carried(36) - 0.005, rel=1e-5)
    assert (hydrant.limited_by, hydrant.residual_pressure_head) == ("A", pytest.approx(14, abs=1e-4))


def test_a_high_junction_limits_another_and_one_already_too_low_is_left_out():
    hills = junction("Hill", elevation=25), junction("Peak", elevation=45)
    found = fire_flows(main_with(*hills, pipe("2", "A", "Hill"), pipe("3", "A", "Peak")), 14)
    assert found.hydrants["A"][:2] == (pytest.approx(carried(11) - 0.005, rel=1e-5), "Hill")
    assert found.hydrants["Peak"][:2] == (0, "Peak")
    assert found.left_out == ("Peak",)


@pytest.mark.parametrize("name", ["hillside-estate", "pumped-town", "ring-booster"])
def test_answers_put_back_and_solved_afresh_hit_the_minimum(name):
    net = example(name)
    found = fire_flows(net, 5)
    giving = {key: each for key, each in found.hydrants.items() if each.flow > 0}
    assert giving
    for key, hydrant in giving.items():
        result = pipedesk.solve(on_fire(net, key, hydrant.flow), duration=0)
        pressures = {each: result.value(PRESSURE_HEAD, each) for each in giving}
        assert min(pressures.values()) == pytest.approx(5, abs=2e-4)
        assert pressures[hydrant.limited_by] == pytest.approx(5, abs=2e-4)


def test_epanet_agrees(tmp_path):
    ring = junction("B", 0.01, elevation=8), junction("C", 0.004, elevation=20)
    net = main_with(*ring, pipe("2", "A", "B"), pipe("3", "B", "C", diameter=0.1), pipe("4", "A", "C"))
    for key, hydrant in fire_flows(net, 14).hydrants.items():
        save_file(on_fire(net, key, hydrant.flow), tmp_path / "fire.inp")
        heads = Epanet(tmp_path / "fire.inp").states[0].heads
        assert min(heads[each] - net.nodes[each].elevation for each in "ABC") == pytest.approx(14, abs=0.005)


def test_a_later_time_has_its_own_demands_and_the_fire_is_not_multiplied():
    net = main_with(pattern="day", demand_multiplier=2.0)
    net = with_settings(net, patterns={"day": Pattern(multipliers=(1.0, 3.0))}, times=Times(duration=3600))
    assert fire_flows(net, 14, time=3600).hydrants["A"].flow == pytest.approx(carried(36) - 0.03, rel=1e-5)
    with pytest.raises(BadValue, match="ends at 1:00"):
        fire_flows(net, 14, time=7200)


def test_the_fire_is_drawn_in_full_where_demands_depend_on_pressure():
    net = main_with(demand=0.02, pressure_driven=True, required_pressure_head=40.0)
    assert fire_flows(net, 10).hydrants["A"].flow == pytest.approx(carried(40) - 0.01, rel=1e-5)


def test_a_control_on_pressure_opens_a_standby_main():
    standby = Control(
        when=Condition(of="A", attribute="pressure", relation="<", value=40.0),
        then=Action(link="2", to="open"),
    )
    net = with_settings(main_with(pipe("2", "R", "A", status="closed")), controls=(standby,))
    assert fire_flows(net, 14).hydrants["A"].flow == pytest.approx(2 * carried(36) - 0.005, rel=1e-5)


def test_a_flow_valve_caps_it():
    hydrant = fire_flows(main_with(junction("B", 0.004), valve("V", "A", "B", 0.01)), 14).hydrants["B"]
    assert hydrant[:2] == (pytest.approx(0.006, rel=1e-4), "B")


def test_a_junction_that_a_valve_holds_at_the_minimum_is_no_limit_until_it_falls():
    net = main_with(junction("B"), valve("V", "A", "B", 14.00001, kind="PRV"))
    assert fire_flows(net, 14).hydrants["B"].flow == pytest.approx(carried(36) - 0.005, rel=1e-3)


def test_no_limit_is_null_and_a_dry_junction_gives_nothing():
    net = main_with(
        junction("B"), pump("P", "R", "B", head=10.0), junction("C"), pipe("2", "A", "C", status="closed")
    )
    found = fire_flows(net, 14)
    assert found.hydrants["B"][:2] == (math.inf, None)
    assert found.to_dict()["available_flow"] == {
        "A": pytest.approx(carried(36) - 0.005, rel=1e-5),
        "B": None,
        "C": 0,
    }


def test_refusals():
    with pytest.raises(BadValue, match="no node “Z”"):
        fire_flows(main_with(), 14, ["Z"])
    with pytest.raises(BadValue, match="not at reservoir R"):
        fire_flows(main_with(), 14, ["R"])
    with pytest.raises(NoSolution):
        fire_flows(main_with(junction("B", 0.02), valve("V", "A", "B", 0.01)), 14)
