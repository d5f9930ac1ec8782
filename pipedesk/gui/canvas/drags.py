"""What a drag with the Select tool does, which depends on what it began on."""

from dataclasses import replace as with_changes

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from pipedesk.drawing.batches import pen, translucent
from pipedesk.drawing.label_writing import Placed
from pipedesk.drawing.palette import Palette
from pipedesk.gui.canvas.handles import Handle
from pipedesk.gui.canvas.overlays import paint_line, paint_spot, paint_tag
from pipedesk.gui.canvas.pointer_snapping import Pointer
from pipedesk.gui.state.document import Document
from pipedesk.model.edits import add_move_delete, bends_and_ends
from pipedesk.model.edits.add_move_delete import Spot
from pipedesk.model.edits.plan_and_notes import move_label, put_note
from pipedesk.model.elements import Element, Junction, Link, Node, Pipe, Selection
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
        if _lengths_are_fixed(self.before, links):
            self.hint = "These lengths are typed or are a sketch’s, so moving changes no result."
        else:
            self.hint = "Drop a node on a node to join them, or on a pipe to split it. Alt does neither."
        document.select(self._moving)

    def move(self, pointer: Pointer) -> None:
        held = self._held
        self._target = self._target_under(pointer) if self._droppable else None
        x, y = self.before.nodes[held.from_node if isinstance(held, Link) else held.id].point
        dx, dy = pointer.offset_from(self.start.world)
        if self._target and isinstance(held, Node):
            dx, dy = self._target.point[0] - x, self._target.point[1] - y
        elif pointer.snaps.grid and not pointer.shift:
            to_x, to_y = pointer.on_grid((x + dx, y + dy))
            dx, dy = to_x - x, to_y - y
        self.document.preview(lambda network: add_move_delete.move(network, self._moving, dx, dy))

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
            above = QPointF(*pointer.view.point_to_screen(target.point)) + QPointF(0, -30)
            paint_tag(painter, self._outcome(target), above, palette)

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
        point = pointer.ground(self.before.route(link)[number])
        bends = *link.vertices[:number], point, *link.vertices[number + (kind == "bend") :]
        label = "Move Bend" if kind == "bend" else "Add Bend"
        self.document.preview(lambda network: bends_and_ends.set_bends(network, link, bends, label))


class EndDrag(Drag):
    hint = "Drop this end on a node, on a pipe or on open ground."

    def __init__(self, document: Document, start: Pointer, handle: Handle) -> None:
        super().__init__(document, start)
        self._link, self._at_start = handle.link, handle.number == 0
        self._pivot = self.before.route(handle.link)[1 if self._at_start else -2]

    def finish(self, pointer: Pointer) -> None:
        spot = self._spot(pointer)
        self.document.apply(bends_and_ends.reconnect(self.before, self._link, self._at_start, spot))

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        spot = self._spot(pointer)
        paint_line(painter, [self._pivot, spot.point], pointer.view, palette)
        paint_spot(painter, spot, pointer.view, palette)

    def _spot(self, pointer: Pointer) -> Spot:
        link = self._link
        if pointer.element is link:  # it has not been taken anywhere
            node = self.before.nodes[link.from_node if self._at_start else link.to_node]
            return Spot(node.point, node=node.id)
        return pointer.spot(self._pivot, links=[link.id])


class NoteDrag(Drag):
    hint = "Double-click a note to change it. Del removes it."

    def __init__(self, document: Document, start: Pointer, number: int) -> None:
        super().__init__(document, start)
        self._number = number

    def move(self, pointer: Pointer) -> None:
        note = self.before.settings.labels[self._number]
        dx, dy = pointer.offset_from(self.start.world)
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


def _lengths_are_fixed(network: Network, links: list[Link]) -> bool:
    pipes = [link for link in links if isinstance(link, Pipe)]
    return bool(pipes) and (network.settings.sketch or not any(pipe.follows_drawing for pipe in pipes))
