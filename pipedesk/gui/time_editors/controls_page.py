"""The project's controls, or its rules: a list of sentences, an editor, and what the links then do."""

from functools import partial
from typing import Literal

import numpy as np
from PySide6.QtWidgets import QFrame, QScrollArea

from pipedesk.gui.shell.context import Context
from pipedesk.gui.time_editors.control_form import LogicForm
from pipedesk.gui.time_editors.list_pane import ListPane
from pipedesk.gui.widgets.layouts import Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import Plot
from pipedesk.hydraulics.results.result import STATUSES
from pipedesk.model.checks.references import why_idle
from pipedesk.model.defaults import unused_id
from pipedesk.model.edits import properties
from pipedesk.model.english import sentence
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.control_sentences import logic_sentence, usual_action, usual_condition
from pipedesk.model.settings.controls import Control, Rule

_MOST_LINKS = 8


class LogicPage(LazyPanel):
    def __init__(self, context: Context, path: Literal["controls", "rules"]) -> None:
        super().__init__()
        self._document, self._live, self._path = context.document, context.live, path
        self._noun, self._shown = path[:-1].title(), object()
        self.pane, self.plot = ListPane(path.title()), Plot(context.theme, "Link status")
        self.editor = QScrollArea(widgetResizable=True)
        self.pane.add_button("New", self._new)
        self._needing_one = [
            self.pane.add_button("Delete", self._remove),
            self.pane.add_button("Up", partial(self._move, -1)),
            self.pane.add_button("Down", partial(self._move, 1)),
        ]
        self.editor.setMinimumHeight(150)
        self.editor.setFrameShape(QFrame.Shape.NoFrame)
        top = row(Stretched(self.pane, 3), Stretched(self.plot, 2))
        column(Stretched(top), Stretched(self.editor, 1 if path == "rules" else 0), on=self)
        self.pane.moved.connect(self.refresh)
        self.follow(context.document.changed, context.live.updated, context.theme.changed)

    def refresh(self) -> None:
        network, entries = self._document.network, self._entries
        self.pane.show_entries([self._line(each) for each in entries])
        chosen = entries[self.pane.row] if entries else None
        for button in self._needing_one:
            button.setEnabled(chosen is not None)
        if (shown := (chosen, self.pane.row, network.settings.shown_units)) != self._shown:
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
        network, name = self._document.network, f"{verb} {self._noun}"
        self._document.apply(properties.set_setting(network, self._path, tuple(entries), name))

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
        if self._path == "rules":
            self._set([*entries, Rule(id=name, when=(condition,), then=(action,))], "Add")
        else:
            self._set([*entries, Control(when=condition, then=action)], "Add")
        self.pane.list.setCurrentRow(len(entries))

    def _remove(self) -> None:
        entries = self._entries
        del entries[self.pane.row]
        self._set(entries, "Delete")

    def _move(self, by: int) -> None:
        entries, place = self._entries, self.pane.row
        if 0 <= place + by < len(entries):
            entries.insert(place + by, entries.pop(place))
            self._set(entries, "Move")
            self.pane.list.setCurrentRow(place + by)

    def _draw(self, chosen: Control | Rule | None) -> None:
        """A bar for each switched link, wherever it is not closed. The chosen entry's links come first."""
        result, plot, colours = self._live.result, self.plot, self.plot.theme.colours
        plot.start("hours")
        if result is None or not result.times[-1] or chosen is None:
            hint = "With a duration, this shows the switching." if chosen else "Press New to add one."
            plot.show_key([("", hint)])
            return
        switched = dict.fromkeys(act.link for logic in (chosen, *self._entries) for act in logic.actions)
        links = [key for key in switched if key in result.topology.link_number][:_MOST_LINKS]
        hours = np.repeat(np.divide(result.times, 3600), 2)[1:]
        for place, key in enumerate(links):
            status = result.status[:, result.topology.link_number[key]]
            passing = result.ready & (status != STATUSES.index("closed"))
            height = np.repeat(passing, 2)[:-1] * 0.6 - place
            plot.line(hours, height, colours.accent, 1.5, fillLevel=-place, brush=colours.tint)
        plot.ticks("left", [(0.3 - place, key[:8]) for place, key in enumerate(links)])
        plot.span_hours(hours[-1])
        plot.show_key([(colours.accent, "Open or running, at the reported times")])
