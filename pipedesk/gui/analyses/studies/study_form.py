"""What a study is asked: a row for each of its options, which are saved with the project."""

from collections.abc import Callable
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QPushButton,
    QWidget,
)

from pipedesk.design.analyses import TIME, Analysis, Option, scope_words
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Switch, label, link_button
from pipedesk.gui.widgets.entry import Entry
from pipedesk.gui.widgets.layouts import column
from pipedesk.hydraulics.solver import check_time
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.studies import Ids, Studies
from pipedesk.model.units import clock_text


class StudyForm(QWidget):
    """A subclass may add more to `rows`."""

    scope_chosen = Signal()
    left = Signal()  # by Esc

    def __init__(self, context: Context, analysis: Analysis) -> None:
        super().__init__()
        self.context, self.document, self.analysis = context, context.document, analysis
        self._entries: list[tuple[Entry, Callable[[], str]]] = []
        self._only_selected = False
        self._time_row: tuple[QBoxLayout, QPushButton] | None = None
        self.scope = Switch({False: "All", True: "Selected"}, "Which")
        self.saved_scope = label(role="note", wrap=True)
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setHorizontalSpacing(10)
        self.rows.setVerticalSpacing(4)
        self.rows.addRow(f"{analysis.noun.title()}s", self.scope)
        self.rows.addRow(self.saved_scope)
        self.rows.setRowVisible(self.scope, analysis.has_scope)
        self.scope.chosen.connect(self._choose_scope)
        self.document.replaced.connect(self._forget_scope)
        context.typing_wanted.connect(self.apply_typing)
        for option in analysis.options:
            field = self.add_entry(option.label, partial(self._text, option), partial(self._accept, option))
            if option is TIME:
                self._offer_time_on_show(field)

    @property
    def asked(self) -> Any:
        """The study's saved settings, as they apply to the scenario on show."""
        return self.analysis.saved(self.document.network)

    def defaults_in_use(self) -> dict[str, Any]:
        """The settings that are on show without having been chosen. Starting the study saves them."""
        settings, asked = self.document.network.settings, self.asked
        offered = {option.key: option.suggested(settings) for option in self.analysis.options}
        if TIME in self.analysis.options and settings.times.duration:
            offered[TIME.key] = self._time_on_show
        return {key: x for key, x in offered.items() if x is not None and getattr(asked, key) is None}

    def save(self, **values: object) -> None:
        """One undo step, if they differ. Raises BadValue."""
        self.document.apply(self._change(values))

    def save_for_start(self) -> None:
        """So that a report asks what was asked here. Defaults alone are no edit. Raises BadValue."""
        if not self._only_selected:
            self.document.note(self._change(self.defaults_in_use()))
        elif ids := self._selected_ids():
            self.save(**self.defaults_in_use(), ids=ids)
        else:
            raise BadValue(f"No {self.analysis.noun} is selected on the drawing.")

    def suggest_scope(self) -> None:
        """A study that has no elements of its own takes a selection of several."""
        is_free = self.analysis.has_scope and self.asked.ids is None
        self._only_selected = is_free and len(self._selected_ids()) > 1

    def apply_typing(self) -> bool:
        """False if something that was typed is refused."""
        return all(entry.apply() for entry, _ in self._entries)

    def add_entry(self, name: str, read: Callable[[], str], accept: Callable[[str], None]) -> QBoxLayout:
        """Returns the row's field."""
        entry = Entry(name, accept)
        entry.abandoned.connect(self.left)
        field = column(entry, entry.reason, spacing=2)
        self.rows.addRow(name, field)
        self._entries.append((entry, read))
        return field

    def refresh(self) -> None:
        system = self.document.network.settings.shown_units
        blanks = {
            x.label: f"none ({x.quantity.unit(system)})" for x in self.analysis.options if not x.required
        }
        for entry, read in self._entries:
            entry.show_text(read(), blanks.get(entry.accessibleName(), "none"))
        self._show_scope()
        if self._time_row:
            self._show_time(*self._time_row)

    def _change(self, values: dict[str, Any]) -> Change:
        network, key = self.document.network, self.analysis.key
        new = replace(getattr(network.settings.studies, key), **values)
        return set_setting(network, f"studies.{key}", new, f"{self.analysis.name} Settings")

    def _offer_time_on_show(self, field: QBoxLayout) -> None:
        button = link_button("Use the time on show")
        button.clicked.connect(lambda: self.save(time=self._time_on_show))
        field.addWidget(button, 0, Qt.AlignmentFlag.AlignLeft)
        self._time_row = field, button
        self.context.live.updated.connect(self._follow_time)

    def _follow_time(self) -> None:
        if self.isVisible():
            self.refresh()

    def _show_time(self, field: QBoxLayout, button: QPushButton) -> None:
        is_a_run = self.document.network.settings.times.duration > 0
        if self.rows.isRowVisible(field) != is_a_run:
            self.rows.setRowVisible(field, is_a_run)
        button.setText(f"Use {clock_text(self._time_on_show)}, the time on show")
        button.setVisible(is_a_run and self.asked.time not in (None, self._time_on_show))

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

    def _selected_ids(self) -> Ids:
        return tuple(each.id for each in self.document.selected if isinstance(each, self.analysis.kind))

    def _show_scope(self) -> None:
        ids = None if self._only_selected else self.asked.ids
        self.scope.show_value(self._only_selected or ids is not None)
        words = scope_words(ids, self.analysis.noun)
        self.saved_scope.setText(f"As saved: {words}. Press Selected to use the drawing’s selection.")
        self.rows.setRowVisible(self.saved_scope, ids is not None)

    def _choose_scope(self, only_selected: bool) -> None:
        self._only_selected = only_selected
        if not only_selected:
            self.save(ids=None)
        self.scope_chosen.emit()

    def _forget_scope(self) -> None:
        self._only_selected = False
