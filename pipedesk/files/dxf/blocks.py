"""Takes the blocks of a DXF drawing apart, and finds where each entity is and which layer it is on.

Each block is read once, and its size is known before any copy is made. So a small file that would unfold
into millions of lines is refused at once.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from ezdxf.math import Vec3
from ezdxf.protocols import SupportsVirtualEntities, virtual_entities
from ezdxf.xclip import XClip

from pipedesk.files.dxf.contents import CLIPPED, DAMAGED, EXTERNAL, INVISIBLE, Entity, Lettering
from pipedesk.files.dxf.loading import SMALLER
from pipedesk.files.dxf.shapes import is_on_earth, letterings_of, lines_of, route_of
from pipedesk.files.errors import Faults
from pipedesk.model.arrays.numbering import Floats

_MOST_ENTITIES, _MOST_POINTS = 500_000, 5_000_000
_DEEPEST = 100  # blocks within blocks
_UNMOVED = np.eye(4)


@dataclass
class _Block:
    entities: list[Entity] = field(default_factory=list)
    references: list["_Reference"] = field(default_factory=list)
    # These counts include the contents of nested blocks.
    entity_count: int = 0
    point_count: int = 0

    def add(self, entity: Entity) -> None:
        self.entities.append(entity)
        self._grow(1, sum(map(len, entity.arrays)))

    def refer(self, reference: "_Reference") -> None:
        self.references.append(reference)
        copies, inner = reference.grid.columns * reference.grid.rows, reference.block
        self._grow(copies * max(inner.entity_count, 1), copies * inner.point_count)

    def _grow(self, entities: int, points: int) -> None:
        self.entity_count += entities
        self.point_count += points
        if self.entity_count > _MOST_ENTITIES or self.point_count > _MOST_POINTS:
            limits = f"{_MOST_ENTITIES:,} entities or {_MOST_POINTS:,} points"
            raise Faults(f"with its blocks taken apart, it has more than {limits}; {SMALLER}")


class _Grid(NamedTuple):
    """The copies that a MINSERT makes."""

    columns: int = 1
    rows: int = 1
    across: Vec3 = Vec3()
    up: Vec3 = Vec3()


class _Reference(NamedTuple):
    block: _Block
    layer: str
    matrix: Floats = _UNMOVED  # for points that are rows, as ezdxf has it
    grid: _Grid = _Grid()
    is_parts: bool = False  # the block holds the parts of one entity, such as a dimension

    def matrices(self) -> Iterator[Floats]:
        for row, column in product(range(self.grid.rows), range(self.grid.columns)):
            matrix = self.matrix.copy()
            matrix[3, :3] += (self.grid.across * column + self.grid.up * row).xyz
            yield matrix


def entities_of(document: Any) -> list[Entity]:
    """All that is in model space. Raises Faults."""
    frozen = {layer.dxf.name.lower() for layer in document.layers if layer.is_frozen()}
    with np.errstate(all="ignore"):  # whatever overflows is counted as damaged
        model = _Reader().read(document.modelspace())
        return [_checked(each) for each in _unfolded(_Reference(model, "0"), _UNMOVED, frozen)]


class _Reader:
    def __init__(self) -> None:
        self._blocks: dict[str, _Block] = {}
        self._within: list[str] = []  # the blocks that are being read, from the outermost

    def read(self, sources: Iterable[Any]) -> _Block:
        block = _Block()
        for source in sources:
            # An entity that ezdxf does not know keeps its layer among its raw tags.
            is_known = source.dxf.is_supported("layer")
            properties = source.dxf.all_existing_dxf_attribs() if is_known else _raw_properties(source)
            entity = Entity(source.dxftype(), properties.get("layer", "0"))
            if properties.get("invisible") or (entity.kind in ("ATTRIB", "ATTDEF") and source.is_invisible):
                block.add(entity._replace(trouble=INVISIBLE))
                continue
            try:
                (self._add_insert if entity.kind == "INSERT" else self._add_shape)(source, entity, block)
            except Faults:
                raise
            except Exception:  # a damaged entity can fail anywhere in the library
                block.add(entity._replace(trouble=DAMAGED))
        return block

    def _add_shape(self, source: Any, entity: Entity, block: _Block) -> None:
        lines, has_parts = lines_of(source), False
        if entity.kind != "POINT" and isinstance(source, SupportsVirtualEntities):
            parts = self._nested(f"{entity.kind} {id(source)}", virtual_entities(source))
            block.refer(_Reference(parts, entity.layer, is_parts=True))
            has_parts = parts.point_count > 0
        route, letterings = route_of(source, lines), letterings_of(source)
        block.add(entity._replace(lines=lines, route=route, letterings=letterings, has_parts=has_parts))

    def _add_insert(self, insert: Any, entity: Entity, block: _Block) -> None:
        definition, grid = insert.block(), _grid_of(insert)
        if definition.block.is_xref and not len(definition):
            block.add(entity._replace(trouble=EXTERNAL))
            return
        if (name := definition.name) not in self._blocks:
            # An attribute's definition is only a template, which each insert fills in.
            drawn = (each for each in definition if each.dxftype() != "ATTDEF" or each.is_const)
            self._blocks[name] = self._nested(name, drawn)
        matrix = np.array(list(insert.matrix44().rows()))
        block.refer(_Reference(self._blocks[name], entity.layer, matrix, grid))
        if insert.attribs:  # these are in their places already
            block.refer(_Reference(self.read(insert.attribs), entity.layer, grid=grid))
        if (clip := XClip(insert)).has_clipping_path and clip.is_clipping_enabled:
            block.add(entity._replace(trouble=CLIPPED))

    def _nested(self, name: str, sources: Iterable[Any]) -> _Block:
        if name in self._within:
            raise Faults(f"its block “{name}” contains itself")
        if len(self._within) >= _DEEPEST:
            raise Faults(f"its blocks are nested more than {_DEEPEST} deep")
        self._within.append(name)
        try:
            return self.read(sources)
        finally:
            self._within.pop()


def _raw_properties(source: Any) -> dict[str, Any]:
    return source.graphic_properties() if hasattr(source, "graphic_properties") else {}


def _grid_of(insert: Any) -> _Grid:
    """It turns with the block, but is not scaled with it."""
    dxf, axes = insert.dxf, insert.ocs()
    steps = Vec3(dxf.column_spacing, 0), Vec3(0, dxf.row_spacing)
    return _Grid(
        max(dxf.column_count, 1) if dxf.column_spacing else 1,
        max(dxf.row_count, 1) if dxf.row_spacing else 1,
        *(axes.to_wcs(step.rotate_deg(dxf.rotation)) for step in steps),
    )


def _unfolded(reference: _Reference, matrix: Floats, frozen: set[str]) -> Iterator[Entity]:
    """One copy of a block, with the copies of the blocks that are in it."""

    def layer_of(own: str) -> str:
        """Layer 0 means the insert's layer. Freezing that hides the block; switching it off does not."""
        is_inherited = own == "0" or (matrix is not _UNMOVED and reference.layer.lower() in frozen)
        return reference.layer if is_inherited else own

    entities = reference.block.entities
    if matrix is not _UNMOVED:
        entities = _moved(entities, matrix)
    for entity in entities:
        yield entity._replace(layer=layer_of(entity.layer), is_part=reference.is_parts)
    for inner in reference.block.references:
        inner = inner._replace(layer=layer_of(inner.layer), is_parts=inner.is_parts or reference.is_parts)
        for placing in inner.matrices():
            yield from _unfolded(inner, placing @ matrix, frozen)


def _moved(entities: list[Entity], matrix: Floats) -> list[Entity]:
    turn, shift = matrix[:3, :3], matrix[3, :3]
    routes = [None if each.route is None else each.route @ turn + shift for each in entities]
    drawn = [route for route in routes if route is not None]
    size = float(np.ptp(np.concatenate(drawn), axis=0).max()) if drawn else 0.0
    return [
        each._replace(
            lines=[line @ turn + shift for line in each.lines],
            letterings=[Lettering(text, corners @ turn + shift) for text, corners in each.letterings],
            route=route,
            block_size=size,
        )
        for each, route in zip(entities, routes, strict=True)
    ]


def _checked(entity: Entity) -> Entity:
    if all(map(is_on_earth, entity.arrays)):
        return entity
    return Entity(entity.kind, entity.layer, trouble=DAMAGED)
