"""The condition language, on four pipes whose attributes are written out here."""

import numpy as np
import pytest

from pipedesk.design.condition_language import NumberAttribute, Search, TextAttribute
from pipedesk.model import units
from pipedesk.model.errors import BadValue

PIPES = Search(
    [
        TextAttribute("Id", lambda: list("ABCD")),
        TextAttribute("Size", lambda: ['2"', '6"', "", None]),
        TextAttribute("Comment", lambda: ["this is old", "hot or cold", "", "up and down"]),
        NumberAttribute("Diameter", units.DIAMETER, lambda: np.array([0.05, 0.15, 0.3, np.nan])),
        NumberAttribute("Loss gradient", units.GRADIENT, lambda: np.array([0.02, 0.005, 0.001, 0.0])),
        NumberAttribute("Loss coefficient", units.NUMBER, lambda: np.zeros(4)),
    ],
    4,
    units.SI,
    "No “{}”.",
)


@pytest.mark.parametrize(
    ("condition", "ids"),
    [
        ("", "ABCD"),
        ("diam >= 15 cm; gradient > 2", "B"),
        ("diameter != 150", "AC"),
        ("diameter = 5.90551 in", "B"),
        ("loss_gradient > 10 or diameter > 100 and name is not b", "AC"),
        ('size = 2" or size = 6"', "AB"),
        ("size =", "C"),
        ('size != 2"', "BC"),
        ('comment = "hot or cold"', "B"),
        ('comment contains "p and d" or id = a', "AD"),
        ("OLD", "AB"),
        ("this is old", "A"),
        ("old and diameter < 100", "A"),
    ],
)
def test_what_a_condition_finds(condition, ids):
    assert "".join(np.array(list("ABCD"))[PIPES.matching(condition).elements]) == ids


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ("loss > 2", "could be Loss gradient or Loss coefficient"),
        ("diamter is 2", "No “diamter”. Is it “Diameter”?"),
        ("diameter >=", "a name, a sign and a value"),
        ("diameter contains 5", "is a number"),
        ("size < 2", "is text"),
    ],
)
def test_a_bad_condition_is_explained(condition, cause):
    with pytest.raises(BadValue) as refusal:
        PIPES.matching(condition)
    assert cause in str(refusal.value)
