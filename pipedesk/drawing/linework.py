"""A CAD drawing reduced to straight lines and words, which is all that a background needs."""

import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import msgspec
import numpy as np

from pipedesk.drawing.viewport import Box, bounding_box
from pipedesk.files.dxf import DRAWING_UNITS, open_dxf, unit_of
from pipedesk.files.errors import Faults
from pipedesk.model.arrays import Floats

_LARGEST_UNPACKED = 200_000_000  # bytes
_MOST_ENTITIES = 1_000_000
_DEEPEST_BLOCK = 12
_SAG = 1 / 400  # of a curve's size: how far its chords may stray from it


class Words(NamedTuple):
    text: str
    x: float  # where the baseline starts
    y: float
    height: float  # of a capital
    angle: float  # degrees anticlockwise


class Linework(NamedTuple):
    """Measured from the bottom left corner, in widths of the whole."""

    lines: Floats  # line, end, x or y
    words: list[Words]

    def packed(self) -> bytes:
        return zlib.compress(msgspec.msgpack.encode((self.lines.astype("<f4").tobytes(), self.words)))

    @classmethod
    def unpacked(cls, data: bytes) -> "Linework | None":
        """None if the data is damaged."""
        try:
            plain = zlib.decompressobj().decompress(data, _LARGEST_UNPACKED)
            numbers, words = msgspec.msgpack.decode(plain, type=tuple[bytes, list[Words]])
            lines = np.frombuffer(numbers, "<f4").reshape(-1, 2, 2)
        except (zlib.error, msgspec.MsgspecError, ValueError):
            return None
        return cls(lines.astype(np.float64), words) if np.isfinite(lines).all() else None


def read_dxf(path: Path) -> tuple[Linework, Box, float | None]:
    """What shows in model space, its bounds in the drawing's unit, and that unit in metres if it has one."""
    try:
        drawing = open_dxf(path)
        off = {layer.dxf.name.lower() for layer in drawing.layers if layer.is_off() or layer.is_frozen()}
        strokes, words = _flattened(_visible(drawing.modelspace(), off))
    except (OSError, Faults):
        raise
    except Exception as error:  # a damaged file can raise nearly anything inside ezdxf
        raise Faults("it is not a DXF drawing, or it is damaged") from error
    lines = np.concatenate([np.empty((0, 2, 2)), *(np.stack([each[:-1], each[1:]], 1) for each in strokes)])
    lines = lines[np.isfinite(lines).all(axis=(1, 2))]
    if not len(lines) or not np.ptp(lines.reshape(-1, 2), axis=0).any():
        raise Faults("it has no lines on any layer that is switched on")
    left, bottom, right, top = bounding_box(lines.reshape(-1, 2))
    least = max(right - left, top - bottom) / 1000
    width, height = max(right - left, least), max(top - bottom, least)
    words = [
        each._replace(x=(each.x - left) / width, y=(each.y - bottom) / width, height=each.height / width)
        for each in words
    ]
    unit = DRAWING_UNITS.get(unit_of(drawing) or "")
    return (
        Linework((lines - (left, bottom)) / width, words),
        (left, bottom, left + width, bottom + height),
        unit,
    )


def _visible(entities: Iterable[Any], off: set[str], depth: int = 0) -> Iterator[Any]:
    """With blocks, dimensions and leaders taken apart."""
    for entity in entities:
        if entity.dxf.is_supported("layer") and (entity.dxf.layer.lower() in off or entity.dxf.invisible):
            continue
        if entity.dxftype() not in ("INSERT", "DIMENSION", "LEADER", "MULTILEADER", "MLINE"):
            yield entity
        elif depth < _DEEPEST_BLOCK:
            is_a_grid = entity.dxftype() == "INSERT" and entity.mcount > 1
            parts = entity.multi_insert() if is_a_grid else entity.virtual_entities()
            yield from _visible(parts, off, depth + 1)
            yield from _visible(getattr(entity, "attribs", ()), off, depth + 1)


def _flattened(entities: Iterable[Any]) -> tuple[list[Floats], list[Words]]:
    from ezdxf.path import make_path

    strokes: list[Floats] = []
    words: list[Words] = []
    for count, entity in enumerate(entities):
        if count > _MOST_ENTITIES:
            raise Faults(f"it has more than {_MOST_ENTITIES:,} entities; switch off the layers not needed")
        if entity.dxftype() in ("TEXT", "ATTRIB", "MTEXT"):
            words += _words(entity)
            continue
        try:
            outline = make_path(entity)
        except TypeError:  # a point, a solid body or the like, which has no outline
            continue
        for part in filter(len, outline.sub_paths()):
            size = float(np.ptp([point.xyz for point in part.control_vertices()], axis=0).max())
            if 0 < size < np.inf:
                strokes.append(np.array([(point.x, point.y) for point in part.flattening(size * _SAG)]))
    return strokes, words


def _words(entity: Any) -> list[Words]:
    at = entity.dxf.insert
    if entity.dxftype() != "MTEXT":
        return [Words(entity.plain_text(), at.x, at.y, entity.dxf.height, entity.dxf.rotation)]
    height, angle = entity.dxf.char_height, entity.get_rotation()
    down = height * np.sin(np.radians(angle)), -height * np.cos(np.radians(angle))
    return [
        Words(line, float(at.x + drop * down[0]), float(at.y + drop * down[1]), height, angle)
        for row, line in enumerate(entity.plain_text(split=True))
        if line.strip() and (drop := 1 + 1.6 * row)
    ]
