"""The criteria of the project or of the selection, and the list of what fails them."""

import math
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QListWidgetItem

from pipedesk.design.criteria.verdict import CRITERIA, PRESSURE_CLASS, Criterion, Failure
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_verdict import LiveVerdict
from pipedesk.gui.widgets.basic import label, with_role
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.form_panel import FormPanel
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.gui.widgets.setting_rows import SettingRows
from pipedesk.gui.widgets.theme import Theme
from pipedesk.gui.widgets.wrapping_list import WrappingList
from pipedesk.model.edits import properties
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Junction, Pipe, Selection
from pipedesk.model.english import counted
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.criteria import JunctionLimits, PipeLimits
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import clock_text

_FORM_HEIGHT = 300  # the same for any selection, so that the list does not move from under the pointer
_MOST_LISTED = 500
_CLASS_HELP = "Against the static pressure, and the highest of the run. Type PN 10 as 10 bar."


class CriteriaPanel(FormPanel):
    chosen = Signal(object, object)  # the Selection of a failure, and its time if it has one

    def __init__(self, document: Document, judge: LiveVerdict, theme: Theme) -> None:
        super().__init__(document)
        self._judge, self._theme = judge, theme
        self._listed: object = None
        self._light, self.summary = QLabel(), label(role="result", wrap=True)
        self.failures = WrappingList("Failures")
        self.failures.itemClicked.connect(self._go_to)
        self.failures.itemActivated.connect(self._go_to)
        strip = with_role(QFrame(), "legend")
        line = row(self._light, Stretched(self.summary), on=strip, margins=(14, 10, 12, 6))
        line.setAlignment(self._light, Qt.AlignmentFlag.AlignTop)
        self.area.setMaximumHeight(_FORM_HEIGHT)
        self.column.setStretchFactor(self.area, 3)
        self.column.addWidget(strip)
        self.column.addWidget(self.failures, 1)
        self.follow(judge.changed, theme.changed)

    def layout_key(self) -> object:
        return self._ids(Junction), self._ids(Pipe), self._theme.colours

    def build(self, form: Form) -> None:
        colours = self._theme.colours
        for kind in Junction, Pipe:
            if ids := self._ids(kind):
                noun = kind.__name__
                title = f"{noun} {ids[0]}" if len(ids) == 1 else counted(len(ids), noun.lower())
                form.heading(icon(kind, colours), partial(str, title))
                self._own_rows(form, kind is Junction, ids)
        if self._ids(Junction) or self._ids(Pipe):
            form.button("Project Criteria", lambda: self.document.select(Selection()))
            return
        form.heading(icon("checks", colours), lambda: "Project criteria")
        for criterion in CRITERIA:
            SettingRows(form).number(_field(criterion, "no limit"))
        form.note(self._exceptions)

    def refresh(self) -> None:
        super().refresh()
        colours, verdict = self._theme.colours, self._judge.verdict
        look, settings = self._judge.look, self.document.network.settings
        self._light.setPixmap(icon(look.picture, colours, getattr(colours, look.tone)).pixmap(20, 20))
        self.summary.setText(look.sentence)
        with_role(self.failures, "stale" if look.tone == "muted" else "")
        failures = verdict.failures if verdict else ()
        if (failures, settings.shown_units) != self._listed:
            self._listed = failures, settings.shown_units
            self.failures.clear()
            self.failures.addItems([_words(each, settings) for each in failures[:_MOST_LISTED]])
            if more := failures[_MOST_LISTED:]:
                self.failures.addItem(f"And {counted(len(more), 'more failure')}.")

    def _ids(self, kind: type[Junction | Pipe]) -> list[str]:
        selected = self.document.selected if self.document.selection else []
        return [each.id for each in selected if isinstance(each, kind)]

    def _own_rows(self, form: Form, of_nodes: bool, ids: list[str]) -> None:
        side, blank = ("nodes", JunctionLimits()) if of_nodes else ("links", PipeLimits())

        def read(key: str) -> list[Any]:
            own = getattr(self.document.network.settings.criteria, side)
            return [getattr(own.get(each, blank), key) for each in ids]

        def edit(key: str, network: Network, value: object) -> Change:
            own = getattr(network.settings.criteria, side)
            own = own | {each: replace(own.get(each, blank), **{key: value}) for each in ids}
            kept = {each: limits for each, limits in own.items() if limits != blank}
            return properties.set_setting(network, f"criteria.{side}", kept, "Change Criteria")

        for criterion in (each for each in CRITERIA if each.of_nodes == of_nodes):
            key = criterion.key
            form.number(_field(criterion, "the project’s"), partial(read, key), partial(edit, key))
        form.check(
            "Exempt from all limits",
            lambda: [bool(each) for each in read("exempt")],
            lambda exempt: self.document.apply(edit("exempt", self.document.network, exempt)),
        )

    def _exceptions(self) -> str:
        criteria = self.document.network.settings.criteria
        count = len(criteria.nodes) + len(criteria.links)
        already = f" There are exceptions for {counted(count, 'element')}." if count else ""
        return f"Select junctions or pipes to give them limits of their own.{already}"

    def _go_to(self, item: QListWidgetItem) -> None:
        verdict, place = self._judge.verdict, self.failures.row(item)
        if verdict and place < min(len(verdict.failures), _MOST_LISTED):
            failure, network = verdict.failures[place], self.document.network
            element = (network.nodes if failure.criterion.of_nodes else network.links).get(failure.element)
            self.chosen.emit(Selection.of(element) if element else Selection(), failure.time)


def _field(criterion: Criterion, when_blank: str) -> Field:
    help = _CLASS_HELP if criterion is PRESSURE_CLASS else "All through the run."
    path = f"criteria.{criterion.key}"
    return Field(path, criterion.label, criterion.quantity, -math.inf, math.inf, help, when_blank)


def _words(failure: Failure, settings: Settings) -> str:
    criterion, quantity = failure.criterion, failure.criterion.quantity
    when = "" if failure.time is None else f" at {clock_text(failure.time)}"
    if math.isnan(failure.worst):
        return f"{failure.name}: no pressure{when}"
    worst, limit = (
        quantity.with_unit(value, settings.shown_units) for value in (failure.worst, failure.limit)
    )
    if criterion is PRESSURE_CLASS:
        return f"{failure.name}: {worst}{when or ' static'}\nabove its class of {limit}"
    side = "below" if criterion.is_least else "above"
    return f"{failure.name}: {worst}{when}\n{side} the {criterion.label.lower()} of {limit}"
