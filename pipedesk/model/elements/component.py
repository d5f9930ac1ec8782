"""A piece of plant, such as a coil or a strainer, whose loss is given as its data sheet gives it."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Literal, Self

from pipedesk.model import units
from pipedesk.model.elements.base import KindInfo, Link
from pipedesk.model.elements.shapes import Symbol, circle, for_cad, line, polygon
from pipedesk.model.fields import FLOW_LIMIT, INITIAL_FLOW, Field, Reference
from pipedesk.model.settings.project import Settings
from pipedesk.model.usual_values import round_value

ComponentKind = Literal["coil", "chiller", "boiler", "exchanger", "strainer", "meter", "orifice", "plain"]
COMPONENT_NAMES: dict[ComponentKind, str] = {
    "coil": "Coil",
    "chiller": "Chiller",
    "boiler": "Boiler",
    "exchanger": "Heat exchanger",
    "strainer": "Strainer or filter",
    "meter": "Meter",
    "orifice": "Orifice",
    "plain": "Plain",
}
CARRY_HEAT: tuple[ComponentKind, ...] = ("coil", "chiller", "boiler", "exchanger")

# The ways to give its loss. Each is named after the attribute that only it has.
Rating = Literal["rated_pressure_drop", "flow_coefficient", "curve", "bore"]
RATING_NAMES: dict[Rating, str] = {
    "rated_pressure_drop": "Drop at a flow",
    "flow_coefficient": "Kv or Cv",
    "curve": "Curve",
    "bore": "Orifice bore",
}

RATED_DROP = Field(
    "rated_pressure_drop",
    "Rated drop",
    units.PRESSURE_DROP,
    1e-3,
    1e10,
    "The pressure that it loses at its design flow, with this project’s fluid.",
)
RATED_FLOW = Field(
    "rated_flow", "Design flow", units.FLOW, 1e-10, FLOW_LIMIT, "The flow at which it has its rated drop."
)
DESIGN_FLOW = Field(
    "rated_flow",
    "Design flow",
    units.FLOW,
    1e-10,
    FLOW_LIMIT,
    "The flow that it should pass. Its loss does not depend on this.",
    when_blank="none",
)
EXPONENT = Field(
    "exponent",
    "Exponent n",
    units.NUMBER,
    1,
    3,
    "The drop goes as the flow to this power: 2 for most things, nearer 1 for a fine filter.",
    rare=True,
)
FLOW_COEFFICIENT = Field(
    "flow_coefficient",
    "Flow coefficient",
    units.FLOW_COEFFICIENT,
    1e-10,
    FLOW_LIMIT,
    "Kv is the m³/h of water that lose 1 bar, and Cv the US gpm that lose 1 psi. Type either, as in “Cv 12”.",
)
BORE = Field("bore", "Orifice bore", units.DIAMETER, 1e-5, 1e3, "Of the hole in a thin, sharp-edged plate.")
PIPE_BORE = Field("diameter", "Pipe bore", units.DIAMETER, 1e-5, 1e3, "Of the pipe that the plate is in.")
DUTY = Field(
    "duty",
    "Heat duty",
    units.HEAT_FLOW,
    1e-3,
    1e12,
    "The heat that it gives or takes. With the temperature difference, this sets the design flow.",
    when_blank="none",
)
TEMPERATURE_DIFFERENCE = Field(
    "temperature_difference",
    "Temp. difference",
    units.TEMPERATURE_DIFFERENCE,
    1e-3,
    1e3,
    "Between the liquid’s flow and return, at that duty.",
    when_blank="none",
)
HEAT_FIELDS = DUTY, TEMPERATURE_DIFFERENCE
RATING_FIELDS: dict[Rating, tuple[Field, ...]] = {
    "rated_pressure_drop": (RATED_DROP, RATED_FLOW, EXPONENT),
    "flow_coefficient": (FLOW_COEFFICIENT, DESIGN_FLOW),
    "curve": (DESIGN_FLOW,),
    "bore": (BORE, PIPE_BORE, DESIGN_FLOW),
}
LOSS_CURVE = Reference("curve", "Loss curve", "headloss", required=True)

_BOX = polygon((-11, -8), (11, -8), (11, 8), (-11, 8))
_CASING = polygon((-11, -11), (11, -11), (11, 11), (-11, 11))
_SNOWFLAKE = (((0, -7.5), (0, 7.5)), ((-6.5, -3.75), (6.5, 3.75)), ((-6.5, 3.75), (6.5, -3.75)))
_MESH = (((0, -8), (0, -4.5)), ((0, -1.8), (0, 1.8)), ((0, 4.5), (0, 8)))
# A symbol turns with its link, so each must read as well upside down.
COMPONENT_SYMBOLS: dict[ComponentKind, Symbol] = {
    "coil": (_BOX, line((-11, 0), (-8, 0), (-6, -5), (-2, 5), (2, -5), (6, 5), (8, 0), (11, 0), width=1.2)),
    "chiller": (_CASING, *(line(*arm, stroke="water") for arm in _SNOWFLAKE)),
    "boiler": (_CASING, circle((0, 0), 7, width=1.2), circle((0, 0), 3, fill="ink", width=1.2)),
    "exchanger": (_BOX, line((-11, -8), (11, 8), width=1.2), line((-11, 8), (11, -8), width=1.2)),
    "strainer": (polygon((-11, 0), (0, -11), (11, 0), (0, 11)), *(line(*dash) for dash in _MESH)),
    "meter": (circle((0, 0), 9.5), line((-4.5, -4.5), (4.5, 4.5)), circle((0, 0), 1.8, fill="ink")),
    "orifice": (
        polygon((-5, -8), (5, -8), (5, 8), (-5, 8), width=1.2),
        *(line((0, 3.5 * side), (0, 12 * side), width=2.6) for side in (-1, 1)),
    ),
    "plain": (_BOX,),
}


def _usual_values(settings: Settings) -> dict[str, Any]:
    return {
        "kind": "coil",
        "rated_flow": round_value(units.FLOW, 1, 15, settings),
        "rated_pressure_drop": round_value(RATED_DROP.quantity, 30, 4, settings),
    }


KIND = KindInfo(
    noun="component",
    plural="components",
    description="coil, chiller, boiler, heat exchanger, strainer, meter or orifice",
    prefix="C",
    tool_key="C",
    tool_order=65,
    fields=(*RATING_FIELDS["rated_pressure_drop"], *HEAT_FIELDS, INITIAL_FLOW),
    defaults=_usual_values,
    inherits=("rated_flow",),
    symbol=COMPONENT_SYMBOLS["coil"],
    cad_symbol=for_cad(COMPONENT_SYMBOLS["coil"]),
    cad_colour=30,
)


class Component(Link, frozen=True, kw_only=True, tag=KIND.noun):
    """Exactly one of the four ratings is set. It loses as much backwards as forwards."""

    kind: ComponentKind = "plain"
    model: str = ""  # the name of the favourite that it was made from
    rated_flow: float | None = None
    rated_pressure_drop: float | None = None
    exponent: float = 2.0
    flow_coefficient: float | None = None  # Kv, in m³/s
    curve: str | None = None
    bore: float | None = None
    diameter: float | None = None  # of the pipe that an orifice is in
    # These only say where the rated flow is from. No result depends on them.
    duty: float | None = None
    temperature_difference: float | None = None

    info = KIND

    @property
    def rating(self) -> Rating:
        return next(rating for rating in RATING_NAMES if getattr(self, rating) is not None)

    @property
    def design_flow(self) -> float | None:
        """The flow that it should pass, if it has been given one."""
        return self.rated_flow

    @property
    def fields(self) -> tuple[Field, ...]:
        has_heat = self.kind in CARRY_HEAT or (self.duty, self.temperature_difference) != (None, None)
        return *RATING_FIELDS[self.rating], *(HEAT_FIELDS if has_heat else ()), INITIAL_FLOW

    @property
    def references(self) -> tuple[Reference, ...]:
        return () if self.curve is None else (LOSS_CURVE,)

    def symbol(self, pressure_head: float = math.nan) -> Symbol:
        return COMPONENT_SYMBOLS[self.kind]

    def edited(self, **values: Any) -> Self:
        """A typed flow no longer comes from the duty, and other figures are no longer the favourite's."""
        changed = {name for name, value in values.items() if value != getattr(self, name)}
        if "rated_flow" in changed:
            values.setdefault("duty", None)
        if changed & {"kind", "rated_flow", "exponent", "diameter", *RATING_NAMES}:
            values.setdefault("model", "")
        return super().edited(**values)

    def form_fault(self) -> str | None:
        if sum(getattr(self, rating) is not None for rating in RATING_NAMES) != 1:
            return 'it needs exactly one of "rated_pressure_drop", "flow_coefficient", "curve" and "bore"'
        if self.rated_pressure_drop is not None and self.rated_flow is None:
            return 'a "rated_pressure_drop" needs a "rated_flow"'
        if self.rated_pressure_drop is None and self.exponent != 2:
            return 'an "exponent" goes only with a "rated_pressure_drop"'
        if (self.bore is None) != (self.diameter is None):
            return 'an orifice needs both its "bore" and the "diameter" of its pipe'
        return None

    def own_faults(self, settings: Settings) -> Iterator[str]:
        if self.bore and self.diameter and self.bore >= self.diameter:
            yield f"its orifice must be narrower than its pipe, {PIPE_BORE.text(self.diameter, settings)}"
        if self.curve is not None:
            points = settings.curves[self.curve].points
            if points[0][0] == 0 and points[0][1] > 0:
                yield f"its curve {self.curve} cannot have a loss at no flow"
            elif any(b[1] <= a[1] for a, b in pairwise(points)):
                yield f"the loss of its curve {self.curve} must rise with the flow"
