"""Small networks whose answers follow from a formula."""

import math

import pytest

from pipedesk.model.settings.project import Fluid, HazenWilliams
from tests.support.build import Solved, junction, network, pipe, pump, reservoir, turbine, valve

G = 9.80665
# Hazen-Williams for the usual test pipe: h = R·Q^1.852.
R = 10.66672 * 1000 / (100**1.852 * 0.2**4.871)


def flow_for(loss):
    return (loss / R) ** (1 / 1.852)


def solved(*elements, **options):
    return Solved(network(*elements, **{"headloss": "hazen-williams"} | options))


def line(device, lift):
    """A device between two reservoirs, followed by one pipe."""
    return solved(reservoir("A", 50), junction("J"), reservoir("B", 50 + lift), device, pipe("P", "J", "B"))


def test_hazen_williams_takes_edited_constants():
    constants = HazenWilliams(coefficient=10.7, flow_exponent=1.85, diameter_exponent=4.87)
    found = solved(reservoir("R", 50), junction("J", 0.03), pipe("P", "R", "J"), hazen_williams=constants)
    assert found.link("P", "headloss") == pytest.approx(10.7 * 1000 * (0.03 / 100) ** 1.85 / 0.2**4.87)


def test_laminar_flow_obeys_hagen_poiseuille():
    oil = Fluid(density=900, kinematic_viscosity=2e-4)
    found = Solved(network(reservoir("A", 5), reservoir("B", 0), pipe("P", "A", "B"), fluid=oil))
    assert found.link("P") == pytest.approx(math.pi * 0.2**4 * G * 5 / (128 * 2e-4 * 1000))


def test_a_pipe_with_no_typed_length_has_the_drawn_one():
    bent = pipe("P", "R", "J", length=None, vertices=((600.0, 0.0),))
    found = solved(reservoir("R", 50), junction("J", 0.03, x=600, y=400), bent)
    assert found.link("P", "headloss") == pytest.approx(R * 0.03**1.852)


def test_a_fixed_head_pump():
    found = line(pump("X", "A", "J", head=30.0), lift=20)
    assert found.link("X") == pytest.approx(flow_for(10))
    assert found.link("X", "headloss") == pytest.approx(-30)
    assert found.link("X", "power") == pytest.approx(998.2 * G * 30 * flow_for(10))


def test_a_fixed_flow_pump():
    assert line(pump("X", "A", "J", flow=0.02), lift=20).node("J") == pytest.approx(70 + R * 0.02**1.852)


def test_a_constant_power_pump():
    power = 998.2 * G * 0.02 * (20 + R * 0.02**1.852)
    assert line(pump("X", "A", "J", power=power), lift=20).link("X") == pytest.approx(0.02)


def test_a_pump_curve():
    shut_off = 20 + R * 0.02**1.852 + 5000 * 0.02**2 + 10 * 0.02
    assert line(pump("X", "A", "J", quadratic=(-5000, -10, shut_off)), lift=20).link("X") == pytest.approx(
        0.02
    )


def test_a_turbine():
    found = line(turbine("X", "A", "J", 25.0), lift=-30)
    assert found.link("X", "power") == pytest.approx(998.2 * G * 25 * flow_for(5))


@pytest.mark.parametrize("device", [pump("X", "A", "J", head=10.0), turbine("X", "A", "J", 5.0)])
def test_machines_pass_nothing_backwards(device):
    found = line(device, lift=20)
    assert (found.link("X"), found.link("X", "status"), found.node("J")) == (0, "closed", pytest.approx(70))
    assert found.problems("warning")[0]["ids"] == ["X"]


def test_a_flow_valve_holds_its_setting():
    found = line(valve("X", "A", "J", 0.01), lift=-30)
    assert (found.link("X"), found.link("X", "status")) == (0.01, "active")
    assert found.link("X", "headloss") == pytest.approx(30 - R * 0.01**1.852)


def test_a_flow_valve_that_cannot_reach_its_setting_is_wide_open():
    found = line(valve("X", "A", "J", 1.0), lift=-30)
    assert (found.link("X"), found.link("X", "status")) == (pytest.approx(flow_for(30)), "open")
    assert "short of its setting" in found.problems("warning")[0]["message"]


def test_with_no_reservoir_heads_are_relative_and_no_pressure_is_claimed():
    found = solved(junction("In", -0.03), junction("Out", 0.03), pipe("P", "In", "Out"))
    assert found.converged
    assert (found.node("In"), found.node("Out")) == (0, pytest.approx(-R * 0.03**1.852))
    assert found.node("Out", "pressure_head") is None
    assert found.problems("note")[0]["ids"] == ["In"]


def test_inflows_that_do_not_match_the_outflows_give_no_numbers():
    found = solved(junction("In", -0.03), junction("Out", 0.02), pipe("P", "In", "Out"))
    assert (found.converged, found.link("P"), found.node("Out")) == (False, None, None)
    assert "10.00 L/s more than it draws" in found.problems("error")[0]["message"]


def test_a_sealed_circuit_with_a_pump_circulates():
    found = solved(junction("A"), junction("B"), pump("X", "A", "B", head=4.0), pipe("P", "B", "A"))
    assert found.link("P") == pytest.approx(flow_for(4))


def test_what_is_cut_off_has_no_head_and_the_rest_is_solved():
    found = solved(
        *(reservoir("R", 50), junction("A", 0.01), junction("B", 0.01)),
        *(pipe("P1", "R", "A"), pipe("P2", "A", "B", status="closed")),
    )
    assert (found.link("P1"), found.node("B")) == (pytest.approx(0.01), None)
    assert found.problems("error")[0]["message"] == "No water reaches junction B: pipe P2 is closed."


def test_a_loop_with_nothing_to_drive_it_is_still():
    ring = pipe("P1", "R", "A"), pipe("P2", "A", "B", diameter=0.5), pipe("P3", "B", "R")
    found = solved(reservoir("R", 30), junction("A"), junction("B"), *ring)
    assert [found.link(each.id) for each in ring] == [0, 0, 0]


def test_a_flow_that_nothing_limits_is_not_shown_as_a_result():
    found = solved(reservoir("A", 0), reservoir("B", 5), pump("X", "A", "B", head=10.0))
    assert (found.converged, found.link("X")) == (False, None)
    assert "Nothing limits the flow through pump X" in found.problems("error")[0]["message"]


def test_negative_pressure_is_warned_of():
    found = solved(reservoir("R", 10), junction("J", 0.001, elevation=12), pipe("P", "R", "J"))
    assert found.problems("warning")[0]["ids"] == ["J"]
