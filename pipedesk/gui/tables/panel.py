"""The Tables tab: a choice of kind, a filter, and the table."""

from collections import Counter

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit

from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.state.pacer import Pacer
from pipedesk.gui.tables.grid import Grid
from pipedesk.gui.tables.kinds import KINDS
from pipedesk.gui.tables.model import ElementModel
from pipedesk.gui.widgets.basic import Choice, accessible, label, show_or_hide, with_role
from pipedesk.gui.widgets.layouts import Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.theme import Theme
from pipedesk.model.elements import Element
from pipedesk.model.english import capitalised, counted

_MANY = 5000  # rows, beyond which the filter waits for a pause in the typing
_PAUSE = 250  # ms


class TablePanel(LazyPanel):
    def __init__(self, document: Document, live: LiveResults, pacer: Pacer, theme: Theme) -> None:
        super().__init__()
        self._document, self._live = document, live
        self._refusal = ""
        self.table = ElementModel(document, live, theme, self)
        self.grid = Grid(self.table, document)
        self.kind = Choice({kind: capitalised(kind.info.plural) for kind in KINDS}, "Kind of element")
        self.filter = accessible(QLineEdit(clearButtonEnabled=True), "Filter")
        self.only_selected = accessible(QCheckBox("Selected only"), "Selected only")
        self.count, self.message = label(role="muted"), label(role="refusal", wrap=True)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._lay_out()
        self.kind.chosen.connect(self.show_kind)
        self.filter.textChanged.connect(self._on_typing)
        self.filter.returnPressed.connect(self._filter)
        self._pause.timeout.connect(self._filter)
        self.only_selected.toggled.connect(self._filter)
        self.grid.horizontalHeader().sectionClicked.connect(self._sort)
        self.table.told.connect(self._tell)
        document.replaced.connect(self._start_afresh)
        document.changed.connect(self._show_own_edit)
        pacer.follow(self._refresh_if_seen, document.changed)
        pacer.follow(self._follow_selection, document.selection_changed)
        self.follow(live.updated, theme.changed)

    def refresh(self) -> None:
        self.table.held |= self.grid.is_editing
        self.table.refresh()
        self._show_state()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_selection()
        self.table.rearrange()
        self._show_state()

    def show_kind(self, kind: type[Element]) -> None:
        self.grid.finish_typing()
        self.table.kind = kind
        self._forget_arrangement()
        self.refresh()

    def _show_own_edit(self) -> None:
        """At once, as the next key may be for the next cell. Edits made elsewhere wait for the canvas."""
        if self.table.is_applying or self.grid.hasFocus():
            self.refresh()

    def _lay_out(self) -> None:
        bar = row(self.kind, Stretched(self.filter), self.only_selected, self.count, spacing=10)
        column(bar, Stretched(self.grid), self.message, on=self, margins=(10, 2, 8, 6), spacing=4)
        self.grid.setMinimumHeight(40)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

    def _show_state(self) -> None:
        table = self.table
        shown, total = len(table.order), counted(len(table.rows.ids), table.kind.info.noun)
        count = total if shown == len(table.rows.ids) else f"{shown:,} of {total}"
        self.count.setText(f"{count}, results out of date" if self._live.stale else count)
        self.kind.show_value(table.kind)
        condition = "head < 50" if table.rows.of_nodes else "flow > 5"
        self.filter.setPlaceholderText(f"Filter by text, or as in “{condition}”")
        with_role(self.filter, "refused" if table.query_fault else "")
        show_or_hide(self.message, self._refusal or table.query_fault)
        self.grid.viewport().update()

    def _tell(self, refusal: str) -> None:
        self._refusal = refusal
        self._show_state()

    def _on_typing(self) -> None:
        if len(self.table.rows.ids) > _MANY:
            self._pause.start()
        else:
            self._filter()

    def _filter(self) -> None:
        self._pause.stop()
        self.table.query, self.table.only_selected = self.filter.text(), self.only_selected.isChecked()
        self.table.rearrange()
        self.grid.follow_selection()
        self._tell("")

    def _sort(self, place: int) -> None:
        """Up, then down, then back to the order of the file."""
        self.grid.finish_typing()
        table, name = self.table, self.table.rows.columns[place].label
        following = {(name, False): (name, True), (name, True): None}
        table.sorted_by = following.get(table.sorted_by or ("", False), (name, False))
        table.rearrange()
        table.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, table.columnCount() - 1)
        self.grid.scrollToTop()

    def _follow_selection(self) -> None:
        if not self.isVisible():
            return
        self._tell("")
        network, selection = self._document.network, self._document.selection
        kinds = Counter(network.selected_kinds(selection))
        # A filter is for one kind, and a click on the drawing should not throw it away.
        if kinds and self.table.kind not in kinds and not self.table.query:
            self.show_kind(kinds.most_common(1)[0][0])
        elif self.table.only_selected:
            self.table.rearrange()
            self._show_state()
        self.grid.follow_selection()

    def _forget_arrangement(self) -> None:
        self.table.query, self.table.sorted_by, self._refusal = "", None, ""
        with QSignalBlocker(self.filter):
            self.filter.clear()

    def _start_afresh(self) -> None:
        self._forget_arrangement()
        self.table.only_selected = False
        with QSignalBlocker(self.only_selected):
            self.only_selected.setChecked(False)
