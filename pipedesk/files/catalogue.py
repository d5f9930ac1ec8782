"""Reads the user's own pipe catalogue from a CSV file or a workbook."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from pipedesk.files.cells import Line
from pipedesk.files.errors import Faults, reporting
from pipedesk.files.headings import Meaning
from pipedesk.files.sheet import Decimal, Sheet
from pipedesk.files.tables import read_sheets, with_columns
from pipedesk.model import units
from pipedesk.model.parsing import BadValue
from pipedesk.model.settings import PipeSize, Settings
from pipedesk.model.validation import size_faults

_BORES = ("diameter", "inner diameter", "inside diameter", "internal diameter", "bore", "dia", "diam")
SIZE_MEANINGS = {
    "diameter": Meaning(_BORES, units.DIAMETER),
    "material": Meaning(("material",)),
    "roughness": Meaning(("roughness", "absolute roughness", "roughness k", "ks"), units.ROUGHNESS),
    "hazen_williams_c": Meaning(
        ("hazen williams c", "hazen williams", "roughness c", "c factor", "hw c", "c"), units.NUMBER
    ),
    "manning_n": Meaning(("manning n", "manning s n", "manning", "roughness n", "n"), units.NUMBER),
}
_MEANINGS = SIZE_MEANINGS | {
    "size": Meaning(("size", "nominal size", "nominal diameter", "nominal", "dn", "name")),
    "cost": Meaning(("cost", "price", "unit cost", "unit price"), units.LENGTH_PRICE),
}


@dataclass(frozen=True)
class Catalogue:
    sizes: tuple[PipeSize, ...]
    cautions: list[str]  # these bear on the results
    remarks: list[str]  # these do not


def read_catalogue(path: Path) -> tuple[PipeSize, ...]:
    return open_catalogue(path).sizes


def open_catalogue(
    path: Path, encoding: str | None = None, decimal: Decimal | None = None, columns: Sequence[str] = ()
) -> Catalogue:
    """Raises FileError, or BadValue for one of `columns`, which are written "HEADING=MEANING"."""
    with reporting("open", path):
        sheets = with_columns(read_sheets(path, _MEANINGS, encoding), columns)
        sheets = [each.with_decimal(decimal) for each in sheets if "diameter" in each.columns]
        if not sheets:
            raise Faults("it has no column headed “diameter”")
        if faults := [fault for sheet in sheets for fault in (*sheet.faults(), *_unread_prices(sheet))]:
            raise Faults(*faults)
        sizes, several = [], len({sheet.page.name for sheet in sheets}) > 1
        for sheet in sheets:
            for row in sheet.rows:
                try:
                    sizes.append(_size(sheet, row, sheet.page.name if several else path.stem))
                except BadValue as bad:
                    faults.append(f"{sheet.where(row.number)}, {bad}")
        spellings = {size.material.casefold(): size.material for size in reversed(sizes)}
        sizes = [replace(size, material=spellings[size.material.casefold()]) for size in sizes]
        repeats = Counter((size.material, size.size) for size in sizes)
        faults += [
            f"{material} has the size “{size}” {n} times" for (material, size), n in repeats.items() if n > 1
        ]
        if faults or not sizes:
            raise Faults(*faults or ["it has no sizes under its header"])
    cautions = [caution for sheet in sheets for caution in sheet.cautions()]
    return Catalogue(tuple(sizes), cautions, [remark for sheet in sheets for remark in sheet.remarks()])


def _unread_prices(sheet: Sheet) -> Iterator[str]:
    """A price by the length or by the tonne must not pass for no price."""
    for heading in sheet.headings if "cost" not in sheet.columns else ():
        if heading.text.lower().startswith(("cost", "price")):
            yield f"“{heading.text}” is not a price by length; head it “cost per m” or “cost per ft”"


def _size(sheet: Sheet, row: Line, material: str) -> PipeSize:
    diameter = sheet.number(row, "diameter", units.DIAMETER)
    if diameter is None:
        raise BadValue("the diameter is missing")
    size = PipeSize(
        material=sheet.text(row, "material") or material,
        size=sheet.text(row, "size") or units.DIAMETER.exact_with_unit(diameter, "SI"),
        diameter=round(diameter, 12),
        roughness=sheet.number(row, "roughness", units.ROUGHNESS),
        hazen_williams_c=sheet.number(row, "hazen_williams_c", units.NUMBER),
        manning_n=sheet.number(row, "manning_n", units.NUMBER),
        cost=sheet.number(row, "cost", units.LENGTH_PRICE),
    )
    for fault in size_faults(size, Settings()):
        raise BadValue(fault)
    return size
