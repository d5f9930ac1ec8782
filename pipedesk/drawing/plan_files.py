"""Makes a background plan from a file."""

from pathlib import Path
from typing import Literal

from PySide6.QtCore import QBuffer, QByteArray, QSizeF
from PySide6.QtGui import QImageIOHandler, QImageReader

from pipedesk.drawing.background_plan import svg_of
from pipedesk.drawing.linework import linework_of
from pipedesk.drawing.viewport import Box
from pipedesk.files.dxf.contents import read_dxf
from pipedesk.files.errors import Faults, reporting
from pipedesk.model.settings.plan_and_legend import Plan

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg")
_LARGEST_PICTURE = 50_000_000  # bytes; it is written into the project at every save


def read_plan(path: Path, room: Box) -> Plan:
    """A DXF keeps its own coordinates. A picture has none, and is fitted into `room`. Raises FileError."""
    with reporting("use", path):
        if path.suffix.lower() == ".dxf":
            return _from_dxf(path)
        if path.stat().st_size > _LARGEST_PICTURE:
            raise Faults(f"it is larger than {_LARGEST_PICTURE // 1_000_000} MB; crop it or save it smaller")
        kind: Literal["image", "svg"] = "svg" if path.suffix.lower() == ".svg" else "image"
        data, size = _svg(path.read_bytes()) if kind == "svg" else _image(path.read_bytes())
    left, bottom, right, top = room
    scale = min((right - left) / size.width(), (top - bottom) / size.height())
    width, height = size.width() * scale, size.height() * scale
    x, y = (left + right - width) / 2, (bottom + top - height) / 2
    return Plan(name=path.name, kind=kind, x=x, y=y, width=width, height=height, data=data)


def _from_dxf(path: Path) -> Plan:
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
        raise Faults("it is not a PNG, JPEG, SVG or DXF file, or it is damaged")
    if turned:  # a camera stores the picture on its side, with a note to turn it
        upright = QBuffer()
        image.save(upright, "JPEG", 92)  # type: ignore[call-overload]
        data = bytes(upright.data().data())
    return data, QSizeF(image.size())
