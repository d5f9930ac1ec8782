"""The Plan | Isometric switch, and Copy Storeys Upwards."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QToolButton

from pipedesk.gui.canvas.floating_card import GAP, FloatingCard
from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.layouts import row
from pipedesk.gui.widgets.question import Proposal, Question
from pipedesk.model import units
from pipedesk.model.edits import storeys
from pipedesk.model.edits.plan_and_notes import set_display
from pipedesk.model.elements import Selection
from pipedesk.model.english import counted, listed
from pipedesk.model.errors import BadValue

_MOST_CHOICES = 200  # of where the riser stands


def add_storeys(context: Context) -> None:
    document, actions = context.document, context.actions

    def is_shown(isometric: bool) -> bool:
        return document.network.settings.display.isometric == isometric

    def show(isometric: bool) -> None:
        label = "Isometric View" if isometric else "Plan View"
        document.apply(set_display(document.history.committed, label, isometric=isometric))

    actions.add(
        Action(
            "projection.plan",
            "Pla&n View",
            partial(show, False),
            checked=partial(is_shown, False),
            tip="Seen from above (I switches)",
        ),
        Action(
            "projection.isometric",
            "Isometri&c View",
            lambda: show(is_shown(False)),
            ["I"],
            checked=partial(is_shown, True),
            tip="Draw up and down as well as along (I switches)",
        ),
        Action(
            "change.storeys",
            "Copy Storeys &Upwards…",
            partial(_ask_storeys, context),
            enabled=lambda: document.selection,
            tip="Select the pipes of one storey, and repeat them on the storeys above",
        ),
    )
    context.canvas.float_switch(_ViewSwitch(context, show))


class _ViewSwitch(FloatingCard):
    """In the canvas's top left corner. The isometric view adds a button for copying storeys."""

    def __init__(self, context: Context, show: Callable[[bool], None]) -> None:
        super().__init__(context.theme)
        self._document = context.document
        self._views = {False: self._button("Plan"), True: self._button("Isometric")}
        for isometric, button in self._views.items():
            button.setCheckable(True)
            button.setAutoExclusive(True)
            button.setToolTip(context.actions[f"projection.{button.text().lower()}"].toolTip())
            button.clicked.connect(lambda _=False, wanted=isometric: show(wanted))
        self._copy = self._button("Copy Storeys…")
        self._copy.setToolTip(context.actions["change.storeys"].toolTip())
        self._copy.clicked.connect(lambda: _ask_storeys(context))
        row(*self._views.values(), self._copy, on=self, margins=(3, 3, 3, 3), spacing=2)
        self._shown: bool | None = None
        self._document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        isometric = self._document.network.settings.display.isometric
        if isometric != self._shown:
            self._shown = isometric
            self._views[isometric].setChecked(True)
            self._copy.setVisible(isometric)

    @staticmethod
    def _button(text: str) -> QToolButton:
        button = QToolButton()
        button.setText(text)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys stay with the drawing
        return button


def _ask_storeys(context: Context) -> None:
    """The copies are shown and solved on the drawing while the dialog is open."""
    document, canvas = context.document, context.canvas
    context.actions.trigger("tool.select")  # ends any gesture
    network, system, view = document.network, document.network.settings.shown_units, canvas.view
    storey = storeys.storey_of(network, document.selection)
    if not storey.nodes:
        canvas.say("First select the pipes of one storey: drag a box round them.")
        return
    parts = counted(len(storey.nodes), "node"), counted(len(storey.links), "link")
    intro = f"Repeats {listed(parts)} on the storeys above."
    question = Question(context.window, document, "Copy Storeys Upwards", "Copy", intro)
    copies = question.number("Number of copies", units.COUNT, "4")
    usual_height = units.significant(
        storeys.usual_height(network, storey) / units.LENGTH.size(system), 6, trim=True
    )
    height = question.number("Storey height", units.LENGTH, usual_height)
    usual = storeys.usual_risers(network, storey)
    places = {usual: listed(usual)} | {(key,): key for key in list(storey.nodes)[:_MOST_CHOICES]}
    risers = question.choice("Riser at", places | {(): "No riser"}, usual)
    in_isometric = set_display(network, "", isometric=True).settings

    def propose() -> Proposal:
        try:
            if copies() != round(copies()):
                raise BadValue("The number of copies must be a whole one.")
            change = storeys.copy_upwards(network, storey, round(copies()), height(), risers())
            if not change.alters(network):
                raise BadValue("Those storeys are there already.")
            change = replace(change, settings=in_isometric)
            document.preview(lambda _: change)
        except BadValue:
            document.cancel()
            raise
        canvas.fit()
        top = max(node.ground_level for node in storey.nodes.values()) + copies() * height()
        added = counted(len(change.nodes), "node"), counted(len(change.links.keys() - network.links), "link")
        summary = f"Adds {listed(added)}, up to an elevation of {units.HEAD.with_unit(top, system)}."
        return Proposal(summary, partial(document.apply, change, Selection()))

    def stand_aside() -> None:
        corner = context.window.mapToGlobal(QPoint(context.window.width(), 0))
        question.move(corner.x() - question.width() - GAP, canvas.mapToGlobal(QPoint()).y())

    QTimer.singleShot(0, question, stand_aside)
    if not question.ask(propose):
        document.cancel()
        canvas.set_view(view)
