"""An outlet: a nozzle or an open pipe end."""

from pipedesk.model import units
from pipedesk.model.elements.base import KindInfo, Node
from pipedesk.model.elements.shapes import line, polygon
from pipedesk.model.fields import ELEVATION, Field, X, Y

NOZZLE = Field("diameter", "Nozzle", units.DIAMETER, 1e-7, 1e3, "The diameter of the jet.", "open pipe end")
VELOCITY_COEFFICIENT = Field(
    "velocity_coefficient",
    "Coefficient Cv",
    units.NUMBER,
    0.01,
    1,
    "Cv in V = Cv·√(2g·h): about 0.97 for a nozzle.",
)
_SPRAY = ((6, -2), (12, -6)), ((7, 0), (13, 0)), ((6, 2), (12, 6))
KIND = KindInfo(
    noun="outlet",
    plural="outlets",
    description="a jet to the open air",
    prefix="Out",
    tool_key="O",
    tool_order=80,
    fields=(ELEVATION, NOZZLE, VELOCITY_COEFFICIENT, X, Y),
    defaults=lambda settings: {"elevation": 0.0},
    inherits=("elevation",),
    symbol=(
        *(line(*jet, stroke="water", width=1.8) for jet in _SPRAY),
        polygon((-8, -6), (3, -2.5), (3, 2.5), (-8, 6)),
    ),
    cad_symbol=(polygon((-0.9, 0), (0, -0.9), (0.9, 0), (0, 0.9)),),
    cad_colour=4,
)


class Outlet(Node, frozen=True, kw_only=True, tag=KIND.noun):
    """A jet to the atmosphere."""

    elevation: float = 0.0
    diameter: float | None = None  # of the nozzle; None: the open end of the pipe
    velocity_coefficient: float = 1.0

    info = KIND
