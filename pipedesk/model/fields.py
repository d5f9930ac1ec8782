"""How a number in a record is described: its place, label, quantity and range. Then those that kinds share.

The inspector, the tables, validation and the file readers all work from these descriptions.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from pipedesk.model import units
from pipedesk.model.english import in_a_sentence
from pipedesk.model.record import Record
from pipedesk.model.settings.patterns_and_curves import CurveKind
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
        return isinstance(record, Record) and record.is_assumed(self.attribute)

    def text(self, value: float, settings: Settings) -> str:
        return self.quantity.exact_with_unit(value, settings.shown_units)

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


class Reference(NamedTuple):
    """A place in a record for the id of a pattern or of a curve."""

    path: str
    label: str
    curve_kind: CurveKind | None = None  # None: a pattern
    required: bool = False
    rare: bool = False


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
    assert isinstance(record, Record)
    return record.edited(**{step: value})


def range_faults(record: object, described: Iterable[Field], settings: Settings) -> Iterator[str]:
    for field in described:
        value = field.read(record)
        if value is not None and not field.low <= value <= field.high:
            # Units that depend on the fluid are no use if it is the fluid that is wrong.
            basis = Settings(units=settings.units) if record is settings else settings
            label = in_a_sentence(field.label)
            yield f"{label} {field.objection(value, basis)}, not {field.text(value, basis)}"


def under(formula: Formula) -> Callable[[Options], bool]:
    return lambda options: options.headloss == formula


COORDINATE_LIMIT = 1e10
HEAD_LIMIT = 1e6
FLOW_LIMIT = 1e4

X = Field("x", "X", units.LENGTH, -COORDINATE_LIMIT, COORDINATE_LIMIT)
Y = Field("y", "Y", units.LENGTH, -COORDINATE_LIMIT, COORDINATE_LIMIT)
ELEVATION = Field("elevation", "Elevation", units.HEAD, -HEAD_LIMIT, HEAD_LIMIT, "Level of the pipe here.")
DEMAND = Field(
    "demand", "Demand", units.FLOW, -FLOW_LIMIT, FLOW_LIMIT, "Drawn off here. A negative demand is an inflow."
)
_GUESS = "A guess for the worksheet to start from. It does not change the answer."
INITIAL_HEAD = Field(
    "initial_head", "Starting head", units.HEAD, -HEAD_LIMIT, HEAD_LIMIT, _GUESS, "automatic", rare=True
)
INITIAL_FLOW = Field(
    "initial_flow", "Starting flow", units.FLOW, -FLOW_LIMIT, FLOW_LIMIT, _GUESS, "automatic", rare=True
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
_SAND = "Equivalent sand roughness, k."
_HAZEN = "The Hazen-Williams coefficient: about 100 for old iron, 150 for plastic."
_MANNING = "Manning’s n: about 0.009 for plastic, 0.013 for concrete."
ROUGHNESS_FIELDS: dict[Formula, Field] = {
    "darcy-weisbach": Field(
        "roughness", "Roughness", units.ROUGHNESS, 0, 1e3, _SAND, applies=under("darcy-weisbach")
    ),
    "hazen-williams": Field(
        "hazen_williams_c", "Roughness C", units.NUMBER, 1e-3, 1e6, _HAZEN, applies=under("hazen-williams")
    ),
    "chezy-manning": Field(
        "manning_n", "Roughness n", units.NUMBER, 1e-6, 1e3, _MANNING, applies=under("chezy-manning")
    ),
}
ROUGHNESS_PATHS = tuple(field.path for field in ROUGHNESS_FIELDS.values())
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


def roughness_field(settings: Settings) -> Field:
    return ROUGHNESS_FIELDS[settings.options.headloss]
