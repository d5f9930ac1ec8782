"""The project's controls, or its rules: a list of sentences, an editor, and what the links then do."""

from functools import partial
from typing import Literal

import numpy as np
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QVBoxLayout

from pipedesk.gui.editors.control_form import LogicForm
from pipedesk.gui.editors.list_pane import ListPane
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import Plot
from pipedesk.gui.widgets.theme import Theme
from pipedesk.hydraulics.results.result import STATUSES
from pipedesk.model.checks.references import why_idle
from pipedesk.model.defaults import unused_id
from pipedesk.model.edits import properties
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.control_sentences import logic_sentence, usual_action, usual_condition
from pipedesk.model.settings.controls import Control, Rule
from pipedesk.model.words import sentence

_MOST_LINKS = 8


class LogicPage(LazyPanel):
    def __init__(
        self, document: Document, live: LiveResults, theme: Theme, path: Literal["controls", "rules"]
    ) -> None:
        super().__init__()
        self._document, self._live, self._path = document, live, path
        self._noun, self._shown = path[:-1].title(), object()
        self.pane, self.plot, self.editor = ListPane(path.title()), Plot(theme, "Link status"), QScrollArea()
        self.pane.add_button("New", self._new)
        self._needing_one = [
            self.pane.add_button(name, act)
            for name, act in (
                ("Delete", self._remove),
                ("Up", partial(self._move, -1)),
                ("Down", partial(self._move, 1)),
            )
        ]
        self.editor.setWidgetResizable(True)
        self.editor.setMinimumHeight(150)
        self.editor.setFrameShape(QFrame.Shape.NoFrame)
        top, column = QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.pane, 3)
        top.addWidget(self.plot, 2)
        column.addLayout(top, 1)
        column.addWidget(self.editor, 1 if path == "rules" else 0)
        self.pane.moved.connect(self.refresh)
        self.follow(document.changed, live.updated, theme.changed)

    def refresh(self) -> None:
        network, entries = self._document.network, self._entries
        self.pane.show_entries([self._line(each) for each in entries])
        chosen = entries[self.pane.row] if entries else None
        for button in self._needing_one:
            button.setEnabled(chosen is not None)
        if (shown := (chosen, self.pane.row, network.settings.units)) != self._shown:
            self._shown = shown
            # One of the old form's widgets may be what asked for this, so it must outlive the call.
            if old := self.editor.takeWidget():
                old.setParent(self)
                old.hide()
                old.deleteLater()
            if chosen:
                self.editor.setWidget(LogicForm(self._document, chosen, self._replace))
        self._draw(chosen)

    @property
    def _entries(self) -> list[Control | Rule]:
        return list(getattr(self._document.network.settings, self._path))

    def _line(self, logic: Control | Rule) -> str:
        network = self._document.network
        mark = "(off) " if not logic.enabled else "(ignored) " if why_idle(logic, network) else ""
        return mark + logic_sentence(logic, network)

    def _set(self, entries: list[Control | Rule], verb: str) -> None:
        self._document.apply(
            properties.set_setting(self._document.network, self._path, tuple(entries), f"{verb} {self._noun}")
        )

    def _replace(self, logic: Control | Rule) -> None:
        entries, network = self._entries, self._document.network
        # One that is already broken may be mended a part at a time.
        if (reason := why_idle(logic, network)) and not why_idle(entries[self.pane.row], network):
            raise BadValue(sentence(reason))
        entries[self.pane.row] = logic
        self._set(entries, "Change")

    def _new(self) -> None:
        network, selection, entries = self._document.network, self._document.selection, self._entries
        action, condition = usual_action(network, selection), usual_condition(network, selection)
        name = unused_id("Rule", {rule.id for rule in network.settings.rules})
        new = (
            Rule(id=name, when=(condition,), then=(action,))
            if self._path == "rules"
            else Control(when=condition, then=action)
        )
        self._set([*entries, new], "Add")
        self.pane.list.setCurrentRow(len(entries))

    def _remove(self) -> None:
        entries = self._entries
        del entries[self.pane.row]
        self._set(entries, "Delete")

    def _move(self, by: int) -> None:
        entries, row = self._entries, self.pane.row
        if 0 <= row + by < len(entries):
            entries.insert(row + by, entries.pop(row))
            self._set(entries, "Move")
            self.pane.list.setCurrentRow(row + by)

    def _draw(self, chosen: Control | Rule | None) -> None:
        """A bar for each switched link, wherever it is not closed. The chosen entry's links come first."""
        result, plot, colours = self._live.result, self.plot, self.plot.theme.colours
        plot.start("hours")
        if result is None or not result.times[-1] or chosen is None:
            plot.show_key(
                [("", "With a duration, this shows the switching." if chosen else "Press New to add one.")]
            )
            return
        switched = dict.fromkeys(
            action.link for logic in (chosen, *self._entries) for action in logic.actions
        )
        links = [key for key in switched if key in result.topology.link_number][:_MOST_LINKS]
        hours = np.repeat(np.divide(result.times, 3600), 2)[1:]
        for place, key in enumerate(links):
            passing = result.ready & (
                result.status[:, result.topology.link_number[key]] != STATUSES.index("closed")
            )
            height = np.repeat(passing, 2)[:-1] * 0.6 - place
            plot.line(hours, height, colours.accent, 1.5, fillLevel=-place, brush=colours.tint)
        plot.ticks("left", [(0.3 - place, key[:8]) for place, key in enumerate(links)])
        plot.span_hours(hours[-1])
        plot.show_key([(colours.accent, "Open or running, at the reported times")])
