"""A reservoir: a water surface or a pressure that no flow changes, or a main given by a hydrant test."""

import dataclasses
import math
from collections.abc import Iterator

from pipedesk.model import units
from pipedesk.model.constants import atm
from pipedesk.model.elements.base import KindInfo, Node, Variant
from pipedesk.model.elements.shapes import Symbol, arc, circle, line, patch, polygon
from pipedesk.model.fields import FLOW_LIMIT, HEAD_LIMIT, Field, Reference, X, Y
from pipedesk.model.settings.project import Settings
from pipedesk.model.usual_values import round_value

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
_BASIN = (-12, -9), (-9, 8), (9, 8), (12, -9)
_WATER = (-11.1, -4), (-9, 8), (9, 8), (11.1, -4)
KIND = KindInfo(
    noun="reservoir",
    plural="reservoirs",
    synonyms="embalse, reservorio, fuente, bâche, source, reservatório, rnf, fonte, quelle",
    prefix="R",
    tool_key="R",
    tool_order=10,
    fields=(RESERVOIR_HEAD, RESERVOIR_ELEVATION, X, Y),
    references=(Reference("pattern", "Head pattern", rare=True),),
    defaults=lambda settings: {"head": round_value(units.HEAD, 50, 150, settings)},
    is_equipment=False,
    symbol=(patch(*_BASIN, fill="ground"), patch(*_WATER), line(*_BASIN, width=1.8)),
    cad_symbol=(polygon((-1.6, 0.9), (-1.0, -0.9), (1.0, -0.9), (1.6, 0.9)),),
    cad_colour=4,
)

HYDRANT_EXPONENT = 1.85  # a main's pressure falls with the flow to this power
HYDRANT_TEST = (
    Field("pressure", "Static pressure", units.PRESSURE, 1e-3, 1e10, "In the main, with no flow."),
    Field("residual_pressure", "Residual pressure", units.PRESSURE, 0, 1e10, "While the test flow ran."),
    Field("test_flow", "Test flow", units.FLOW, 1e-9, FLOW_LIMIT, "Drawn from the hydrant in the test."),
)
_SUPPLY = dataclasses.replace(
    KIND,
    noun="supply",
    plural="supplies",
    description="a supply that is given by a hydrant test",
    prefix="Supply",
    tool_key="Y",
    tool_order=14,
    fields=(*HYDRANT_TEST, GAUGE_ELEVATION, X, Y),
    references=(),
    defaults=lambda settings: {
        "pressure": round_value(units.PRESSURE, 500, 70, settings),
        # Low, so that any likely static pressure can be typed first.
        "residual_pressure": round_value(units.PRESSURE, 150, 20, settings),
        "test_flow": round_value(units.FLOW, 60, 1000, settings),
        "elevation": 0.0,
    },
    symbol=(
        polygon((-9, -3), (9, -3), (9, 2), (-9, 2)),
        polygon((-5, 10), *arc((0, -6), 5, 180, 360), (5, 10), fill="water"),
        line((-8, 10), (8, 10), width=1.8),
    ),
    cad_symbol=(circle((0, 0), 0.9), line((-1.5, 0), (-0.9, 0)), line((0.9, 0), (1.5, 0))),
)

_SHELL = *arc((0, -5), 8, 180, 360), *arc((0, 5), 8, 0, 180)
_MEMBRANE = (-8, 0), (-4, 2), (0, 2.6), (4, 2), (8, 0)
_VESSEL = dataclasses.replace(
    KIND,
    noun="vessel",
    plural="vessels",
    description="an expansion vessel or pressurisation point, which sets the pressure of a closed circuit",
    prefix="Vessel",
    tool_key="E",
    tool_order=16,
    is_equipment=True,
    fields=(RESERVOIR_PRESSURE, GAUGE_ELEVATION, X, Y),
    defaults=lambda settings: {
        "vessel": True,
        "pressure": round_value(units.PRESSURE, 150, 20, settings),
        "elevation": 0.0,
    },
    symbol=(
        patch(*_SHELL, fill="ground"),
        patch(*_MEMBRANE, *arc((0, 5), 8, 0, 180)),
        line(*_MEMBRANE, width=1.2),
        polygon(*_SHELL, fill=None, width=1.8),
    ),
    cad_symbol=(
        polygon(*arc((0, -0.5), 0.8, 180, 360), *arc((0, 0.5), 0.8, 0, 180)),
        line((-0.8, 0), (0.8, 0)),
    ),
)


class Reservoir(Node, frozen=True, kw_only=True, tag=KIND.noun):
    """A fixed head, given as such or as a gauge pressure at `elevation`."""

    head: float | None = None
    pressure: float | None = None
    elevation: float | None = None  # None: at the water surface, or at zero under a pressure
    pattern: str | None = None
    # With these two it is a supply: `pressure` is the static one, and falls as water is drawn.
    residual_pressure: float | None = None
    test_flow: float | None = None
    vessel: bool = False  # it holds the pressure of a closed circuit, and should pass no flow

    info = KIND

    @property
    def pipe_level(self) -> float | None:
        """A water surface says nothing of where the pipe leaves it."""
        return self.elevation if self.pressure is None else self.elevation or 0.0

    @property
    def is_supply(self) -> bool:
        return self.test_flow is not None

    def pressure_fall(self, flow: float) -> float:
        """How far it is below its static pressure while it gives `flow`."""
        if self.pressure is None or self.residual_pressure is None or self.test_flow is None:
            return 0.0
        return (self.pressure - self.residual_pressure) * math.pow(flow / self.test_flow, HYDRANT_EXPONENT)

    def head_in(self, specific_weight: float) -> float:
        if self.head is not None:
            return self.head
        return (self.elevation or 0.0) + (self.pressure or 0.0) / specific_weight

    @property
    def fields(self) -> tuple[Field, ...]:
        if self.is_supply:
            return _SUPPLY.fields
        return (RESERVOIR_PRESSURE, GAUGE_ELEVATION, X, Y) if self.head is None else KIND.fields

    @property
    def references(self) -> tuple[Reference, ...]:
        return (_SUPPLY if self.is_supply else KIND).references

    @property
    def name(self) -> str:
        return f"{self._own_info.noun} {self.id}"

    @property
    def _own_info(self) -> KindInfo:
        return _SUPPLY if self.is_supply else _VESSEL if self.vessel else KIND

    def symbol(self, pressure_head: float = math.nan) -> Symbol:
        return self._own_info.symbol

    def own_faults(self, settings: Settings) -> Iterator[str]:
        if self.is_supply and self.pressure_fall(self.test_flow or 0.0) <= 0:
            yield "the residual pressure must be below the static pressure (or else use a reservoir)"
        if (self.vessel or self.is_supply) and (self.pressure or 0.0) <= -atm:
            yield "the pressure must be above a full vacuum"

    def form_fault(self) -> str | None:
        if self.is_supply or self.residual_pressure is not None:
            if None in (self.pressure, self.residual_pressure, self.test_flow):
                return 'a hydrant test needs a "pressure", a "residual_pressure" and a "test_flow"'
            if self.pattern is not None:
                return "a supply that is given by a hydrant test cannot have a pattern"
        if self.vessel and (self.pressure is None or self.is_supply):
            return 'a vessel is given by a "pressure" alone'
        is_ambiguous = (self.head is None) == (self.pressure is None)
        return 'it needs either a "head" or a "pressure"' if is_ambiguous else None


SUPPLY = Variant(Reservoir, _SUPPLY, lambda reservoir: reservoir.is_supply)
VESSEL = Variant(Reservoir, _VESSEL, lambda reservoir: reservoir.vessel)
