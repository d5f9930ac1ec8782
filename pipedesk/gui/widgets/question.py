"""A small dialog that says what its answers would do, or why they will not do, as they are typed."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLayout, QLineEdit, QWidget

from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.basic import Choice, accessible, label, with_role
from pipedesk.gui.widgets.layouts import NO_MARGINS, Stretched, column, row
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.units import Quantity

V = TypeVar("V")
Condition = Callable[[], bool]  # whether a row is on show
_WIDTH = 420  # pixels


class Proposal(NamedTuple):
    summary: str
    carry_out: Callable[[], object]


class Unanswered(BadValue):
    """Something has yet to be typed, which is no fault."""


class Question(QDialog):
    """Each kind of row gives back a function that reads its answer."""

    def __init__(self, parent: QWidget, document: Document, title: str, verb: str, intro: str = "") -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self._document = document
        self._propose: Callable[[], Proposal] | None = None
        self._proposal: Proposal | None = None
        self._conditions: list[tuple[QWidget, Condition]] = []
        self.entries: list[QLineEdit] = []
        self._form = QFormLayout(horizontalSpacing=14, verticalSpacing=8)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.outcome = label(wrap=True)
        self.outcome.setFixedWidth(_WIDTH)
        self.outcome.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignTop)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._go = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = column(self._form, self.outcome, buttons, on=self, margins=(20, 18, 20, 16), spacing=14)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        if intro:
            words = label(intro, "muted", wrap=True)
            words.setFixedWidth(_WIDTH)
            layout.insertWidget(0, words)
        self._go.setDefault(True)  # only now that it is in the dialog, or Enter would mean Cancel

    def text(
        self, name: str, text: str = "", blank: str = "", unit: str = "", when: Condition | None = None
    ) -> Callable[[], str]:
        entry = accessible(QLineEdit(text, placeholderText=blank), name)
        entry.textChanged.connect(self._reconsider)
        self.entries.append(entry)
        inside = row(Stretched(entry), on=(line := QWidget()), margins=NO_MARGINS)
        if unit:
            inside.addWidget(label(unit, "muted"))
        self.row(name, line, when)
        return lambda: entry.text().strip()

    def number(
        self, name: str, quantity: Quantity, text: str = "", when: Condition | None = None
    ) -> Callable[[], float]:
        """Read in SI."""
        system = self._document.network.settings.shown_units
        typed = self.text(name, text, unit=quantity.unit(system), when=when)

        def read() -> float:
            if not typed():
                raise Unanswered(f"Type the {name.lower()}.")
            return parse_value(typed(), quantity, system)

        return read

    def choice(self, name: str, names: Mapping[V, str], value: V) -> Callable[[], V]:
        box, values = Choice(names, name), list(names)
        box.show_value(value)
        box.currentIndexChanged.connect(self._reconsider)
        self.row(name, box)
        return lambda: values[box.currentIndex()]

    def check(self, name: str, checked: bool = False) -> Callable[[], bool]:
        box = accessible(QCheckBox(name), name)
        box.setChecked(checked)
        box.toggled.connect(self._reconsider)
        self._form.addRow(box)
        return box.isChecked

    def row(self, name: str, widget: QWidget, when: Condition | None = None) -> None:
        self._form.addRow(label(name), widget)
        if when:
            self._conditions.append((widget, when))

    def applying(self, change: Change, summary: str, then_select: Selection | None = None) -> Proposal:
        """Raises BadValue now, while it can be mended, if the change would be refused."""
        apply(self._document.network, change)
        return Proposal(summary, partial(self._document.apply, change, then_select))

    def ask(self, propose: Callable[[], Proposal]) -> bool:
        """`propose` raises BadValue for answers that will not do. True if a proposal was carried out."""
        self._propose = propose
        self._reconsider()
        for entry in [each for each in self.entries if each.isVisibleTo(self)][:1]:
            entry.setFocus()
            entry.selectAll()
        proposal = self._proposal if self.exec() == QDialog.DialogCode.Accepted else None
        self.deleteLater()
        if proposal:
            proposal.carry_out()
        return proposal is not None

    def _reconsider(self, *_: Any) -> None:
        if self._propose is None:
            return
        for widget, when in self._conditions:
            self._form.setRowVisible(widget, when())
        try:
            self._proposal = self._propose()
            words, role = self._proposal.summary, ""
        except BadValue as refusal:
            self._proposal = None
            words, role = str(refusal), "muted" if isinstance(refusal, Unanswered) else "fault"
        with_role(self.outcome, role).setText(words)
        self._go.setEnabled(self._proposal is not None)
