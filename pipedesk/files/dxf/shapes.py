"""The lines and the words of one DXF entity, in the coordinates of the block that it is in."""

import math
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.fonts.fonts import AbstractFont, make_font
from ezdxf.lldxf import const
from ezdxf.math import Vec3
from ezdxf.path import make_path
from ezdxf.tools.text import TextLine, leading, text_wrap, unified_alignment

from pipedesk.files.dxf.contents import Lettering
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.fields import COORDINATE_LIMIT

_ROUTES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "ELLIPSE", "SPLINE", "HELIX")
_OUTLINES = ("CIRCLE", "HATCH", "MPOLYGON", "SOLID", "TRACE", "3DFACE")
# How far the chords of a curve may stray from it, as a share of the entity's size. A pipe's length counts.
_SAG_OF_ROUTE, _SAG_OF_OUTLINE = 1e-4, 2.5e-3
_ROWS_ABOVE = {const.TOP: 0.0, const.MIDDLE: 0.5, const.BOTTOM: 1.0}  # share, of the point that places them


def lines_of(entity: Any) -> list[Floats]:
    """What it shows, as rows of x, y and z."""
    kind = entity.dxftype()
    if kind == "LINE":
        return [_array([entity.dxf.start, entity.dxf.end])]
    if kind not in _ROUTES + _OUTLINES or _is_mesh(entity):
        return []
    if kind == "POLYLINE":  # one that is fitted to a spline also lists the frame that steers it
        entity.vertices[:] = [
            each for each in entity.vertices if not each.dxf.flags & const.VTX_SPLINE_FRAME_CONTROL_POINT
        ]
    sag = _SAG_OF_ROUTE if _is_route(entity) else _SAG_OF_OUTLINE
    return [_flattened(part, sag) for part in make_path(entity).sub_paths() if len(part)]


def route_of(entity: Any, lines: list[Floats]) -> Floats | None:
    """The route that it would have as a pipe. A multiline's is the line that it was drawn along."""
    if entity.dxftype() == "MLINE" and len(points := entity.get_locations()) > 1:
        return _array([*points, points[0]] if entity.is_closed else points)
    return lines[0] if lines and _is_route(entity) else None


def letterings_of(entity: Any) -> list[Lettering]:
    kind = entity.dxftype()
    if kind in ("ATTRIB", "ATTDEF") and entity.has_embedded_mtext_entity:
        return _paragraph(entity.virtual_mtext_entity())
    if kind == "MTEXT":
        return _paragraph(entity)
    return _single_row(entity) if kind in ("TEXT", "ATTRIB", "ATTDEF") else []


def is_on_earth(points: Floats) -> bool:
    """In any unit, down to millimetres."""
    return bool(np.abs(points).max() < 100 * COORDINATE_LIMIT)


def _is_mesh(entity: Any) -> bool:
    return entity.dxftype() == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)


def _is_route(entity: Any) -> bool:
    """A circle is a manhole or a symbol, and so is a whole ellipse."""
    if entity.dxftype() == "ELLIPSE":
        return not entity.start_point.isclose(entity.end_point, abs_tol=1e-6)
    return entity.dxftype() in _ROUTES


def _flattened(path: Any, sag: float) -> Floats:
    corners = _array(path.control_vertices())
    size = float(np.ptp(corners, axis=0).max())
    if not path.has_curves or not size or not is_on_earth(corners):  # ezdxf would never finish those
        return corners
    rounding = 1e-12 * float(np.abs(corners).max())  # no finer sag can be reached
    return _array(path.flattening(max(sag * size, rounding), segments=8))


def _array(vertices: Iterable[Any]) -> Floats:
    return np.array([vertex.xyz for vertex in vertices], float)


@cache
def _font() -> AbstractFont:
    """For measuring words, with capitals one high. ezdxf takes another font where this one is missing."""
    return make_font("arial.ttf", 1.0)


def _single_row(entity: Any) -> list[Lettering]:
    is_blank_form = entity.dxftype() == "ATTDEF" and not entity.is_const
    text = entity.dxf.tag if is_blank_form else entity.plain_text()
    if not text.strip():
        return []
    alignment, point, end = entity.get_placement()
    angle, height = math.radians(entity.dxf.rotation), entity.dxf.height
    width = height * entity.dxf.width
    if alignment in (TextEntityAlignment.FIT, TextEntityAlignment.ALIGNED) and not point.isclose(end):
        angle, width = (end - point).angle, point.distance(end) / _font().text_width(text)
        height = width if alignment == TextEntityAlignment.ALIGNED else height
        point = point.lerp(end)
    scale = -width if entity.is_backward else width, -height if entity.is_upside_down else height
    corners = TextLine.transform_2d(_corners(text, entity), point, rotation=angle, scale=scale)
    return [Lettering(text, _array(entity.ocs().points_to_wcs(corners)))]


def _paragraph(entity: Any) -> list[Lettering]:
    height, axes = entity.dxf.char_height, entity.ucs()
    rows = text_wrap(entity.plain_text(), entity.dxf.get("width", 0) / height or None, _font().text_width)
    pitch = leading(1.0, entity.dxf.line_spacing_factor)
    above = (len(rows) - 1) * _ROWS_ABOVE[unified_alignment(entity)[1]]
    letterings = []
    for number, text in enumerate(rows):
        if text.strip():
            corners = ((each + Vec3(0, (above - number) * pitch)) * height for each in _corners(text, entity))
            letterings.append(Lettering(text, _array(axes.points_to_wcs(corners))))
    return letterings


def _corners(text: str, entity: Any) -> list[Vec3]:
    """The corners of a `Lettering` of unit height, aligned to the origin as the entity asks."""
    start, end = TextLine(text, _font()).baseline_vertices(Vec3(), *unified_alignment(entity))
    return [start, end, start + Vec3(0, 1)]
