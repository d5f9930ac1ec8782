"""Each number that a project holds, described once: its place, label, quantity and range.

The inspector, validation and the file readers all work from these descriptions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import msgspec

from pipedesk.model import units
from pipedesk.model.elements import Element, Junction, Pipe, Pump, Reservoir, Turbine, Valve
from pipedesk.model.settings import Formula, Options, Settings
from pipedesk.model.units import Quantity, UnitSystem

R = TypeVar("R")


@dataclass(frozen=True, eq=False)
class Field:
    path: str  # attribute names or tuple positions, joined by dots
    label: str
    quantity: Quantity
    # The limits are far outside real use: they keep the arithmetic finite.
    low: float
    high: float
    help: str = ""
    when_blank: str = ""  # what leaving it out means, if it may be left out
    applies: Callable[[Options], bool] = lambda options: True

    def read(self, record: object) -> float | None:
        value: float | None = value_at(record, self.path)
        return value

    def objection(self, value: float, system: UnitSystem) -> str | None:
        """Why `value` is out of range, as the end of a sentence."""
        if self.low <= value <= self.high:
            return None
        if value <= 0 < self.low:
            return "must be greater than zero"
        if value < 0 == self.low:
            return "cannot be negative"
        if value < self.low:
            return f"must be at least {self.quantity.exact_with_unit(self.low, system)}"
        return f"must be at most {self.quantity.exact_with_unit(self.high, system)}"


def value_at(record: Any, path: str) -> Any:
    for step in path.split("."):
        if record is None:
            break
        record = record[int(step)] if step.isdigit() else getattr(record, step)
    return record


def with_value(record: R, path: str, value: object) -> R:
    """A copy of `record` with `value` at `path`."""
    step, _, rest = path.partition(".")
    if rest:
        value = with_value(value_at(record, step), rest, value)
    if isinstance(record, tuple):
        return (*record[: int(step)], value, *record[int(step) + 1 :])  # type: ignore[return-value]
    assert isinstance(record, msgspec.Struct)
    return msgspec.structs.replace(record, **{step: value})


def _under(formula: Formula) -> Callable[[Options], bool]:
    return lambda options: options.headloss == formula


def _never(options: Options) -> bool:
    return False


COORDINATE_LIMIT = 1e10
_HEAD_LIMIT = 1e6
_FLOW_LIMIT = 1e4

X = Field("x", "X", units.LENGTH, -COORDINATE_LIMIT, COORDINATE_LIMIT)
Y = Field("y", "Y", units.LENGTH, -COORDINATE_LIMIT, COORDINATE_LIMIT)
ELEVATION = Field("elevation", "Elevation", units.HEAD, -_HEAD_LIMIT, _HEAD_LIMIT, "Level of the pipe here.")
DEMAND = Field(
    "demand",
    "Demand",
    units.FLOW,
    -_FLOW_LIMIT,
    _FLOW_LIMIT,
    "Drawn off here. A negative demand is an inflow.",
)
INITIAL_HEAD = Field("initial_head", "Starting head", units.HEAD, -_HEAD_LIMIT, _HEAD_LIMIT, applies=_never)
INITIAL_FLOW = Field("initial_flow", "Starting flow", units.FLOW, -_FLOW_LIMIT, _FLOW_LIMIT, applies=_never)
RESERVOIR_HEAD = Field("head", "Head", units.HEAD, -_HEAD_LIMIT, _HEAD_LIMIT, "Level of the water surface.")
RESERVOIR_ELEVATION = Field(
    "elevation",
    "Elevation",
    units.HEAD,
    -_HEAD_LIMIT,
    _HEAD_LIMIT,
    "Level of the outlet. It sets the pressure shown here, and nothing else.",
    when_blank="at the surface",
)
LENGTH = Field(
    "length",
    "Length",
    units.LENGTH,
    1e-9,
    1e12,
    "Type a length to fix it. Clear it to follow the drawing.",
    when_blank="as drawn",
)
DIAMETER = Field("diameter", "Diameter", units.DIAMETER, 1e-7, 1e3, "The inner diameter.")
ROUGHNESS_FIELDS: dict[Formula, Field] = {
    "darcy-weisbach": Field(
        "roughness",
        "Roughness",
        units.ROUGHNESS,
        0,
        1e3,
        "Equivalent sand roughness, k.",
        applies=_under("darcy-weisbach"),
    ),
    "hazen-williams": Field(
        "hazen_williams_c",
        "Roughness C",
        units.NUMBER,
        1e-3,
        1e6,
        "The Hazen-Williams coefficient: about 100 for old iron, 150 for plastic.",
        applies=_under("hazen-williams"),
    ),
    "chezy-manning": Field(
        "manning_n",
        "Roughness n",
        units.NUMBER,
        1e-6,
        1e3,
        "Manning’s n: about 0.009 for plastic, 0.013 for concrete.",
        applies=_under("chezy-manning"),
    ),
}
MINOR_LOSS = Field("minor_loss", "Minor loss K", units.NUMBER, 0, 1e15, "The sum of K in K·V²/2g.")
EQUIVALENT_DIAMETERS = Field(
    "equivalent_diameters",
    "Fittings L/D",
    units.NUMBER,
    0,
    1e9,
    "The fittings’ equivalent length, in pipe diameters.",
)
_CURVE = "The curve is H = A·Q² + B·Q + C."
PUMP_FIELDS: dict[str, tuple[Field, ...]] = {
    "head": (Field("head", "Head", units.HEAD, 0, _HEAD_LIMIT, "Added whatever the flow."),),
    "flow": (Field("flow", "Flow", units.FLOW, 0, _FLOW_LIMIT, "Delivered whatever the head."),),
    "power": (Field("power", "Power", units.POWER, 1e-6, 1e12, "Given to the fluid, after losses."),),
    "quadratic": (
        Field("quadratic.0", "A", units.HEAD_PER_FLOW_SQUARED, -1e18, 1e18, _CURVE),
        Field("quadratic.1", "B", units.HEAD_PER_FLOW, -1e12, 1e12, _CURVE),
        Field("quadratic.2", "C (shut-off)", units.HEAD, 1e-6, _HEAD_LIMIT, _CURVE),
    ),
}
TURBINE_HEAD = Field("head", "Head taken", units.HEAD, 0, _HEAD_LIMIT, "Taken out whatever the flow.")
VALVE_SETTING = Field("setting", "Flow setting", units.FLOW, 0, _FLOW_LIMIT, "The most that it lets through.")

_ELEMENT_FIELDS: dict[type[Element], tuple[Field, ...]] = {
    Junction: (ELEVATION, DEMAND, INITIAL_HEAD, X, Y),
    Reservoir: (RESERVOIR_HEAD, RESERVOIR_ELEVATION, X, Y),
    Pipe: (DIAMETER, LENGTH, *ROUGHNESS_FIELDS.values(), MINOR_LOSS, EQUIVALENT_DIAMETERS, INITIAL_FLOW),
    Pump: (INITIAL_FLOW,),
    Turbine: (TURBINE_HEAD, INITIAL_FLOW),
    Valve: (VALVE_SETTING, DIAMETER, MINOR_LOSS, INITIAL_FLOW),
}


def fields_of(element: Element) -> tuple[Field, ...]:
    own = PUMP_FIELDS[element.duty] if isinstance(element, Pump) else ()
    return own + _ELEMENT_FIELDS[type(element)]


def _constant(path: str, label: str, low: float, high: float, formula: Formula, help: str) -> Field:
    return Field(f"options.{path}", label, units.NUMBER, low, high, help, applies=_under(formula))


_HAZEN = "h = coefficient · L · (Q/C)^a / D^b, in metres and m³/s."
_MANNING = "h = L · (n·V / coefficient)² / R^a, in metres and m/s."
FORMULA_FIELDS = (
    _constant("hazen_williams.coefficient", "Coefficient", 1e-3, 1e3, "hazen-williams", _HAZEN),
    _constant("hazen_williams.flow_exponent", "Flow exponent", 1, 3, "hazen-williams", _HAZEN),
    _constant("hazen_williams.diameter_exponent", "Diameter exponent", 1, 7, "hazen-williams", _HAZEN),
    _constant("manning.coefficient", "Coefficient", 1e-3, 1e3, "chezy-manning", _MANNING),
    _constant("manning.radius_exponent", "Radius exponent", 1, 2, "chezy-manning", _MANNING),
)
FLUID_FIELDS = (
    Field("fluid.density", "Density", units.DENSITY, 1e-3, 1e5),
    Field("fluid.kinematic_viscosity", "Viscosity", units.VISCOSITY, 1e-12, 1e3, "Kinematic viscosity."),
    Field("options.gravity", "Gravity", units.ACCELERATION, 1e-3, 1e3),
)


def roughness_field(settings: Settings) -> Field:
    return ROUGHNESS_FIELDS[settings.options.headloss]
