import pytest
from scipy import constants as scipy_constants

from pipedesk.model import constants, units
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value


@pytest.mark.parametrize(
    ("text", "quantity", "system", "si"),
    [
        ("150", units.DIAMETER, units.SI, 0.15),
        ("6", units.DIAMETER, units.US, 0.1524),
        ("6 in", units.DIAMETER, units.SI, 0.1524),
        ('6"', units.DIAMETER, units.SI, 0.1524),
        ("1½ in", units.DIAMETER, units.SI, 0.0381),
        ("1 1/2", units.DIAMETER, units.US, 0.0381),
        ("12,5", units.LENGTH, units.SI, 12.5),
        ("0,015", units.ROUGHNESS, units.SI, 1.5e-5),
        ("1 200 m", units.LENGTH, units.US, 1200),
        ("1,200.5", units.LENGTH, units.SI, 1200.5),
        ("1.200,5", units.LENGTH, units.SI, 1200.5),
        ("−3", units.HEAD, units.SI, -3),
        ("36 m3/h", units.FLOW, units.SI, 0.01),
        ("100 GPM", units.FLOW, units.SI, 0.00630901964),
        ("1.2e-3 m³/s", units.FLOW, units.US, 0.0012),
    ],
)
def test_values_as_people_type_them(text, quantity, system, si):
    assert parse_value(text, quantity, system) == pytest.approx(si)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "Type a number"),
        ("wide", "not a number"),
        ("nan", "not a number"),
        ("1.2.3", "not a number"),
        ("1e999", "too large"),
        ("5 psi", "not a unit for this"),
        ("1,200", "could be 1200 or 1.2"),
    ],
)
def test_refusals_give_the_reason(text, reason):
    with pytest.raises(BadValue, match=reason):
        parse_value(text, units.LENGTH, units.SI)


def test_small_inputs_keep_their_digits():
    assert units.ROUGHNESS.exact(1.5e-6, units.SI) == "0.0015"


@pytest.mark.parametrize("name", [name for name in vars(constants) if not name.startswith("_")])
def test_the_sizes_of_units_are_scipys(name):
    assert getattr(constants, name) == getattr(scipy_constants, name.replace("celsius", "Celsius"))
