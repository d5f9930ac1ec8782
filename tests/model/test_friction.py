import fluids.friction as oracle
import numpy as np
import pytest

from pipedesk.model.friction_factor import TURBULENT_LAWS, friction_factor, own_fittings_factor

REYNOLDS = np.geomspace(4000, 1e8, 25)
ORACLES = {
    "colebrook-white": (oracle.Colebrook, 1e-11),
    "swamee-jain": (oracle.Swamee_Jain_1976, 1e-3),
    "haaland": (oracle.Haaland, 1e-12),
    "blasius": (lambda reynolds, relative: oracle.Blasius(reynolds), 1e-12),
    "fully-rough": (lambda reynolds, relative: oracle.von_Karman(relative), 1e-12),
}


def factor(law, reynolds, relative):
    reynolds = np.array(reynolds, float, ndmin=1)
    return friction_factor(law, reynolds, np.full_like(reynolds, relative), np.full_like(reynolds, 64))


@pytest.mark.parametrize("relative", [1e-7, 1e-5, 1e-3, 0.05])
@pytest.mark.parametrize("law", ORACLES)
def test_turbulent_laws_agree_with_fluids(law, relative):
    expected, tolerance = ORACLES[law]
    found = factor(law, REYNOLDS, relative)[0]
    assert found == pytest.approx([expected(each, relative) for each in REYNOLDS.tolist()], rel=tolerance)


def test_barr_is_the_short_form():
    expected = (-2 * np.log10(1e-3 / 3.7 + 5.1286 / 1e5**0.89)) ** -2
    assert factor("barr", 1e5, 1e-3)[0] == pytest.approx([expected])


@pytest.mark.parametrize("law", TURBULENT_LAWS)
def test_laminar_flow_agrees_with_fluids(law):
    reynolds = [1.0, 500.0, 2000.0]
    assert factor(law, reynolds, 1e-3)[0] == pytest.approx([oracle.friction_laminar(r) for r in reynolds])


@pytest.mark.parametrize("joint", [2000, 4000])
@pytest.mark.parametrize("law", TURBULENT_LAWS)
def test_the_transition_meets_both_laws_in_value_and_slope(law, joint):
    f, elasticity = factor(law, [joint - 1e-4, joint + 1e-4], 1e-3)
    assert f[0] == pytest.approx(f[1], rel=1e-6)
    assert elasticity[0] == pytest.approx(elasticity[1], abs=1e-5)


@pytest.mark.parametrize("law", TURBULENT_LAWS)
def test_the_elasticity_is_the_slope_on_the_moody_chart(law):
    reynolds, step = np.array([300, 2500, 3500, 1e4, 1e6]), 1 + 1e-6
    above, below = factor(law, reynolds * step, 1e-3)[0], factor(law, reynolds / step, 1e-3)[0]
    slope = np.log(above / below) / (2 * np.log(step))
    assert factor(law, reynolds, 1e-3)[1] == pytest.approx(slope, abs=1e-6)


def test_a_smooth_pipe_takes_the_fittings_factor_of_clean_steel():
    # Crane's table gives 0.019 for 2 in and 0.015 for 6 in.
    found = own_fittings_factor("colebrook-white", np.array([0.0525, 0.154]), np.zeros(2))
    assert found == pytest.approx([0.019, 0.015], abs=2e-4)
