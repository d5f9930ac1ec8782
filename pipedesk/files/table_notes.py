"""What the user should know of how a table was read."""

from collections.abc import Iterable, Iterator, Mapping

from pipedesk.files.element_tables import ElementTable
from pipedesk.model import fields
from pipedesk.model.elements import Link, Pipe
from pipedesk.model.network import Network
from pipedesk.model.settings import Settings
from pipedesk.model.words import listed, some_of


def unused_columns(table: ElementTable, surplus: Mapping[str, list[str]]) -> Iterator[str]:
    """So that a mistyped heading never quietly means no demand."""
    unused = [
        f"“{each.text}”" if each.text else f"column {each.place + 1}"
        for each in table.sheet.headings
        if not table.key_of(each) and any(table.sheet.cell(row, each.place) for row in table.sheet.rows)
    ]
    if unused:
        yield f"Not used from {table.name}: {listed(unused)}."
    for key, ids in surplus.items():
        yield f"“{table.sheet.columns[key].text}” does not apply to {some_of(ids, 'row')}, and was not used."


def unused_roughness(links: Iterable[Link], base: Network) -> Iterator[str]:
    used = fields.roughness_field(base.settings)
    pairs = [(new, old) for new in links if isinstance(old := base.links.get(new.id), Pipe)]
    for field in fields.ROUGHNESS_FIELDS.values():
        if any(field.read(new) != field.read(old) and used.read(new) == used.read(old) for new, old in pairs):
            yield f"“{field.label}” was stored, but the project’s formula uses “{used.label}”."


def assumptions(table: ElementTable, settings: Settings) -> Iterator[str]:
    sheet = table.sheet
    if bare := [
        f"“{each.text}” in {unit}"
        for each in sheet.headings
        if table.key_of(each) and not each.unit and (unit := table.usual_unit(each.key, settings))
    ]:
        yield f"With no unit given, {table.name} was read with {listed(bare)}."
    if sheet.page.code_page_assumed and not all("".join(row.cells).isascii() for row in sheet.rows):
        yield (
            f"{table.name} is not in Unicode, so it was read as Western European (Windows-1252). "
            "If its names look wrong, choose another encoding."
        )
