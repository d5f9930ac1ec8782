"""The printed answers of the textbook examples."""

import json

import pytest

from pipedesk.hydraulics.methods import METHOD_NAMES
from tests.support.build import SAMPLES, Solved, example

ANSWERS = json.loads((SAMPLES / "textbook-answers.json").read_text())
TOLERANCES = {
    "flow": "flow_tolerance",
    "headloss": "head_tolerance",
    "head": "head_tolerance",
    "pressure_head": "head_tolerance",
    "power": "power_tolerance",
}


@pytest.mark.parametrize("method", METHOD_NAMES)
@pytest.mark.parametrize("name", ANSWERS)
def test_final_answers(name, method):
    solved, answers = Solved(example(name), method), ANSWERS[name]
    assert solved.converged
    assert not solved.problems("error")
    for variable in TOLERANCES.keys() & answers.keys():
        read = solved.node if variable in ("head", "pressure_head") else solved.link
        found = {key: read(key, variable) for key in answers[variable]}
        assert found == pytest.approx(answers[variable], abs=answers[TOLERANCES[variable]])


@pytest.mark.parametrize("name", [name for name, answers in ANSWERS.items() if "steps" in answers])
def test_the_first_iterations_are_those_of_the_hand_calculation(name):
    printed = ANSWERS[name]["steps"]
    steps = Solved(example(name), printed["method"], steps=True).data["steps"]
    for step, corrections in zip(steps, printed.get("corrections", []), strict=False):
        assert step["corrections"] == pytest.approx(corrections, abs=printed["tolerance"])
    for step, heads in zip(steps, printed.get("heads", []), strict=False):
        assert {key: step["heads"][key] for key in heads} == pytest.approx(heads, abs=printed["tolerance"])
    assert len(steps) > len(printed.get("corrections") or printed["heads"])
