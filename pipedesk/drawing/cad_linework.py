"""A CAD drawing reduced to straight lines and words, which is all that a background needs."""

import math
import zlib
from typing import NamedTuple

import msgspec
import numpy as np

from pipedesk.drawing.viewport import Box, bounding_box
from pipedesk.files.dxf.contents import DRAWING_UNITS, Drawing, lacking, looks_like_degrees, tally
from pipedesk.model.arrays.numbering import Floats

_LARGEST_UNPACKED = 200_000_000  # bytes
_IN_DEGREES = (
    "The plan’s coordinates look like longitude and latitude, so it is not to scale, and is stretched from "
    "east to west. Export it in a projected system, such as UTM, before tracing from it."
)


class Words(NamedTuple):
    text: str
    x: float  # where the baseline starts
    y: float
    height: float  # of a capital
    angle: float  # degrees anticlockwise
    length: float = 0.0  # of the baseline; 0 leaves it to the font
    mirrored: bool = False  # the letters stand on the baseline's right


class _Packed(NamedTuple):
    """As saved in a project. Version 1 has no notes, and its words end at their angle."""

    numbers: bytes
    words: list[Words]
    notes: tuple[str, ...] = ()


class Linework(NamedTuple):
    """Measured from the bottom left corner, in widths of the whole."""

    lines: Floats  # line, end, x or y
    words: list[Words]
    notes: tuple[str, ...] = ()  # of what the drawing has and this lacks

    def packed(self) -> bytes:
        packed = _Packed(self.lines.astype("<f4").tobytes(), self.words, self.notes)
        return zlib.compress(msgspec.msgpack.encode(packed))

    @classmethod
    def unpacked(cls, data: bytes) -> "Linework | None":
        """None if the data is damaged."""
        try:
            plain = zlib.decompressobj().decompress(data, _LARGEST_UNPACKED)
            numbers, words, notes = msgspec.msgpack.decode(plain, type=_Packed)
            lines = np.frombuffer(numbers, "<f4").reshape(-1, 2, 2)
        except (zlib.error, msgspec.MsgspecError, ValueError):
            return None
        return cls(lines.astype(np.float64), words, notes) if np.isfinite(lines).all() else None


def linework_of(drawing: Drawing) -> tuple[Linework, Box, float | None]:
    """What shows, its bounds in the drawing's unit, and that unit in metres if it is known. Raises Faults."""
    shown = list(filter(drawing.shows, drawing.entities))
    strokes = [line[:, :2] for each in shown for line in each.lines]
    points = np.concatenate([np.empty((0, 2)), *strokes])
    if not strokes or not np.ptp(points, axis=0).any():
        raise lacking("lines on any layer that is switched on", drawing, _left_out(drawing))
    left, bottom, right, top = bounding_box(points)
    least = max(right - left, top - bottom) / 1000
    width, height = max(right - left, least), max(top - bottom, least)
    lines = np.stack([np.concatenate([each[part] for each in strokes]) for part in np.s_[:-1, 1:]], axis=1)
    words = [
        _words(text, (corners[:, :2] - (left, bottom)) / width)
        for each in shown
        for text, corners in each.letterings
    ]
    unit, notes = DRAWING_UNITS.get(drawing.unit or ""), [*drawing.cautions, *_left_out(drawing)]
    if looks_like_degrees(strokes):
        unit, notes = None, [_IN_DEGREES, *notes]
    linework = Linework((lines - (left, bottom)) / width, words, (*notes, *drawing.remarks))
    return linework, (left, bottom, left + width, bottom + height), unit


def _left_out(drawing: Drawing) -> list[str]:
    whole = [each for each in drawing.entities if not each.is_part]
    blank = (each.kind for each in whole if drawing.shows(each) and not (each.arrays or each.has_parts))
    hidden = (each.kind for each in whole if not drawing.shows(each))
    return [
        *tally("Left out, as a plan cannot show them", blank),
        *tally("Left out on layers that are off or frozen", hidden),
    ]


def _words(text: str, corners: Floats) -> Words:
    x, y = corners[0].tolist()
    (along_x, along_y), (up_x, up_y) = (corners[1:] - corners[0]).tolist()
    angle = math.atan2(along_y, along_x)
    height = up_y * math.cos(angle) - up_x * math.sin(angle)
    return Words(text, x, y, abs(height), math.degrees(angle), math.hypot(along_x, along_y), height < 0)
