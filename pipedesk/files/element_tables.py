"""Tables of nodes or of pipes: the columns that they may have, and which of the two a table is."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from pipedesk.files.catalogue import SIZE_MEANINGS
from pipedesk.files.errors import reporting
from pipedesk.files.headings import Heading, Meaning, is_unit, unit_in
from pipedesk.files.sheet import Decimal, Sheet
from pipedesk.files.tables import read_sheets
from pipedesk.model import units
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Element, Junction, Node, Outlet, Pipe, Tank
from pipedesk.model.settings import Settings

KINDS: dict[str, type[Element]] = {kind.__name__.lower(): kind for kind in (*NODE_TYPES, *LINK_TYPES)}
KIND_WORDS = KINDS | {"node": Junction, "link": Pipe}


def _ends(*words: str) -> tuple[str, ...]:
    return tuple(word + rest for word in words for rest in ("", " node", " node id", " id", " junction"))


_IDS = ("id", *(f"{kind} {word}" for word in ("id", "no", "number", "name") for kind in KIND_WORDS))
# A key is the name of an element's attribute.
MEANINGS = {
    "id": Meaning((*_IDS, *KIND_WORDS, "name", "label", "ref")),
    "type": Meaning(("type", "node type", "link type", "kind")),
    "from_node": Meaning((*_ends("from", "start", "upstream"), "node 1", "us node")),
    "to_node": Meaning((*_ends("to", "end", "stop", "downstream"), "node 2", "ds node")),
    "x": Meaning(("x", "easting", "x coord", "x coordinate"), units.LENGTH),
    "y": Meaning(("y", "northing", "y coord", "y coordinate"), units.LENGTH),
    "elevation": Meaning(("elevation", "elev", "ground level", "floor elevation", "z"), units.HEAD),
    "demand": Meaning(("demand", "base demand"), units.FLOW),
    "head": Meaning(("head", "total head", "water level"), units.HEAD),
    "level": Meaning(("starting level", "initial level", "init level", "level"), units.HEAD),
    "min_level": Meaning(("lowest level", "min level", "minimum level"), units.HEAD),
    "max_level": Meaning(("highest level", "max level", "maximum level"), units.HEAD),
    "length": Meaning(("length", "pipe length", "len"), units.LENGTH),
    **SIZE_MEANINGS,
    "minor_loss": Meaning(("minor loss", "minor loss k", "loss coefficient", "loss coeff"), units.NUMBER),
    "status": Meaning(("status",)),
    "check_valve": Meaning(("check valve",)),
    "pattern": Meaning(("pattern", "demand pattern")),
    "tag": Meaning(("tag",)),
    "comment": Meaning(("comment", "description", "note", "remark")),
}
LABELS = {key: meaning.names[0].capitalize() for key, meaning in MEANINGS.items()} | {
    "hazen_williams_c": "Hazen-Williams C"
}
_OF_LINKS = {"from_node", "to_node", "length", "minor_loss", "status", "check_valve", *SIZE_MEANINGS}
_OF_NODES = {"x", "y", "elevation", "demand", "head", "level", "min_level", "max_level", "pattern"}
_SHARED = {"id", "type", "diameter", "tag", "comment"}


@dataclass(frozen=True)
class ElementTable:
    path: Path
    sheet: Sheet
    kind: type[Element] | None  # of a new element whose row gives no type; None leaves the table out

    @property
    def name(self) -> str:
        page = self.sheet.page
        return self.path.name if page.separator else f"{self.path.name}, sheet “{page.name}”"

    @property
    def of_nodes(self) -> bool:
        return self.kind is not None and issubclass(self.kind, Node)

    @property
    def keys(self) -> list[str]:
        """The columns that mean something in a table of its kind."""
        return [key for key in MEANINGS if key in _SHARED | (_OF_NODES if self.of_nodes else _OF_LINKS)]

    def key_of(self, heading: Heading) -> str:
        return heading.key if heading.key in self.keys else ""

    def usual_unit(self, key: str, settings: Settings) -> str:
        """That of a column whose heading gives none."""
        if key == "roughness" and settings.options.headloss != "darcy-weisbach":
            return ""
        if key == "diameter" and self.of_nodes and self.kind is not Outlet:
            return units.LENGTH.unit(settings.units)  # a tank's
        quantity = MEANINGS[key].quantity
        return quantity.unit(settings.units) if quantity else ""

    def with_meaning(self, place: int, key: str, unit: str | None = None) -> "ElementTable":
        """With no `unit`, the column keeps the one that its heading gives, if that suits."""
        heading = self.sheet.headings[place]
        if unit is None:
            quantity = MEANINGS[key].quantity if key else None
            unit = heading.unit if is_unit(heading.unit, quantity) else unit_in(heading.text, quantity)
        return replace(self, sheet=self.sheet.with_heading(heading._replace(key=key, unit=unit)))

    def guessed_again(self) -> "ElementTable":
        return replace(self, kind=guess_kind(self.sheet)) if len(self.sheet.columns) > 1 else self

    def with_decimal(self, decimal: Decimal | None) -> "ElementTable":
        return replace(self, sheet=replace(self.sheet, decimal=decimal))


def read_tables(path: Path, encoding: str | None = None) -> list[ElementTable]:
    """Raises FileError."""
    with reporting("import", path):
        sheets = read_sheets(path, MEANINGS, encoding)
    # A workbook may have a cover sheet, or sums, beside its tables.
    return [
        ElementTable(path, sheet, guess_kind(sheet) if len(sheet.columns) > 1 or len(sheets) == 1 else None)
        for sheet in sheets
    ]


def guess_kind(sheet: Sheet) -> type[Element]:
    """The columns say whether it is of nodes or of links. A name in or above the table may say which kind."""
    keys = set(sheet.columns) - _SHARED
    names = [sheet.columns["id"].text if "id" in sheet.columns else "", sheet.title, sheet.page.name]
    types = {KIND_WORDS.get(sheet.text(row, "type").lower()) for row in sheet.rows[:100]}
    family: tuple[type[Element], ...] = (*LINK_TYPES, *NODE_TYPES)
    if keys:
        is_of_links = "from_node" in keys or len(keys & _OF_LINKS) > len(keys & _OF_NODES)
        family = LINK_TYPES if is_of_links else NODE_TYPES
    elif types.intersection(NODE_TYPES):
        family = NODE_TYPES
    for name in names:
        # Only the last word counts, so that the junctions of “Reservoir Road” stay junctions.
        words = [word for word in re.findall("[a-z]+", name.lower()) if word not in ("id", "no", "name")]
        kind = KIND_WORDS.get(words[-1].removesuffix("s")) if words else None
        if kind in family and keys <= set(kind.__struct_fields__):
            return kind
    return Tank if "max_level" in keys and "demand" not in keys else family[0]
