"""The printed answers of the textbook examples."""

import json

import pytest

from tests.support.build import SAMPLES, Solved, example

ANSWERS = json.loads((SAMPLES / "textbook-answers.json").read_text())
TOLERANCES = {
    "flow": "flow_tolerance",
    "headloss": "head_tolerance",
    "head": "head_tolerance",
    "pressure_head": "head_tolerance",
    "power": "power_tolerance",
}


@pytest.mark.parametrize("name", ANSWERS)
def test_final_answers(name):
    solved, answers = Solved(example(name)), ANSWERS[name]
    assert solved.converged
    assert not solved.problems("error")
    for figure in TOLERANCES.keys() & answers.keys():
        read = solved.node if figure in ("head", "pressure_head") else solved.link
        found = {key: read(key, figure) for key in answers[figure]}
        assert found == pytest.approx(answers[figure], abs=answers[TOLERANCES[figure]])
