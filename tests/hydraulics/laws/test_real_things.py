"""Ducts, jets, pressure boundaries, shaft power, and the warnings that depend on the fluid."""

import math

import fluids
import pytest

from pipedesk.catalogue.liquids import liquid
from pipedesk.hydraulics.hand_methods.pipe_calculation import PipeCalculation
from pipedesk.model.elements import Fitting, Outlet, Reservoir
from pipedesk.model.settings.project import Fluid
from tests.support.build import Solved, junction, network, pipe, pump, reservoir

G = 9.80665


def duct_loss(flow, **more):
    duct = pipe("P", "R", "J", diameter=None, width=0.4, height=0.2, length=50.0)
    return Solved(network(reservoir("R", 50), junction("J", flow), duct, **more)).link("P", "headloss")


def test_a_turbulent_duct_goes_by_its_hydraulic_diameter():
    diameter, speed = 4 * 0.08 / 1.2, 0.2 / 0.08
    f = fluids.friction.Colebrook(speed * diameter / 1.0034e-6, 1e-4 / diameter)
    assert duct_loss(0.2) == pytest.approx(f * 50 / diameter * speed**2 / (2 * G))


def test_a_laminar_duct_obeys_the_exact_series():
    a, b, viscosity = 0.2, 0.1, 1e-3  # half the sides
    series = sum(math.tanh(n * math.pi * a / (2 * b)) / n**5 for n in range(1, 50, 2))
    flow_per_gradient = 4 * a * b**3 * G / (3 * viscosity) * (1 - 192 * b / (math.pi**5 * a) * series)
    found = duct_loss(0.01, fluid=Fluid(kinematic_viscosity=viscosity))
    assert found == pytest.approx(50 * 0.01 / flow_per_gradient, rel=1e-3)


@pytest.mark.parametrize(("nozzle", "coefficient"), [(None, 1.0), (0.05, 0.97)])
def test_a_jet_obeys_bernoulli(nozzle, coefficient):
    outlet = Outlet(id="O", x=0, y=0, elevation=10, diameter=nozzle, velocity_coefficient=coefficient)
    solved = Solved(network(reservoir("R", 60), outlet, pipe("P", "R", "O"), friction="fully-rough"))
    jet, f = nozzle or 0.2, fluids.friction.von_Karman(1e-4 / 0.2)
    speed = math.sqrt(2 * G * 50 / (1 / coefficient**2 + f * 1000 / 0.2 * (jet / 0.2) ** 4))
    assert solved.node("O", "jet_velocity") == pytest.approx(speed)
    assert solved.node("O", "jet_power") == pytest.approx(998.2 * math.pi / 4 * jet**2 * speed**3 / 2)


def test_an_outlet_above_the_head_gives_nothing_and_takes_nothing():
    solved = Solved(network(reservoir("R", 5), Outlet(id="O", x=0, y=0, elevation=10), pipe("P", "R", "O")))
    assert (solved.link("P"), solved.problems("warning")[0]["ids"]) == (0, ["O"])


def test_a_pressure_boundary_keeps_its_pressure_in_any_fluid():
    main = Reservoir(id="R", x=0, y=0, pressure=3e5, elevation=4)
    solved = Solved(network(main, junction("J"), pipe("P", "R", "J"), fluid=Fluid(density=800)))
    assert solved.node("J") == pytest.approx(4 + 3e5 / (800 * G))


def test_shaft_power_is_the_fluids_over_the_efficiency():
    solved = Solved(
        network(reservoir("R", 0), junction("J", 0.05), pump("X", "R", "J", head=20.0, efficiency=0.6))
    )
    assert solved.link("X", "shaft_power") == pytest.approx(998.2 * G * 0.05 * 20 / 0.6)


@pytest.mark.parametrize(("celsius", "boils"), [(20, False), (90, True)])
def test_hot_water_boils_over_a_rise_that_cold_water_passes(celsius, boils):
    siphon = reservoir("R", 0), junction("Top", 0.001, elevation=4), pipe("P", "R", "Top")
    warnings = Solved(network(*siphon, fluid=liquid("Water", 273.15 + celsius))).problems("warning")
    assert any("vapour pressure" in each["message"] for each in warnings) == boils


@pytest.mark.parametrize(("viscosity", "warned"), [(1.1e-6, False), (4e-6, True), (0.35e-6, True)])
def test_hazen_williams_is_for_cold_water_alone(viscosity, warned):
    line = reservoir("R", 50), junction("J", 0.01), pipe("P", "R", "J")
    net = network(*line, headloss="hazen-williams", fluid=Fluid(kinematic_viscosity=viscosity))
    assert bool(Solved(net).problems("warning")) == warned


def test_a_pipes_working_adds_up_to_its_solved_loss():
    elbows = Fitting(name="Elbow", count=3, equivalent_diameters=30)
    line = pipe("P", "R", "J", minor_loss=1.5, fittings=(elbows,))
    net = network(reservoir("R", 50), junction("J", 0.05), line)
    working, speed = PipeCalculation(net, line, 0.05), 0.05 / (math.pi / 4 * 0.2**2)
    assert (working.regime, working.reynolds) == ("turbulent", pytest.approx(speed * 0.2 / 1.0034e-6))
    assert working.factor == pytest.approx(fluids.friction.Colebrook(working.reynolds, 5e-4))
    assert working.minor_loss == pytest.approx(
        (1.5 + 90 * fluids.friction.ft_Crane(0.2)) * speed**2 / (2 * G)
    )
    assert working.friction_loss + working.minor_loss == pytest.approx(Solved(net).link("P", "headloss"))
