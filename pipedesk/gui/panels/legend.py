"""The legend that floats over the drawing: the ready views, and what pipes, nodes and contours show."""

from functools import partial

from PySide6.QtCore import QRectF, QSettings, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QToolButton, QWidget

from pipedesk.drawing.appearance import READY_VIEWS
from pipedesk.drawing.legend import contour_words, paint_colour_bar, trouble_words, width_words
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.value_classes import Scale
from pipedesk.gui.canvas.floating_card import FloatingCard
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, accessible, label, show_or_hide, with_role
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.layouts import GAP, Item, Stretched, column, row
from pipedesk.hydraulics.results.variables import BORE, VARIABLES, Offered, ResultVariable, offered_in

_WIDTH = 216  # pixels
_FOLDED = "board/legend_folded"
_KEYS = {
    "links": ("Pipes", (*offered_in(Offered.LEGEND, of_nodes=False), BORE)),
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
        self.key: tuple[Scale | None, Palette, str] | None = None
        self.setFixedHeight(23)

    def show_scale(self, scale: Scale | None, palette: Palette, instead: str) -> None:
        if (key := (scale, palette, instead)) != self.key:
            self.key = key
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.key:
            with QPainter(self) as painter:
                font = self.font()
                font.setPixelSize(10)
                painter.setFont(font)
                scale, palette, instead = self.key
                if scale:
                    paint_colour_bar(painter, QRectF(self.rect()).adjusted(0, 1, -1, 0), scale, palette)
                else:
                    painter.setPen(QColor(palette.soft_ink))
                    painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, instead)


def _flat_choice(names: dict[object, str], name: str, tip: str) -> Choice:
    choice = with_role(Choice(names, name), "flat")
    choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    choice.setToolTip(tip)
    choice.setMinimumWidth(60)
    return choice


class Legend(FloatingCard):
    def __init__(self, context: Context) -> None:
        super().__init__(context.theme)
        self._context, self._presenter = context, context.presenter
        names: dict[object, str] = {key: view.name for key, view in READY_VIEWS.items()}
        self.views = _flat_choice(names, "View", "Ready views")
        self.views.chosen.connect(self._presenter.show_view)
        self.fold = accessible(QToolButton(), "Fold the legend")
        self.fold.setCheckable(True)
        self.fold.setChecked(bool(QSettings().value(_FOLDED, False, bool)))
        self.fold.setIconSize(QSize(12, 12))
        self.fold.toggled.connect(self._set_folded)
        self.choices: dict[str, Choice] = {}
        self.bars = {key: _ColourBar(_KEYS[key][0]) for key in ("links", "nodes")}
        self._units = {key: label(role="muted") for key in _KEYS}
        self.remark, self._body = label(role="refusal", wrap=True), QWidget()
        self.verdict = label(role="note", wrap=True)
        lines = [part for key in _KEYS for part in self._line_for(key)]
        column(*lines, self.remark, self.verdict, on=self._body, margins=(5, 0, 5, 2), spacing=0)
        column(
            row(Stretched(self.views), self.fold, spacing=0),
            self._body,
            on=self,
            margins=(4, 3, 4, 3),
            spacing=0,
        )
        with_role(self, "legend")
        context.pacer.follow(self._refresh, context.presenter.changed, context.verdict.changed)
        context.theme.changed.connect(self._restyle)
        context.canvas.tool_changed.connect(self._show_or_hide)
        self._restyle()

    def sizeHint(self) -> QSize:
        height = self.heightForWidth(_WIDTH) if self.hasHeightForWidth() else super().sizeHint().height()
        return QSize(_WIDTH, height)

    def _line_for(self, key: str) -> list[Item]:
        name, variables = _KEYS[key]
        names: dict[object, str] = {variable: variable.label for variable in variables}
        self.choices[key] = choice = _flat_choice(
            names | {None: "None"}, f"{name} show", f"What the {name.lower()} show"
        )
        choice.chosen.connect(partial(self._choose, key))
        line = row(label(name, "muted"), choice, GAP, self._units[key], spacing=2)
        if key not in self.bars:
            return [line]
        self.bars[key].clicked.connect(lambda: self._context.actions.trigger("view.legend_ranges"))
        return [line, self.bars[key]]

    def _choose(self, key: str, variable: ResultVariable | None) -> None:
        look = self._presenter.appearance
        if key == "contours":
            self._presenter.set_appearance(contours=variable, contours_asked=variable is not None)
        else:
            coloured = look.coloured | {key} if variable else look.coloured - {key}
            self._presenter.set_appearance(coloured=coloured, **{key: variable or getattr(look, key)})

    def _set_folded(self, folded: bool) -> None:
        QSettings().setValue(_FOLDED, folded)
        self._restyle()

    def _restyle(self) -> None:
        folded = self.fold.isChecked()
        self.fold.setIcon(icon("plus" if folded else "minus", self.theme.colours))
        self.fold.setToolTip("Show the legend" if folded else "Fold the legend away")
        self._body.setHidden(folded)
        self._refresh()

    def _refresh(self) -> None:
        scene, look = self._presenter.scene, self._presenter.scene.appearance
        self._show_or_hide()
        self.views.setPlaceholderText("Special map" if look.nodes not in VARIABLES else "My own view")
        self.views.show_value(
            next((key for key, view in READY_VIEWS.items() if view.is_shown_by(look)), None)
        )
        are_seen = scene.shows_node_colours(Projection.of(scene.geometry, self._presenter.view))
        for key, scale in ("links", scene.link_scale), ("nodes", scene.node_scale if are_seen else None):
            variable: ResultVariable | None = getattr(look, key) if key in look.coloured else None
            self._show_choice(key, variable)
            self._units[key].setText(variable.quantity.unit(scene.units) if variable else "")
            self.bars[key].show_scale(
                scale,
                self.theme.palette,
                "Zoom in to see them" if key == "nodes" and not are_seen else "None is known",
            )
            self.bars[key].setVisible(variable is not None)
        pipes, plain = self.choices["links"], "As their nodes" if "nodes" in look.coloured else "None"
        if pipes.itemText(pipes.count() - 1) != plain:
            pipes.setItemText(pipes.count() - 1, plain)
        self._show_choice("contours", scene.contoured)
        self.choices["contours"].setEnabled(not scene.geometry.is_isometric)
        contours = self._presenter.contours
        self._units["contours"].setText(contour_words(contours.scale) if contours else "")
        # One line serves both, so that the legend keeps its size when trouble comes and goes.
        trouble = trouble_words(scene, self._presenter.failing)
        with_role(self.remark, "refusal" if trouble else "note").setText(trouble or width_words(scene) or " ")
        show_or_hide(self.verdict, "" if look.coloured else self._context.verdict.look.sentence)

    def _show_or_hide(self) -> None:
        """It makes way for a drawing tool, whose clicks it would swallow."""
        self.setVisible(bool(self._context.document.network.links) and not self._context.canvas.tool.makes)

    def _show_choice(self, key: str, variable: ResultVariable | None) -> None:
        # A study's map shows a variable that is not in the list.
        self.choices[key].setPlaceholderText(variable.label if variable else "")
        self.choices[key].show_value(variable)
