"""Chooses which layers of a DXF drawing become pipes, and shows the network that they would make."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

from pipedesk.drawing.batches import pen
from pipedesk.drawing.viewport import Viewport, bounding_box
from pipedesk.files.dxf.contents import DRAWING_UNITS, Drawing
from pipedesk.files.dxf.lines_to_pipes import TOLERANCE, Tracing, import_drawing, usual_pipe
from pipedesk.files.dxf.reader import read_drawing
from pipedesk.gui.importers.import_dialog import ImportDialog
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, accessible, label, with_role
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.gui.widgets.theme import Colours
from pipedesk.model import fields
from pipedesk.model.elements import Pipe, Point
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.units import LENGTH

_MOST_PIPES_DRAWN = 20_000


class _Outline(QWidget):
    """The new pipes, with a dot at each end."""

    def __init__(self, colours: Colours) -> None:
        super().__init__()
        self._colours = colours
        self.routes: list[tuple[Point, ...]] = []

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(self._colours.line, 1))
            painter.setBrush(QColor(self._colours.field))
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            if not self.routes:
                return
            view = Viewport(self.width(), self.height()).fitted(bounding_box(np.concatenate(self.routes)), 16)
            lines = [[QPointF(*view.point_to_screen(point)) for point in route] for route in self.routes]
            painter.setPen(pen(self._colours.accent, 1.5))
            for line in lines:
                painter.drawPolyline(QPolygonF(line))
            painter.setPen(pen(self._colours.text, 5 if len(lines) < 500 else 1.5))
            painter.drawPoints(QPolygonF([line[end] for line in lines for end in (0, -1)]))


class DrawingDialog(ImportDialog):
    def __init__(self, title: str, paths: Sequence[Path], context: Context) -> None:
        super().__init__(title, context)
        self._drawing: Drawing | None = None
        self._unit: str | None = None
        settings = self.network.settings
        self.layers = accessible(with_role(QListWidget(), "boxed"), "Layers")
        # On a dark ground, Qt's own empty box cannot be seen.
        outline = f"border: 1px solid {self.colours.disabled}; border-radius: 2px"
        self.layers.setStyleSheet(f"QListWidget::indicator:unchecked {{ {outline} }}")
        self.unit = Choice({name: name for name in DRAWING_UNITS}, "Drawing unit")
        self.unit.setPlaceholderText("not given")
        self.tolerance = QLineEdit(placeholderText="automatic")
        usual = fields.DIAMETER.read(usual_pipe(settings)) or 0.0
        self.diameter = QLineEdit(placeholderText=fields.DIAMETER.quantity.exact(usual, settings.shown_units))
        self.outline, self._extent = _Outline(self.colours), label(role="muted")
        self._lay_out()
        self.layers.itemChanged.connect(self._try)
        self.unit.chosen.connect(self._set_unit)
        self.work(partial(read_drawing, paths[0]))

    def on_read(self, contents: Any) -> None:
        for layer in contents.layers:
            item = QListWidgetItem(f"{layer.name}  ({len(layer.lines):,})")
            item.setCheckState(Qt.CheckState.Checked if layer.visible else Qt.CheckState.Unchecked)
            self.layers.addItem(item)
        self._drawing = contents
        self.unit.show_value(contents.unit)
        self._try()

    def on_outcome(self) -> None:
        self.outline.routes, extent = [], ""
        if self.imported:
            change, system = self.imported.change, self.network.settings.shown_units
            nodes = {**self.network.nodes, **{key: each for key, each in change.nodes.items() if each}}
            after = Network(nodes, {}, self.network.settings)
            pipes = [each for each in change.links.values() if isinstance(each, Pipe)]
            self.outline.routes = [after.route(pipe) for pipe in pipes[:_MOST_PIPES_DRAWN]]
            extent = f"{LENGTH.with_unit(sum(map(after.length, pipes)), system)} of pipe"
        self._extent.setText(extent)
        self.outline.update()

    def _lay_out(self) -> None:
        side, system = QWidget(), self.network.settings.shown_units
        side.setFixedWidth(270)
        form = QFormLayout(side)
        form.setContentsMargins(0, 0, 4, 0)
        form.addRow(label("Layers to make into pipes", "muted"))
        form.addRow(self.layers)
        form.addRow("Drawing unit", self.unit)
        for entry, field in (self.tolerance, TOLERANCE), (self.diameter, fields.DIAMETER):
            entry.setAccessibleName(field.label)
            entry.setToolTip(field.help)
            entry.textChanged.connect(self._try)
            form.addRow(f"{field.label} ({field.quantity.unit(system)})", entry)
        form.addRow(self._extent)
        self.body.addLayout(row(side, Stretched(self.outline)))
        self.outcome.setFixedHeight(10 * self.fontMetrics().height())  # for the counts of what is left out

    def _set_unit(self, unit: str) -> None:
        self._unit = unit
        self._try()

    def _try(self) -> None:
        if (drawing := self._drawing) is None:
            return
        items = map(self.layers.item, range(self.layers.count()))
        ticked = (item.checkState() == Qt.CheckState.Checked for item in items)
        layers = [layer.name for layer, wanted in zip(drawing.layers, ticked, strict=True) if wanted]
        try:
            sizes = self._typed(self.tolerance, TOLERANCE), self._typed(self.diameter, fields.DIAMETER)
        except BadValue as bad:
            self.refuse(str(bad))
        else:
            self.work(partial(import_drawing, drawing, self.network, Tracing(layers, self._unit, *sizes)))

    def _typed(self, entry: QLineEdit, field: fields.Field) -> float | None:
        if not entry.text().strip():
            return None
        value = parse_value(entry.text(), field.quantity, self.network.settings.shown_units)
        if objection := field.objection(value, self.network.settings):
            raise BadValue(f"{field.label} {objection}.")
        return value
