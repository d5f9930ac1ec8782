import math

import pytest
from fluids.fittings import K_globe_valve_Crane
from msgspec.structs import replace

import pipedesk
from pipedesk.catalogue.fittings import standard_fittings
from pipedesk.hydraulics.hand_methods.pipe_calculation import PipeCalculation
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import Action, Condition, Control
from pipedesk.model.settings.project import FORMULA_NAMES
from tests.support.build import SAMPLES, Solved, junction, network, pipe, reservoir, valve


def test_a_globe_valve_on_plastic():
    solved = Solved(pipedesk.load(SAMPLES / "faults" / "globe-valve-on-plastic.pipedesk"))
    assert solved.link("P", "headloss") == pytest.approx(1.504, abs=1e-3)


@pytest.mark.parametrize("formula", FORMULA_NAMES)
@pytest.mark.parametrize(("bore", "roughness"), [(0.02, 1.5e-6), (0.1, 0.0), (0.3, 3e-3)])
def test_a_fitting_loses_what_crane_says_on_any_pipe(formula, bore, roughness):
    flow = math.pi / 4 * bore**2  # 1 m/s
    bare = pipe("P", "R", "J", diameter=bore, roughness=roughness)
    fitted = replace(bare, fittings=(standard_fittings()["Globe valve"],))
    nets = [network(reservoir("R", 900), junction("J", flow), x, headloss=formula) for x in (bare, fitted)]
    without, with_valve = (Solved(net).link("P", "headloss") for net in nets)
    expected = K_globe_valve_Crane(bore, bore) / (2 * 9.80665)
    assert with_valve - without == pytest.approx(expected, rel=1e-6)
    assert PipeCalculation(nets[1], fitted, flow).minor_loss == pytest.approx(expected)


def test_a_throttle_valves_k_is_said_to_be_unused_unless_it_is_opened():
    net = network(
        reservoir("R", 50), junction("J", 0.01, x=9), valve("V", "R", "J", 8.0, kind="TCV", minor_loss=2)
    )
    (note,) = Solved(net).problems("note")
    assert ("is not used" in note["message"], note["ids"]) == (True, ["V"])
    opening = Control(
        when=Condition(attribute="time", relation="=", value=0.0), then=Action(link="V", to="open")
    )
    solved = Solved(Network(net.nodes, net.links, replace(net.settings, controls=(opening,))))
    assert not solved.problems("note")
    assert solved.link("V", "headloss") == pytest.approx(
        2 * solved.link("V", "velocity") ** 2 / (2 * 9.80665), 1e-3
    )
