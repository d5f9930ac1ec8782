"""Authority, cavitation and expansion vessels."""

import math

import pytest
from fluids.control_valve import cavitation_index

import pipedesk
from pipedesk.hydraulics.results.variables import AUTHORITY, FLOW, PRESSURE
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.project import Fluid
from tests.support.build import junction, network, pipe, reservoir, valve
from tests.support.circuits import KV, ladder, steel, vessel


def told(net, words):
    return [each for each in pipedesk.solve(net).problems if words in each.message]


def controlled(opening):
    """At 1 L/s, the coil loses 30 kPa and the open valve 20 kPa."""
    kvs = 1e-3 * math.sqrt(0.9982 / 0.2)
    control = valve("V1", "M1", "R1", opening, kind="CTL", diameter=0.04, flow_coefficient=kvs)
    dead_leg, bypass = steel("Branch1", "N1", "M1"), steel("Bypass", "S1", "M1", status="closed")
    return ladder([1e-3, 1e-3], control, dead_leg, bypass)


@pytest.mark.parametrize("opening", [1.0, 0.4])
def test_authority_is_the_open_valves_share_of_its_branch(opening):
    result = pipedesk.solve(controlled(opening))
    assert result.value(AUTHORITY, "V1", 0) == pytest.approx(20 / 50, rel=1e-4)
    assert math.isnan(result.value(AUTHORITY, "V2", 0))


def test_a_shut_valve_has_no_authority():
    assert math.isnan(pipedesk.solve(controlled(0.0)).value(AUTHORITY, "V1", 0))


def test_in_a_single_loop_authority_is_the_share_of_the_pumps_head():
    control = valve("V1", "M1", "N1", 1.0, kind="CTL", diameter=0.04, flow_coefficient=6 * KV)
    result = pipedesk.solve(ladder([1e-3], control))
    loss = 1e5 * (result.value(FLOW, "V1", 0) / KV / 6) ** 2 / (1000 * 9.80665)
    assert result.value(AUTHORITY, "V1", 0) == pytest.approx(loss / 12, rel=1e-4)


def reducing(outlet, ends=("A", "B"), demand=0.005, kind="PRV", **more):
    return network(
        reservoir("R", 100),
        junction("A"),
        junction("B", demand),
        pipe("P", "R", "A", length=10.0),
        valve("V", *ends, outlet, kind=kind, diameter=0.05),
        **more,
    )


@pytest.mark.parametrize(("outlet", "severity"), [(50.0, None), (40.0, "note"), (20.0, "warning")])
def test_cavitation_goes_by_the_index(outlet, severity):
    net = reducing(outlet)
    result, found = pipedesk.solve(net), told(net, "cavitate")
    inlet, after = (result.value(PRESSURE, key, 0) + 101325 for key in "AB")
    assert [each.severity for each in found] == [severity] * bool(severity)
    index = cavitation_index(inlet, after, net.settings.fluid.vapour_pressure)
    assert all(f"index of {index:.2f}" in each.message for each in found)


def test_hot_water_cavitates_sooner():
    assert told(reducing(47.0, fluid=Fluid(vapour_pressure=9e4)), "cavitate")
    assert not told(reducing(47.0), "cavitate")


def test_a_valve_that_is_drawn_backwards_cavitates_and_one_at_rest_does_not():
    assert told(reducing(250.0, ("B", "A"), kind="TCV"), "is likely to cavitate")
    assert not told(reducing(20.0, demand=0.0), "cavitate")


def test_a_vessel_holds_its_pressure_and_passes_nothing():
    result = pipedesk.solve(ladder([1e-3, 2e-3], vessel("R0", 1.5e5, elevation=3.0)))
    assert result.value(PRESSURE, "R0", 0) == pytest.approx(1.5e5)
    assert [each.lead for each in result.problems] == ["Not balanced:"]  # and nothing of the vessel


def test_a_vessel_that_feeds_a_demand_is_told_of():
    (problem,) = told(ladder([1e-3], junction("M1", 2e-4)), "is feeding the circuit: it gives 0.2000 L/s")
    assert problem.nodes == ("R0",) and problem.severity == "warning"


def test_of_two_vessels_one_feeds_and_one_drains():
    net = ladder([1e-3], vessel("Second", 1e5), steel("Leg", "Second", "R1"))
    assert [each.nodes for each in told(net, "feeding") + told(net, "draining")] == [("R0",), ("Second",)]


def test_a_closed_circuit_with_no_vessel_is_told_of():
    assert told(ladder([1e-3], junction("R0")), "it has no vessel")


def test_a_vessel_cannot_be_given_by_a_level():
    with pytest.raises(BadValue, match="pressure"):
        apply(ladder([1e-3]), Change.putting("", reservoir("R0", 10, vessel=True)))


def test_a_vessel_cannot_hold_less_than_a_vacuum():
    with pytest.raises(BadValue, match="above a full vacuum"):
        apply(ladder([0.001]), Change.putting("", vessel("R0", -5e5)))
