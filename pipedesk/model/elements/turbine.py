"""A turbine, which takes a fixed head out of the flow."""

from pipedesk.model import units
from pipedesk.model.elements.base import KindInfo, Link
from pipedesk.model.elements.shapes import circle, patch, polygon
from pipedesk.model.fields import HEAD_LIMIT, INITIAL_FLOW, Field
from pipedesk.model.usual_values import round_value

TURBINE_HEAD = Field("head", "Head taken", units.PUMP_HEAD, 0, HEAD_LIMIT, "Taken out whatever the flow.")
KIND = KindInfo(
    noun="turbine",
    plural="turbines",
    synonyms="turbina",
    prefix="Turbine",
    tool_key="B",
    tool_order=70,
    fields=(TURBINE_HEAD, INITIAL_FLOW),
    defaults=lambda settings: {"head": round_value(units.HEAD, 10, 30, settings)},
    one_way=True,
    is_machine=True,
    symbol=(polygon((-8, -5), (8, -10), (8, 10), (-8, 5)), patch((-3, -4), (5, 0), (-3, 4))),
    cad_symbol=(polygon((-0.7, 0.35), (0.7, 0.7), (0.7, -0.7), (-0.7, -0.35)), circle((0, 0), 1.0)),
    cad_colour=1,
)


class Turbine(Link, frozen=True, kw_only=True, tag=KIND.noun):
    head: float

    info = KIND
