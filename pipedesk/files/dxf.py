"""Reads the lines of a DXF drawing, by layer."""

import logging
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from pipedesk.files.errors import Faults, reporting
from pipedesk.model import units
from pipedesk.model.arrays import Floats
from pipedesk.model.fields import COORDINATE_LIMIT

DRAWING_UNITS = {name: units.LENGTH.sizes[name] for name in ("m", "mm", "cm", "km", "ft", "in", "yd", "mi")}
DRAWING_UNITS |= {"dm": 0.1, "US-ft": 1200 / 3937}
_UNIT_CODES = {1: "in", 2: "ft", 3: "mi", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "US-ft"}
_LINES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "SPLINE")
_SAG = 1e-3  # of a line's size: how far the chords of a curve in it may stray


@dataclass
class Layer:
    name: str
    visible: bool
    lines: list[Floats] = field(default_factory=list)  # each is rows of x, y and z, in the drawing's unit


@dataclass
class Drawing:
    path: Path
    unit: str | None  # None: the file does not say
    layers: list[Layer]  # those that have lines
    others: Counter[str]  # what is not a line, by its DXF type


def open_dxf(path: Path) -> Any:
    """Raises Faults."""
    import ezdxf
    from ezdxf import recover

    with path.open("rb") as file:
        start = file.read(22)
    if start.startswith(b"AC10"):
        raise Faults("it is a DWG drawing; save it as DXF")
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)  # it tells of each small repair
    try:
        is_binary = start.startswith(b"AutoCAD Binary DXF")
        return ezdxf.filemanagement.readfile(path) if is_binary else recover.readfile(path)[0]
    except Exception as error:  # a damaged file can fail anywhere in the library
        raise Faults("it is damaged, or is not a DXF drawing") from error


def read_drawing(path: Path) -> Drawing:
    """Raises FileError."""
    with reporting("import", path):
        document = open_dxf(path)
        hidden = {each.dxf.name.lower() for each in document.layers if each.is_off() or each.is_frozen()}
        layers: dict[str, Layer] = {}
        others: Counter[str] = Counter()
        for entity in document.modelspace():
            points = _points(entity)
            if points is None:
                others[entity.dxftype()] += 1
            elif len(points) > 1:
                name = entity.dxf.layer  # CAD programs take no notice of its letter case
                layers.setdefault(name.lower(), Layer(name, name.lower() not in hidden)).lines.append(points)
        if not layers:
            raise Faults("it has no lines or polylines" + "; explode its blocks first" * ("INSERT" in others))
    # Before AutoCAD 2000 a drawing had no unit, and the library makes one up.
    return Drawing(path, unit_of(document), [layers[key] for key in sorted(layers)], others)


def unit_of(document: Any) -> str | None:
    """Release 12 has no unit, though the library gives it one."""
    return _UNIT_CODES.get(document.header.get("$INSUNITS", 0)) if document.dxfversion > "AC1009" else None


def _points(entity: Any) -> Floats | None:
    from ezdxf.path import make_path

    kind = entity.dxftype()
    if kind not in _LINES or (kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)):
        return None
    if kind == "LINE":
        return _checked(entity, [entity.dxf.start, entity.dxf.end])
    try:
        route = make_path(entity)
    except (ValueError, ArithmeticError, IndexError):
        raise Faults(f"a {kind.lower()} on layer {entity.dxf.layer} is damaged") from None
    corners = _checked(entity, route.control_vertices())
    if not route.has_curves or not (size := float(np.ptp(corners, axis=0).max())):
        return corners
    return _checked(entity, route.flattening(_SAG * size, segments=8))


def _checked(entity: Any, vertices: Any) -> Floats:
    points = np.array([vertex.xyz for vertex in vertices], float).reshape(-1, 3)
    if not (np.abs(points) < 100 * COORDINATE_LIMIT).all():
        raise Faults(f"a line on layer {entity.dxf.layer} has a point that is nowhere on the earth")
    return points
