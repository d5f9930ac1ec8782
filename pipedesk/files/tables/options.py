"""The options of an import from tables, and the import that they ask for."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, cast

from pipedesk.files.importer import ENCODING, Importer, ImportRequest, Option
from pipedesk.files.outcomes import Imported
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings

if TYPE_CHECKING:
    from pipedesk.files.tables.element_tables import ElementTable
    from pipedesk.files.tables.sheet_numbers import Decimal

_SHEET = Option("--sheet", "NAME", "read only this one of a workbook")
COLUMN = Option("--column", "HEADING=MEANING", 'as in "D2=inner diameter (in)"; "Type=" leaves a column out')
DECIMAL = Option("--decimal", None, "if the numbers do not show it", choices=("point", "comma"))


def _run(request: ImportRequest) -> tuple[Network, Imported]:
    from pipedesk.files.tables.element_tables import read_tables
    from pipedesk.files.tables.rows_to_network import import_tables
    from pipedesk.files.tables.table import with_columns

    decimal, encoding = cast("Decimal | None", request.value(DECIMAL)), request.value(ENCODING)
    tables = [each.with_decimal(decimal) for path in request.paths for each in read_tables(path, encoding)]
    if _SHEET in request.options:
        tables = _only_sheets(tables, request.options[_SHEET])
    named = with_columns(tables, request.options.get(COLUMN, ()))
    tables = [old if new is old else new.guessed_again() for new, old in zip(named, tables, strict=True)]
    network = request.network()
    if request.show:
        for table in tables:
            _show_columns(table, network.settings, request.show)
    return network, import_tables(tables, network)


def _only_sheets(tables: "list[ElementTable]", names: Sequence[str]) -> "list[ElementTable]":
    """A CSV file has no sheets, and is always read."""
    sheets = {page.name.casefold(): page.name for each in tables if not (page := each.sheet.page).separator}
    for name in names:
        if name.casefold() not in sheets:
            found = ", ".join(sheets.values()) or "none"
            raise BadValue(f"There is no sheet “{name}”. Sheets found: {found}.")
    wanted = {sheets[name.casefold()] for name in names}
    return [each for each in tables if each.sheet.page.separator or each.sheet.page.name in wanted]


def _show_columns(table: "ElementTable", settings: Settings, show: Callable[[str], None]) -> None:
    kind = f"{table.kind.info.noun}s" if table.kind else "left out"
    show(f"{table.name}: {kind}, {len(table.sheet.rows):,} rows")
    for heading in table.sheet.headings if table.kind else ():
        key = table.key_of(heading)
        unit = key and (heading.unit or table.usual_unit(key, settings))
        label = table.sheet.meanings[key].label if key else "not used"
        meaning = f"{label} ({unit})" if unit else label
        samples = "  ".join(table.sheet.cell(row, heading.place) for row in table.sheet.rows[:3])
        show(f"  {heading.text:24} {meaning:20} {samples}".rstrip())


TABLE_IMPORTER = Importer(
    "&Nodes and Pipes…", "table", _run, (_SHEET, COLUMN, DECIMAL, ENCODING), takes_several=True
)
