"""Reads the user's own pipe catalogue from a CSV file."""

from collections import Counter
from pathlib import Path

from pipedesk.files.disk import read_text
from pipedesk.files.errors import Faults, reporting
from pipedesk.files.tables import Line, Sheet, read_csv
from pipedesk.model import units
from pipedesk.model.parsing import BadValue
from pipedesk.model.settings import PipeSize, Settings
from pipedesk.model.validation import size_faults

_NAMES = {
    "diameter": ("diameter", "inner diameter", "inside diameter", "internal diameter", "bore"),
    "size": ("size", "name", "nominal size", "nominal"),
    "material": ("material",),
    "roughness": ("roughness",),
    "hazen_williams_c": ("hazen williams c", "hazen williams", "roughness c", "c"),
    "manning_n": ("manning n", "manning", "roughness n", "n"),
    "cost": ("cost", "price"),
}


def read_catalogue(path: Path) -> tuple[PipeSize, ...]:
    """Raises FileError. A length with no unit is in millimetres, and a cost is for a metre."""
    with reporting("open", path):
        sheet = read_csv(read_text(path)[0], _NAMES, required="diameter")
        sizes, faults = [], []
        for row in sheet.rows:
            try:
                sizes.append(_size(sheet, row, path.stem))
            except BadValue as bad:
                faults.append(f"line {row.number}, {bad}")
        repeats = Counter((size.material, size.size) for size in sizes)
        faults += [
            f"{material} has the size “{size}” {n} times" for (material, size), n in repeats.items() if n > 1
        ]
        if faults or not sizes:
            raise Faults(*faults or ["it has no sizes under its header"])
    return tuple(sizes)


def _size(sheet: Sheet, row: Line, file_name: str) -> PipeSize:
    diameter = sheet.number(row, "diameter", units.DIAMETER)
    if diameter is None:
        raise BadValue("the diameter is missing")
    size = PipeSize(
        material=sheet.text(row, "material") or file_name,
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
