"""Tables of nodes or of pipes: the columns that they may have, and which of the two a table is."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from pipedesk.files.errors import reporting
from pipedesk.files.tables.cell_words import KIND_WORDS
from pipedesk.files.tables.column_names import OF_BORES, OF_ELEMENTS
from pipedesk.files.tables.finding_tables import read_sheets
from pipedesk.files.tables.headings import Heading, recognise
from pipedesk.files.tables.reading_cells import keyword
from pipedesk.files.tables.sheet_numbers import Sheet
from pipedesk.files.tables.table import Table
from pipedesk.model import units
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Element, Node, Outlet, Reservoir, Tank
from pipedesk.model.settings.project import Settings

LEVELS_BY_ELEVATION = {
    "initial_elevation": "level",
    "min_elevation": "min_level",
    "max_elevation": "max_level",
}
# The attribute that each of these columns goes to make. Any other key is itself an attribute.
ATTRIBUTES = {
    **dict.fromkeys(OF_BORES, "diameter"),
    **dict.fromkeys(("scaled_length", "user_length", "has_user_length"), "length"),
    **LEVELS_BY_ELEVATION,
    "base_elevation": "elevation",
    "grade": "head",
    "in_service": "status",
}
_SHARED = {"id", "type", "diameter", "inner_diameter", "tag", "comment"}
_OF_NODES = {"x", "y", "elevation", "demand", "head", "level", "min_level", "max_level", "pattern"}
_OF_NODES |= {key for key, attribute in ATTRIBUTES.items() if attribute in _OF_NODES}
_OF_LINKS = set(OF_ELEMENTS) - _OF_NODES - _SHARED
_TELL_NO_KIND = {"grade", "in_service", *OF_BORES}
_FLEXTABLE_HEADING = re.compile(r"hydraulic grade|demand collection|stop node|.*\((scaled|base|out net)\)")


@dataclass(frozen=True)
class ElementTable(Table):
    kind: type[Element] | None  # of a new element whose row gives no type; None leaves the table out
    other_ids: tuple[Heading, ...] = ()  # columns that might be the id, unless the user has said which is

    @property
    def of_nodes(self) -> bool:
        return self.kind is not None and issubclass(self.kind, Node)

    @property
    def keys(self) -> list[str]:
        usable = _SHARED | (_OF_NODES if self.of_nodes else _OF_LINKS)
        return [key for key in OF_ELEMENTS if key in usable]

    def usual_unit(self, key: str, settings: Settings) -> str:
        if key == "roughness" and settings.options.headloss != "darcy-weisbach":
            return ""
        if key in OF_BORES and self.of_nodes and self.kind is not Outlet:
            return units.LENGTH.unit(settings.shown_units)  # a tank's
        return super().usual_unit(key, settings)

    def with_meaning(self, place: int, key: str, unit: str | None = None) -> Self:
        others = () if key == "id" else tuple(each for each in self.other_ids if each.place != place)
        return replace(super().with_meaning(place, key, unit), other_ids=others)

    def guessed_again(self) -> "ElementTable":
        return replace(self, kind=guess_kind(self.sheet)) if len(self.sheet.columns) > 1 else self


def read_tables(path: Path, encoding: str | None = None) -> list[ElementTable]:
    """Raises FileError."""
    with reporting("import", path):
        sheets = read_sheets(path, OF_ELEMENTS, encoding)
    tables = []
    for sheet in map(_with_best_id, sheets):
        # A workbook may have a cover sheet, or sums, beside its tables.
        is_table = sum(not each.loose for each in sheet.columns.values()) > 1 or len(sheets) == 1
        kind = guess_kind(sheet) if is_table else None
        tables.append(ElementTable(path, _without_pipe_class(sheet), kind, _other_ids(sheet)))
    return tables


def kind_called(word: str) -> type[Element] | None:
    """The word may be a plural."""
    plain = keyword(word)
    return next(filter(None, (KIND_WORDS.get(plain.removesuffix(end)) for end in ("", "s", "en", "e"))), None)


def guess_kind(sheet: Sheet) -> type[Element]:
    """The columns say whether it is of nodes or of links. A name in or above the table may say which kind."""
    keys = set(sheet.columns) - _SHARED
    attributes = {ATTRIBUTES.get(key, key) for key in keys - _TELL_NO_KIND}
    names = [sheet.columns["id"].text if "id" in sheet.columns else "", sheet.title, sheet.page.name]
    types = {kind_called(sheet.text(row, "type")) for row in sheet.rows[:100]}
    family: tuple[type[Element], ...] = (*LINK_TYPES, *NODE_TYPES)
    if attributes:
        has_ends = "from_node" in keys and ("to_node" in keys or not sheet.columns["from_node"].loose)
        is_of_links = has_ends or len(attributes & _OF_LINKS) > len(attributes & _OF_NODES)
        family = LINK_TYPES if is_of_links else NODE_TYPES
    elif types.intersection(NODE_TYPES) or "grade" in keys:
        family = NODE_TYPES
    for name in names:
        # Only the last word counts, so that the junctions of “Reservoir Road” stay junctions.
        words = re.findall("[a-z]+", keyword(name.partition(" (")[0]))
        words = [word for word in words if word not in ("id", "no", "name", "table", "flextable")]
        kind = kind_called(words[-1]) if words else None
        if kind in family and attributes <= set(kind.__struct_fields__):
            return kind
    if family is NODE_TYPES and "demand" not in keys:
        if "max_level" in attributes:
            return Tank
        if any(keyword(each.text).startswith("flow (out net)") for each in sheet.headings):
            return Reservoir  # nothing else marks WaterCAD's table of this kind
    return family[0]


def _other_ids(sheet: Sheet) -> tuple[Heading, ...]:
    unused = (each for each in sheet.headings if not each.key and "id" in sheet.columns)
    return tuple(each for each in unused if recognise(0, each.text, OF_ELEMENTS).key == "id")


def _with_best_id(sheet: Sheet) -> Sheet:
    """WaterCAD's ID is its own number, and people know the Label. A register's Name is often a street."""
    for other in sorted(_other_ids(sheet), key=lambda each: each.rank):
        heading = keyword(sheet.columns["id"].text)
        ids, texts = [sheet.text(row, "id") for row in sheet.rows], sheet.texts(other.place)
        if heading == "id" and keyword(other.text) == "label":
            is_flextable = any(_FLEXTABLE_HEADING.match(keyword(each.text)) for each in sheet.headings)
            is_better = _mostly(r"\d+([.,]0+)?", ids) and (is_flextable or _mostly(r"[A-Z]+-\d+", texts))
        else:
            is_better = heading == "name" and len(set(ids)) < len(ids) == len(set(texts))
        if is_better:
            return sheet.with_meaning(other.place, "id")
    return sheet


def _mostly(pattern: str, texts: list[str]) -> bool:
    return 2 * sum(bool(re.fullmatch(pattern, text)) for text in texts) > len(texts)


def _without_pipe_class(sheet: Sheet) -> Sheet:
    """In a register of pipes, Type is often “Distribution” or “Trunk”, and no kind of link."""
    if "type" not in sheet.columns or "from_node" not in sheet.columns:
        return sheet
    place = sheet.columns["type"].place
    return sheet if any(map(kind_called, set(sheet.texts(place)))) else sheet.with_meaning(place, "")
