"""Asks for the roughness that a new head-loss formula needs."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.basic import label
from pipedesk.model.edits import properties
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import ROUGHNESS_FIELDS, with_value
from pipedesk.model.settings.project import FORMULA_NAMES, Formula
from pipedesk.model.typed_numbers import parse_value
from pipedesk.model.usual_values import usual_roughness
from pipedesk.model.words import counted


class RoughnessDialog(QDialog):
    """Changes the formula when accepted."""

    def __init__(self, document: Document, formula: Formula, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._formula = document, formula
        self._field = field = ROUGHNESS_FIELDS[formula]
        settings = document.network.settings
        usual = usual_roughness(with_value(settings, "options.headloss", formula))
        lacking = counted(len(properties.pipes_lacking_roughness(document.network, formula)), "pipe")

        self.setWindowTitle(f"Change to {FORMULA_NAMES[formula]}")
        self.setMinimumWidth(400)
        self.value = QLineEdit(field.quantity.exact(usual, settings.units))
        self.value.setAccessibleName(field.label)
        self.value.selectAll()
        self.reason = label(role="refusal", wrap=True)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        row = QHBoxLayout()
        for widget in label(field.label), self.value, label(field.quantity.unit(settings.units), "muted"):
            row.addWidget(widget)
        column = QVBoxLayout(self)
        column.setSpacing(10)
        question = f"{FORMULA_NAMES[formula]} has its own kind of roughness. What should it be for {lacking}?"
        column.addWidget(label(question, wrap=True))
        column.addLayout(row)
        column.addWidget(
            label(f"{field.help} The present values are kept, should you change back.", "note", wrap=True)
        )
        column.addWidget(self.reason)
        column.addWidget(buttons)
        self.finished.connect(self.deleteLater)

    def accept(self) -> None:
        network = self._document.network
        try:
            roughness = parse_value(self.value.text(), self._field.quantity, network.settings.units)
            is_ours = not self.value.isModified()
            self._document.apply(properties.set_formula(network, self._formula, roughness, assumed=is_ours))
        except BadValue as refusal:
            self.reason.setText(str(refusal))
        else:
            super().accept()
