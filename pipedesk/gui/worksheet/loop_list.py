"""The user's own loops, picked on the canvas."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QPushButton

from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.basic import accessible, label, with_role
from pipedesk.gui.widgets.layouts import Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.model.edits import properties
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.graph.chosen_loops import loop_of, reversed_loop, trace
from pipedesk.model.settings.project import Loop

_HOW = (
    "Select a loop’s pipes on the drawing (Shift-click), then Add. "
    "Type starting flows and heads in the inspector."
)


class LoopList(LazyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.list, self.note = QListWidget(), label(_HOW, "note", wrap=True)
        self.list.setAccessibleName("My loops")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self._select)
        self.setFixedWidth(250)
        self._buttons = {}
        for name, act in ("Add", self._add), ("Reverse", self._reverse), ("Remove", self._remove):
            self._buttons[name] = button = accessible(QPushButton(name), f"{name} loop")
            button.clicked.connect(act)
        column(self.note, Stretched(self.list), row(*self._buttons.values()), on=self, margins=(0, 0, 8, 6))
        self.follow(document.history_changed, document.selection_changed)

    def refresh(self) -> None:
        network, place = self._document.network, self.list.currentRow()
        self.list.clear()
        for number, loop in enumerate(network.settings.loops, 1):
            route = trace(network, loop)
            words = f"Broken: {route.fault}" if route.fault else " → ".join(route.nodes)
            self.list.addItem(f"{number}.  {words}")
        self.list.setCurrentRow(min(max(place, 0), self.list.count() - 1))
        with_role(self.note, "note").setText(_HOW)
        self._buttons["Add"].setEnabled(bool(self._document.selection.links))
        for name in "Reverse", "Remove":
            self._buttons[name].setEnabled(self.list.count() > 0)

    @property
    def _loops(self) -> list[Loop]:
        return list(self._document.network.settings.loops)

    def _set(self, loops: Sequence[Loop], what: str) -> None:
        self._document.apply(properties.set_setting(self._document.network, "loops", tuple(loops), what))

    def _select(self) -> None:
        links = frozenset(self._loops[self.list.currentRow()].links)
        self._document.select(Selection(links=links.intersection(self._document.network.links)))

    def _add(self) -> None:
        try:
            loop = loop_of(self._document.network, self._document.selection.links)
            if any(set(loop.links) == set(other.links) for other in self._loops):
                raise BadValue("That loop is already in the list.")
        except BadValue as refusal:
            with_role(self.note, "refusal").setText(str(refusal))
        else:
            self._set([*self._loops, loop], "Add Loop")

    def _reverse(self) -> None:
        loops, place, network = self._loops, self.list.currentRow(), self._document.network
        if not trace(network, loops[place]).fault:
            loops[place] = reversed_loop(network, loops[place])
            self._set(loops, "Reverse Loop")

    def _remove(self) -> None:
        loops = self._loops
        del loops[self.list.currentRow()]
        self._set(loops, "Remove Loop")
