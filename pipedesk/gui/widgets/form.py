"""A column of labelled rows, each of which knows how to show the present state of the project."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QPushButton, QSizePolicy, QWidget

from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.basic import Choice, Switch, accessible, label, link_button, show_or_hide, with_role
from pipedesk.gui.widgets.entry import Entry
from pipedesk.gui.widgets.layouts import GAP, NO_MARGINS, Stretched, column, row
from pipedesk.gui.widgets.number_entry import MIXED, NumberEditor
from pipedesk.model.defaults import usual_curve, usual_pattern
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.pattern_and_curve_edits import with_series
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import Field, Reference
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings

_NEW, _MIXED = object(), object()
_NAME_WIDTH, _LONGEST_NAME = 108, 17  # pixels, and the letters that fit in them


class Form(QWidget):
    left = Signal()  # Esc was pressed in an entry
    settled = Signal()  # a value was entered or chosen
    more_toggled = Signal()
    editor_wanted = Signal(str, object)  # the page, and the id of a pattern or a curve
    tried = Signal()  # a choice was made; if nothing came of it, its widget must be put right

    def __init__(self, document: Document, shows_rare: bool = False, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document, self.shows_rare = document, shows_rare
        self.entries: list[Entry] = []
        self.results_remark = ""
        self._forgetters: list[Callable[[], None]] = []
        self._refreshers: list[Callable[[], None]] = []
        self._result_refreshers: list[Callable[[], None]] = []
        self._grid = QGridLayout()
        # Aligning the grid to the top, in place of the gap, would clip wrapped text.
        column(self._grid, GAP, on=self, margins=(14, 4, 12, 14))
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(5)
        self._grid.setColumnMinimumWidth(0, _NAME_WIDTH)
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnMinimumWidth(2, 36)

    def refresh(self) -> None:
        for refresh in self._refreshers:
            refresh()
        self.refresh_results()

    def refresh_results(self) -> None:
        for refresh in self._result_refreshers:
            refresh()

    def forget_attempts(self) -> None:
        """Forget what was half typed, half chosen, being dragged or refused."""
        for forget in self._forgetters:
            forget()

    def heading(self, picture: QIcon, read: Callable[[], str]) -> None:
        line, symbol, title = QWidget(), QLabel(), label(role="title")
        symbol.setPixmap(picture.pixmap(22, 22))
        row(symbol, Stretched(_shrinkable(title)), on=line, margins=(0, 10, 0, 3))
        self._across(line)
        self._refreshers.append(lambda: title.setText(read()))

    def section(self, name: str) -> None:
        self._across(label(name, "section"))

    def results_section(self) -> None:
        self.section("Results")
        self.note(lambda: self.results_remark)

    def note(self, read: Callable[[], str]) -> None:
        text = label(role="note", wrap=True)
        self._across(_shrinkable(text))
        self._result_refreshers.append(lambda: show_or_hide(text, read()))

    def offer(self, read: Callable[[], str], name: str, act: Callable[[], None], role: str = "note") -> None:
        """A remark with one thing to do about it. Both are hidden while `read` gives nothing."""
        line, text, button = QWidget(), label(role=role, wrap=True), link_button(name)
        button.clicked.connect(act)
        row(Stretched(_shrinkable(text)), button, on=line, margins=NO_MARGINS)
        self._across(line)

        def refresh() -> None:
            text.setText(read())
            line.setVisible(bool(text.text()))

        self._refreshers.append(refresh)

    def text(
        self,
        name: str,
        read: Callable[[], str],
        accept: Callable[[str], None],
        unit: str | None = None,
        is_assumed: Callable[[], bool] = lambda: False,
    ) -> None:
        entry = Entry(name, accept)
        self._row(label(name), entry, unit)
        self._add_entry(entry)
        self._refreshers += [lambda: entry.show_text(read()), lambda: entry.show_assumed(is_assumed())]

    def number(
        self,
        field: Field,
        read: Callable[[], Sequence[float | None]],
        edit: Callable[[Network, float | None], Change],
        is_assumed: Callable[[], bool] = lambda: False,
        phrase: Callable[[str], Change | None] | None = None,
    ) -> None:
        editor = NumberEditor(self.document, field, read, edit, self, phrase)
        settings = self.document.network.settings
        self._row(editor.handle, editor.entry, field.quantity.unit(settings.shown_units))
        self._add_entry(editor.entry)
        self._forgetters.append(editor.forget_drag)
        self._refreshers += [editor.refresh, lambda: editor.entry.show_assumed(is_assumed())]

    def choice(
        self,
        name: str,
        names: Mapping[Any, str],
        read: Callable[[], Collection[object]],
        accept: Callable[[Any], None],
        kind: type[Choice | Switch] = Choice,
        labelled: bool = True,
    ) -> None:
        """`read` gives the values that the elements have; if they differ, none is shown as chosen."""
        chooser = kind(names, name)
        self._row(label(name if labelled else ""), chooser)
        chooser.chosen.connect(self._refusable(accept))
        if isinstance(chooser, Choice):
            self._forgetters.append(chooser.close_list)

        def refresh() -> None:
            values = set(read())
            if isinstance(chooser, Choice):
                chooser.setPlaceholderText(MIXED if len(values) > 1 else "none")
            chooser.show_value(values.pop() if len(values) == 1 else None)

        self._refreshers.append(refresh)

    def reference(
        self,
        reference: Reference,
        read: Callable[[], Collection[str | None]],
        edit: Callable[[Settings, str | None], Change],
    ) -> None:
        """A choice among the project's patterns or curves, with the means to make one or to edit it."""
        kind, chooser, link = reference.curve_kind, Choice({}, reference.label), link_button("Edit")
        self._row(label(reference.label), chooser, "")
        self._grid.addWidget(link, self._grid.rowCount() - 1, 2)

        def open_editor() -> None:
            self.editor_wanted.emit("Curves" if kind else "Patterns", next(iter(read())))

        def accept(key: Any) -> None:
            settings, is_new = self.document.network.settings, key is _NEW
            if is_new:
                usual = usual_curve(kind, settings) if kind else usual_pattern(settings)
                settings, key = with_series(settings, usual)
            self.document.apply(edit(settings, key))
            if is_new:
                open_editor()

        def refresh() -> None:
            settings, keys = self.document.network.settings, set(read())
            known = reference_choices(reference, settings)
            names: dict[object, str] = {} if reference.required else {None: "None"}
            chooser.set_names(names | {key: key for key in known} | {_NEW: "New…"})
            link.setEnabled(len(keys) == 1 and None not in keys)
            chooser.show_value(keys.pop() if len(keys) == 1 else _MIXED)

        link.clicked.connect(open_editor)
        self._forgetters.append(chooser.close_list)
        chooser.chosen.connect(self._refusable(accept))
        self._refreshers.append(refresh)

    def more_button(self) -> None:
        button = link_button("Fewer fields" if self.shows_rare else "More fields")
        button.clicked.connect(self.more_toggled)
        self._grid.addWidget(button, self._grid.rowCount(), 0, 1, 3, Qt.AlignmentFlag.AlignLeft)

    def check(self, name: str, read: Callable[[], Collection[bool]], accept: Callable[[bool], None]) -> None:
        box = accessible(QCheckBox(name), name)
        self._across(box)
        box.clicked.connect(self._refusable(lambda _: accept(not all(read()))))

        def refresh() -> None:
            state, values = Qt.CheckState, read()
            wanted = (
                state.Checked if all(values) else state.PartiallyChecked if any(values) else state.Unchecked
            )
            if wanted != box.checkState():
                box.setCheckState(wanted)

        self._refreshers.append(refresh)

    def button(self, name: str, act: Callable[[], None]) -> None:
        button = QPushButton(name)
        button.clicked.connect(act)
        self._row(label(), button)

    def result(self, name: str, unit: str, read: Callable[[], tuple[str, bool]]) -> None:
        """`read` gives the text, and whether it is out of date."""
        value = accessible(label(role="result", wrap=True), f"{name} result")
        value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._row(label(name), value, unit)

        def refresh() -> None:
            text, stale = read()
            with_role(value, "stale" if stale else "result").setText(text)

        self._result_refreshers.append(refresh)

    def _refusable(self, accept: Callable[[Any], None]) -> Callable[[Any], None]:
        """`accept`, with a line beneath the last row for the reason if it refuses."""
        reason = label(role="refusal", wrap=True)
        self._across(reason)
        self._forgetters.append(reason.hide)
        reason.hide()

        def attempt(value: Any) -> None:
            reason.hide()
            try:
                accept(value)
            except BadValue as refusal:
                show_or_hide(reason, str(refusal))
            self.tried.emit()
            self.settled.emit()

        return attempt

    def _add_entry(self, entry: Entry) -> None:
        self._across(_shrinkable(entry.reason))
        entry.abandoned.connect(self.left)
        entry.entered.connect(self.settled)
        self.entries.append(entry)
        self._forgetters.append(entry.forget_attempt)

    def _row(self, name: QLabel, widget: QWidget, unit: str | None = None) -> None:
        line = self._grid.rowCount()
        if len(name.text()) > _LONGEST_NAME:
            name.setWordWrap(True)
            name.setFixedWidth(_NAME_WIDTH)
        self._grid.addWidget(name, line, 0)
        self._grid.addWidget(_shrinkable(widget), line, 1, 1, 2 if unit is None else 1)
        if unit:
            self._grid.addWidget(label(unit, "muted"), line, 2)

    def _across(self, widget: QWidget) -> None:
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 3)


def reference_choices(reference: Reference, settings: Settings) -> list[str]:
    """The ids of the patterns, or of the curves of its kind."""
    kind = reference.curve_kind
    return (
        [key for key, each in settings.curves.items() if each.kind == kind] if kind else [*settings.patterns]
    )


def _shrinkable(widget: QWidget) -> QWidget:
    """A long id or number must not push the panel wider."""
    policy = widget.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    widget.setSizePolicy(policy)
    return widget
