"""Tells longitude and latitude from coordinates in metres or feet."""

import re
from collections.abc import Sequence

from pipedesk.files.tables.reading_cells import keyword
from pipedesk.files.tables.sheet_numbers import Sheet
from pipedesk.model import units
from pipedesk.model.elements import Point
from pipedesk.model.errors import BadValue

_LATITUDE = re.compile(r"(lat|latitud|latitude|breitengrad|breite)(?![a-z])")


def has_latitude(sheet: Sheet) -> bool:
    return any(_LATITUDE.match(keyword(each.text)) for each in sheet.headings if not each.key)


def is_in_degrees(sheet: Sheet) -> bool:
    """Whether X and Y look like degrees. A heading may wrongly say metres, but the user is believed."""
    across, up = sheet.columns.get("x"), sheet.columns.get("y")
    if across is None or up is None or across.unit_chosen or up.unit_chosen:
        return False
    bare = sheet.with_meaning(across.place, "x", "").with_meaning(up.place, "y", "")
    points = []
    for row in sheet.rows:
        try:
            x, y = (bare.number(row, key, units.LENGTH) for key in "xy")
        except BadValue:
            continue  # it is refused when the row is read
        if x is not None and y is not None and (x or y):  # a register has 0, 0 for a place not known
            if max(abs(x), abs(y)) > 180 or min(abs(x), abs(y)) > 90:
                return False
            points.append((x, y))
    return bool(points) and _is_small_and_far_off(points, has_unit=bool(across.unit))


def _is_small_and_far_off(points: Sequence[Point], has_unit: bool) -> bool:
    """A town spans a fraction of a degree. A test rig is as small in metres, but lies at its origin."""
    span: float = max(max(axis) - min(axis) for axis in zip(*points, strict=True))
    distance = max(abs(value) for point in points for value in point)
    is_fine = not has_unit and any(round(value, 3) != value for point in points for value in point)
    if span == 0:
        return is_fine
    return distance > 5 * span and span < (5 if is_fine else 0.5)
