"""The units that a project may choose, one by one or from presets, and how `display_units` spells them."""

import unicodedata
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from pipedesk.model import units
from pipedesk.model.english import listed
from pipedesk.model.number_parsing import unit_named
from pipedesk.model.units import Quantity, ShownUnits, UnitSystem


class Choosable(NamedTuple):
    label: str
    quantity: Quantity
    units: tuple[str, ...]


_HEADS = ("m", "ft")
_PRESSURES = tuple(units.PRESSURE.sizes)

# By the key in `display_units`.
CHOOSABLE = {
    each.quantity.follows[0]: each
    for each in (
        Choosable("Flow", units.FLOW, tuple(units.FLOW.sizes)),
        Choosable("Pressure", units.GAUGE_HEAD, (*_HEADS, *_PRESSURES)),
        Choosable("Head loss", units.HEAD_LOSS, (*_HEADS, "mm", *_PRESSURES)),
        Choosable("Loss gradient", units.GRADIENT, tuple(units.GRADIENT.sizes_in(units.SI))),
        Choosable("Pump head", units.PUMP_HEAD, (*_HEADS, *_PRESSURES)),
        Choosable("Head and level", units.HEAD, _HEADS),
        Choosable("Velocity", units.VELOCITY, tuple(units.VELOCITY.sizes)),
        Choosable("Length", units.LENGTH, _HEADS),
        Choosable("Diameter", units.DIAMETER, ("mm", "cm", "m", "in", "ft")),
        Choosable("Roughness", units.ROUGHNESS, ("mm", "µm", "m", "in", "mft", "ft")),
        Choosable("Q in h = r·Qⁿ", units.RESISTANCE_FLOW, tuple(units.FLOW.sizes)),
        Choosable("Flow coefficient", units.FLOW_COEFFICIENT, ("Kv", "Cv")),
        Choosable("Power", units.POWER, tuple(units.POWER.sizes)),
        Choosable("Volume", units.VOLUME, tuple(units.VOLUME.sizes)),
        Choosable("Density", units.DENSITY, tuple(units.DENSITY.sizes)),
        Choosable("Viscosity", units.VISCOSITY, tuple(units.VISCOSITY.sizes)),
    )
}


def _preset(base: UnitSystem, **choices: str) -> ShownUnits:
    return ShownUnits(base, tuple(choices.items()))


_IN_KILOPASCALS = {"pressure": "kPa", "headloss": "kPa", "gradient": "Pa/m", "pump_head": "kPa"}
PRESETS = {
    "Water supply: L/s and m": units.SI,
    "Water supply: m³/h and bar": _preset("SI", flow="m³/h", pressure="bar"),
    "Building services: L/s, kPa and Pa/m": _preset("SI", **_IN_KILOPASCALS),
    "Building services: m³/h, kPa and Pa/m": _preset("SI", flow="m³/h", **_IN_KILOPASCALS),
    "Fire: L/min and bar": _preset(
        "SI", flow="L/min", pressure="bar", headloss="bar", gradient="mbar/m", pump_head="bar"
    ),
    "US water supply: gpm and psi": units.US,
    "US water supply: MGD and psi": _preset("US", flow="MGD"),
    "US fire: gpm, psi and psi/ft": _preset("US", headloss="psi", gradient="psi/ft", pump_head="psi"),
    "Textbook: m³/s and m": _preset("SI", flow="m³/s"),
    "US textbook: cfs and psi": _preset("US", flow="cfs"),
}


@lru_cache(maxsize=64)
def in_use(system: ShownUnits) -> Mapping[str, str]:
    """The unit of everything that can be chosen."""
    return {key: each.quantity.unit(system) for key, each in CHOOSABLE.items()}


def preset_of(system: ShownUnits) -> str | None:
    shown = system.base, in_use(system)
    return next((name for name, each in PRESETS.items() if (each.base, in_use(each)) == shown), None)


def as_saved(chosen: Mapping[str, str]) -> dict[str, str]:
    """In plain ASCII, as in “m3/h”. Every choice must be known."""
    return {key: _ascii(unit) for key, unit in understood(tuple(chosen.items()))}


def beyond(base: UnitSystem, chosen: Mapping[str, str]) -> dict[str, str]:
    """Those of the choices that `base` does not make anyway."""
    usual = in_use(ShownUnits(base))
    return {key: unit for key, unit in chosen.items() if unit != usual[key]}


@lru_cache(maxsize=64)
def understood(saved: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
    """With each unit as it is shown. What is unknown is left out, for `choice_faults` to tell of."""
    found = ((key, unit_named(unit, CHOOSABLE[key].units)) for key, unit in saved if key in CHOOSABLE)
    return tuple((key, unit) for key, unit in found if unit)


def choice_faults(saved: Mapping[str, str]) -> Iterator[str]:
    for key, unit in saved.items():
        if key not in CHOOSABLE:
            yield f'"display_units" has no quantity “{key}”; the quantities are {listed(list(CHOOSABLE))}'
        elif not unit_named(unit, CHOOSABLE[key].units):
            known = listed([_ascii(each) for each in CHOOSABLE[key].units])
            yield f'"display_units" cannot have “{unit}” for {key}; the units are {known}'


def _ascii(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit.replace("µ", "u"))
