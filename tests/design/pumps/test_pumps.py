import numpy as np
import pytest
from fluids.atmosphere import ATMOSPHERE_1976

import pipedesk
from pipedesk.design.pumps.curve_fit import (
    data_sheet,
    fit_curve,
    points_text,
    read_points,
    units_named,
    with_fit,
)
from pipedesk.design.pumps.system_curve import study_pump
from pipedesk.files.project_file import read_project, write_project
from pipedesk.hydraulics.results.variables import FLOW, HEADLOSS, SHAFT_POWER
from pipedesk.model.edits.change import apply
from pipedesk.model.edits.renaming import rename
from pipedesk.model.elements import Tank
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.patterns_and_curves import Curve
from tests.support.build import example, junction, network, pipe, pump, reservoir, valve
from tests.support.reports import with_settings

WEIGHT = 998.2 * 9.80665


def loss(flow):
    return 10.66672 * 1000 * (flow / 100) ** 1.852 / 0.2**4.871


def lift(level=0, **duty):
    nodes = (
        reservoir("R", level + 10),
        junction("A", elevation=level + 4),
        junction("B"),
        reservoir("S", level + 40),
    )
    links = pipe("in", "R", "A", length=100), pump("U", "A", "B", **duty), pipe("out", "B", "S", length=900)
    return network(*nodes, *links, headloss="hazen-williams")


def studied(net, time=0, speeds=(), name="U"):
    return study_pump(net, name, time, speeds, lambda _: None)


def test_the_system_curve_is_the_lift_and_the_losses_and_each_duty_lies_on_both_curves():
    study = studied(lift(quadratic=(-8000, 0, 60)), speeds=(0.9, 1.0, 1.2))
    flows, heads, _ = study.system_curve
    assert heads == pytest.approx(30 + loss(flows), abs=1e-4)
    assert [each.speed for each in study.variants] == [0.9, 1.2]
    for duty in study.duty, *study.variants:
        assert duty.head == pytest.approx(30 + loss(duty.flow))
        assert duty.head == pytest.approx(60 * duty.speed**2 - 8000 * duty.flow**2)
        assert duty.curve[1] == pytest.approx(60 * duty.speed**2 - 8000 * duty.curve[0] ** 2, abs=1e-4)
        assert duty.shaft_power == pytest.approx(WEIGHT * duty.flow * duty.head / 0.75)


@pytest.mark.parametrize("level", [0, 1600])
def test_npsh_allows_for_the_suction_loss_and_the_altitude(level):
    duty = studied(lift(level, head=45)).duty
    air = (ATMOSPHERE_1976(level + 4).P - 2339) / WEIGHT
    assert duty.npsh_available == pytest.approx(air + 6 - loss(duty.flow) / 10)


@pytest.mark.parametrize("duty", [{"head": 45}, {"flow": 0.03}, {"power": 12e3}])
def test_every_kind_of_pump_has_a_curve_through_its_duty(duty):
    found = studied(lift(**duty)).duty
    flows, heads = found.curve[:2]
    assert found.head == pytest.approx(30 + loss(found.flow))
    assert np.hypot(flows / found.flow - 1, heads / found.head - 1).min() < 0.02 or (flows == 0.03).all()


def test_in_a_run_the_duty_is_that_of_the_time_on_show():
    net = example("pumped-town")
    result = pipedesk.solve(net)
    flows = result.series(FLOW, "Pump")
    for row in 0, 28, int(np.flatnonzero(flows > 0)[-1]):
        study = studied(net, result.times[row], name="Pump")
        got = study.duty.flow, -study.duty.head, study.duty.shaft_power
        expected = [result.value(variable, "Pump", row) for variable in (FLOW, HEADLOSS, SHAFT_POWER)]
        assert not study.is_off and got == pytest.approx(expected, rel=1e-5)
    idle = studied(net, result.times[int(np.flatnonzero(flows == 0)[0])], name="Pump")
    assert idle.is_off and idle.duty.flow > 0


def through(*more, **options):
    nodes = reservoir("R", 10), junction("A"), junction("B"), junction("C"), reservoir("S", 20)
    links = pump("U", "R", "A", quadratic=(-8000, 0, 60)), pipe("1", "A", "B"), pipe("2", "C", "S", length=1)
    net = network(*nodes, *links, *more, headloss="hazen-williams", **options)
    return with_settings(net, curves={"loss": Curve(kind="headloss", points=((0, 0), (0.1, 30)))})


FLOW_VALVE = valve("V", "B", "C", 0.02)
SYSTEMS = {
    "FCV": through(FLOW_VALVE),
    "two FCVs": through(FLOW_VALVE, valve("W", "B", "C", 0.01)),
    "FCV and bypass": through(FLOW_VALVE, pipe("3", "B", "S", diameter=0.1)),
    "parallel pumps": through(FLOW_VALVE, pump("U2", "R", "A", quadratic=(-8000, 0, 60))),
    "tank": through(
        FLOW_VALVE,
        Tank(id="T", x=0, y=0, elevation=50, level=1, max_level=5, diameter=9),
        pipe("3", "B", "T"),
    ),
    "PRV": through(valve("V", "B", "C", 20.005, kind="PRV")),
    "PSV": through(valve("V", "B", "C", 55, kind="PSV")),
    "PBV": through(valve("V", "B", "C", 15, kind="PBV")),
    "TCV": through(valve("V", "B", "C", 200, kind="TCV")),
    "PCV": through(valve("V", "B", "C", 0.2, kind="PCV", minor_loss=5)),
    "GPV": through(valve("V", "B", "C", None, kind="GPV", curve="loss")),
    "pressure-driven": through(junction("D", 0.02), pipe("3", "B", "D"), pressure_driven=True),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_system_curve_rises_through_every_duty(name):
    study = studied(SYSTEMS[name], speeds=(0.9, 1.1))
    curve = study.system_curve[:2, np.isfinite(study.system_curve[1])]
    assert curve.shape[1] > 4 and (np.diff(curve) > -1e-5).all()
    for duty in study.duty, *study.variants:
        if duty.flow:
            assert duty.head == pytest.approx(60 * duty.speed**2 - 8000 * duty.flow**2)
        assert np.hypot(1000 * (curve[0] - duty.flow), curve[1] - duty.head).min() < 1e-6


def test_the_system_curve_stands_upright_at_a_flow_valves_setting():
    flows, heads, _ = studied(SYSTEMS["FCV"]).system_curve
    upright = heads[np.isclose(flows, 0.02, rtol=1e-3)]
    assert upright == pytest.approx([10 + 1.001 * loss(0.02), 60 - 8000 * 0.02**2], abs=0.01)


@pytest.mark.parametrize("shape", ["power", "quadratic"])
def test_a_data_sheets_points_are_kept_in_the_project(shape):
    rows = [[0, 50], [0.01, 49, 0.5], [0.02, 44, 0.7], [0.03, 37, 0.75], [0.04, 25, 0.6]]
    net = lift(head=1)
    net = apply(net, with_fit(net, net.links["U"], fit_curve(rows, shape)))[0]
    net = read_project(write_project(apply(net, rename(net, net.links["U"], "Main"))[0]))
    assert data_sheet(net.links["Main"], net.settings) == rows
    assert studied(net, name="Main").data_sheet.T.tolist() == [row[:2] for row in rows]
    again = read_points(points_text(rows, "gpm", "ft"), "gpm", "ft")
    assert again == [pytest.approx(row) for row in rows]


def test_demands_that_fix_the_flow_leave_no_system_curve():
    study = studied(
        network(reservoir("R", 0), junction("J", 0.02), pump("U", "R", "J", quadratic=(-1e4, 0, 50)))
    )
    assert study.duty.head == pytest.approx(46) and np.isfinite(study.system_curve[1]).sum() <= 1


@pytest.mark.parametrize(
    "text",
    [
        "0\t50\n36\t48.5\n72\t44\n108\t36.5\n",
        "Q (m3/h)  H (m)\r\n0  50\r\n\r\n36  48,5\r\n72  44\r\n108  36,5",
        "Flow m³/h,Head m\n108,36.5\n0,50\n36,48.5\n72,44",
        "Q [m³/h];0;36;72;108\nH [m];50;48,5;44;36,5",
        "Q m3/h 0 36 72 108\nH m 50 48.5 44 36.5",
        "0 L/s, 50 m\n10 L/s, 48.5 m\n20 L/s, 44 m\n30 L/s, 36.5 m",
    ],
)
def test_points_are_read_as_data_sheets_give_them(text):
    expected = [[0, 50], [0.01, 48.5], [0.02, 44], [0.03, 36.5]]
    assert np.array(read_points(text, "m³/h", "m")) == pytest.approx(np.array(expected))


def test_headings_name_the_units():
    assert units_named("Flow (GPM)\tHead (feet)\n0\t100") == ("gpm", "ft")
    assert units_named("0 50") == (None, None)


def test_a_quadratic_is_the_least_squares_one():
    rows = [[0, 50], [0.01, 49], [0.02, 44], [0.03, 37], [0.04, 25]]
    assert fit_curve(rows, "quadratic").coefficients == pytest.approx(np.polyfit(*np.transpose(rows), 2))


def test_a_fitted_pump_works_on_the_curve_that_its_points_came_from():
    rows = [[flow, 60 - 25000 * flow**2.4, 0.7] for flow in (0.01, 0.02, 0.035, 0.05, 0.06)]
    net = lift(head=1)
    result = pipedesk.solve(apply(net, with_fit(net, net.links["U"], fit_curve(rows, "power")))[0])
    flow, head = result.value(FLOW, "U"), -result.value(HEADLOSS, "U")
    assert head == pytest.approx(60 - 25000 * flow**2.4, abs=1e-4)
    assert result.value(SHAFT_POWER, "U") == pytest.approx(WEIGHT * flow * head / 0.7)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0 50\n10 40", "three different flows"),
        ("0 10\n10 20\n20 30", "must fall"),
        ("0 50\n10 x\n20 30", "Point 2"),
        ("0 50 0\n10 45 170\n20 30 60", "too large"),
    ],
)
def test_points_that_are_no_pumps_are_refused(text, words):
    with pytest.raises(BadValue, match=words):
        fit_curve(read_points(text, "L/s", "m"), "power")
