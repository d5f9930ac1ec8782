"""What a DXF drawing holds. Pipes and background plans are both made from this one reading."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pipedesk.files.errors import Faults
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.english import listed

DRAWING_UNITS = {name: units.LENGTH.sizes[name] for name in ("m", "mm", "cm", "km", "ft", "in", "yd", "mi")}
DRAWING_UNITS |= {"dm": 0.1, "US-ft": 1200 / 3937}
_LARGEST_SYMBOL = 0.05  # of the drawing's size

# What can be amiss with an entity, as the start of the note that counts them.
DAMAGED = "Left out as damaged, or as needing a block that is missing"
EXTERNAL = "Left out as external references, which must be bound first"
CLIPPED = "Read whole, though the drawing clips them"
INVISIBLE = "Left out as invisible"
ON_PAPER = "Left out as being in paper space"


class Lettering(NamedTuple):
    """One row of text."""

    text: str
    corners: Floats  # where the baseline starts, where it ends, and the top of a capital at its start


class Entity(NamedTuple):
    """Its points are rows of x, y and z, in the drawing's unit."""

    kind: str  # its DXF type
    layer: str
    lines: Sequence[Floats] = ()
    letterings: Sequence[Lettering] = ()
    route: Floats | None = None  # if it could be a pipe
    block_size: float | None = None  # of the block that it is in, as that is placed
    has_parts: bool = False  # it is drawn by other entities, as a dimension is
    is_part: bool = False  # it is a part of such an entity
    trouble: str = ""

    @property
    def arrays(self) -> list[Floats]:
        route = [] if self.route is None else [self.route]
        return [*(self.lines or route), *(each.corners for each in self.letterings)]


@dataclass
class Layer:
    name: str
    visible: bool
    entities: list[Entity] = field(default_factory=list)  # those that could be pipes

    @property
    def lines(self) -> list[Floats]:
        return [each.route for each in self.entities if each.route is not None]


@dataclass
class Drawing:
    path: Path
    unit: str | None  # None: the file does not say
    entities: list[Entity]  # of model space, with blocks taken apart
    hidden: set[str]  # the layers that are off or frozen, in small letters
    cautions: list[str]  # of what may be missing, whatever the drawing is used for
    remarks: list[str]

    def shows(self, entity: Entity) -> bool:
        return entity.layer.lower() not in self.hidden  # CAD programs take no notice of a layer's case

    @cached_property
    def layers(self) -> list[Layer]:
        """Those with lines that could be pipes.

        Small blocks are mostly valves, hydrants and arrows, so they are set apart, and not offered at first.
        """
        entities = [each for each in self.entities if each.route is not None and not each.is_part]
        layers: dict[str, Layer] = {}
        for entity, is_symbol in zip(entities, _are_symbols(entities), strict=True):
            name = f"{entity.layer} (small blocks)" if is_symbol else entity.layer
            layer = layers.setdefault(name.lower(), Layer(name, self.shows(entity) and not is_symbol))
            layer.entities.append(entity)
        return [layers[key] for key in sorted(layers)]


def others(drawing: Drawing) -> list[str]:
    """The type of each entity that could not be a pipe."""
    return [each.kind for each in drawing.entities if each.route is None and not each.is_part]


def tally(heading: str, kinds: Iterable[str]) -> list[str]:
    """A note such as “Left out: 3 CIRCLE and 1 TEXT.”, or none if there is nothing to count."""
    counts = [f"{count:,} {kind}" for kind, count in Counter(kinds).most_common()]
    return [f"{heading}: {listed(counts)}."] if counts else []


def lacking(wanted: str, drawing: Drawing, notes: Sequence[str]) -> Faults:
    """A refusal that also says what was passed over, since that is likely to be the cause."""
    sentences = [f"it has no {wanted}.", *drawing.cautions, *notes, *drawing.remarks]
    return Faults(" ".join(sentences).removesuffix("."))


def looks_like_degrees(lines: Sequence[Floats]) -> bool:
    """GIS programs write longitude and latitude as they are, and the file then claims metres or the like."""
    points = np.concatenate(lines)[:, :2]
    size, reach = np.ptp(points, axis=0).max(), np.abs(points).max()
    is_a_speck_far_out = size < 2 and reach > 5 * size
    return bool(size > 0 and reach <= 180 and (is_a_speck_far_out or 0 < typical_length(lines) < 0.02))


def typical_length(lines: Sequence[Floats]) -> float:
    """In plan. A line that is upright has none, and does not count."""
    lengths = [np.hypot(*np.diff(line[:, :2], axis=0).T).sum() for line in lines[:: len(lines) // 2000 + 1]]
    return float(np.median([each for each in lengths if each > 1e-9] or 0))


def _are_symbols(entities: list[Entity]) -> list[bool]:
    """Small blocks are symbols, unless the drawing has nothing else: then they are the pipes."""
    routes = [each.route for each in entities if each.route is not None]
    limit = _LARGEST_SYMBOL * float(np.ptp(np.concatenate(routes), axis=0).max()) if routes else 0.0
    small = [each.block_size is not None and each.block_size < limit for each in entities]
    return [False] * len(small) if all(small) else small
