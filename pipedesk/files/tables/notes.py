"""What the user should know of how a table or a catalogue was read."""

import re
from collections.abc import Iterator, Mapping
from statistics import median

from pipedesk.files.code_pages import code_page_note
from pipedesk.files.tables.bores import DIAMETER_KEYS
from pipedesk.files.tables.headings import Heading
from pipedesk.files.tables.sheet_numbers import how_to_name
from pipedesk.files.tables.table import Table
from pipedesk.model import fields
from pipedesk.model.english import listed, some_of
from pipedesk.model.settings.project import Settings

_NO_DATA = re.compile(r"-9{3,}([.,]0+)?")
_LEAST_BORE, _MOST_BORE = 0.003, 12.0  # m; beyond these, metres and millimetres were most likely mixed up
_LEAST_USUAL_BORE, _MOST_USUAL_BORE = 0.0125, 1.9  # m; and beyond these, inches and millimetres


def cautions_on(table: Table) -> Iterator[str]:
    """Unused columns are named, so that a mistyped heading never quietly means no demand."""
    sheet = table.sheet
    unused = [
        _column_name(table, each)
        for each in sheet.headings
        if not table.key_of(each) and any(sheet.cell(row, each.place) for row in sheet.rows)
    ]
    if unused:
        yield f"Not used from {table.name}: {listed(unused)}."
    yield from sheet.cautions()
    if heading := sheet.columns.get("elevation"):
        for text in filter(_NO_DATA.fullmatch, dict.fromkeys(sheet.texts(heading.place))):
            yield f"“{heading.text}” has {text}, which a GIS writes for no data. It was read as an elevation."


def _column_name(table: Table, heading: Heading) -> str:
    if heading.text:
        return f"“{heading.text}”"
    numbers = table.sheet.page.column_numbers
    return f"column {numbers[heading.place] if numbers else heading.place + 1}"


def remarks_on(table: Table, settings: Settings) -> Iterator[str]:
    sheet = table.sheet
    yield from sheet.remarks()
    if bare := [
        f"“{each.text}” {f'per {unit[1:]}' if unit.startswith('/') else f'in {unit}'}"
        for each in sheet.headings
        if table.key_of(each) and not each.unit and (unit := table.usual_unit(each.key, settings))
    ]:
        yield f"With no unit given, {table.name} was read with {listed(bare)}."
    if code_page := sheet.page.guessed_code_page:
        yield f"{table.name}: {code_page_note(code_page)}"


def unlikely_bores(table: Table, bores: Mapping[str, float], noun: str, settings: Settings) -> Iterator[str]:
    """`bores` are those that the table gave, by name."""
    small = [name for name, bore in bores.items() if bore < _LEAST_BORE]
    large = [name for name, bore in bores.items() if bore > _MOST_BORE]
    for names, side, limit in (small, "under", _LEAST_BORE), (large, "over", _MOST_BORE):
        if names:
            text = fields.DIAMETER.text(limit, settings)
            yield f"The diameter of {some_of(names, noun)} is {side} {text}. Check its unit."
    heading = next(filter(None, map(table.sheet.columns.get, DIAMETER_KEYS)), None)
    if small or large or not bores or heading is None or heading.unit:
        return
    if not _LEAST_USUAL_BORE <= (middle := median(bores.values())) <= _MOST_USUAL_BORE:
        other = "in" if middle < _LEAST_USUAL_BORE else "mm"
        advice = how_to_name(f"{table.sheet.meanings[heading.key].names[0]} ({other})", heading.text)
        yield (
            f"“{heading.text}” has no unit, and {fields.DIAMETER.text(middle, settings)} is an unusual bore. "
            f"If its unit is another, say so {advice}."
        )
