"""Pipes by material, range and nominal size. docs/catalogues.md gives the source of each table."""

import re
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from pipedesk.model.edits.properties import typed_roughnesses, with_size
from pipedesk.model.elements import Pipe
from pipedesk.model.purposes import PURPOSES
from pipedesk.model.settings.project import PipeSize, Settings
from pipedesk.model.units import DIAMETER, ShownUnits

Catalogue = dict[str, dict[str, dict[str, PipeSize]]]  # by material, range and nominal size
OWN_RANGE = "own catalogue"


class _Wall(NamedTuple):
    """The roughness of a new pipe's wall."""

    roughness: float
    hazen_williams_c: float
    manning_n: float


_WALLS = {
    "Steel": _Wall(4.572e-5, 140, 0.012),
    "Stainless steel": _Wall(1.5e-5, 145, 0.011),
    "Galvanised steel": _Wall(1.52e-4, 120, 0.016),
    "Ductile iron": _Wall(1e-4, 140, 0.011),
    "Copper": _Wall(1.52e-6, 140, 0.011),
    "PVC": _Wall(1.52e-6, 150, 0.009),
    "PE": _Wall(7e-6, 150, 0.009),
}
_FROM_FLUIDS = {
    "Steel": {f"schedule {key}": key for key in ("40", "80", "10", "20", "120", "160", "STD", "XS", "XXS")},
    "Stainless steel": {f"schedule {key}": key for key in ("10S", "40S", "5S", "80S")},
    "Galvanised steel": {"schedule 40": "40", "schedule 80": "80"},
    "PVC": {f"schedule {key}": f"{key}D1785" for key in (40, 80)}
    | {f"SDR {key}": f"DR{key}D2241" for key in (17, 21, 26, 41)}
    | {f"C900 DR {key}": f"DR{key}C900" for key in (14, 18, 25)},
    "PE": {f"IPS SDR {key}": f"DR{key}F2619IPS" for key in (9, 11, 17, 21, 26)},
}
# Outside diameter and wall, in mm.
_METRIC_COPPER = {
    12: 0.6,
    15: 0.7,
    22: 0.9,
    28: 0.9,
    35: 1.2,
    42: 1.2,
    54: 1.2,
    66.7: 1.2,
    76.1: 1.5,
    108: 1.5,
}
# Walls of types K, L and M in thousandths of an inch. The outside is ⅛ in more than the nominal size.
_COPPER_WALLS = {
    0.375: (49, 35, 25), 0.5: (49, 40, 28), 0.75: (65, 45, 32), 1: (65, 50, 35), 1.25: (65, 55, 42),
    1.5: (72, 60, 49), 2: (83, 70, 58), 2.5: (95, 80, 65), 3: (109, 90, 72), 4: (134, 114, 95),
    5: (160, 125, 109), 6: (192, 140, 122),
}  # fmt: skip
# The nominal ones, of EN 10255. fluids has the largest that are allowed, which would understate the loss.
_TUBE_OUTSIDES: dict[float, float] = {
    8: 13.5, 10: 17.2, 15: 21.3, 20: 26.9, 25: 33.7, 32: 42.4, 40: 48.3, 50: 60.3, 65: 76.1, 80: 88.9,
    100: 114.3, 125: 139.7, 150: 165.1,
}  # fmt: skip
_IRON_OUTSIDES = {
    80: 98, 100: 118, 125: 144, 150: 170, 200: 222, 250: 274, 300: 326, 350: 378, 400: 429, 450: 480,
    500: 532, 600: 635, 700: 738, 800: 842, 900: 945, 1000: 1048, 1200: 1255,
}  # fmt: skip
_PLASTIC_OUTSIDES = (
    *(20, 25, 32, 40, 50, 63, 75, 90, 110, 125, 140, 160),
    *(180, 200, 225, 250, 280, 315, 355, 400, 450, 500, 560, 630),
)
_STEELS = ("Steel", "Stainless steel", "Galvanised steel")
_NOMINAL_INCHES = re.compile(r"(\S{1,3}) in( schedule \w+)?")
# From 4 in up, the DN is 25 for each inch.
_SMALL_DN = {
    "⅛": 6, "¼": 8, "⅜": 10, "½": 15, "¾": 20, "1": 25, "1¼": 32, "1½": 40, "2": 50, "2½": 65, "3": 80,
    "3½": 90,
}  # fmt: skip
_GLYPHS = {"1/8": "⅛", "1/4": "¼", "3/8": "⅜", "1/2": "½", "3/4": "¾", "0": ""}


def catalogue_of(settings: Settings) -> Catalogue:
    """The user's own sizes, and then the standard ones."""
    catalogue: Catalogue = {}
    for size in settings.catalogue:
        catalogue.setdefault(size.material, {OWN_RANGE: {}})[OWN_RANGE][size.size] = size
    for material, ranges in standard_sizes().items():
        if material == "Steel" and (c := PURPOSES[settings.purpose].steel_c):
            ranges = _steel_with(c)
        catalogue[material] = catalogue.get(material, {}) | ranges
    return catalogue


@cache
def _steel_with(c: float) -> dict[str, dict[str, PipeSize]]:
    return {
        name: {nominal: size.edited(hazen_williams_c=c) for nominal, size in sizes.items()}
        for name, sizes in standard_sizes()["Steel"].items()
    }


def sizes_of(material: str, settings: Settings) -> dict[str, PipeSize]:
    """Those of all its ranges, by name."""
    ranges = catalogue_of(settings).get(material, {})
    return {size.size: size for sizes in ranges.values() for size in sizes.values()}


def size_name(material: str, size: str, system: ShownUnits) -> str:
    """As it is shown. Steel is saved under its size in inches, but metric engineers order it by DN."""
    if material not in _STEELS or DIAMETER.unit(system) in ("in", "ft"):
        return size
    inches = _NOMINAL_INCHES.fullmatch(size)
    if inches is None:
        return size
    nominal = _SMALL_DN.get(inches[1]) or (25 * int(inches[1]) if inches[1].isdigit() else None)
    return f"DN {nominal}{inches[2] or ''}" if nominal else size


def full_size_name(material: str, size: str, system: ShownUnits) -> str:
    return f"{material} {size_name(material, size, system)}".strip()


def resized(pipes: Iterable[Pipe], sizes: Collection[PipeSize], settings: Settings) -> list[Pipe]:
    """Each with the one of `sizes` that is nearest to its bore. A roughness that was typed stays."""
    changed, present_sizes = [], cache(lambda material: sizes_of(material, settings).values())
    for pipe in pipes:
        size = min(sizes, key=lambda each: abs(each.diameter - pipe.hydraulic_diameter))
        changed.append(with_size(pipe, size, typed_roughnesses(pipe, present_sizes(pipe.material))))
    return changed


@cache
def standard_sizes() -> Catalogue:
    from fluids.piping import schedule_lookup

    catalogue: Catalogue = {material: {} for material in _WALLS}

    def add(material: str, name: str, bores: Iterable[tuple[str, float]]) -> None:
        """`bores` are in mm."""
        catalogue[material][name] = {
            nominal: PipeSize(
                material=material,
                size=f"{nominal} {name}",
                diameter=round(bore / 1000, 6),
                **_WALLS[material]._asdict(),
            )
            for nominal, bore in bores
        }

    for sdr in 11, 17, 26:
        add("PE", f"metric SDR {sdr}", _plastic(sdr))
    for material, ranges in _FROM_FLUIDS.items():
        for name, key in ranges.items():
            nominals, bores = schedule_lookup[key][:2]
            add(material, name, zip(map(_inches, nominals), bores, strict=True))
    for sdr in 21, 26, 33:
        add("PVC", f"metric SDR {sdr}", _plastic(sdr))
    for material in "Steel", "Galvanised steel":
        for weight in "medium", "heavy":
            nominals, _, _, walls = schedule_lookup[f"BS1387{weight.upper()}"]
            sizes = zip(nominals, walls, strict=True)
            add(
                material, f"BS 1387 {weight}", ((f"DN {dn:g}", _TUBE_OUTSIDES[dn] - 2 * t) for dn, t in sizes)
            )
    for place, letter in enumerate("KLM"):
        bores = (
            (_inches(size), 25.4 * (size + 0.125 - walls[place] / 500))
            for size, walls in _COPPER_WALLS.items()
        )
        add("Copper", f"type {letter}", bores)
    metric = ((f"{outside:g} mm", outside - 2 * wall) for outside, wall in _METRIC_COPPER.items())
    add("Copper", "EN 1057", metric)
    add("Ductile iron", "K9, cement lined", ((f"DN {size}", _iron_bore(size)) for size in _IRON_OUTSIDES))
    return catalogue


def _inches(size: float) -> str:
    whole, part = divmod(Fraction(size), 1)
    return f"{whole or ''}{_GLYPHS[str(part)]} in"


def _plastic(sdr: int) -> Iterable[tuple[str, float]]:
    """The wall is the outside diameter over the SDR; makers' tables round it up by a few tenths of a mm."""
    outsides = [outside for outside in _PLASTIC_OUTSIDES if outside / sdr >= 1.8]
    return ((f"{outside} mm", outside * (1 - 2 / sdr)) for outside in outsides)


def _iron_bore(size: int) -> float:
    wall, lining = max(9 * (0.5 + size / 1000), 6), 3 if size <= 300 else 5 if size <= 600 else 6
    return _IRON_OUTSIDES[size] - 2 * (wall + lining)
