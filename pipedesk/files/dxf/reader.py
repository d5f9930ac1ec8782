"""Reads a DXF file as a `Drawing`. ezdxf is slow to import, so that waits until a file is read."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pipedesk.files.dxf.contents import (
    CLIPPED,
    DAMAGED,
    EXTERNAL,
    INVISIBLE,
    ON_PAPER,
    Drawing,
    lacking,
    others,
    tally,
)
from pipedesk.files.errors import reporting

_UNIT_CODES = {1: "in", 2: "ft", 3: "mi", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "US-ft"}


def read_drawing(path: Path) -> Drawing:
    """Reads a drawing whose lines are to become pipes. Raises FileError."""
    with reporting("import", path):
        drawing = read_dxf(path)
        if not drawing.layers:
            raise lacking("lines or polylines", drawing, tally("It has only", others(drawing)))
    return drawing


def read_dxf(path: Path) -> Drawing:
    """Raises Faults or OSError."""
    from pipedesk.files.dxf.blocks import entities_of
    from pipedesk.files.dxf.loading import open_dxf

    document, deleted, is_whole = open_dxf(path)
    entities = entities_of(document)
    troubles = {each: list[str]() for each in (DAMAGED, EXTERNAL, CLIPPED, INVISIBLE, ON_PAPER)}
    troubles[DAMAGED] += deleted.elements()
    troubles[ON_PAPER] += _on_paper(document)
    for entity in entities:
        if entity.trouble:
            troubles[entity.trouble].append(entity.kind)
    cautions = [] if is_whole else ["The file is cut short or damaged, so some of it may be missing."]
    cautions += [note for each in (DAMAGED, EXTERNAL, CLIPPED) for note in tally(each, troubles[each])]
    remarks = [note for each in (INVISIBLE, ON_PAPER) for note in tally(each, troubles[each])]
    hidden = {each.dxf.name.lower() for each in document.layers if each.is_off() or each.is_frozen()}
    sound = [each for each in entities if not each.trouble]
    return Drawing(path, _unit_of(document), sound, hidden, cautions, remarks)


def _on_paper(document: Any) -> Iterator[str]:
    for layout in document.layouts:
        if layout.is_any_paperspace:
            yield from (each.dxftype() for each in layout if each.dxftype() != "VIEWPORT")


def _unit_of(document: Any) -> str | None:
    """Release 12 has no unit, though the library gives it one."""
    return _UNIT_CODES.get(document.header.get("$INSUNITS", 0)) if document.dxfversion > "AC1009" else None
