"""Reads the user's own pipe catalogue from a CSV file or a workbook."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from pipedesk.files.cells import Line
from pipedesk.files.errors import Faults, reporting
from pipedesk.files.headings import Meaning
from pipedesk.files.sheet import Sheet
from pipedesk.files.tables import read_sheets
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


def read_catalogue(path: Path) -> tuple[PipeSize, ...]:
    """Raises FileError. A length with no unit is in millimetres, and a cost is for a metre."""
    with reporting("open", path):
        sheets = [each for each in read_sheets(path, _MEANINGS) if "diameter" in each.columns]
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
    return tuple(sizes)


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
