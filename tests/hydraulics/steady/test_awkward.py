"""Networks of kinds that trip solvers. The answers were worked out from the physics."""

import json

import pytest

import pipedesk
from tests.support.build import SAMPLES, Solved

ANSWERS = json.loads((SAMPLES / "awkward" / "answers.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ANSWERS)
def test_awkward_networks(name):
    solved, answers = Solved(pipedesk.load(SAMPLES / "awkward" / f"{name}.inp")), ANSWERS[name]
    assert answers.get("exit", 0) in (None, int(solved.result.has_errors))
    for key, head in answers.get("head", {}).items():
        assert solved.node(key) == pytest.approx(head, abs=0.03)
    for key, flow in answers.get("flow", {}).items():
        assert solved.link(key) == pytest.approx(flow, rel=0.002, abs=1e-12)
    for key, loss in answers.get("headloss", {}).items():
        assert solved.link(key, "headloss") == pytest.approx(loss, abs=0.03)
    assert set(answers.get("names", ())) <= {key for each in solved.data["problems"] for key in each["ids"]}
