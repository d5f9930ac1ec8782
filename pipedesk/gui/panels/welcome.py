"""The card on an empty canvas: how to start, and the examples."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLabel,
    QLayout,
    QPushButton,
    QWidget,
)

from pipedesk.bundled import Example, examples
from pipedesk.gui.shell.actions import Actions
from pipedesk.gui.widgets.basic import Switch, accessible, label, show_or_hide, with_role
from pipedesk.gui.widgets.icons import app_icon
from pipedesk.gui.widgets.layouts import NO_MARGINS, Stretched, column, row
from pipedesk.model.purposes import PURPOSES, PurposeKey

_STEPS: dict[PurposeKey, tuple[tuple[str, str], ...]] = {  # each is a tool, and what to do with it
    "water": (
        ("reservoir", "Place a reservoir."),
        ("pipe", "Click along to draw pipes from it."),
        ("select", "Drag anything, or type new sizes.\nThe results follow as you go."),
    ),
    "circuit": (
        ("vessel", "Place an expansion vessel."),
        ("pipe", "Draw pipes round, and back to it. Esc ends a run."),
        ("component", "Drop coils, a pump and valves into the pipes.\nThen choose Design > Balance."),
    ),
    "sprinklers": (
        ("supply", "Place the supply, and type its hydrant test."),
        ("pipe", "Draw the mains and the branches to scale.\nTo go up or down, switch to Isometric."),
        ("sprinkler", "Click each node that is a head.\nThen choose Design > Sprinkler Demand."),
    ),
    "textbook": (
        ("pipe", "Click round each loop to draw its pipes."),
        ("select", "Click a pipe and type its r, or a junction\nand its demand. An inflow is negative."),
        ("", "Pick a method, and open the Worksheet tab."),
    ),
}
_FEATURED = 4
_ROOM_FOR_EXAMPLES, _ROOM_FOR_STEPS = QSize(800, 320), 290  # pixels


class WelcomeCard(QFrame):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._actions = actions
        self._purpose: PurposeKey = "water"
        self.purposes = Switch({key: each.name for key, each in PURPOSES.items()}, "Kind of project")
        self.purposes.chosen.connect(lambda key: self._trigger(f"new.{key}"))
        self._lines = [(label(role="key"), label()) for _ in range(3)]
        self._wanted, self._in_the_way = True, False
        with_role(self, "card").setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self._steps, self._featured = QWidget(), QWidget()
        self._examples: dict[Example, QPushButton] = {}
        self._list_examples()
        halves = row(self._how_to_start(), self._featured, spacing=34)
        column(self.purposes, halves, on=self, margins=(28, 20, 24, 20), spacing=16)

    def show_purpose(self, purpose: PurposeKey) -> None:
        self._purpose = purpose
        self.purposes.show_value(purpose)
        for (key, words), (tool, text) in zip(self._lines, _STEPS[purpose], strict=True):
            show_or_hide(key, self._actions[f"tool.{tool}"].shortcut().toString() if tool else "")
            words.setText(text)
        for example, button in self._examples.items():
            button.setVisible(example.purpose == purpose)

    def showEvent(self, event: QShowEvent) -> None:
        if canvas := self.parentWidget():
            canvas.installEventFilter(self)
            self._suit(canvas.size())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QResizeEvent):
            self._suit(event.size())
        return False

    def _suit(self, room: QSize) -> None:
        """On a small canvas, parts are left out whole rather than squeezed."""
        self._featured.setVisible(room.expandedTo(_ROOM_FOR_EXAMPLES) == room)
        self._steps.setVisible(room.height() >= _ROOM_FOR_STEPS)

    def setVisible(self, visible: bool) -> None:
        self._wanted = visible
        super().setVisible(visible and not self._in_the_way)

    def make_way(self, in_the_way: bool) -> None:
        """A canvas with a plan or a note on it is not empty, though it has no network."""
        if in_the_way != self._in_the_way:
            self._in_the_way = in_the_way
            self.setVisible(self._wanted)

    def _how_to_start(self) -> QLayout:
        logo = QLabel()
        logo.setPixmap(app_icon().pixmap(36, 36))
        heading = row(logo, Stretched(label("Draw a network", "headline")), spacing=12)
        steps = QGridLayout(self._steps)
        steps.setContentsMargins(0, 0, 0, 0)
        steps.setSpacing(10)
        steps.setColumnStretch(1, 1)
        for number, (key, words) in enumerate(self._lines):
            steps.addWidget(key, number, 0, Qt.AlignmentFlag.AlignTop)
            steps.addWidget(words, number, 1)
        buttons = row(spacing=8)
        for text, role, act in (
            ("Start drawing", "primary", lambda: self._trigger(f"tool.{_STEPS[self._purpose][0][0]}")),
            ("Trace a plan…", "", partial(self._trigger, "plan.add")),
            ("Open a file…", "", partial(self._trigger, "file.open")),
        ):
            button = with_role(QPushButton(text), role)
            button.clicked.connect(act)
            buttons.addWidget(button)
        return column(heading, self._steps, Stretched(None, 0), buttons, spacing=12)

    def _list_examples(self) -> None:
        layout = column(
            label("Or open an example", "muted"), on=self._featured, margins=NO_MARGINS, spacing=2
        )
        layout.addSpacing(4)
        for example in _featured():
            self._examples[example] = button = with_role(accessible(QPushButton(), example.title), "example")
            button.setCursor(Qt.CursorShape.PointingHandCursor)
            words = label(example.title, "link"), label(example.shows, "note")
            inside = column(*words, on=button, margins=(10, 6, 10, 6), spacing=1)
            inside.setSizeConstraint(QLayout.SizeConstraint.SetMinimumSize)
            button.clicked.connect(partial(self._trigger, f"example.{example.name}"))
            layout.addWidget(button)
        layout.addStretch()

    def _trigger(self, key: str) -> None:
        self._actions.trigger(key)


def _featured() -> Iterator[Example]:
    """The first few of each kind of project."""
    every = examples()
    for purpose in PURPOSES:
        yield from [each for each in every if each.purpose == purpose][:_FEATURED]
