"""A pump, given by a curve or by a fixed duty."""

from collections.abc import Iterator
from typing import Literal

from pipedesk.model import units
from pipedesk.model.elements.base import KindInfo, Link
from pipedesk.model.elements.shapes import circle, patch, polygon
from pipedesk.model.english import listed
from pipedesk.model.fields import FLOW_LIMIT, HEAD_LIMIT, INITIAL_FLOW, Field, Reference
from pipedesk.model.settings.project import Settings
from pipedesk.model.usual_values import usual_duty_point

PumpDuty = Literal["head", "flow", "power", "quadratic", "curve"]
PUMP_DUTIES: tuple[PumpDuty, ...] = ("head", "flow", "power", "quadratic", "curve")

_CURVE = "The curve is H = A·Q² + B·Q + C."
PUMP_FIELDS: dict[str, tuple[Field, ...]] = {
    "head": (Field("head", "Head", units.PUMP_HEAD, 0, HEAD_LIMIT, "Added whatever the flow."),),
    "flow": (Field("flow", "Flow", units.FLOW, 0, FLOW_LIMIT, "Delivered whatever the head."),),
    "power": (Field("power", "Power", units.POWER, 1e-6, 1e12, "Given to the fluid, after losses."),),
    "curve": (),
    "quadratic": (
        Field("quadratic.0", "A", units.HEAD_PER_FLOW_SQUARED, -1e18, 1e18, _CURVE),
        Field("quadratic.1", "B", units.HEAD_PER_FLOW, -1e12, 1e12, _CURVE),
        Field("quadratic.2", "C (shut-off)", units.PUMP_HEAD, 1e-6, HEAD_LIMIT, _CURVE),
    ),
}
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
_ANY_DUTY = SPEED, EFFICIENCY, PRICE, INITIAL_FLOW
KIND = KindInfo(
    noun="pump",
    plural="pumps",
    synonyms="bomba, pompe, pumpe",
    prefix="Pump",
    tool_key="U",
    tool_order=50,
    fields=(*PUMP_FIELDS["head"], *_ANY_DUTY),
    references=(
        Reference("pattern", "Speed pattern", rare=True),
        Reference("efficiency_curve", "Efficiency curve", "efficiency", rare=True),
        Reference("price_pattern", "Price pattern", rare=True),
    ),
    defaults=lambda settings: {"head": usual_duty_point(settings)[1]},
    one_way=True,
    is_machine=True,
    symbol=(circle((0, 0), 10), patch((-4, -6.5), (8, 0), (-4, 6.5))),
    cad_symbol=(polygon((1.0, 0), (-0.5, 0.87), (-0.5, -0.87)), circle((0, 0), 1.0)),
    cad_colour=1,
)


class Pump(Link, frozen=True, kw_only=True, tag=KIND.noun):
    """Exactly one of the five duties is set. A blank efficiency or price is the project's."""

    head: float | None = None
    flow: float | None = None
    power: float | None = None
    quadratic: tuple[float, float, float] | None = None
    curve: str | None = None
    speed: float = 1.0
    pattern: str | None = None  # its multipliers are the speed
    efficiency: float | None = None
    efficiency_curve: str | None = None
    price: float | None = None
    price_pattern: str | None = None

    info = KIND

    @property
    def duty(self) -> PumpDuty:
        return next(duty for duty in PUMP_DUTIES if getattr(self, duty) is not None)

    @property
    def fields(self) -> tuple[Field, ...]:
        return *PUMP_FIELDS[self.duty], *_ANY_DUTY

    @property
    def setting_field(self) -> Field:
        return SPEED

    @property
    def references(self) -> tuple[Reference, ...]:
        curve = Reference("curve", "Curve", "pump", required=True)
        return KIND.references if self.curve is None else (curve, *KIND.references)

    def form_fault(self) -> str | None:
        duties = sum(getattr(self, duty) is not None for duty in PUMP_DUTIES)
        return None if duties == 1 else f"it needs exactly one of {listed(PUMP_DUTIES)}"

    def own_faults(self, settings: Settings) -> Iterator[str]:
        if self.pattern and min(settings.patterns[self.pattern].multipliers) < 0:
            yield f"its speed pattern {self.pattern} has a negative multiplier"
