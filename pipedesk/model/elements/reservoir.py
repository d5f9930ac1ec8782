"""A reservoir: a water surface or a pressure that no flow changes."""

from pipedesk.model import units
from pipedesk.model.elements.base import KindInfo, Node
from pipedesk.model.elements.shapes import line, patch, polygon
from pipedesk.model.fields import HEAD_LIMIT, Field, Reference, X, Y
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


class Reservoir(Node, frozen=True, kw_only=True, tag=KIND.noun):
    """A fixed head, given as such or as a gauge pressure at `elevation`."""

    head: float | None = None
    pressure: float | None = None
    elevation: float | None = None  # None: at the water surface, or at zero under a pressure
    pattern: str | None = None

    info = KIND

    @property
    def pipe_level(self) -> float | None:
        """A water surface says nothing of where the pipe leaves it."""
        return self.elevation if self.pressure is None else self.elevation or 0.0

    def head_in(self, specific_weight: float) -> float:
        if self.head is not None:
            return self.head
        return (self.elevation or 0.0) + (self.pressure or 0.0) / specific_weight

    @property
    def fields(self) -> tuple[Field, ...]:
        return (RESERVOIR_PRESSURE, GAUGE_ELEVATION, X, Y) if self.head is None else KIND.fields

    def form_fault(self) -> str | None:
        is_ambiguous = (self.head is None) == (self.pressure is None)
        return 'it needs either a "head" or a "pressure"' if is_ambiguous else None
