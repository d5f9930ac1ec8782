"""A pipe or a duct, with its fittings."""

import dataclasses
import math
from collections.abc import Iterator
from functools import cache
from typing import Literal

from pipedesk.model import fields, units
from pipedesk.model.elements.base import End, KindInfo, Link
from pipedesk.model.elements.resistance import EXPONENT, FRICTION_FACTOR, USUAL_EXPONENT, resistance_field
from pipedesk.model.elements.shapes import Symbol, circle, line, patch, polygon
from pipedesk.model.fields import Field, range_faults
from pipedesk.model.record import Sparse
from pipedesk.model.settings.project import FORMULA_NAMES, Settings
from pipedesk.model.usual_values import usual_diameter, usual_length, usual_roughness

LossForm = Literal["roughness", "friction_factor", "resistance"]  # what gives a pipe its friction

LEAK_FIELDS = (
    Field("leak_area", "Leak area", units.LEAK_AREA, 0, 1e3, "The area of the cracks.", rare=True),
    Field(
        "leak_expansion",
        "Leak growth",
        units.LEAK_AREA,
        0,
        1e3,
        "For each metre of pressure head.",
        rare=True,
    ),
)
_ROUGHNESSES = fields.ROUGHNESS_FIELDS.values()
_FITTING_FIELDS = fields.MINOR_LOSS, fields.EQUIVALENT_DIAMETERS
_ANY_SECTION = fields.LENGTH, *_ROUGHNESSES, *_FITTING_FIELDS, *LEAK_FIELDS, fields.INITIAL_FLOW
_DUCT_FIELDS = *fields.DUCT_SIDES, *_ANY_SECTION
_WITH_FIXED_FACTOR = fields.LENGTH, FRICTION_FACTOR, *_FITTING_FIELDS, *LEAK_FIELDS, fields.INITIAL_FLOW
_ROUND_FIXED, _DUCT_FIXED = (fields.DIAMETER, *_WITH_FIXED_FACTOR), (*fields.DUCT_SIDES, *_WITH_FIXED_FACTOR)
# What a pipe that is given by its resistance may have besides. Neither changes its loss.
OPTIONAL_SIZES = tuple(
    dataclasses.replace(
        field, help=f"Only to find its {use}: r alone gives the loss.", when_blank="none", rare=True
    )
    for field, use in ((fields.DIAMETER, "velocity"), (fields.LENGTH, "gradient"))
)
_CHECK_VALVE = polygon((-6, -6), (5, 0), (-6, 6)), line((5.5, -7), (5.5, 7))
_NOT_WITH_RESISTANCE = (
    *("friction_factor", "width", "height", "minor_loss", "equivalent_diameters", "fittings"),
    *(field.path for field in LEAK_FIELDS),
)
_CLOSED = (
    patch((-3, -4), (3, -4), (3, 4), (-3, 4), fill="ground"),
    *(line((x, -7), (x, 7), width=2) for x in (-3, 3)),
)


@cache
def _resistance_fields(exponent: float) -> tuple[Field, ...]:
    return resistance_field(exponent), EXPONENT, *OPTIONAL_SIZES, fields.INITIAL_FLOW


def _defaults(settings: Settings) -> dict[str, float]:
    values = {
        "diameter": usual_diameter(settings),
        fields.roughness_field(settings).path: usual_roughness(settings),
    }
    if settings.sketch:  # what is drawn on a sketch has no length worth taking
        values["length"] = usual_length(settings)
    return values


KIND = KindInfo(
    noun="pipe",
    plural="pipes",
    synonyms="link, tubería, tramo, tubo, conduite, tuyau, tronçon, trecho, conduta, rohr, leitung",
    prefix="P",
    tool_key="P",
    tool_order=40,
    fields=(fields.DIAMETER, *_ANY_SECTION),
    defaults=_defaults,
    inherits=("diameter", *fields.ROUGHNESS_PATHS),
    is_equipment=False,
    symbol=(line((-8, 8), (8, -8), width=1.8), *(circle((x, -x), 3.5, "water", 1.8) for x in (-8, 8))),
    cad_symbol=(),
    cad_colour=150,
)


class Fitting(Sparse, frozen=True, kw_only=True):
    """The losses are for each one, not for all `count` of them."""

    name: str
    count: int = 1
    minor_loss: float = 0.0
    equivalent_diameters: float = 0.0


class Pipe(Link, frozen=True, kw_only=True, tag=KIND.noun):
    """Round, with a diameter, or else rectangular, with a width and a height.

    One that is given by its resistance needs neither, and has no length unless one is typed.
    """

    length: float | None = None  # None: as drawn
    # A pump or valve that was put in a pipe is drawn far larger than it is. So at these ends, the drawn
    # length runs on under the symbol to its middle.
    runs_on: tuple[End, ...] = ()
    diameter: float | None = None
    width: float | None = None
    height: float | None = None
    material: str = ""
    size: str = ""
    roughness: float | None = None
    hazen_williams_c: float | None = None
    manning_n: float | None = None
    friction_factor: float | None = None  # Darcy's, in place of the project's formula
    resistance: float | None = None  # r in h = r·Qⁿ, which is its whole loss
    exponent: float = USUAL_EXPONENT
    minor_loss: float = 0.0
    equivalent_diameters: float = 0.0
    fittings: tuple[Fitting, ...] = ()
    check_valve: bool = False
    leak_area: float = 0.0  # for each metre of pipe
    leak_expansion: float = 0.0  # the growth of that area with each metre of pressure head

    info = KIND

    @property
    def loss_form(self) -> LossForm:
        if self.resistance is not None:
            return "resistance"
        return "roughness" if self.friction_factor is None else "friction_factor"

    @property
    def has_bore(self) -> bool:
        return self.diameter is not None or self.sides is not None

    @property
    def has_length(self) -> bool:
        return self.resistance is None or self.length is not None

    @property
    def follows_drawing(self) -> bool:
        """Its length is the drawn one."""
        return self.resistance is None and self.length is None

    @property
    def sides(self) -> tuple[float, float] | None:
        return None if self.width is None or self.height is None else (self.width, self.height)

    @property
    def area(self) -> float:
        return math.prod(self.sides) if self.sides else math.pi / 4 * self.hydraulic_diameter**2

    @property
    def hydraulic_diameter(self) -> float:
        """NaN if it has no bore."""
        return 2 * math.prod(self.sides) / sum(self.sides) if self.sides else self.diameter or math.nan

    @property
    def total_minor_loss(self) -> float:
        return self.minor_loss + sum(each.count * each.minor_loss for each in self.fittings)

    @property
    def fittings_diameters(self) -> float:
        """The equivalent length of its fittings alone, in diameters."""
        return sum(each.count * each.equivalent_diameters for each in self.fittings)

    @property
    def total_equivalent_diameters(self) -> float:
        return self.equivalent_diameters + self.fittings_diameters

    @property
    def fields(self) -> tuple[Field, ...]:
        if self.resistance is not None:  # an n that is out of range must be told of, and not used
            is_usable = EXPONENT.low <= self.exponent <= EXPONENT.high
            return _resistance_fields(self.exponent if is_usable else USUAL_EXPONENT)
        if self.friction_factor is not None:
            return _DUCT_FIXED if self.diameter is None else _ROUND_FIXED
        return _DUCT_FIELDS if self.diameter is None else KIND.fields

    def is_one_way(self, wide_open: bool | None = None) -> bool:
        return self.check_valve

    def symbol(self, pressure_head: float = math.nan) -> Symbol:
        if self.status == "closed":
            return _CLOSED
        return _CHECK_VALVE if self.check_valve else ()

    def form_fault(self) -> str | None:
        if self.resistance is not None:
            extra = next((name for name in _NOT_WITH_RESISTANCE if getattr(self, name)), None)
            return extra and f'its "resistance" gives its whole loss, so it cannot have "{extra}"'
        if self.exponent != USUAL_EXPONENT:
            return 'it has an "exponent", but no "resistance"'
        if (self.width is None) == (self.height is None) != (self.diameter is None):
            return None
        return 'it needs either a "diameter", or a "width" and a "height"'

    def own_faults(self, settings: Settings) -> Iterator[str]:
        if self.loss_form == "roughness":
            yield from _roughness_faults(self, settings)
        for fitting in self.fittings:
            yield from range_faults(fitting, _FITTING_FIELDS, settings)
            if not 0 < fitting.count <= 1_000_000:
                yield f"the count of “{fitting.name}” must be from 1 to 1,000,000"


def _roughness_faults(pipe: Pipe, settings: Settings) -> Iterator[str]:
    options, field = settings.options, fields.roughness_field(settings)
    roughness = field.read(pipe)
    if roughness is None:
        yield f'it has no "{field.path}", which {FORMULA_NAMES[options.headloss]} needs'
    elif options.headloss == "darcy-weisbach":
        # EPANET allows it, and its users have such pipes as placeholders. They get a warning instead.
        if roughness >= pipe.hydraulic_diameter and not settings.epanet.flow_units:
            k, d = (field.text(x, settings) for x in (roughness, pipe.hydraulic_diameter))
            yield f"roughness ({k}) must be smaller than the diameter ({d})"
        elif roughness == 0 and options.friction == "fully-rough":
            yield "the fully rough law needs a roughness above zero"
