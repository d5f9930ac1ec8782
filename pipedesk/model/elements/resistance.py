"""The numbers of a pipe whose loss is given outright, as textbooks give it: by r and n, or by f."""

from functools import cache

from pipedesk.model import units
from pipedesk.model.fields import Field

USUAL_EXPONENT = 2.0

EXPONENT = Field(
    "exponent",
    "Exponent n",
    units.NUMBER,
    1,
    3,
    "n in h = r·Qⁿ: 2 for Darcy-Weisbach, 1.85 for Hazen-Williams.",
)
FRICTION_FACTOR = Field(
    "friction_factor",
    "Friction factor f",
    units.NUMBER,
    1e-6,
    1e3,
    "Darcy’s f, the same at every flow. It is four times Fanning’s.",
)


@cache
def resistance_field(exponent: float) -> Field:
    """The size of r's unit depends on n, so each n has a field of its own."""
    tip = "r in h = r·Qⁿ. It is the pipe’s whole loss."
    return Field("resistance", "Resistance r", units.resistance(exponent), 1e-12, 1e24, tip)


def same_number(resistance: float, old: float, new: float, system: units.ShownUnits) -> float:
    """The r that reads the same with the exponent `new` as `resistance` does with `old`."""
    return float(f"{resistance * units.RESISTANCE_FLOW.size(system) ** (old - new):.14g}")
