"""The dialog of any analysis. It is not modal, so the map can be explored and the network edited."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QDialog,
    QFormLayout,
    QProgressBar,
    QPushButton,
    QWidget,
)

from pipedesk.design.analyses import TIME, Analysis, Option, scope_words
from pipedesk.design.findings import Findings
from pipedesk.design.staleness import same_hydraulics
from pipedesk.drawing.scene import Appearance
from pipedesk.gui.analyses.studies.rows import Rows
from pipedesk.gui.canvas.presenter import Preview
from pipedesk.gui.shell.context import Context
from pipedesk.gui.shell.menu_layout import IN_DIALOGS
from pipedesk.gui.state.background_task import Job, Task
from pipedesk.gui.widgets.basic import Switch, accessible, label, show_or_hide, with_role
from pipedesk.gui.widgets.entry import Entry
from pipedesk.gui.widgets.layouts import GAP, Stretched, column, row
from pipedesk.gui.widgets.table_view import copy_tables
from pipedesk.hydraulics.results.variables import HEAD
from pipedesk.hydraulics.solver import check_time
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.studies import Ids, Studies
from pipedesk.model.units import clock_text

Found = TypeVar("Found", bound=Findings)

OUT_OF_DATE = "The network has changed since this was found. Start again to bring it up to date."


class StudyDialog(QDialog, Generic[Found]):
    """It has a row for each option. A subclass may add more to `form`."""

    def __init__(self, context: Context, analysis: Analysis) -> None:
        super().__init__(context.window)
        self.context, self.document, self.analysis = context, context.document, analysis
        self.found: Found | None = None
        self._entries: list[tuple[Entry, Callable[[], str]]] = []
        self._on_canvas: tuple[Preview, Appearance] | None = None
        self._only_selected, self._complaint, self._colouring = False, "", 0
        self.task = Task(analysis.key, self)
        self.scope = Switch({False: "All", True: "Selected"}, "Which")
        self.saved_scope = label(role="note", wrap=True)
        self.inputs = QWidget()
        self.form = QFormLayout(self.inputs)
        self.bar = accessible(QProgressBar(textVisible=False, maximum=1000), "Progress")
        self.summary, self.notes = label(role="result", wrap=True), label(role="note", wrap=True)
        self.rows, self.on_map = Rows(f"{analysis.name} results"), QCheckBox("Show on map")
        self.buttons = row(self.on_map, GAP)
        self.copy = self.button("Copy", lambda: copy_tables([self.rows.table]))
        self.start = self.button("Start", self._start_or_cancel)
        self.setWindowTitle(analysis.name)
        self.addActions(context.actions.named(IN_DIALOGS))
        self._lay_out()
        self._wire()
        self._add_options()

    def defaults_in_use(self) -> dict[str, Any]:
        """The settings that are on show without having been chosen. Starting the study saves them."""
        settings, asked = self.document.network.settings, self.asked
        offered = {option.key: option.suggested(settings) for option in self.analysis.options}
        if TIME in self.analysis.options and settings.times.duration:
            offered[TIME.key] = self._time_on_show
        return {key: x for key, x in offered.items() if x is not None and getattr(asked, key) is None}

    def study(self) -> Job:
        """By the saved settings. May raise BadValue."""
        return partial(self.analysis.run, self.document.network, self.asked, 0)

    def elements_of_row(self, place: int, key: str) -> Selection:
        ids = frozenset([key])
        return Selection(nodes=ids) if self.analysis.of_nodes else Selection(links=ids)

    def show_progress(self, progress: Any) -> None:
        self.bar.setValue(round(1000 * progress))

    def notes_on(self, found: Found) -> list[str]:
        return list(self.rows.table.notes)

    def when_not_current(self) -> str:
        return OUT_OF_DATE

    @property
    def current(self) -> Found | None:
        """What was found, in the units now in use, if it still holds for the network."""
        found, network = self.found, self.document.network
        holds = found is not None and same_hydraulics(found.network, network)
        return dataclasses.replace(found, network=network) if found and holds else None

    @property
    def asked(self) -> Any:
        """The study's saved settings, as they apply to the scenario on show."""
        return self.analysis.saved(self.document.network)

    def save(self, **values: object) -> None:
        """One undo step, if they differ. Raises BadValue."""
        network = self.document.network
        new = replace(getattr(network.settings.studies, self.analysis.key), **values)
        name = f"{self.analysis.name} Settings"
        self.document.apply(set_setting(network, f"studies.{self.analysis.key}", new, name))

    def open_beside(self) -> None:
        """At the window's right edge, where it hides least of the map."""
        if not self.isVisible():
            window, is_new = self.context.window, self.asked == getattr(Studies(), self.analysis.key)
            self._only_selected = is_new and len(self._selected_ids()) > 1
            self.resize(520, min(620, window.height() - 90))
            self.move(window.mapToGlobal(QPoint(max(window.width() - self.width() - 8, 0), 56)))
        self.show()
        self.raise_()
        self.activateWindow()

    def button(self, name: str, act: Callable[[], object]) -> QPushButton:
        button = QPushButton(name, autoDefault=False)
        button.clicked.connect(lambda: act())
        self.buttons.addWidget(button)
        return button

    def add_entry(self, name: str, read: Callable[[], str], accept: Callable[[str], None]) -> QBoxLayout:
        """Returns the row's field."""
        entry = Entry(name, accept)
        entry.abandoned.connect(self.start.setFocus)
        field = column(entry, entry.reason, spacing=2)
        self.form.addRow(name, field)
        self._entries.append((entry, read))
        return field

    def show_entries(self) -> None:
        for entry, read in self._entries:
            entry.show_text(read(), "none")

    def refresh(self) -> None:
        if not self.isVisible():
            return
        running, current = self.task.is_running, self.current
        self.show_entries()
        self._show_scope()
        self.inputs.setEnabled(not running)
        self.bar.setVisible(running)
        self.start.setText("Cancel" if running else "Start")
        with_role(self.start, "" if running else "primary")
        shown = current or self.found
        self.rows.show_table(shown.tables()[0] if shown else None)
        for widget in self.rows, self.copy, self.on_map:
            widget.setEnabled(current is not None)
        text = current.summary if current else self.when_not_current() if self.found else ""
        with_role(self.summary, "refusal" if self._complaint else "result")
        show_or_hide(self.summary, self._complaint or text)
        show_or_hide(self.notes, "\n".join(self.notes_on(current)[:6]) if current else "")
        self._show_map(current if self.on_map.isChecked() else None)

    def complain(self, complaint: str) -> None:
        self._complaint = complaint
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.task.cancel()
            self._show_map(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.task.is_running:
            self._start_or_cancel()
        else:
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setHorizontalSpacing(14)
        self.form.setVerticalSpacing(5)
        self.form.addRow(f"{self.analysis.kind.__name__}s", self.scope)
        self.form.addRow("", self.saved_scope)
        self.summary.setIndent(0)
        self.bar.setFixedHeight(6)
        self.on_map.setChecked(True)
        purpose = label(self.analysis.purpose, "muted", wrap=True)
        parts = (
            purpose,
            self.inputs,
            self.bar,
            self.summary,
            self.notes,
            Stretched(self.rows, 3),
            self.buttons,
        )
        self.column = column(*parts, on=self, margins=(14, 12, 14, 12), spacing=8)

    def _wire(self) -> None:
        self.scope.chosen.connect(self._choose_scope)
        self.on_map.clicked.connect(self.refresh)
        self.rows.chosen.connect(lambda place, key: self.context.go_to(self.elements_of_row(place, key)))
        self.task.progressed.connect(self.show_progress)
        self.task.finished.connect(self._keep)
        self.task.failed.connect(self.complain)
        self.document.changed.connect(self._on_edit)
        self.document.replaced.connect(self._forget)
        self.context.presenter.changed.connect(self._yield_the_canvas)
        self.context.closing.connect(self.hide)

    def _add_options(self) -> None:
        for option in self.analysis.options:
            field = self.add_entry(option.label, partial(self._text, option), partial(self._accept, option))
            if option is TIME:
                self._offer_time_on_show(field)
        if colourings := self.analysis.colourings:
            name = f"Colour {self.analysis.noun}s by"
            switch = Switch(dict(enumerate(colourings)), name)
            switch.show_value(0)
            switch.chosen.connect(self._colour)
            self.form.addRow(name, switch)

    def _offer_time_on_show(self, field: QBoxLayout) -> None:
        button = QPushButton(autoDefault=False)
        button.clicked.connect(lambda: self.save(time=self._time_on_show))
        field.addWidget(button, 0, Qt.AlignmentFlag.AlignLeft)

        def show() -> None:
            is_a_run = self.document.network.settings.times.duration > 0
            self.form.setRowVisible(field, is_a_run)
            button.setText(f"Use {clock_text(self._time_on_show)}, the Time on Show")
            button.setVisible(is_a_run and self.asked.time not in (None, self._time_on_show))
            self.show_entries()

        self.context.live.updated.connect(show)
        self.document.changed.connect(show)
        show()

    @property
    def _time_on_show(self) -> float:
        return min(self.context.live.time, self.document.network.settings.times.duration)

    def _text(self, option: Option) -> str:
        settings = self.document.network.settings
        value = self.defaults_in_use().get(option.key, getattr(self.asked, option.key))
        value = option.criterion(settings) if value is None else value
        return "" if value is None else option.text(value, settings)

    def _accept(self, option: Option, text: str) -> None:
        settings = self.document.network.settings
        value = getattr(getattr(Studies(), self.analysis.key), option.key)
        if text.strip():
            value = parse_value(text, option.quantity, settings.shown_units)
        if option is TIME:
            check_time(value or 0, settings)
        self.save(**{option.key: value})

    def _colour(self, colouring: int) -> None:
        self._colouring = colouring
        self.refresh()

    def _selected_ids(self) -> Ids:
        return tuple(each.id for each in self.document.selected if isinstance(each, self.analysis.kind))

    def _show_scope(self) -> None:
        ids = None if self._only_selected else self.asked.ids
        self.scope.show_value(self._only_selected or ids is not None)
        words = scope_words(ids, self.analysis.noun)
        self.saved_scope.setText(f"As saved: {words}. Press Selected to use the drawing’s selection.")
        self.form.setRowVisible(self.saved_scope, ids is not None)

    def _choose_scope(self, only_selected: bool) -> None:
        self._only_selected = only_selected
        if not only_selected:
            self.save(ids=None)
        self.complain("")

    def _start_or_cancel(self) -> None:
        if self.task.is_running:
            self.task.cancel()
            self.complain("")
            return
        self.context.finish_typing()
        if not all(entry.apply() for entry, _ in self._entries):
            return
        try:
            if self._only_selected and not self._selected_ids():
                raise BadValue(f"No {self.analysis.noun} is selected on the drawing.")
            scope = {"ids": self._selected_ids()} if self._only_selected else {}
            self.save(**self.defaults_in_use(), **scope)
            self.task.start(self.study())
        except BadValue as refusal:
            self.complain(str(refusal))
            return
        self.bar.setValue(0)
        self.on_map.setChecked(True)
        self._keep(None)

    def _keep(self, found: Found | None) -> None:
        self.found = self.context.findings[self.analysis.key] = found
        self.complain("")

    def _on_edit(self) -> None:
        self.complain("")

    def _forget(self) -> None:
        self.task.cancel()
        self._only_selected = False
        self._keep(None)

    def _show_map(self, found: Found | None) -> None:
        presenter, was_on_canvas, self._on_canvas = self.context.presenter, self._on_canvas, None
        if found:
            shown, look = found.map(self._colouring), presenter.appearance
            off: dict[str, Any] = dict.fromkeys(shown.hidden, False)
            own = dataclasses.replace(look, nodes=shown.nodes, links=shown.links, contours=None, **off)
            self._on_canvas = Preview(shown.result, shown.marked, shown.caption, own), look
            presenter.show_preview(self._on_canvas[0])
        elif was_on_canvas and presenter.preview is was_on_canvas[0]:
            presenter.show_preview(None)

    def _yield_the_canvas(self) -> None:
        """Takes this map down when another is shown, or a variable is picked in the legend."""
        presenter = self.context.presenter
        if self._on_canvas is None:
            return
        (preview, then), now = self._on_canvas, presenter.appearance
        if presenter.preview is not preview or _variables(now) != _variables(then):
            self.on_map.setChecked(False)
        if now is not then or not self.on_map.isChecked():
            self._show_map(self.current if self.on_map.isChecked() else None)


def _variables(look: Appearance) -> object:
    """A change of units swaps pressure and pressure head, which must not take the map down."""
    return look.links, look.contours, look.nodes is HEAD
