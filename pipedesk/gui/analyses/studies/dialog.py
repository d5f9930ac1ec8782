"""What the studies' windows share. They are not modal, so the map can be explored and the network edited."""

import dataclasses
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pipedesk.design.fire_flow import FireFlows
from pipedesk.design.outages import Outages
from pipedesk.design.saved_settings import scope_words, studies_of
from pipedesk.design.sizing.proposal import Proposal
from pipedesk.design.staleness import same_hydraulics
from pipedesk.drawing.scene import Appearance
from pipedesk.gui.analyses.studies.rows import Rows
from pipedesk.gui.canvas.presenter import Preview
from pipedesk.gui.shell.context import Context
from pipedesk.gui.shell.layout import IN_DIALOGS
from pipedesk.gui.state.background import Job, Task
from pipedesk.gui.widgets.basic import Switch, label, with_role
from pipedesk.gui.widgets.entry import Entry
from pipedesk.gui.widgets.table_view import copy_tables
from pipedesk.hydraulics.results.variables import HEAD
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.elements import Element, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.studies import Ids, Studies
from pipedesk.model.table import Table

Found = TypeVar("Found", FireFlows, Outages, Proposal)

OUT_OF_DATE = "The network has changed since this was found. Start again to bring it up to date."


class StudyDialog(QDialog, Generic[Found]):
    """A subclass fills in `form`, and says how to run its study and how to show what that finds."""

    def __init__(self, context: Context, title: str, purpose: str, kind: type[Element], key: str) -> None:
        """`kind` is that of the elements that it studies, and `key` that of its settings in `Studies`."""
        super().__init__(context.window)
        self.context, self.document, self._kind, self._key = context, context.document, kind, key
        self.found: Found | None = None
        self._entries: list[tuple[Entry, Callable[[], str]]] = []
        self._on_canvas: tuple[Preview, Appearance] | None = None
        self._only_selected, self._complaint = False, ""
        self.task = Task(key, self)
        self.scope = Switch({False: "All", True: "Selected"}, "Which")
        self.saved_scope = label(role="note", wrap=True)
        self.inputs = QWidget()
        self.form = QFormLayout(self.inputs)
        self.bar = QProgressBar(textVisible=False, maximum=1000)
        self.summary, self.notes = label(role="result", wrap=True), label(role="note", wrap=True)
        self.rows, self.on_map = Rows(f"{title} results"), QCheckBox("Show on map")
        self.buttons = QHBoxLayout()
        self.copy, self.start = self.button("Copy", self._copy), self.button("Start", self._start_or_cancel)
        self.setWindowTitle(title)
        self.addActions(context.actions.named(IN_DIALOGS))
        self._lay_out(purpose)
        self._wire()

    def defaults_in_use(self) -> dict[str, object]:
        """The settings that are on show without having been chosen. Starting the study saves them."""
        raise NotImplementedError

    def study(self) -> Job:
        """By the saved settings. May raise BadValue."""
        raise NotImplementedError

    def map_of(self, found: Found, look: Appearance) -> Preview:
        raise NotImplementedError

    def elements_of_row(self, row: int, key: str) -> Selection:
        raise NotImplementedError

    def show_progress(self, progress: Any) -> None:
        self.bar.setValue(round(1000 * progress))

    def table_of(self, found: Found) -> Table:
        return found.table()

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
        return getattr(studies_of(self.document.network), self._key)

    def save(self, **values: object) -> None:
        """One undo step, if they differ. Raises BadValue."""
        network = self.document.network
        new = replace(getattr(network.settings.studies, self._key), **values)
        self.document.apply(
            set_setting(network, f"studies.{self._key}", new, f"{self.windowTitle()} Settings")
        )

    def open_beside(self) -> None:
        """At the window's right edge, where it hides least of the map."""
        if not self.isVisible():
            window, is_new = self.context.window, self.asked == getattr(Studies(), self._key)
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

    def add_entry(self, name: str, read: Callable[[], str], accept: Callable[[str], None]) -> QVBoxLayout:
        """Returns the row's field."""
        entry = Entry(name, accept)
        entry.abandoned.connect(self.start.setFocus)
        field = QVBoxLayout()
        field.setSpacing(2)
        field.addWidget(entry)
        field.addWidget(entry.reason)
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
        self.rows.show_table(self.table_of(shown) if shown else None)
        for widget in self.rows, self.copy, self.on_map:
            widget.setEnabled(current is not None)
        text = current.summary if current else self.when_not_current() if self.found else ""
        with_role(self.summary, "refusal" if self._complaint else "result").setText(self._complaint or text)
        self.notes.setText("\n".join(self.notes_on(current)[:6]) if current else "")
        for each in self.summary, self.notes:
            each.setVisible(bool(each.text()))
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

    def _lay_out(self, purpose: str) -> None:
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setHorizontalSpacing(14)
        self.form.setVerticalSpacing(5)
        self.form.addRow(f"{self._kind.__name__}s", self.scope)
        self.form.addRow("", self.saved_scope)
        self.summary.setIndent(0)
        self.bar.setFixedHeight(6)
        self.bar.setAccessibleName("Progress")
        self.on_map.setChecked(True)
        self.buttons.insertWidget(0, self.on_map)
        self.buttons.insertStretch(1)
        self.column = column = QVBoxLayout(self)
        column.setContentsMargins(14, 12, 14, 12)
        column.setSpacing(8)
        for widget in label(purpose, "muted", wrap=True), self.inputs, self.bar, self.summary, self.notes:
            column.addWidget(widget)
        column.addWidget(self.rows, 3)
        column.addLayout(self.buttons)

    def _wire(self) -> None:
        self.scope.chosen.connect(self._choose_scope)
        self.on_map.clicked.connect(self.refresh)
        self.rows.chosen.connect(self._go_to)
        self.task.progressed.connect(self.show_progress)
        self.task.finished.connect(self._keep)
        self.task.failed.connect(self.complain)
        self.document.changed.connect(self._on_edit)
        self.document.replaced.connect(self._forget)
        self.context.presenter.changed.connect(self._yield_the_canvas)
        self.context.closing.connect(self.hide)

    def _selected_ids(self) -> Ids:
        return tuple(each.id for each in self.document.selected if isinstance(each, self._kind))

    def _show_scope(self) -> None:
        ids = None if self._only_selected else self.asked.ids
        self.scope.show_value(self._only_selected or ids is not None)
        words = scope_words(ids, self._kind.__name__.lower())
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
                raise BadValue(f"No {self._kind.__name__.lower()} is selected on the drawing.")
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
        self.found = self.context.findings[self._key] = found
        self.complain("")

    def _on_edit(self) -> None:
        self.complain("")

    def _forget(self) -> None:
        self.task.cancel()
        self._only_selected = False
        self._keep(None)

    def _copy(self) -> None:
        copy_tables([self.rows.table])

    def _go_to(self, row: int, key: str) -> None:
        self.context.go_to(self.elements_of_row(row, key))

    def _show_map(self, found: Found | None) -> None:
        presenter, was_on_canvas, self._on_canvas = self.context.presenter, self._on_canvas, None
        if found:
            self._on_canvas = self.map_of(found, presenter.appearance), presenter.appearance
            presenter.show_preview(self._on_canvas[0])
        elif was_on_canvas and presenter.preview is was_on_canvas[0]:
            presenter.show_preview(None)

    def _yield_the_canvas(self) -> None:
        """To another map, or to a variable that is picked in the legend."""
        presenter = self.context.presenter
        if self._on_canvas is None:
            return
        (preview, then), now = self._on_canvas, presenter.appearance
        if presenter.preview is not preview or _variables(now) != _variables(then):
            self.on_map.setChecked(False)
        if now is not then or not self.on_map.isChecked():
            self._show_map(self.current if self.on_map.isChecked() else None)


def _variables(look: Appearance) -> object:
    """A change of units swaps pressure and pressure head, which is no wish to see something else."""
    return look.links, look.contours, look.nodes is HEAD
