"""What is carried from one instant or solve to the next must change no answer."""

import numpy as np
import pytest

import pipedesk
from pipedesk.hydraulics.laws.kept_powers import KeptPowers
from pipedesk.hydraulics.steady.link_and_valve_status import Limits
from tests.support.build import ROOT
from tests.support.random_tanks import random_tanks


@pytest.mark.parametrize("seed", [None, 0, 1, 2])
def test_carried_statuses_give_the_same_run_as_fresh_ones(seed, monkeypatch):
    town = ROOT / "resources" / "examples" / "pumped-town.pipedesk"
    net = pipedesk.load(town) if seed is None else random_tanks(seed, hours=1.25)
    carried = pipedesk.solve(net).to_dict()
    monkeypatch.setattr(Limits, "carried_to", lambda *_: None)
    assert carried == pipedesk.solve(net).to_dict()


def test_kept_powers_follow_the_values_the_exponent_and_the_length():
    kept, base = KeptPowers(), np.arange(1.0, 1001.0)
    kept.of(base, 2.0)
    base[7] = 0.5
    assert np.array_equal(kept.of(base, 2.0), base * base)
    assert np.array_equal(kept.of(base, 1.0), base)
    assert np.array_equal(kept.of(base[1:], 1.0), base[1:])
