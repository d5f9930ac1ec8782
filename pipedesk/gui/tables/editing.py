"""Turns typed, filled or pasted cells into one change."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pipedesk.gui.tables.columns import Column
from pipedesk.gui.tables.rows import Rows
from pipedesk.model.edits.add_move_delete import relocate
from pipedesk.model.edits.assumed_values import accepted
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.renaming import rename_many
from pipedesk.model.elements import Element, Link, Node
from pipedesk.model.english import capitalised, counted
from pipedesk.model.errors import BadValue

Block = list[list[str]]

_TURNS = {"material": 0, "size": 1}
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+")
_COULD_BE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")


class Entry(NamedTuple):
    number: int  # of the element, in `Rows`
    column: Column
    text: str


def change_for(rows: Rows, entries: Iterable[Entry], label: str) -> Change:
    """Raises BadValue, naming the cell. Results, and cells that an element does not have, are passed over."""
    network = rows.network
    changed: dict[int, Element] = {}
    names: dict[str, str] = {}
    # A catalogue size sets a bore and a roughness, which numbers in the same block must override.
    in_turn = sorted(entries, key=lambda entry: _TURNS.get(entry.column.path, 2))
    is_one_column = len({entry.column for entry in in_turn}) == 1
    for number, column, text in in_turn:
        element = changed.get(number) or rows.elements[number]
        if not (column.editable and column.applies(element)):
            continue
        if text == column.text(element, network):  # a rounded number must not replace the exact one
            # Typing an assumed value confirms it. A whole table that comes back from a spreadsheet does not.
            if is_one_column and column.is_assumed(element):
                changed[number] = accepted(element, [column.path.partition(".")[0]])
            continue
        if column.path == "id":
            names[element.id] = text
            continue
        try:
            changed[number] = column.written(element, text, network)
        except BadValue as bad:
            raise BadValue(f"{capitalised(element.name)}, {column.label}: {bad}") from None
    if names:
        return _renaming(rows, names, alone=not changed)
    return _putting(rows, changed, label)


def _renaming(rows: Rows, names: dict[str, str], alone: bool) -> Change:
    if not alone or len(set(names.values())) < len(names):
        raise BadValue("Each element needs an id of its own. Leave the Id column out.")
    return rename_many(rows.network, *((names, {}) if rows.of_nodes else ({}, names)))


def _putting(rows: Rows, changed: dict[int, Element], label: str) -> Change:
    nodes = [each for each in changed.values() if isinstance(each, Node)]
    links = [each for each in changed.values() if isinstance(each, Link)]
    if any(node.point != rows.network.nodes[node.id].point for node in nodes):
        return relocate(rows.network, nodes, links, label)
    return Change.putting(label, *nodes, *links)


def block_text(block: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(block)
    return text.getvalue()


def read_block(text: str) -> Block:
    """Cells as a spreadsheet puts them on the clipboard. An empty line is an empty cell."""
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), "excel-tab"))
    except csv.Error:
        raise BadValue("The clipboard does not hold a block of cells.") from None
    block = [[_unguarded(cell.strip()) for cell in line or [""]] for line in lines]
    while len(block) > 1 and not any(block[-1]):
        block.pop()
    return block


def _unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@", "'\"")) else cell


def pasted(rows: Rows, block: Block, numbers: Sequence[int], left: int) -> Iterator[Entry]:
    """`numbers` are the elements on show from the cursor down, and `left` is the cursor's column."""
    width = max(map(len, block))
    columns = rows.columns[left : left + width]
    if width > len(columns):
        raise BadValue(f"The block has {counted(width, 'column')}, and there is room for {len(columns)}.")
    if block[0] == [column.heading for column in columns]:
        block = block[1:]
    if left == 0 and width > 1:  # the rows may have been sorted since they were copied
        numbers = _by_id(rows, [line[0] for line in block])
    if len(block) > len(numbers):
        raise BadValue(
            f"The block has {counted(len(block), 'row')}, and there is room for {len(numbers):,}. "
            "To add elements, use File ▸ Import ▸ Nodes and Pipes."
        )
    for number, line in zip(numbers, block, strict=False):
        yield from (Entry(number, column, text) for column, text in zip(columns, line, strict=False))


def with_decimal_points(entries: list[Entry], commas_are_usual: bool) -> list[Entry]:
    """Where a comma is the decimal mark, 1,250 is plain and it is 1.250 that is in doubt."""
    numbers = {entry.text for entry in entries if entry.column.quantity and entry.column.editable}
    commas = set(filter(_DECIMAL_COMMA.fullmatch, numbers))
    if not commas_are_usual and all(map(_COULD_BE_THOUSANDS.fullmatch, commas)):
        return entries
    for text in sorted(numbers - commas):
        if _COULD_BE_THOUSANDS.fullmatch(text):
            raise BadValue(f"“{text}” could be {text.replace('.', '')} or {text.replace('.', ',')}.")
    return [
        entry._replace(text=entry.text.replace(",", "."))
        if entry.column.quantity and entry.text in commas
        else entry
        for entry in entries
    ]


def _by_id(rows: Rows, ids: Sequence[str]) -> list[int]:
    seen = set()
    for key in ids:
        if key not in rows.number_of:
            noun = rows.kind.info.noun
            raise BadValue(f"There is no {noun} “{key}”. To add one, use File ▸ Import ▸ Nodes and Pipes.")
        if key in seen:
            raise BadValue(f"The block has “{key}” twice.")
        seen.add(key)
    return [rows.number_of[key] for key in ids]
