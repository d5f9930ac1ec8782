"""The tools that draw links."""

import math
import re
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QPainter

from pipedesk.drawing import symbols
from pipedesk.drawing.label_texts import bore_text
from pipedesk.drawing.palette import Palette
from pipedesk.gui.canvas.arrow_keys import ENTER_KEYS
from pipedesk.gui.canvas.drags import DEVICE_GAP
from pipedesk.gui.canvas.overlays import paint_level, paint_line, paint_spot, paint_tag
from pipedesk.gui.canvas.pointer_snapping import Pointer
from pipedesk.gui.canvas.select_and_node_tools import Tool
from pipedesk.gui.state.document import Document
from pipedesk.model import fields, units
from pipedesk.model.edits import bends_and_ends
from pipedesk.model.edits.add_move_delete import add_link, insert_link, pipe_like
from pipedesk.model.edits.new_elements import drawn_link
from pipedesk.model.edits.spots import Spot
from pipedesk.model.elements import Junction, Link, Pipe, Selection
from pipedesk.model.elements.base import Drawn
from pipedesk.model.errors import BadValue
from pipedesk.model.isometric import DIRECTIONS, SAME_PLACE, Place, direction_name
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.resistance_texts import resistance_text
from pipedesk.model.settings.project import Preset

_SAME_PLACE = 5.0  # pixels


class _End(NamedTuple):
    spot: Spot
    length: float | None = None  # if that is not to be the drawn one
    rise: float | None = None  # of a vertical pipe that is typed in plan


class LinkTool(Tool):
    """Click from point to point, or drag from one to the other. Pipes go on from where the last one ended."""

    def __init__(self, document: Document, kind: Drawn) -> None:
        super().__init__(document)
        self._has_length = True  # of the pipe that is being drawn
        self.kind, self.makes = kind, (Pipe, Junction) if kind is Pipe else (kind,)
        self._anchor: Spot | None = None
        self._bends: list[Spot] = []
        self._first_press: Pointer | None = None
        self._first_node: str | None = None  # of the run
        self._typed = ""
        self._make = ""  # the bore and the material that the pipe in hand will get

    @property
    def hint(self) -> str:
        noun = self.kind.info.noun
        if self.kind is not Pipe:
            if self._anchor:
                return f"Click the {noun}’s outlet."
            return f"Click a pipe to put the {noun} in it, or else click its inlet and then its outlet."
        if self._typed:
            return "Enter draws it towards the pointer. Or give a direction: 3 up, 5 north, 120 < 45."
        if self._anchor and self._anchor.level is not None:
            return "Point up, down or along, and click or type a length. Alt leaves the axes. Esc ends it."
        if self._anchor:
            return "Click the next point, or type a length. Ctrl-click for a bend. Esc ends the run."
        preset = self.document.network.settings.presets.get("junction", Preset())
        demand = fields.DEMAND.text(float(preset.values.get("demand", 0)), self.document.network.settings)
        return f"Click where the pipe starts. Junctions are made as you go, each with a demand of {demand}."

    @property
    def busy(self) -> bool:
        return self._anchor is not None

    def press(self, pointer: Pointer) -> None:
        if self._anchor is None and self.kind is not Pipe and pointer.spot().pipe is not None:
            network, reach = self.document.network, DEVICE_GAP / pointer.view.scale
            change, link = insert_link(network, self.kind, pointer.spot(), reach)
            self.document.apply(change, Selection.of(link))
        elif self._anchor is None:
            self._start_at(pointer.spot())
            self._first_press = pointer
        elif pointer.control and not self._typed:
            self._bends.append(pointer.open_spot(self._last, level_only=True))
        else:
            self._connect(pointer, go_on=self.kind is Pipe)

    def release(self, pointer: Pointer) -> None:
        first, self._first_press = self._first_press, None
        if first and math.dist(first.screen, pointer.screen) > 2 * symbols.SYMBOL_RADIUS:
            self._connect(pointer, go_on=False)

    def double_click(self, pointer: Pointer) -> None:
        if not pointer.control:
            self.abort()

    def wants_key(self, event: QKeyEvent) -> bool:
        if self._anchor is None or self.kind is not Pipe:
            return False
        text = event.text()
        if event.key() == Qt.Key.Key_Backspace:
            return bool(self._typed or self._bends)
        if self._typed:
            return event.key() in (*ENTER_KEYS, Qt.Key.Key_Escape) or bool(text and text.isprintable())
        return text.isdecimal() or text in (".", ",")

    def key(self, event: QKeyEvent, pointer: Pointer) -> None:
        if event.key() in ENTER_KEYS:
            self._connect(pointer, go_on=True)
        elif event.key() == Qt.Key.Key_Escape:
            self._typed = ""
        elif event.key() != Qt.Key.Key_Backspace:
            self._typed += event.text()
        elif self._typed:
            self._typed = self._typed[:-1]
        else:
            self._bends.pop()

    def abort(self) -> None:
        self._anchor = self._first_press = self._first_node = None
        self._bends, self._typed = [], ""

    def follow_values(self) -> None:
        if self._anchor and self._anchor.pipe is None:
            self._start_at(self._anchor)
        else:  # that pipe may now run elsewhere
            self.abort()

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        anchor, view = self._anchor, pointer.view
        end = self._pointed_at(pointer) if anchor else pointer.spot()
        if anchor:
            with suppress(BadValue):  # half typed
                end = self._end(pointer)[0] if self._typed else end
            paint_line(painter, [each.seen for each in (anchor, *self._bends, end)], view, palette)
            paint_spot(painter, anchor, view, palette)
            line = QLineF(*view.point_to_screen(self._last.seen), *view.point_to_screen(end.seen))
            if self.kind is not Pipe:
                with symbols.placed(painter, (line.center().x(), line.center().y()), (line.dx(), line.dy())):
                    symbols.draw(painter, self.kind.info.symbol, palette.ink, palette.accent, palette.ground)
            elif tag := self._tag(line, end):
                paint_tag(painter, tag, QPointF(*pointer.screen) + QPointF(0, -26), palette)
        else:
            paint_level(painter, end, view, self.document.network.settings, palette)
        paint_spot(painter, end, view, palette)

    @property
    def _last(self) -> Spot:
        assert self._anchor is not None
        return self._bends[-1] if self._bends else self._anchor

    def _pointed_at(self, pointer: Pointer) -> Spot:
        """Bends have no elevations of their own, so a pipe that has any does not turn upwards."""
        spot = pointer.spot(self._last)
        is_open = not (spot.node or spot.pipe)
        return pointer.open_spot(self._last, level_only=True) if self._bends and is_open else spot

    def _tag(self, line: QLineF, end: Spot) -> str:
        settings = self.document.network.settings
        if self._typed:
            bare = re.fullmatch(r"[\d.,]+", self._typed)
            return f"Length {self._typed}|" + (f" {units.LENGTH.unit(settings.shown_units)}" if bare else "")
        if line.length() <= 2 * symbols.SYMBOL_RADIUS:
            return ""
        if settings.sketch or not self._has_length:
            return self._make
        length = units.LENGTH.with_unit(math.dist(self._last.place, end.place), settings.shown_units)
        if end.level is not None:
            level = units.HEAD.with_unit(end.level, settings.shown_units)
            return (
                f"{length} {direction_name(self._last.place, end.place)}   elevation {level}   {self._make}"
            )
        return f"{length}   {round(line.angle()) % 360}°   {self._make}"

    def _start_at(self, anchor: Spot) -> None:
        network = self.document.network
        self._anchor = anchor
        pipe = drawn_link(network, Pipe, "", "", pipe_like(network, anchor, anchor))
        assert isinstance(pipe, Pipe)
        describe = resistance_text if pipe.loss_form == "resistance" else bore_text
        self._make = f"{describe(pipe, network.settings.shown_units)} {pipe.material}".strip()
        self._has_length = pipe.has_length

    def _typed_way(self) -> tuple[str, Place | None]:
        """The length that is typed, and its direction if it has one: “3 up”, “5 north” or “120 < 45”."""
        text = self._typed.strip()
        if named := re.fullmatch(rf"(.+?)\s*({'|'.join(DIRECTIONS)})", text, re.IGNORECASE):
            return named[1], DIRECTIONS[named[2].lower()]
        length, has_angle, degrees = text.replace("@", "<").partition("<")
        if not has_angle:
            return length, None
        system = self.document.network.settings.shown_units
        angle = math.radians(parse_value(degrees.rstrip("° "), units.NUMBER, system))
        return length, (math.cos(angle), math.sin(angle), 0.0)

    def _length_in(self, text: str) -> float:
        settings = self.document.network.settings
        length = parse_value(text, units.LENGTH, settings.shown_units)
        if objection := fields.LENGTH.objection(length, settings):
            raise BadValue(f"The length {objection}.")
        return length

    def _end(self, pointer: Pointer) -> _End:
        assert self._anchor is not None
        origin, settings = self._last, self.document.network.settings
        spot = self._pointed_at(pointer)
        if not self._typed:
            return _End(spot)
        length_text, heading = self._typed_way()
        length = self._length_in(length_text)
        whole = length + sum(math.dist(a.point, b.point) for a, b in pairwise([self._anchor, *self._bends]))
        if heading is None and origin.level is None:  # in the isometric view a length is always drawn true
            if settings.sketch:
                return _End(spot, length)
            if spot.node not in (None, self._anchor.node):
                return _End(spot, whole)  # it cannot end anywhere else, so it is given the length instead
        heading = heading or pointer.heading_from(origin)
        if heading[2] and self._bends:
            raise BadValue("A vertical pipe starts at a node. End this pipe first.")
        if heading[2] and origin.level is None:
            is_measured = settings.options.slope_lengths and not settings.sketch
            return _End(Spot(origin.point), None if is_measured else length, length * heading[2])
        x, y, level = (round(a + length * b, 9) for a, b in zip(origin.place, heading, strict=True))
        wanted = Spot((x, y), level=None if origin.level is None else level)
        end = pointer.joined(wanted, length / 10)
        misses = math.dist(end.place, wanted.place) > SAME_PLACE
        return _End(end, length if settings.sketch else whole if misses else None)

    def _connect(self, pointer: Pointer, go_on: bool) -> None:
        anchor = self._anchor
        assert anchor is not None
        end, length, rise = self._end(pointer)
        on_the_anchor = math.dist(anchor.seen, end.seen) * pointer.view.scale < _SAME_PLACE
        if on_the_anchor and not self._typed and (end.node is None or anchor.node in (None, end.node)):
            return
        network, bends = self.document.network, [each.point for each in self._bends]
        change, link = add_link(network, self.kind, anchor, end, bends=bends, length=length, rise=rise)
        self.document.apply(change, Selection.of(link))
        first = self._first_node or link.from_node
        self.abort()
        if go_on and link.to_node != first:  # a run that has come round to its start is done
            self._first_node = first
            self._start_at(end._replace(node=link.to_node, pipe=None))


class RedrawTool(Tool):
    """Gives one link a new course from its start. All its values stay as they are."""

    prompts = True

    def __init__(self, document: Document, link: Link) -> None:
        super().__init__(document)
        self._link, self._bends = link, list[Spot]()

    @property
    def hint(self) -> str:
        return f"Click each bend of {self._link.name}, and then the node where it ends. Enter keeps its end."

    @property
    def busy(self) -> bool:
        return not self.spent

    def press(self, pointer: Pointer) -> None:
        node = pointer.spot().node
        if node is None:
            self._bends.append(self._next_bend(pointer))
        elif node != self._link.from_node:
            self._finish(node)

    def double_click(self, pointer: Pointer) -> None:
        self._finish(self._link.to_node)

    def wants_key(self, event: QKeyEvent) -> bool:
        return event.key() in (*ENTER_KEYS, Qt.Key.Key_Backspace)

    def key(self, event: QKeyEvent, pointer: Pointer) -> None:
        if event.key() in ENTER_KEYS:
            self._finish(self._link.to_node)
        elif self._bends:
            self._bends.pop()

    def abort(self) -> None:
        self.spent = True

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        spot = pointer.spot()
        spot = spot if spot.node else self._next_bend(pointer)
        paint_line(painter, [each.seen for each in (*self._so_far(pointer), spot)], pointer.view, palette)
        paint_spot(painter, spot, pointer.view, palette)

    def _so_far(self, pointer: Pointer) -> list[Spot]:
        return [pointer.spot_on(self.document.network.nodes[self._link.from_node]), *self._bends]

    def _next_bend(self, pointer: Pointer) -> Spot:
        return pointer.open_spot(self._so_far(pointer)[-1], level_only=True)

    def _finish(self, end: str) -> None:
        self.spent, bends = True, [each.point for each in self._bends]
        self.document.apply(bends_and_ends.redraw(self.document.network, self._link, bends, end))
