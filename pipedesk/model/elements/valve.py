"""A valve, of any of EPANET's seven types."""

import math
from collections.abc import Iterable
from typing import Any, Literal

from pipedesk.model import units
from pipedesk.model.elements.base import KindInfo, Link
from pipedesk.model.elements.shapes import Symbol, arc, circle, line, polygon
from pipedesk.model.fields import (
    DIAMETER,
    FLOW_LIMIT,
    HEAD_LIMIT,
    INITIAL_FLOW,
    Field,
    Reference,
    range_faults,
)
from pipedesk.model.settings.project import Settings
from pipedesk.model.usual_values import round_value, usual_diameter

ValveKind = Literal["PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"]
VALVE_NAMES: dict[ValveKind, str] = {
    "PRV": "Pressure reducing",
    "PSV": "Pressure sustaining",
    "PBV": "Pressure breaker",
    "FCV": "Flow control",
    "TCV": "Throttle",
    "GPV": "Loss curve",
    "PCV": "Positional",
}


def _pressure_setting(label: str, help: str, low: float = -HEAD_LIMIT) -> Field:
    return Field("setting", label, units.GAUGE_HEAD, low, HEAD_LIMIT, help)


VALVE_SETTINGS: dict[str, Field] = {
    "PRV": _pressure_setting("Outlet pressure", "The most pressure that it lets through."),
    "PSV": _pressure_setting("Inlet pressure", "The least pressure that it keeps upstream."),
    "PBV": _pressure_setting("Pressure drop", "The loss that it forces.", low=0),
    "FCV": Field("setting", "Flow setting", units.FLOW, 0, FLOW_LIMIT, "The most that it lets through."),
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
_CURVES = {
    "GPV": Reference("curve", "Loss curve", "headloss", required=True),
    "PCV": Reference("curve", "Capacity curve", "valve"),
}
_STEM, _DIAPHRAGM = line((0, 0), (0, -10)), polygon(*arc((0, -10), 4.5, 180, 360))
# A diaphragm holds a pressure, and its pilot line goes to the side that it watches.
_ACTUATORS: dict[ValveKind, Symbol] = {
    "PRV": (_STEM, line((4, -12), (15, -12), (15, -1), width=0.8), _DIAPHRAGM),
    "PSV": (_STEM, line((-4, -12), (-15, -12), (-15, -1), width=0.8), _DIAPHRAGM),
    "PBV": (_STEM, _DIAPHRAGM),
    "FCV": (_STEM, circle((0, -11), 3.5)),
    "TCV": (_STEM, line((-4.5, -10), (4.5, -10))),
    "GPV": (),
    "PCV": (_STEM, polygon((-3, -14), (3, -14), (3, -8), (-3, -8))),
}
KIND = KindInfo(
    noun="valve",
    plural="valves",
    synonyms="prv, psv, pbv, fcv, tcv, gpv, válvula, vanne, ventil",
    prefix="V",
    tool_key="L",
    tool_order=60,
    fields=(DIAMETER, OPEN_LOSS, INITIAL_FLOW),
    defaults=lambda settings: {
        "kind": "PRV",
        "diameter": usual_diameter(settings),
        "setting": usual_setting("PRV", settings),
    },
    inherits=("diameter",),
    symbol=(polygon((10, -7), (0, 0), (10, 7)), polygon((-10, -7), (0, 0), (-10, 7), fill="water")),
    cad_symbol=(polygon((-1.0, 0.7), (1.0, -0.7), (1.0, 0.7), (-1.0, -0.7)),),
    cad_colour=6,
)


class Valve(Link, frozen=True, kw_only=True, tag=KIND.noun):
    kind: ValveKind
    diameter: float
    setting: float | None = None  # a GPV has none
    curve: str | None = None  # a GPV's losses, or a PCV's capacity
    minor_loss: float = 0.0  # K when wide open
    wide_open: bool = False  # whatever the setting

    info = KIND

    @property
    def fields(self) -> tuple[Field, ...]:
        setting = self.setting_field
        return (setting, *KIND.fields) if setting else (DIAMETER, INITIAL_FLOW)

    @property
    def setting_field(self) -> Field | None:
        return VALVE_SETTINGS.get(self.kind)

    @property
    def references(self) -> tuple[Reference, ...]:
        return (_CURVES[self.kind],) if self.kind in _CURVES else ()

    def is_one_way(self, wide_open: bool | None = None) -> bool:
        """One that holds a pressure shuts against a backward flow."""
        return self.kind in ("PRV", "PSV") and not (self.wide_open if wide_open is None else wide_open)

    def symbol(self, pressure_head: float = math.nan) -> Symbol:
        return *_ACTUATORS[self.kind], *KIND.symbol

    def form_fault(self) -> str | None:
        if (self.setting is None) != (self.kind == "GPV"):
            return 'a GPV has a "curve" and no "setting"' if self.kind == "GPV" else '"setting" is missing'
        if self.curve is not None and self.kind not in _CURVES:
            return 'only a GPV or a PCV has a "curve"'
        return None

    def own_faults(self, settings: Settings) -> Iterable[str]:
        """A GPV may keep a K for when it is of another type."""
        return range_faults(self, (OPEN_LOSS,), settings) if self.kind == "GPV" else ()


def usual_setting(kind: ValveKind, settings: Settings) -> float | None:
    pressure = units.GAUGE_HEAD
    return {
        "PRV": round_value(pressure, 30, 45, settings),
        "PSV": round_value(pressure, 30, 45, settings),
        "PBV": round_value(pressure, 5, 10, settings),
        "FCV": round_value(units.FLOW, 10, 150, settings),
        "TCV": 10.0,
        "PCV": 0.5,
    }.get(kind)


def usual_valve_values(kind: ValveKind, minor_loss: float, settings: Settings) -> dict[str, Any]:
    """What a valve with this K lacks, to be of another kind."""
    values = {"setting": usual_setting(kind, settings)}
    if kind == "PCV" and not minor_loss:  # it throttles by scaling its open loss, so it must have one
        values["minor_loss"] = 1.0
    return values
