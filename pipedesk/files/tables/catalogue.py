"""Reads the user's own pipe catalogue from a CSV file or a workbook."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from msgspec.structs import replace

from pipedesk.files.errors import Faults, reporting
from pipedesk.files.outcomes import Imported
from pipedesk.files.tables.bores import DIAMETER_KEYS, NEEDS_A_WALL, BoreReader
from pipedesk.files.tables.column_names import OF_CATALOGUES
from pipedesk.files.tables.finding_tables import read_sheets
from pipedesk.files.tables.notes import cautions_on, remarks_on, unlikely_bores
from pipedesk.files.tables.reading_cells import Line, keyword
from pipedesk.files.tables.sheet_numbers import Decimal, Sheet, how_to_name
from pipedesk.files.tables.table import Table, with_columns
from pipedesk.files.tables.totals import without_totals
from pipedesk.model import units
from pipedesk.model.checks.validation import size_faults
from pipedesk.model.edits import properties
from pipedesk.model.english import some_of
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import PipeSize, Settings


class SizeTable(Table):
    def usual_unit(self, key: str, settings: Settings) -> str:
        """Millimetres and a price by the metre, so that a catalogue is the same in every project."""
        return super().usual_unit(key, Settings())


@dataclass(frozen=True)
class Catalogue:
    sizes: tuple[PipeSize, ...]
    cautions: list[str]  # these bear on the results
    remarks: list[str]  # these do not


def open_catalogue(
    path: Path, encoding: str | None = None, decimal: Decimal | None = None, columns: Sequence[str] = ()
) -> Catalogue:
    """Raises FileError, or BadValue for one of `columns`, which are written "HEADING=MEANING"."""
    tables = [each.with_decimal(decimal) for each in read_size_tables(path, encoding)]
    return catalogue_of(with_columns(tables, columns))


def read_size_tables(path: Path, encoding: str | None = None) -> list[SizeTable]:
    """Raises FileError."""
    with reporting("open", path):
        return [SizeTable(path, sheet) for sheet in read_sheets(path, OF_CATALOGUES, encoding)]


def catalogue_of(tables: Sequence[SizeTable]) -> Catalogue:
    """From the tables of one file. Raises FileError."""
    with reporting("open", path := tables[0].path):
        used = _with_diameters(tables)
        faults = [fault for each in used for fault in (*each.sheet.faults(), *_unread_prices(each.sheet))]
        if faults:
            raise Faults(*faults)
        sizes: list[PipeSize] = []
        cautions, remarks = [], [f"{each.name} was left out." for each in tables if each not in used]
        several = len({each.sheet.page.name for each in used}) > 1
        for table in (SizeTable(path, without_totals(each.sheet, DIAMETER_KEYS)) for each in used):
            sheet, bores = table.sheet, BoreReader(table.sheet, units.SI)
            first = len(sizes)
            for row in sheet.rows:
                try:
                    sizes.append(_size(sheet, row, bores, sheet.page.name if several else path.stem))
                except BadValue as bad:
                    faults.append(f"{sheet.where(row.number)}, {bad}")
            diameters = {f"“{size.size}”": size.diameter for size in sizes[first:]}
            cautions += [*cautions_on(table), *bores.cautions("row")]
            cautions += unlikely_bores(table, diameters, "size", Settings())
            remarks += remarks_on(table, Settings())
        sizes = _named_apart(sizes)
        repeats = Counter((size.material, size.size) for size in sizes)
        faults += [
            f"{material} has the size “{size}” {n} times" for (material, size), n in repeats.items() if n > 1
        ]
        if faults or not sizes:
            raise Faults(*faults or ["it has no sizes under its header"])
    return Catalogue(tuple(sizes), [*cautions, *_falling_prices(sizes)], remarks)


def import_catalogue(tables: Sequence[SizeTable], network: Network) -> Imported:
    """Its materials replace the project's own of the same names. Raises FileError."""
    catalogue = catalogue_of(tables)
    materials = list(dict.fromkeys(size.material for size in catalogue.sizes))
    kept = tuple(size for size in network.settings.catalogue if size.material not in materials)
    change = properties.set_setting(network, "catalogue", kept + catalogue.sizes, "Import Catalogue")
    where = f"Select a pipe and find them under Material: {some_of(materials, 'material')}."
    return Imported(change, catalogue.cautions, [*catalogue.remarks, where])


def _with_diameters(tables: Sequence[SizeTable]) -> list[SizeTable]:
    """Beside the pipes, a sheet that has only nominal sizes is most likely one of fittings."""
    for keys in set(DIAMETER_KEYS) - {"nominal_diameter"}, {"nominal_diameter"}:
        if used := [each for each in tables if keys & each.sheet.columns.keys()]:
            return used
    fullest = max((each.sheet for each in tables), key=lambda sheet: len(sheet.columns))
    raise Faults(f"it has no column headed “diameter”; {fullest.lacks('inner_diameter')}")


def _unread_prices(sheet: Sheet) -> Iterator[str]:
    """A price by the length or by the tonne must not pass for no price."""
    words = tuple(map(keyword, OF_CATALOGUES["cost"].names))
    for heading in sheet.headings if "cost" not in sheet.columns else ():
        if keyword(heading.text).startswith(words):
            advice = how_to_name("cost per m", heading.text)
            yield f"“{heading.text}” is not a price by length; if it is one, say so {advice}"


def _size(sheet: Sheet, row: Line, bores: BoreReader, material: str) -> PipeSize:
    bore = bores.read(row, sheet.where(row.number))
    if bore is None:
        is_missing = all(sheet.is_blank(row, key) for key in DIAMETER_KEYS)
        raise BadValue("the diameter is missing" if is_missing else NEEDS_A_WALL)
    name = sheet.text(row, "size") or sheet.text(row, "nominal_diameter")
    size = PipeSize(
        material=sheet.text(row, "material") or material,
        size=name or units.DIAMETER.exact_with_unit(bore.diameter, units.SI),
        diameter=round(bore.diameter, 12),
        roughness=sheet.number(row, "roughness", units.ROUGHNESS),
        hazen_williams_c=sheet.number(row, "hazen_williams_c", units.NUMBER),
        manning_n=sheet.number(row, "manning_n", units.NUMBER),
        cost=sheet.number(row, "cost", units.LENGTH_PRICE),
    )
    for fault in size_faults(size, Settings()):
        raise BadValue(fault)
    return size


def _named_apart(sizes: Sequence[PipeSize]) -> list[PipeSize]:
    """A material has one spelling. A size that comes with several walls gains its bore."""
    spellings = {size.material.casefold(): size.material for size in reversed(sizes)}
    sizes = [replace(size, material=spellings[size.material.casefold()]) for size in sizes]
    bores = Counter(key[:2] for key in {(size.material, size.size, size.diameter) for size in sizes})
    return [
        replace(size, size=f"{size.size} ({units.DIAMETER.exact_with_unit(size.diameter, units.SI)})")
        if bores[size.material, size.size] > 1
        else size
        for size in sizes
    ]


def _falling_prices(sizes: Sequence[PipeSize]) -> Iterator[str]:
    """A spreadsheet may already have read 1.200 as 1.2, and sizing would then choose that size everywhere."""
    for small, large in pairwise(sorted(sizes, key=lambda size: (size.material, size.diameter))):
        if small.material == large.material and large.cost is not None and large.cost < (small.cost or 0) / 4:
            yield f"Check the price of {large.material} “{large.size}”: “{small.size}” costs far more."
