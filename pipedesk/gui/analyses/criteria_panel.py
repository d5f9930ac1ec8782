"""The verdict, the project's limits, and those of the selected junctions and pipes."""

import math
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel

from pipedesk.design.criteria.verdict import CRITERIA, PRESSURE_CLASS, Criterion
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_verdict import LiveVerdict
from pipedesk.gui.widgets.basic import label, link_button
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.form_panel import FormPanel
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.gui.widgets.setting_rows import SettingRows
from pipedesk.gui.widgets.theme import Theme
from pipedesk.model.edits import properties
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Junction, Pipe
from pipedesk.model.english import counted
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.criteria import JunctionLimits, PipeLimits

_CLASS_HELP = "Against the static pressure, and the highest of the run. Type PN 10 as 10 bar."


class CriteriaPanel(FormPanel):
    problems_wanted = Signal()

    def __init__(self, document: Document, judge: LiveVerdict, theme: Theme) -> None:
        super().__init__(document)
        self._judge, self._theme = judge, theme
        self._light, self.summary = QLabel(), label(role="result", wrap=True)
        self._why = link_button("Why?")
        self._why.setToolTip("Show Problems")
        self._why.clicked.connect(self.problems_wanted)
        line = row(self._light, Stretched(self.summary), self._why, margins=(14, 10, 8, 0), spacing=4)
        self.column.insertLayout(0, line)
        self.follow(judge.changed, theme.changed)

    def layout_key(self) -> object:
        return self._ids(Junction), self._ids(Pipe), self._theme.colours

    def build(self, form: Form) -> None:
        colours = self._theme.colours
        form.heading(icon("checks", colours), lambda: "Project criteria")
        for criterion in CRITERIA:
            SettingRows(form).number(_field(criterion, "no limit"))
        form.note(self._exceptions)
        for kind in Junction, Pipe:
            if ids := self._ids(kind):
                noun = kind.__name__.lower()
                form.section(f"Only for {f'{noun} {ids[0]}' if len(ids) == 1 else counted(len(ids), noun)}")
                self._own_rows(form, kind is Junction, ids)

    def refresh(self) -> None:
        super().refresh()
        colours, look = self._theme.colours, self._judge.look
        self._light.setPixmap(icon(look.picture, colours, getattr(colours, look.tone)).pixmap(20, 20))
        self.summary.setText(look.sentence)
        self._why.setVisible(look.tone in ("error", "warning"))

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
        already = f"There are exceptions for {counted(count, 'element')}." if count else ""
        if self._ids(Junction) or self._ids(Pipe):
            return already
        return f"Select junctions or pipes to give them limits of their own. {already}".rstrip()


def _field(criterion: Criterion, when_blank: str) -> Field:
    help = _CLASS_HELP if criterion is PRESSURE_CLASS else "All through the run."
    path = f"criteria.{criterion.key}"
    return Field(path, criterion.label, criterion.quantity, -math.inf, math.inf, help, when_blank)
