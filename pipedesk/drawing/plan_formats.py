"""The table of the formats of background plans, and making a plan from a file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

from PySide6.QtCore import QBuffer, QByteArray, QSizeF
from PySide6.QtGui import QImageIOHandler, QImageReader

from pipedesk.drawing.background_plan import svg_of
from pipedesk.drawing.cad_linework import linework_of
from pipedesk.drawing.viewport import Box
from pipedesk.files.dxf.reader import read_dxf
from pipedesk.files.errors import Faults, reporting
from pipedesk.model.english import listed
from pipedesk.model.settings.plan_and_legend import Plan

_LARGEST_PICTURE = 50_000_000  # bytes; it is written into the project at every save


class PlanFormat(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    read: Callable[[Path, Box], Plan]  # a file with no coordinates of its own is fitted into the box
    is_picture: bool = True  # so that dropping it on the canvas can only mean a plan


def read_plan(path: Path, room: Box) -> Plan:
    """A file with an unknown suffix is tried as an image. Raises FileError."""
    found = plan_format_of(path)
    with reporting("use", path):
        return found.read(path, room) if found else _from_picture("image", path, room)


def plan_format_of(path: Path) -> PlanFormat | None:
    return next((each for each in PLAN_FORMATS if path.suffix.lower() in each.suffixes), None)


def _from_picture(kind: Literal["image", "svg"], path: Path, room: Box) -> Plan:
    if path.stat().st_size > _LARGEST_PICTURE:
        raise Faults(f"it is larger than {_LARGEST_PICTURE // 1_000_000} MB; crop it or save it smaller")
    data, size = _svg(path.read_bytes()) if kind == "svg" else _image(path.read_bytes())
    left, bottom, right, top = room
    scale = min((right - left) / size.width(), (top - bottom) / size.height())
    width, height = size.width() * scale, size.height() * scale
    x, y = (left + right - width) / 2, (bottom + top - height) / 2
    return Plan(name=path.name, kind=kind, x=x, y=y, width=width, height=height, data=data)


def _from_dxf(path: Path, room: Box) -> Plan:
    linework, box, unit = linework_of(read_dxf(path))
    left, bottom, right, top = (edge * (unit or 1.0) for edge in box)
    return Plan(
        name=path.name,
        kind="linework",
        x=left,
        y=bottom,
        width=right - left,
        height=top - bottom,
        scaled=unit is not None,
        data=linework.packed(),
    )


def _svg(data: bytes) -> tuple[bytes, QSizeF]:
    renderer = svg_of(data)
    if not renderer.isValid() or renderer.viewBoxF().isEmpty():
        raise Faults("it is not an SVG drawing, or it is damaged")
    return data, renderer.viewBoxF().size()


def _image(data: bytes) -> tuple[bytes, QSizeF]:
    source = QBuffer()
    source.setData(QByteArray(data))
    reader = QImageReader(source)
    reader.setAutoTransform(True)
    turned = reader.transformation() != QImageIOHandler.Transformation.TransformationNone
    size, image = reader.size(), reader.read()
    if image.isNull() and 4 * size.width() * size.height() > reader.allocationLimit() * 2**20:
        raise Faults(f"at {size.width():,} × {size.height():,} pixels it is too large; crop it or shrink it")
    if image.isNull():
        formats = listed([each.name for each in PLAN_FORMATS], "or")
        raise Faults(f"it is not a {formats} file, or it is damaged")
    if turned:  # a camera stores the picture on its side, with a note to turn it
        upright = QBuffer()
        image.save(upright, "JPEG", 92)  # type: ignore[call-overload]
        data = bytes(upright.data().data())
    return data, QSizeF(image.size())


PLAN_FORMATS = (
    PlanFormat("PNG", (".png",), partial(_from_picture, "image")),
    PlanFormat("JPEG", (".jpg", ".jpeg"), partial(_from_picture, "image")),
    PlanFormat("SVG", (".svg",), partial(_from_picture, "svg")),
    PlanFormat("DXF", (".dxf",), _from_dxf, is_picture=False),
)
