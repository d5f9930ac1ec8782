"""Each number that an element holds, described once: its place, label, quantity and range.

The inspector, validation and the file readers all work from these descriptions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import msgspec

from pipedesk.model import units
from pipedesk.model.edits.assumed_values import with_given
from pipedesk.model.elements import Element, Junction, Outlet, Pipe, Pump, Reservoir, Tank, Valve
from pipedesk.model.settings.project import Formula, Options, Settings
from pipedesk.model.units import Quantity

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
    rare: bool = False  # shown only on request, or when it has a value

    def read(self, record: object) -> float | None:
        value: float | None = value_at(record, self.path)
        return value

    @property
    def attribute(self) -> str:
        """The first step of its path."""
        return self.path.partition(".")[0]

    def is_assumed(self, record: object) -> bool:
        return isinstance(record, Element) and self.attribute in record.assumed

    def text(self, value: float, settings: Settings) -> str:
        return settings.quantity(self.quantity).exact_with_unit(value, settings.units)

    def objection(self, value: float, settings: Settings) -> str | None:
        """Why `value` is out of range, as the end of a sentence."""
        if self.low <= value <= self.high:
            return None
        if value <= 0 < self.low:
            return "must be greater than zero"
        if value < 0 == self.low:
            return "cannot be negative"
        if value < self.low:
            return f"must be at least {self.text(self.low, settings)}"
        return f"must be at most {self.text(self.high, settings)}"


def value_at(record: Any, path: str) -> Any:
    if path.isidentifier():
        return None if record is None else getattr(record, path)
    for step in path.split("."):
        if record is None:
            break
        record = record[int(step)] if step.isdigit() else getattr(record, step)
    return record


def with_value(record: R, path: str, value: object) -> R:
    """A copy of `record` with `value` at `path`. An element's value then no longer counts as assumed."""
    step, _, rest = path.partition(".")
    if rest:
        value = with_value(value_at(record, step), rest, value)
    if isinstance(record, tuple):
        return (*record[: int(step)], value, *record[int(step) + 1 :])  # type: ignore[return-value]
    if isinstance(record, Element):
        return with_given(record, **{step: value})
    assert isinstance(record, msgspec.Struct)
    return msgspec.structs.replace(record, **{step: value})


def under(formula: Formula) -> Callable[[Options], bool]:
    return lambda options: options.headloss == formula


COORDINATE_LIMIT = 1e10
HEAD_LIMIT = 1e6
_FLOW_LIMIT = 1e4

X = Field("x", "X", units.LENGTH, -COORDINATE_LIMIT, COORDINATE_LIMIT)
Y = Field("y", "Y", units.LENGTH, -COORDINATE_LIMIT, COORDINATE_LIMIT)
ELEVATION = Field("elevation", "Elevation", units.HEAD, -HEAD_LIMIT, HEAD_LIMIT, "Level of the pipe here.")
DEMAND = Field(
    "demand",
    "Demand",
    units.FLOW,
    -_FLOW_LIMIT,
    _FLOW_LIMIT,
    "Drawn off here. A negative demand is an inflow.",
)
EMITTER = Field(
    "emitter",
    "Emitter",
    units.EMITTER,
    0,
    _FLOW_LIMIT,
    "A sprinkler or a leak, whose flow is this coefficient times the pressure to the power n.",
    rare=True,
)
_GUESS = "A guess for the worksheet to start from. It does not change the answer."
INITIAL_HEAD = Field(
    "initial_head", "Starting head", units.HEAD, -HEAD_LIMIT, HEAD_LIMIT, _GUESS, "automatic", rare=True
)
INITIAL_FLOW = Field(
    "initial_flow", "Starting flow", units.FLOW, -_FLOW_LIMIT, _FLOW_LIMIT, _GUESS, "automatic", rare=True
)
RESERVOIR_HEAD = Field("head", "Head", units.HEAD, -HEAD_LIMIT, HEAD_LIMIT, "Level of the water surface.")
RESERVOIR_ELEVATION = Field(
    "elevation",
    "Elevation",
    units.HEAD,
    -HEAD_LIMIT,
    HEAD_LIMIT,
    "Level of the outlet. It sets the pressure shown here, and nothing else.",
    when_blank="at the surface",
)
RESERVOIR_PRESSURE = Field(
    "pressure", "Pressure", units.PRESSURE, -1e6, 1e10, "Gauge pressure, whatever the flow."
)
GAUGE_ELEVATION = Field(
    "elevation", "Elevation", units.HEAD, -HEAD_LIMIT, HEAD_LIMIT, "Where that pressure is.", "0"
)
_ABOVE_FLOOR = "Above the floor."
TANK_FIELDS = (
    Field("elevation", "Floor elevation", units.HEAD, -HEAD_LIMIT, HEAD_LIMIT),
    Field("level", "Starting level", units.HEAD, 0, HEAD_LIMIT, _ABOVE_FLOOR),
    Field("min_level", "Lowest level", units.HEAD, 0, HEAD_LIMIT, _ABOVE_FLOOR),
    Field("max_level", "Highest level", units.HEAD, 0, HEAD_LIMIT, _ABOVE_FLOOR),
    Field("diameter", "Diameter", units.LENGTH, 1e-6, 1e9, "Not used if it has a volume curve."),
    Field(
        "min_volume", "Dead volume", units.VOLUME, 0, 1e15, "What it holds at the lowest level.", rare=True
    ),
)
NOZZLE = Field("diameter", "Nozzle", units.DIAMETER, 1e-7, 1e3, "The diameter of the jet.", "open pipe end")
VELOCITY_COEFFICIENT = Field(
    "velocity_coefficient",
    "Coefficient Cv",
    units.NUMBER,
    0.01,
    1,
    "Cv in V = Cv·√(2g·h): about 0.97 for a nozzle.",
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
DUCT_SIDES = (
    Field("width", "Width", units.DIAMETER, 1e-7, 1e3, "Inside."),
    Field("height", "Height", units.DIAMETER, 1e-7, 1e3, "Inside."),
)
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
ROUGHNESS_FIELDS: dict[Formula, Field] = {
    "darcy-weisbach": Field(
        "roughness",
        "Roughness",
        units.ROUGHNESS,
        0,
        1e3,
        "Equivalent sand roughness, k.",
        applies=under("darcy-weisbach"),
    ),
    "hazen-williams": Field(
        "hazen_williams_c",
        "Roughness C",
        units.NUMBER,
        1e-3,
        1e6,
        "The Hazen-Williams coefficient: about 100 for old iron, 150 for plastic.",
        applies=under("hazen-williams"),
    ),
    "chezy-manning": Field(
        "manning_n",
        "Roughness n",
        units.NUMBER,
        1e-6,
        1e3,
        "Manning’s n: about 0.009 for plastic, 0.013 for concrete.",
        applies=under("chezy-manning"),
    ),
}
MINOR_LOSS = Field(
    "minor_loss", "Minor loss K", units.NUMBER, 0, 1e15, "K in K·V²/2g, besides that of any fittings."
)
EQUIVALENT_DIAMETERS = Field(
    "equivalent_diameters",
    "Extra L/D",
    units.NUMBER,
    0,
    1e9,
    "An equivalent length in pipe diameters, besides that of any fittings.",
    rare=True,
)
_CURVE = "The curve is H = A·Q² + B·Q + C."
PUMP_FIELDS: dict[str, tuple[Field, ...]] = {
    "head": (Field("head", "Head", units.HEAD, 0, HEAD_LIMIT, "Added whatever the flow."),),
    "flow": (Field("flow", "Flow", units.FLOW, 0, _FLOW_LIMIT, "Delivered whatever the head."),),
    "power": (Field("power", "Power", units.POWER, 1e-6, 1e12, "Given to the fluid, after losses."),),
    "curve": (),
    "quadratic": (
        Field("quadratic.0", "A", units.HEAD_PER_FLOW_SQUARED, -1e18, 1e18, _CURVE),
        Field("quadratic.1", "B", units.HEAD_PER_FLOW, -1e12, 1e12, _CURVE),
        Field("quadratic.2", "C (shut-off)", units.HEAD, 1e-6, HEAD_LIMIT, _CURVE),
    ),
}
TURBINE_HEAD = Field("head", "Head taken", units.HEAD, 0, HEAD_LIMIT, "Taken out whatever the flow.")
SPEED = Field("speed", "Speed", units.NUMBER, 0, 100, "Relative to the speed that the duty is given for.")
EFFICIENCY = Field(
    "efficiency",
    "Efficiency",
    units.SHARE,
    0.01,
    1,
    "Power to the fluid over power at the shaft.",
    when_blank="the project’s",
)
PRICE = Field("price", "Energy price", units.ENERGY_PRICE, 0, 1e3, when_blank="the project’s", rare=True)


def _pressure_setting(label: str, help: str, low: float = -HEAD_LIMIT) -> Field:
    return Field("setting", label, units.GAUGE_HEAD, low, HEAD_LIMIT, help)


VALVE_SETTINGS: dict[str, Field] = {
    "PRV": _pressure_setting("Outlet pressure", "The most pressure that it lets through."),
    "PSV": _pressure_setting("Inlet pressure", "The least pressure that it keeps upstream."),
    "PBV": _pressure_setting("Pressure drop", "The loss that it forces.", low=0),
    "FCV": Field("setting", "Flow setting", units.FLOW, 0, _FLOW_LIMIT, "The most that it lets through."),
    "TCV": Field("setting", "Throttled K", units.NUMBER, 0, 1e30, "K in K·V²/2g as it is now set."),
    "PCV": Field("setting", "Opening", units.SHARE, 0, 1, "How far it is open."),
}

OPEN_LOSS = Field(
    "minor_loss",
    "K wide open",
    units.NUMBER,
    0,
    1e15,
    "K in K·V²/2g while it is wide open. It is not added to the loss that the setting gives.",
)

_JUNCTION = (ELEVATION, DEMAND, EMITTER, INITIAL_HEAD, X, Y)
_PIPE = (LENGTH, *ROUGHNESS_FIELDS.values(), MINOR_LOSS, EQUIVALENT_DIAMETERS, *LEAK_FIELDS, INITIAL_FLOW)
_ROUND_PIPE, _DUCT = (DIAMETER, *_PIPE), (*DUCT_SIDES, *_PIPE)


def fields_of(element: Element) -> tuple[Field, ...]:
    match element:
        case Junction():
            return _JUNCTION
        case Pipe():
            return _DUCT if element.diameter is None else _ROUND_PIPE
        case Reservoir(head=None):
            return RESERVOIR_PRESSURE, GAUGE_ELEVATION, X, Y
        case Reservoir():
            return RESERVOIR_HEAD, RESERVOIR_ELEVATION, X, Y
        case Tank():
            return *TANK_FIELDS, X, Y
        case Outlet():
            return ELEVATION, NOZZLE, VELOCITY_COEFFICIENT, X, Y
        case Pump():
            return *PUMP_FIELDS[element.duty], SPEED, EFFICIENCY, PRICE, INITIAL_FLOW
        case Valve():
            if setting := setting_field(element):
                return setting, DIAMETER, OPEN_LOSS, INITIAL_FLOW
            return DIAMETER, INITIAL_FLOW
        case _:
            return TURBINE_HEAD, INITIAL_FLOW


def assumed_fields(element: Element, settings: Settings) -> list[Field]:
    """Those that are in use, and whose values PipeDesk chose."""
    if not element.assumed:
        return []
    return [
        each for each in fields_of(element) if each.is_assumed(element) and each.applies(settings.options)
    ]


def setting_field(link: Element) -> Field | None:
    """The number that a control can set, if the link has one."""
    if isinstance(link, Valve):
        return VALVE_SETTINGS.get(link.kind)
    return SPEED if isinstance(link, Pump) else None


def roughness_field(settings: Settings) -> Field:
    return ROUGHNESS_FIELDS[settings.options.headloss]
