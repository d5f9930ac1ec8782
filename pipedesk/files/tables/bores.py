"""Works out a pipe's bore from the diameters that a row gives: inner, outside, nominal, or unsaid."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pipedesk.files.tables.reading_cells import Line, keyword
from pipedesk.files.tables.sheet_numbers import Sheet, how_to_name
from pipedesk.model import units
from pipedesk.model.english import some_of
from pipedesk.model.errors import BadValue
from pipedesk.model.units import Quantity, ShownUnits

DIAMETER_KEYS = ("inner_diameter", "outside_diameter", "diameter", "nominal_diameter")
NEEDS_A_WALL = (
    "an outside diameter is not the bore; add a column of Inner diameter, Wall thickness or SDR, "
    f"or name one {how_to_name('wall thickness')}"
)

# A mark in the cell says more than the heading: which diameter it is, and in what unit.
_MARKS = {
    "dn": ("nominal_diameter", "mm"),
    "nw": ("nominal_diameter", "mm"),
    "nps": ("nominal_diameter", "in"),
    "nb": ("nominal_diameter", ""),
    **dict.fromkeys(("od", "de", "da", "dn/od"), ("outside_diameter", "")),
    **dict.fromkeys(("id", "di", "dn/id"), ("inner_diameter", "")),
    "ø": ("", ""),
}
_MARK = "|".join(sorted(_MARKS, key=len, reverse=True))
_MARKED = re.compile(rf"(?P<before>{_MARK})?[ .:-]*(?P<number>\d.*?) ?(?P<after>{_MARK})?( ?pn ?\d+)?")
_RATIO = re.compile(r"\b(?:s?dr|rde)[ -]?(\d+(?:[.,]\d+)?)")
_PLASTIC = re.compile(r"\b([hml]d-?pe|pe(ad|hd|bd|x)?|[ucm]?pvc|pp-?r?)(?![a-z])|pol[iy]e")
# Outside diameters in mm: of metric plastic pipe (ISO 161-1), and of steel and inch plastic (ASME B36.10).
_METRIC = (
    *(16, 20, 25, 32, 40, 50, 63, 75, 90, 110, 125, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400),
    *(450, 500, 560, 630, 710, 800, 900, 1000, 1200),
)
_STEEL = (21.3, 26.7, 33.4, 42.2, 48.3, 60.3, 73, 88.9, 114.3, 141.3, 168.3, 219.1, 273, 323.9, 355.6, 406.4)

_IF_IT_IS_THE_BORE = f"If it is the bore, say so {how_to_name('inner diameter')}."
_CAUTIONS = {
    "nominal": "The nominal size of {} was taken as the bore. The true bore differs, most of all in plastic.",
    "less walls": "The diameter of {} was taken as the outside one, and the walls were taken off. "
    + _IF_IT_IS_THE_BORE,
    "with walls": "The diameter of {} was taken as the bore, as with the walls it makes a standard size.",
    "plastic": "The diameter of {} was taken as the bore, but plastic pipe is sold by that outside diameter. "
    "If it is the outside one, add a column of SDR. " + _IF_IT_IS_THE_BORE,
    "no wall": "The outside diameter of {} was not used, because no wall thickness or SDR goes with it.",
}


class Bore(NamedTuple):
    diameter: float
    is_assumed: bool = False


class BoreReader:
    def __init__(self, sheet: Sheet, system: ShownUnits) -> None:
        self._sheet, self._system = sheet, system
        self._keys = [key for key in DIAMETER_KEYS if key in sheet.columns]
        self._doubts: dict[str, list[str]] = defaultdict(list)  # names of rows, by their caution

    def cautions(self, noun: str) -> Iterator[str]:
        return (_CAUTIONS[doubt].format(some_of(names, noun)) for doubt, names in self._doubts.items())

    def read(self, row: Line, name: str, quantity: Quantity = units.DIAMETER) -> Bore | None:
        """None if the row gives no bore. Raises BadValue."""
        given: dict[str, float] = {}
        for key in self._keys:
            is_needed = key != "nominal_diameter" or not given  # else it is only a name, and may be any text
            if is_needed and not self._sheet.is_blank(row, key):
                which, value = self._diameter(row, key, quantity)
                if which == "inner_diameter":
                    return Bore(value)
                given.setdefault(which, value)
        if not given:
            return None
        bore, doubt = self._from_others(row, given)
        if doubt:
            self._doubts[doubt].append(name)
        if bore is None:
            return None
        return Bore(float(f"{bore:.12g}"), is_assumed=doubt in ("nominal", "less walls"))

    def _from_others(self, row: Line, given: dict[str, float]) -> tuple[float | None, str]:
        """The bore of a row that has no inner diameter, and the key of its caution."""
        outside, plain = given.get("outside_diameter"), given.get("diameter")
        if outside is not None:
            if (wall := self._wall(row, outside) or self._wall_by_name(row, outside)) is not None:
                return outside - 2 * wall, ""
            return (plain, "") if plain is not None and plain < outside else (None, "no wall")
        size = given["nominal_diameter"] if plain is None else plain
        if (wall := self._wall(row, size)) is not None:
            if plain is not None and not _is_standard(size) and self._is_inside_standard(row, size):
                return size, "with walls"
            return size - 2 * wall, "less walls"
        if plain is None or "inner_diameter" in self._keys:
            return size, "nominal"
        is_plastic = _PLASTIC.search(keyword(self._sheet.text(row, "material")))
        return size, "plastic" if is_plastic and round(size * 1000, 6) in _METRIC else ""

    def _diameter(self, row: Line, key: str, quantity: Quantity) -> tuple[str, float]:
        text = self._sheet.text(row, key)
        found = _MARKED.fullmatch(keyword(text))
        which, unit = "", ""
        if found and (mark := found["before"] or found["after"]):
            which, unit = _MARKS[mark]
            text = f"{found['number']} {unit}".strip() if found["number"][-1].isdigit() else found["number"]
        return which or key, self._sheet.number_in(text, row, key, quantity, self._system)

    def _wall(self, row: Line, outside: float) -> float | None:
        sheet = self._sheet
        if wall := sheet.number(row, "wall", units.DIAMETER, self._system):
            if not 0 < wall < outside / 2:
                text = sheet.text(row, "wall")
                raise BadValue(f"a wall of {text} does not fit the diameter; check its unit")
            return wall
        if sheet.is_blank(row, "sdr"):
            return None
        text = keyword(sheet.text(row, "sdr"))
        ratio = sheet.number_in(_RATIO.sub(r"\1", text), row, "sdr", units.NUMBER, units.SI)
        if ratio <= 2:
            raise BadValue("an SDR must be more than 2")
        return outside / ratio

    def _wall_by_name(self, row: Line, outside: float) -> float | None:
        """As in “PE100 SDR 11”."""
        found = _RATIO.search(keyword(f"{self._sheet.text(row, 'material')} {self._sheet.text(row, 'size')}"))
        ratio = float(found[1].replace(",", ".")) if found else 0
        return outside / ratio if ratio > 2 else None

    def _is_inside_standard(self, row: Line, bore: float) -> bool:
        near = (each / 1000 for each in _METRIC + _STEEL if bore < each / 1000 < 2 * bore)
        bores = (each - 2 * (self._wall(row, each) or 0) for each in near)
        return any(math.isclose(each, bore, rel_tol=0.005) for each in bores)


def _is_standard(outside: float) -> bool:
    return any(math.isclose(outside * 1000, each, rel_tol=0.001) for each in _METRIC + _STEEL)
