"""A valve: one of EPANET's seven types, or a balancing or control valve given by its Kv."""

import dataclasses
import math
from collections.abc import Iterable
from typing import Any, Literal, Self

from msgspec.structs import replace

from pipedesk.model import units
from pipedesk.model.elements.base import KindInfo, Link, Variant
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

ValveKind = Literal["PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV", "BAL", "CTL"]
EPANET_VALVES: tuple[ValveKind, ...] = ("PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV")
VALVE_NAMES: dict[ValveKind, str] = {
    "PRV": "Pressure reducing",
    "PSV": "Pressure sustaining",
    "PBV": "Pressure breaker",
    "FCV": "Flow control",
    "TCV": "Throttle",
    "GPV": "Loss curve",
    "PCV": "Positional",
    "BAL": "Balancing",
    "CTL": "Control",
}
Characteristic = Literal["equal-percentage", "linear"]
CHARACTERISTICS: dict[Characteristic, str] = {"equal-percentage": "Equal percentage", "linear": "Linear"}
USUAL_RANGEABILITY = 50.0
_GLOBE_LOSS = 8.0  # K, wide open
_LEAST_COEFFICIENT = 1e-8  # m/s over its bore, so that the loss of a shut one stays finite
KV_PRESSURE_PER_DENSITY = 100.0  # m²/s²: a flow equal to the Kv loses 1 bar at 1000 kg/m³


def _pressure_setting(label: str, help: str, low: float = -HEAD_LIMIT) -> Field:
    return Field("setting", label, units.GAUGE_HEAD, low, HEAD_LIMIT, help)


OPENING = Field("setting", "Opening", units.SHARE, 0, 1, "How far it is open.")
VALVE_SETTINGS: dict[str, Field] = {
    "PRV": _pressure_setting("Outlet pressure", "The most pressure that it lets through."),
    "PSV": _pressure_setting("Inlet pressure", "The least pressure that it keeps upstream."),
    "PBV": _pressure_setting("Pressure drop", "The loss that it forces.", low=0),
    "FCV": Field("setting", "Flow setting", units.FLOW, 0, FLOW_LIMIT, "The most that it lets through."),
    "TCV": Field("setting", "Throttled K", units.NUMBER, 0, 1e30, "K in K·V²/2g as it is now set."),
    "PCV": OPENING,
    "BAL": Field(
        "setting", "Set to", units.FLOW_COEFFICIENT, 0, FLOW_LIMIT, "Its Kv or Cv as it is now set."
    ),
    "CTL": OPENING,
}
_KVS = "Its Kv or Cv when fully open: the Kvs of its data sheet."
MAX_SETTING = Field("max_setting", "Fully open", units.FLOW_COEFFICIENT, 1e-12, FLOW_LIMIT, _KVS)
FULL_COEFFICIENT = Field("flow_coefficient", "Fully open", units.FLOW_COEFFICIENT, 1e-12, FLOW_LIMIT, _KVS)
DESIGN_FLOW = Field(
    "design_flow",
    "Design flow",
    units.FLOW,
    1e-12,
    FLOW_LIMIT,
    "What it should pass. Balancing finds the setting that gives this.",
    when_blank="none",
)
RANGEABILITY = Field(
    "rangeability",
    "Rangeability",
    units.NUMBER,
    2,
    1e4,
    "Its Kv fully open, over the least that it can control.",
    when_blank=f"{USUAL_RANGEABILITY:g}",
)
# What only some kinds have. The first must be given.
OWN_KEYS: dict[ValveKind, tuple[str, ...]] = {
    "BAL": ("max_setting", "design_flow"),
    "CTL": ("flow_coefficient", "characteristic", "rangeability"),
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
    "BAL": (
        line((-7, 11), (6, -10), width=1.3),
        polygon((8.5, -14), (3.4, -11), (8, -8.2), fill="ink", width=0.8),
    ),
    "CTL": (
        _STEM,
        circle((0, -10), 4.8, width=1.3),
        line((-2.2, -8), (-2.2, -12), (0, -9.2), (2.2, -12), (2.2, -8), width=1),
    ),
}
_CAD_MARKS: dict[ValveKind, Symbol] = {
    "BAL": (line((-0.7, -1.1), (0.8, 1.3)), line((0.3, 1.05), (0.8, 1.3), (0.8, 0.75))),
    "CTL": (line((0, 0), (0, 0.8)), circle((0, 1.25), 0.45)),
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
    max_setting: float | None = None  # a BAL's flow coefficient when wide open
    design_flow: float | None = None
    flow_coefficient: float | None = None  # a CTL's when wide open
    characteristic: Characteristic | None = None  # a CTL's; None is equal percentage
    rangeability: float | None = None

    info = KIND

    @property
    def fields(self) -> tuple[Field, ...]:
        setting = self.setting_field
        if self.kind == "BAL":
            return DESIGN_FLOW, MAX_SETTING, VALVE_SETTINGS["BAL"], DIAMETER, INITIAL_FLOW
        if self.kind == "CTL":
            shape = () if self.characteristic == "linear" else (RANGEABILITY,)
            return FULL_COEFFICIENT, OPENING, *shape, DIAMETER, INITIAL_FLOW
        return (setting, *KIND.fields) if setting else (DIAMETER, INITIAL_FLOW)

    @property
    def setting_field(self) -> Field | None:
        return VALVE_SETTINGS.get(self.kind)

    @property
    def references(self) -> tuple[Reference, ...]:
        return (_CURVES[self.kind],) if self.kind in _CURVES else ()

    @property
    def is_given_by_kv(self) -> bool:
        return self.kind in OWN_KEYS

    def coefficient_at(self, setting: float) -> float:
        """The flow coefficient of one that is given by its Kv. A setting of NaN is wide open."""
        if self.kind == "BAL":
            most = self.max_setting or 0.0
            return setting if setting < most else most
        most = self.flow_coefficient or 0.0
        if not setting < 1:
            return most
        if self.characteristic == "linear" or setting <= 0:
            return most * setting
        return most * math.pow(self.rangeability or USUAL_RANGEABILITY, setting - 1)

    def loss_coefficient_at(self, setting: float) -> float:
        """The K at its bore that loses the same."""
        per_area = self.coefficient_at(setting) / (math.pi / 4 * self.diameter**2)
        return 2 * KV_PRESSURE_PER_DENSITY / max(per_area, _LEAST_COEFFICIENT) ** 2

    def edited(self, **values: Any) -> Self:
        """A balancing valve that is fully open stays so with another Kvs. An assumed Kvs limits nothing."""
        valve = super().edited(**values)
        if valve.kind != "BAL" or valve.setting is None or valve.max_setting is None:
            return valve
        if "max_setting" in values and "setting" not in values and self.setting == self.max_setting:
            return valve.edited(setting=valve.max_setting)
        if valve.setting > valve.max_setting and valve.is_assumed("max_setting"):
            return replace(valve, max_setting=valve.setting)
        return valve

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
        for kind, keys in OWN_KEYS.items():
            given = [key for key in keys if getattr(self, key) is not None]
            if kind == self.kind and keys[0] not in given:
                return f'"{keys[0]}" is missing'
            if kind != self.kind and given:
                return f'only a {kind} has a "{given[0]}"'
        return None

    def own_faults(self, settings: Settings) -> Iterable[str]:
        if OPEN_LOSS not in self.fields:  # it may keep a K for when it is of another type
            yield from range_faults(self, (OPEN_LOSS,), settings)
        if self.characteristic == "linear":
            yield from range_faults(self, (RANGEABILITY,), settings)
        if self.max_setting and self.setting and self.setting > self.max_setting * (1 + 1e-9):
            now, most = (MAX_SETTING.text(each, settings) for each in (self.setting, self.max_setting))
            yield f"it cannot be set to {now}, which is more than its {most} fully open"


def usual_setting(kind: ValveKind, settings: Settings) -> float | None:
    pressure = units.GAUGE_HEAD
    return {
        "PRV": round_value(pressure, 30, 45, settings),
        "PSV": round_value(pressure, 30, 45, settings),
        "PBV": round_value(pressure, 5, 10, settings),
        "FCV": round_value(units.FLOW, 10, 150, settings),
        "TCV": 10.0,
        "PCV": 0.5,
        "CTL": 1.0,
    }.get(kind)


def usual_valve_values(kind: ValveKind, minor_loss: float, settings: Settings) -> dict[str, Any]:
    """What a valve with this K lacks, to be of another kind."""
    values: dict[str, Any] = {"setting": usual_setting(kind, settings)}
    if kind == "PCV" and not minor_loss:  # it throttles by scaling its open loss, so it must have one
        values["minor_loss"] = 1.0
    return values | usual_coefficients(kind, usual_diameter(settings), settings)


def usual_coefficients(kind: ValveKind, diameter: float, settings: Settings) -> dict[str, float]:
    """Those of a globe valve of this bore, to two digits, if the kind is given by its Kv."""
    unit = units.FLOW_COEFFICIENT.size(settings.shown_units)
    exact = math.pi / 4 * diameter**2 * math.sqrt(2 * KV_PRESSURE_PER_DENSITY / _GLOBE_LOSS)
    kvs = min(max(float(f"{exact / unit:.2g}") * unit, MAX_SETTING.low), MAX_SETTING.high)
    return {"BAL": {"setting": kvs, "max_setting": kvs}, "CTL": {"flow_coefficient": kvs}}.get(kind, {})


def _variant(kind: ValveKind, noun: str, prefix: str, tool_key: str, tool_order: int) -> Variant:
    def defaults(settings: Settings) -> dict[str, Any]:
        bore = usual_diameter(settings)
        values = {"kind": kind, "diameter": bore, "setting": usual_setting(kind, settings)}
        return values | usual_coefficients(kind, bore, settings)

    info = dataclasses.replace(
        KIND,
        noun=noun,
        plural=f"{noun}s",
        prefix=prefix,
        tool_key=tool_key,
        tool_order=tool_order,
        defaults=defaults,
        symbol=(*_ACTUATORS[kind], *KIND.symbol),
        cad_symbol=(*_CAD_MARKS[kind], *KIND.cad_symbol),
    )
    return Variant(Valve, info, lambda valve: valve.kind == kind)


BALANCING_VALVE = _variant("BAL", "balancing valve", "BV", "A", 61)
CONTROL_VALVE = _variant("CTL", "control valve", "CV", "M", 62)
