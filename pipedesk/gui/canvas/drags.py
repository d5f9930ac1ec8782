"""What a drag with the Select tool does, which depends on what it began on."""

import math
from dataclasses import replace as with_changes

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from pipedesk.drawing.batches import pen, translucent
from pipedesk.drawing.label_writing import Placed
from pipedesk.drawing.palette import Palette
from pipedesk.gui.canvas.handles import Handle
from pipedesk.gui.canvas.overlays import paint_line, paint_spot, paint_tag
from pipedesk.gui.canvas.pointer_snapping import Pointer
from pipedesk.gui.state.document import Document
from pipedesk.model import units
from pipedesk.model.edits import add_move_delete, bends_and_ends
from pipedesk.model.edits.plan_and_notes import move_label, put_note
from pipedesk.model.edits.spots import Spot
from pipedesk.model.elements import Element, Junction, Link, Node, Pipe, Selection
from pipedesk.model.isometric import (
    Place,
    bend_seen_at,
    course,
    direction_name,
    seen_note,
    stacked_with,
    vertical_links,
)
from pipedesk.model.network import Network

DEVICE_GAP = 30.0  # pixels either side of a pump or a valve that is put in a pipe


class Drag:
    hint = ""

    def __init__(self, document: Document, start: Pointer) -> None:
        self.document, self.start = document, start
        self.before = start.geometry.network

    def move(self, pointer: Pointer) -> None:
        pass

    def finish(self, pointer: Pointer) -> None:
        self.document.commit()

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        pass


class BoxDrag(Drag):
    hint = "Selects what lies wholly in the box. Shift adds to the selection."

    def finish(self, pointer: Pointer) -> None:
        (left, right), (bottom, top) = map(sorted, zip(self.start.world, pointer.world, strict=True))
        inside = pointer.geometry.inside((left, bottom, right, top))
        self.document.select(self.document.selection.union(inside))

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        painter.setPen(pen(palette.accent, 1))
        painter.setBrush(translucent(palette.accent, 0.1))
        corner = QPointF(*pointer.view.point_to_screen(self.start.world))
        painter.drawRect(QRectF(corner, QPointF(*pointer.screen)).normalized())


class MoveDrag(Drag):
    """Moves the selection. One node alone, or a loose pump or valve, can be dropped on something."""

    def __init__(self, document: Document, start: Pointer, held: Element) -> None:
        super().__init__(document, start)
        self._held, self._moving = held, document.selection.union(Selection.of(held))
        self._target: Spot | None = None
        self._ends = frozenset([held.from_node, held.to_node] if isinstance(held, Link) else [held.id])
        links = self.before.links_at(self._ends)
        self._own_links = [link.id for link in links]
        self._droppable = self._moving == Selection.of(held) and (
            not isinstance(held, Link) or bends_and_ends.is_loose(self.before, held)
        )
        self._movement: Place = 0.0, 0.0, 0.0
        if start.geometry.is_isometric:
            self.hint = "Drag straight up or down to change the elevation. Alt keeps it level."
        elif _lengths_are_fixed(self.before, links):
            self.hint = "These lengths are typed or are a sketch’s, so moving changes no result."
        else:
            self.hint = "Drop a node on a node to join them, or on a pipe to split it. Alt does neither."
        self._with_risers = (
            self._moving if start.geometry.is_isometric else _with_risers(self.before, self._moving)
        )
        if self._with_risers != self._moving:
            self._droppable, self.hint = False, "A riser moves whole. Alt moves only what is selected."
        document.select(self._moving)

    def move(self, pointer: Pointer) -> None:
        held = self._held
        self._target = self._target_under(pointer) if self._droppable else None
        node = self.before.nodes[held.from_node if isinstance(held, Link) else held.id]
        if self._target and isinstance(held, Node):
            dx, dy, rise = np.subtract(self._target.place, self.start.spot_on(node).place).tolist()
            self._movement = dx, dy, rise
        else:
            self._movement = pointer.movement(self.start, node)
        is_free = pointer.modifiers & Qt.KeyboardModifier.AltModifier
        moving = self._moving if is_free else self._with_risers
        self.document.preview(lambda network: add_move_delete.move(network, moving, *self._movement))

    def finish(self, pointer: Pointer) -> None:
        held, target = self._held, self._target
        if target is None:
            self.document.commit()
        elif isinstance(held, Link):
            gap = DEVICE_GAP / pointer.view.scale
            self.document.apply(bends_and_ends.drop_device(self.before, held, target, gap))
        else:
            change, key = bends_and_ends.drop_node(self.before, held.id, target)
            self.document.apply(change, Selection(nodes=frozenset([key])))

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        if target := self._target:
            paint_spot(painter, target, pointer.view, palette)
            above = QPointF(*pointer.view.point_to_screen(target.seen)) + QPointF(0, -30)
            paint_tag(painter, self._outcome(target), above, palette)
        elif pointer.geometry.is_isometric and any(self._movement):
            far = units.LENGTH.with_unit(math.hypot(*self._movement), self.before.settings.shown_units)
            words = f"{far} {direction_name((0, 0, 0), self._movement)}"
            paint_tag(painter, words, QPointF(*pointer.screen) + QPointF(0, -30), palette)

    def _outcome(self, target: Spot) -> str:
        if target.node is None:
            return f"Split {target.pipe}"
        pair = self._held, self.before.nodes[target.node]
        junctions = [node for node in pair if isinstance(node, Junction)]
        if len(junctions) == 1 and any(each.demand for each in junctions[0].demands):
            return f"Join to {target.node}, dropping the demand of {junctions[0].id}"
        return f"Join to {target.node}"

    def _target_under(self, pointer: Pointer) -> Spot | None:
        # Looked for in the drawing as it was, whose index is already built.
        spot = with_changes(pointer, geometry=self.start.geometry).spot(None, self._ends, self._own_links)
        if spot.node is None:
            return spot if spot.pipe else None
        held, node = self._held, self.before.nodes[spot.node]
        return spot if isinstance(held, Node) and bends_and_ends.may_join(held, node) else None


class BendDrag(Drag):
    hint = "Shift keeps to 45°. Double-click a bend to remove it."

    def __init__(self, document: Document, start: Pointer, handle: Handle) -> None:
        super().__init__(document, start)
        self._handle = handle

    def move(self, pointer: Pointer) -> None:
        kind, link, number, _ = self._handle
        head, tail = link.vertices[:number], link.vertices[number + (kind == "bend") :]
        if pointer.geometry.is_isometric and self.before.rise(link):
            point = pointer.rounded(bend_seen_at(self.before, link, head, tail, pointer.world))
        else:
            point = pointer.open_spot(_corners(self.start, link)[number], level_only=True).point
        bends = *head, point, *tail
        label = "Move Bend" if kind == "bend" else "Add Bend"
        self.document.preview(lambda network: bends_and_ends.set_bends(network, link, bends, label))


class EndDrag(Drag):
    hint = "Drop this end on a node, on a pipe or on open ground."

    def __init__(self, document: Document, start: Pointer, handle: Handle) -> None:
        super().__init__(document, start)
        self._link, self._at_start = handle.link, handle.number == 0
        self._pivot = _corners(start, handle.link)[1 if self._at_start else -2]

    def finish(self, pointer: Pointer) -> None:
        spot = self._spot(pointer)
        self.document.apply(bends_and_ends.reconnect(self.before, self._link, self._at_start, spot))

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        spot = self._spot(pointer)
        paint_line(painter, [self._pivot.seen, spot.seen], pointer.view, palette)
        paint_spot(painter, spot, pointer.view, palette)

    def _spot(self, pointer: Pointer) -> Spot:
        link = self._link
        if pointer.element is link:  # it has not been taken anywhere
            node = self.before.nodes[link.from_node if self._at_start else link.to_node]
            return pointer.spot_on(node)
        return pointer.spot(self._pivot, links=[link.id])


class NoteDrag(Drag):
    hint = "Double-click a note to change it. Del removes it."

    def __init__(self, document: Document, start: Pointer, number: int) -> None:
        super().__init__(document, start)
        self._number = number

    def move(self, pointer: Pointer) -> None:
        note = self.before.settings.labels[self._number]
        dx, dy = pointer.offset_from(self.start.world)
        if pointer.geometry.is_isometric:
            dx, dy = pointer.in_plan((dx, dy))
            note = replace(note, elevation=seen_note(self.before, note).elevation)
        moved = replace(note, x=note.x + dx, y=note.y + dy)
        self.document.preview(lambda network: put_note(network, self._number, moved, "Move Note"))


class LabelDrag(Drag):
    hint = "The label stays where you leave it. Right-click to put it back."

    def __init__(self, document: Document, start: Pointer, owner: Element, label: Placed) -> None:
        super().__init__(document, start)
        self._owner, self._label = owner, label

    def move(self, pointer: Pointer) -> None:
        label = self._label
        dx, dy = np.rint(
            np.subtract(label.middle, label.anchor) + pointer.screen - self.start.screen
        ).tolist()
        self.document.preview(lambda network: move_label(network, self._owner, (dx, dy)))


def _corners(pointer: Pointer, link: Link) -> list[Spot]:
    """Its ends and its bends."""
    network = pointer.geometry.network
    if pointer.geometry.is_isometric:
        return list(map(Spot.at, course(network, link)))
    return list(map(Spot, network.route(link)))


def _with_risers(network: Network, selection: Selection) -> Selection:
    """In plan a riser looks like one node, so it moves like one."""
    if not vertical_links(network):
        return selection
    ends = (
        key
        for link in map(network.links.__getitem__, selection.links)
        for key in (link.from_node, link.to_node)
    )
    nodes = selection.nodes.union(ends)
    return selection.union(Selection(stacked_with(network, nodes) - nodes))


def _lengths_are_fixed(network: Network, links: list[Link]) -> bool:
    pipes = [link for link in links if isinstance(link, Pipe)]
    return bool(pipes) and (network.settings.sketch or not any(pipe.follows_drawing for pipe in pipes))
