"""One study in the Studies panel: its form, its running, and what it found."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QKeyEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QFrame,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QWidget,
)

from pipedesk.design.findings import Findings
from pipedesk.design.staleness import same_hydraulics
from pipedesk.gui.analyses.studies.rows import Rows
from pipedesk.gui.analyses.studies.study_form import StudyForm
from pipedesk.gui.analyses.studies.study_map import StudyMap
from pipedesk.gui.state.background_task import Job, Task
from pipedesk.gui.widgets.basic import Choice, accessible, label, show_or_hide, with_role
from pipedesk.gui.widgets.layouts import GAP, NO_MARGINS, Stretched, column, row
from pipedesk.gui.widgets.table_view import copy_tables
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.table import Table

Found = TypeVar("Found", bound=Findings)

OUT_OF_DATE = "The network has changed since this was found. Start again to bring it up to date."
_FORM_WIDTH = 310
_ROOM_FOR_BOTH = 640  # pixels of width, for the findings to stand beside the form and not under it


class StudyPage(QWidget, Generic[Found]):
    """A study goes on while its page is behind, but its map is shown only with it."""

    def __init__(self, form: StudyForm) -> None:
        super().__init__()
        self.form, self.context, self.document = form, form.context, form.document
        self.analysis = analysis = form.analysis
        self.found: Found | None = None
        self._complaint, self._colouring = "", 0
        self.task, self._map = Task(analysis.key, self), StudyMap(self.context.presenter, self)
        self.bar = accessible(QProgressBar(textVisible=False, maximum=1000), "Progress")
        self.summary, self.notes = label(role="result", wrap=True), label(role="note", wrap=True)
        self._purpose = label(analysis.purpose, "muted", wrap=True)
        self.rows, self.on_map = Rows(f"{analysis.name} results"), QCheckBox("Show on map")
        self.heading, self.buttons = row(spacing=6), row(self.on_map, GAP, spacing=6)
        self.copy = self.button("Copy", lambda: copy_tables([self.rows.table]))
        self.start = QPushButton("Start")
        self._lay_out()
        self._wire()
        if analysis.colourings:
            self._offer_colourings()

    def study(self) -> Job:
        """By the saved settings. May raise BadValue."""
        return partial(self.analysis.run, self.document.network, self.form.asked, 0)

    def elements_of_row(self, place: int, key: str) -> Selection:
        ids = frozenset([key])
        return Selection(nodes=ids) if self.analysis.of_nodes else Selection(links=ids)

    def show_progress(self, progress: Any) -> None:
        self.bar.setValue(round(1000 * progress))

    def table_of(self, found: Found) -> Table:
        return found.tables()[0]

    def summary_of(self, found: Found) -> str:
        return found.summary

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

    def button(self, name: str, act: Callable[[], object]) -> QPushButton:
        button = QPushButton(name)
        button.clicked.connect(lambda: act())
        self.buttons.addWidget(button)
        return button

    def refresh(self) -> None:
        if not self.isVisible():
            return
        running, current = self.task.is_running, self.current
        self.form.refresh()
        self.form.setEnabled(not running)
        self.bar.setVisible(running)
        self.start.setText("Cancel" if running else "Start")
        with_role(self.start, "" if running else "primary")
        shown = current or self.found
        self.rows.show_table(self.table_of(shown) if shown else None)
        for widget in self.rows, self.copy, self.on_map:
            widget.setEnabled(current is not None)
        self._purpose.setVisible(not (shown or self._complaint))
        text = self.summary_of(current) if current else self.when_not_current() if self.found else ""
        with_role(self.summary, "refusal" if self._complaint else "result")
        show_or_hide(self.summary, self._complaint or text)
        show_or_hide(self.notes, "\n".join(self.notes_on(current)[:6]) if current else "")
        self._map.show(current if self.on_map.isChecked() else None, self._colouring)

    def complain(self, complaint: str) -> None:
        self._complaint = complaint
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._map.show(None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide, ways = self.width() >= _ROOM_FOR_BOTH, QBoxLayout.Direction
        for layout in self._halves, self.findings:
            layout.setDirection(ways.LeftToRight if is_wide else ways.TopToBottom)
        self._asking.setMaximumWidth(_FORM_WIDTH if is_wide else _ROOM_FOR_BOTH)
        self._asking.setMinimumWidth(_FORM_WIDTH if is_wide else 0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.task.is_running:
            self._start_or_cancel()
        else:
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setWidget(self.form)
        self.summary.setIndent(0)
        self.bar.setFixedHeight(6)
        self.on_map.setChecked(True)
        self.heading.addWidget(self.start)
        self._asking = QWidget()
        column(self.heading, Stretched(area), self.buttons, on=self._asking, margins=NO_MARGINS, spacing=4)
        self.findings = row(Stretched(self.rows, 3), spacing=6)
        told = column(self._purpose, self.bar, self.summary, self.notes, Stretched(self.findings), spacing=4)
        self._halves = row(self._asking, Stretched(told), on=self, margins=(10, 4, 10, 6), spacing=14)

    def _wire(self) -> None:
        self.start.clicked.connect(self._start_or_cancel)
        self.form.left.connect(self.start.setFocus)
        self.form.scope_chosen.connect(self._withdraw_complaint)
        self.on_map.clicked.connect(self.refresh)
        self._map.displaced.connect(lambda: self.on_map.setChecked(False))
        self.rows.chosen.connect(lambda place, key: self.context.go_to(self.elements_of_row(place, key)))
        self.task.progressed.connect(self.show_progress)
        self.task.finished.connect(self._keep)
        self.task.failed.connect(self.complain)
        self.document.changed.connect(self._withdraw_complaint)
        self.document.replaced.connect(self._forget)

    def _offer_colourings(self) -> None:
        name = f"Colour {self.analysis.noun}s by"
        choice = Choice(dict(enumerate(self.analysis.colourings)), name)
        choice.show_value(0)
        choice.chosen.connect(self._colour)
        self.form.rows.addRow(name, choice)

    def _colour(self, colouring: int) -> None:
        self._colouring = colouring
        self.refresh()

    def _start_or_cancel(self) -> None:
        if self.task.is_running:
            self.task.cancel()
            self.complain("")
            return
        self.context.finish_typing()
        if not self.form.apply_typing():
            return
        try:
            self.form.save_for_start()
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

    def _withdraw_complaint(self) -> None:
        self.complain("")

    def _forget(self) -> None:
        self.task.cancel()
        self._keep(None)
