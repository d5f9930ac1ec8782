"""What can be told of a table only beside the other tables and the network: its ids, totals and places."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from pipedesk.files.longitude_latitude import has_latitude, is_in_degrees
from pipedesk.files.tables.element_tables import ElementTable
from pipedesk.files.tables.sheet_numbers import how_to_name
from pipedesk.files.tables.totals import without_totals
from pipedesk.model import units
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network

_ENDS = ("from_node", "to_node")
_LEAST_SCALED_LENGTH = 0.1  # m; a tenth of a degree is 11 km


@dataclass
class Reviewed:
    tables: list[ElementTable] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def review(tables: Sequence[ElementTable], network: Network) -> Reviewed:
    of_links = (each.sheet for each in tables if not each.of_nodes)
    ends = {sheet.text(row, key) for sheet in of_links for row in sheet.rows for key in _ENDS} - {""}
    node_ids, link_ids, done = ends.union(network.nodes), set(network.links), Reviewed()
    for table in map(_without_foreign_columns, tables):
        ids = node_ids if table.of_nodes else link_ids
        table = _with_known_ids(table, ids, done)
        anchors = ("x", "y") if table.of_nodes else _ENDS
        table = replace(table, sheet=without_totals(table.sheet, anchors, ids))
        done.tables.append(_without_degrees(table, done) if table.of_nodes else _without_arcs(table, done))
    return done


def _without_foreign_columns(table: ElementTable) -> ElementTable:
    """Such as a Length in a table of nodes."""
    for heading in table.sheet.headings:
        if heading.key and not table.key_of(heading):
            table = table.with_meaning(heading.place, "")
    return table


def _with_known_ids(table: ElementTable, ids: set[str], done: Reviewed) -> ElementTable:
    """Of a column of numbers and one of names, the id is the one that the pipes or the project use."""
    sheet = table.sheet
    if not table.other_ids or "id" not in sheet.columns:
        return table
    own = set(sheet.texts(sheet.columns["id"].place))
    for other in table.other_ids if ids.isdisjoint(own) else ():
        texts = set(sheet.texts(other.place))
        if 2 * len(texts & ids) > len(sheet.rows) and any("".join(each).isdigit() for each in (own, texts)):
            done.remarks.append(
                f"The ids of {table.name} were taken from “{other.text}”, as those are in use."
            )
            return table.with_meaning(other.place, "id")
    return table


def _without_degrees(table: ElementTable, done: Reviewed) -> ElementTable:
    sheet = table.sheet
    if "x" not in sheet.columns and has_latitude(sheet):
        done.cautions.append(
            f"{table.name} has longitude and latitude, which were not used. Give a projected X and Y."
        )
    if not is_in_degrees(sheet):
        return table
    x, y = sheet.columns["x"], sheet.columns["y"]
    done.cautions.append(
        f"“{x.text}” and “{y.text}” of {table.name} look like longitude and latitude, and were not used. "
        "Give them in a projected system, or give each pipe a length. "
        f"If they are lengths, choose the unit of each {how_to_name('x (m)', x.text)}."
    )
    return table.with_meaning(x.place, "").with_meaning(y.place, "")


def _without_arcs(table: ElementTable, done: Reviewed) -> ElementTable:
    """A GIS layer in longitude and latitude has its Shape_Length in degrees too."""
    sheet, heading = table.sheet, table.sheet.columns.get("scaled_length")
    if heading is None or heading.unit:
        return table
    try:
        lengths = [x for row in sheet.rows if (x := sheet.number(row, "scaled_length", units.LENGTH))]
    except BadValue:
        return table  # it is refused when the row is read
    if not lengths or median(lengths) >= _LEAST_SCALED_LENGTH:
        return table
    done.cautions.append(
        f"“{heading.text}” of {table.name} looks like degrees of longitude and latitude, and was not used."
    )
    return table.with_meaning(heading.place, "")
