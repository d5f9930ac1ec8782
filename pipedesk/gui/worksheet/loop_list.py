"""The user's own loops, picked on the canvas."""

from collections.abc import Sequence

from PySide6.QtWidgets import QPushButton

from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.basic import Choice, accessible, label, with_role
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.model.edits import properties
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.graph.chosen_loops import loop_of, reversed_loop, trace
from pipedesk.model.settings.project import Loop

_HOW = "Shift-click a loop’s pipes, then Add. Type starting heads in the inspector."


class LoopList(LazyPanel):
    """One row, so that the worksheet beneath keeps the whole width for its columns."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.list, self.note = Choice({}, "Loop"), label(_HOW, "note", wrap=True)
        self.list.setPlaceholderText("None of your own yet")
        self.list.setFixedWidth(230)
        self.list.chosen.connect(self._select)
        self._buttons = {}
        for name, act in ("Add", self._add), ("Reverse", self._reverse), ("Remove", self._remove):
            self._buttons[name] = button = accessible(QPushButton(name), f"{name} loop")
            button.clicked.connect(act)
        row(
            self.list,
            *self._buttons.values(),
            Stretched(self.note),
            on=self,
            margins=(10, 0, 8, 0),
            spacing=6,
        )
        self.follow(document.history_changed, document.selection_changed)

    def refresh(self) -> None:
        network, place = self._document.network, self.list.currentIndex()
        names = []
        for number, loop in enumerate(network.settings.loops, 1):
            route = trace(network, loop)
            words = f"Broken: {route.fault}" if route.fault else " → ".join(route.nodes)
            names.append(f"{number} of {len(network.settings.loops)}:  {words}")
        self.list.set_names({name: name for name in names})
        self.list.setCurrentIndex(min(max(place, 0), len(names) - 1))
        with_role(self.note, "note").setText(_HOW)
        self._buttons["Add"].setEnabled(bool(self._document.selection.links))
        for each in self.list, self._buttons["Reverse"], self._buttons["Remove"]:
            each.setEnabled(bool(names))

    @property
    def _loops(self) -> list[Loop]:
        return list(self._document.network.settings.loops)

    def _set(self, loops: Sequence[Loop], what: str) -> None:
        self._document.apply(properties.set_setting(self._document.network, "loops", tuple(loops), what))

    def _select(self) -> None:
        links = frozenset(self._loops[self.list.currentIndex()].links)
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
            self.list.setCurrentIndex(self.list.count() - 1)

    def _reverse(self) -> None:
        loops, place, network = self._loops, self.list.currentIndex(), self._document.network
        if not trace(network, loops[place]).fault:
            loops[place] = reversed_loop(network, loops[place])
            self._set(loops, "Reverse Loop")

    def _remove(self) -> None:
        loops = self._loops
        del loops[self.list.currentIndex()]
        self._set(loops, "Remove Loop")
