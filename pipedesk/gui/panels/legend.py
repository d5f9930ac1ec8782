"""The strip under the canvas: what pipes, nodes and contours show, each with its colour bar."""

from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QFrame, QGridLayout

from pipedesk.drawing.legend import paint_colour_bar
from pipedesk.drawing.palette import Palette, Ramp
from pipedesk.drawing.value_classes import Scale
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, label, with_role
from pipedesk.hydraulics.results.variables import Offered, ResultVariable, offered_in

_ROOM_FOR_NAMES = 720  # pixels; with less, they would cut short the names of the variables
_KEYS = {
    "links": ("Pipes", offered_in(Offered.LEGEND, of_nodes=False)),
    "nodes": ("Nodes", offered_in(Offered.LEGEND, of_nodes=True)),
    "contours": ("Contours", offered_in(Offered.CONTOURS, of_nodes=True)),
}


class _ColourBar(QAbstractButton):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(f"{name} ranges")
        self.setToolTip("Click to set the ranges")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.key: tuple[Scale, Ramp, Palette] | None = None
        self.setFixedHeight(27)

    def show_scale(self, scale: Scale | None, ramp: Ramp, palette: Palette) -> None:
        if (key := (scale, ramp, palette) if scale else None) != self.key:
            self.key = key
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.key:
            with QPainter(self) as painter:
                font = self.font()
                font.setPixelSize(11)
                painter.setFont(font)
                paint_colour_bar(painter, QRectF(self.rect()).adjusted(0, 1, -1, 0), *self.key)


class LegendStrip(QFrame):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._presenter, self._theme = context.presenter, context.theme
        self.choices: dict[str, Choice] = {}
        self.bars = {key: _ColourBar(name) for key, (name, _) in _KEYS.items()}
        self._units = {key: label(role="muted") for key in _KEYS}
        self._names = {key: label(name, "muted") for key, (name, _) in _KEYS.items()}
        grid = QGridLayout(with_role(self, "legend"))
        grid.setContentsMargins(14, 3, 14, 1)
        grid.setHorizontalSpacing(4)
        grid.setVerticalSpacing(0)
        for place, (key, (name, variables)) in enumerate(_KEYS.items()):
            names: dict[object, str] = {variable: variable.label for variable in variables}
            if key == "contours":
                names[None] = "None"
            self.choices[key] = choice = with_role(Choice(names, f"{name} show"), "flat")
            choice.setMinimumWidth(60)
            choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            choice.chosen.connect(partial(self._choose, key))
            self.bars[key].clicked.connect(lambda: context.actions.trigger("view.legend_ranges"))
            column = 4 * place
            choice.setToolTip(f"What the {name.lower()} show")
            grid.addWidget(self._names[key], 0, column)
            grid.addWidget(choice, 0, column + 1)
            grid.addWidget(self._units[key], 0, column + 2, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(self.bars[key], 1, column, 1, 3)
            grid.setColumnStretch(column + 2, 1)
            grid.setColumnMinimumWidth(column + 2, 28)
            if place:
                grid.setColumnMinimumWidth(column - 1, 16)
        self.setMinimumWidth(280)
        context.pacer.follow(self._refresh, context.presenter.changed)
        context.theme.changed.connect(self._refresh)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        for name in self._names.values():
            name.setVisible(self.width() >= _ROOM_FOR_NAMES)

    def _choose(self, key: str, variable: ResultVariable | None) -> None:
        self._presenter.set_appearance(**{key: variable})

    def _refresh(self) -> None:
        scene, contours, palette = self._presenter.scene, self._presenter.contours, self._theme.palette
        self.bars["links"].show_scale(scene.link_scale, palette.link_ramp, palette)
        self.bars["nodes"].show_scale(scene.node_scale, palette.node_ramp, palette)
        self.bars["contours"].show_scale(contours.scale if contours else None, (palette.tint,), palette)
        system = scene.geometry.network.settings.shown_units
        for key, choice in self.choices.items():
            variable: ResultVariable | None = getattr(scene.appearance, key)
            # A study's map shows a variable that is not in the list.
            choice.setPlaceholderText(variable.label if variable else "")
            choice.show_value(variable)
            self._units[key].setText(variable.quantity.unit(system) if variable else "")
