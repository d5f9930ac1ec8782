"""The tools that draw links."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QPainter

from pipedesk.drawing import symbols
from pipedesk.drawing.label_texts import bore_text
from pipedesk.drawing.palette import Palette
from pipedesk.gui.canvas.arrow_keys import ENTER_KEYS
from pipedesk.gui.canvas.drags import DEVICE_GAP
from pipedesk.gui.canvas.overlays import paint_line, paint_spot, paint_tag
from pipedesk.gui.canvas.pointer_snapping import Pointer
from pipedesk.gui.canvas.select_and_node_tools import Tool
from pipedesk.gui.state.document import Document
from pipedesk.model import fields, units
from pipedesk.model.edits import bends_and_ends
from pipedesk.model.edits.add_move_delete import Spot, add_link, insert_link, pipe_like
from pipedesk.model.edits.new_elements import drawn_link
from pipedesk.model.elements import Junction, Link, Pipe, Point, Selection
from pipedesk.model.elements.base import Drawn
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.resistance_texts import resistance_text
from pipedesk.model.settings.project import Preset

_SAME_PLACE = 5.0  # pixels


class LinkTool(Tool):
    """Click from point to point, or drag from one to the other. Pipes go on from where the last one ended."""

    def __init__(self, document: Document, kind: Drawn) -> None:
        super().__init__(document)
        self._has_length = True  # of the pipe that is being drawn
        self.kind, self.makes = kind, (Pipe, Junction) if kind is Pipe else (kind,)
        self._anchor: Spot | None = None
        self._bends: list[Point] = []
        self._first_press: Pointer | None = None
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
            return "Enter draws it towards the pointer. Or give a direction: 120 < 90, 3 up, 3 down."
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
            self._bends.append(pointer.ground(self._last_point))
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
        self._anchor = self._first_press = None
        self._bends, self._typed = [], ""

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        anchor, view = self._anchor, pointer.view
        end = pointer.spot(self._last_point if anchor else None)
        if anchor:
            with suppress(BadValue):  # half typed
                end = self._end(pointer)[0] if self._typed else end
            paint_line(painter, [anchor.point, *self._bends, end.point], view, palette)
            paint_spot(painter, anchor, view, palette)
            line = QLineF(*view.point_to_screen(self._last_point), *view.point_to_screen(end.point))
            if self.kind is not Pipe:
                with symbols.placed(painter, (line.center().x(), line.center().y()), (line.dx(), line.dy())):
                    symbols.draw(painter, self.kind.info.symbol, palette.ink, palette.accent, palette.ground)
            elif tag := self._tag(line, end):
                paint_tag(painter, tag, QPointF(*pointer.screen) + QPointF(0, -26), palette)
        paint_spot(painter, end, view, palette)

    @property
    def _last_point(self) -> Point:
        assert self._anchor is not None
        return self._bends[-1] if self._bends else self._anchor.point

    def _tag(self, line: QLineF, end: Spot) -> str:
        settings = self.document.network.settings
        if self._typed:
            bare = re.fullmatch(r"[\d.,]+", self._typed)
            return f"Length {self._typed}|" + (f" {units.LENGTH.unit(settings.shown_units)}" if bare else "")
        if line.length() <= 2 * symbols.SYMBOL_RADIUS:
            return ""
        if settings.sketch or not self._has_length:
            return self._make
        length = units.LENGTH.with_unit(math.dist(self._last_point, end.point), settings.shown_units)
        return f"{length}   {round(line.angle()) % 360}°   {self._make}"

    def _start_at(self, anchor: Spot) -> None:
        network = self.document.network
        self._anchor = anchor
        pipe = drawn_link(network, Pipe, "", "", pipe_like(network, anchor, anchor))
        assert isinstance(pipe, Pipe)
        describe = resistance_text if pipe.loss_form == "resistance" else bore_text
        self._make = f"{describe(pipe, network.settings.shown_units)} {pipe.material}".strip()
        self._has_length = pipe.has_length

    def _typed_rise(self) -> float | None:
        """That of a vertical pipe, typed as “3 up” or “3 down”."""
        if not (typed := re.fullmatch(r"(.+?)\s*(up|down)", self._typed.strip(), re.IGNORECASE)):
            return None
        height = self._length_in(typed[1])
        return height if typed[2].lower() == "up" else -height

    def _length_in(self, text: str) -> float:
        settings = self.document.network.settings
        length = parse_value(text, units.LENGTH, settings.shown_units)
        if objection := fields.LENGTH.objection(length, settings):
            raise BadValue(f"The length {objection}.")
        return length

    def _end(self, pointer: Pointer) -> tuple[Spot, float | None]:
        """Where the link would end, and its length if that is not to be the drawn one."""
        assert self._anchor is not None
        origin, settings = self._last_point, self.document.network.settings
        spot = pointer.spot(origin)
        if not self._typed:
            return spot, None
        if rise := self._typed_rise():
            if self._bends:
                raise BadValue("A vertical pipe starts at a node. End this pipe first.")
            is_measured = settings.options.slope_lengths and not settings.sketch
            return Spot(origin), None if is_measured else abs(rise)
        length_text, has_angle, angle_text = self._typed.replace("@", "<").partition("<")
        length = self._length_in(length_text)
        whole = length + sum(math.dist(*leg) for leg in pairwise([self._anchor.point, *self._bends]))
        if has_angle:
            angle = math.radians(parse_value(angle_text.rstrip("° "), units.NUMBER, settings.shown_units))
        elif settings.sketch:
            return spot, length
        elif spot.node not in (None, self._anchor.node):
            return spot, whole  # it cannot end anywhere else, so it is given the length instead
        else:
            angle = math.atan2(spot.point[1] - origin[1], spot.point[0] - origin[0])
        point = round(origin[0] + length * math.cos(angle), 9), round(origin[1] + length * math.sin(angle), 9)
        # An end that fell beside a node or on a pipe would look joined to it, so it is joined.
        end = replace(pointer, screen=pointer.view.point_to_screen(point)).spot()
        miss = math.dist(end.point, point)
        if not (end.node or end.pipe) or miss * pointer.view.scale > _SAME_PLACE or miss > length / 10:
            end, miss = Spot(point), 0.0
        return end, length if settings.sketch else whole if miss > 1e-6 else None

    def _connect(self, pointer: Pointer, go_on: bool) -> None:
        anchor = self._anchor
        assert anchor is not None
        end, length = self._end(pointer)
        on_the_anchor = math.dist(anchor.point, end.point) * pointer.view.scale < _SAME_PLACE
        if on_the_anchor and not self._typed and (end.node is None or anchor.node in (None, end.node)):
            return
        network, rise = self.document.network, self._typed_rise()
        change, link = add_link(network, self.kind, anchor, end, bends=self._bends, length=length, rise=rise)
        self.document.apply(change, Selection.of(link))
        self.abort()
        if go_on:
            self._start_at(Spot(end.point, node=link.to_node))


class RedrawTool(Tool):
    """Gives one link a new course from its start. All its values stay as they are."""

    prompts = True

    def __init__(self, document: Document, link: Link) -> None:
        super().__init__(document)
        self._link, self._points = link, [document.network.nodes[link.from_node].point]

    @property
    def hint(self) -> str:
        return f"Click each bend of {self._link.name}, and then the node where it ends. Enter keeps its end."

    @property
    def busy(self) -> bool:
        return not self.spent

    def press(self, pointer: Pointer) -> None:
        node = pointer.spot().node
        if node is None:
            self._points.append(pointer.ground(self._points[-1]))
        elif node != self._link.from_node:
            self._finish(node)

    def double_click(self, pointer: Pointer) -> None:
        self._finish(self._link.to_node)

    def wants_key(self, event: QKeyEvent) -> bool:
        return event.key() in (*ENTER_KEYS, Qt.Key.Key_Backspace)

    def key(self, event: QKeyEvent, pointer: Pointer) -> None:
        if event.key() in ENTER_KEYS:
            self._finish(self._link.to_node)
        elif len(self._points) > 1:
            self._points.pop()

    def abort(self) -> None:
        self.spent = True

    def paint(self, painter: QPainter, pointer: Pointer, palette: Palette) -> None:
        spot = pointer.spot()
        spot = spot if spot.node else Spot(pointer.ground(self._points[-1]))
        paint_line(painter, [*self._points, spot.point], pointer.view, palette)
        paint_spot(painter, spot, pointer.view, palette)

    def _finish(self, end: str) -> None:
        self.spent = True
        self.document.apply(bends_and_ends.redraw(self.document.network, self._link, self._points[1:], end))
