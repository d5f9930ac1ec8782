"""Takes points pasted from a pump's data sheet, and shows the fitted curve before it is used."""

import numpy as np
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QGridLayout, QPlainTextEdit, QWidget

from pipedesk.design.pumps.curve_fit import (
    HEAD_UNITS,
    SHAPES,
    Fit,
    data_sheet,
    fit_curve,
    in_sheet_units,
    points_text,
    read_points,
    units_named,
    with_fit,
)
from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.basic import Choice, label, with_role
from pipedesk.gui.widgets.plots import Plot
from pipedesk.gui.widgets.theme import Theme
from pipedesk.model import units
from pipedesk.model.elements import Pump
from pipedesk.model.errors import BadValue

_INVITATION = "Paste or type a point on each line: flow, head and, if known, efficiency in %."


class FitDialog(QDialog):
    def __init__(self, document: Document, pump_id: str, theme: Theme, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._pump_id = document, pump_id
        self._named: tuple[str | None, str | None] = None, None
        self.fit: Fit | None = None
        self.setWindowTitle(f"Fit Pump Curve – {pump_id}")
        self.resize(760, 430)
        self._system = system = document.network.settings.shown_units
        self.points, self.plot = QPlainTextEdit(tabChangesFocus=True), Plot(theme, "Fitted curve")
        self.points.setAccessibleName("Points")
        self.flow_unit = Choice({unit: unit for unit in units.FLOW.sizes}, "Flow in")
        self.head_unit = Choice({unit: unit for unit in HEAD_UNITS}, "Head in")
        self.shape, self.outcome = Choice(SHAPES, "Curve"), label(wrap=True)
        self.flow_unit.show_value(units.FLOW.unit(system))
        self.head_unit.show_value(units.PUMP_HEAD.unit(system))
        self.shape.show_value("power")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.use = buttons.addButton("Use This Curve", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        choices = QFormLayout()
        for choice in self.flow_unit, self.head_unit, self.shape:
            choices.addRow(choice.accessibleName(), choice)
            choice.chosen.connect(self._refit)
        self.points.textChanged.connect(self._on_text)
        grid = QGridLayout(self)
        grid.addWidget(label(_INVITATION, "muted", wrap=True), 0, 0)
        grid.addWidget(self.points, 1, 0)
        grid.addLayout(choices, 2, 0)
        grid.addWidget(self.plot, 0, 1, 3, 1)
        grid.addWidget(self.outcome, 3, 0, 1, 2)
        grid.addWidget(buttons, 4, 0, 1, 2)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 3)
        self._show_data_sheet()
        self._refit()

    def accept(self) -> None:
        network = self._document.network
        pump = network.links[self._pump_id]
        if self.fit and isinstance(pump, Pump):
            try:
                self._document.apply(with_fit(network, pump, self.fit))
            except BadValue as refusal:
                with_role(self.outcome, "refusal").setText(str(refusal))
            else:
                super().accept()

    def _show_data_sheet(self) -> None:
        network = self._document.network
        pump = network.links[self._pump_id]
        if isinstance(pump, Pump) and (rows := data_sheet(pump, network.settings)):
            self.shape.show_value("quadratic" if pump.quadratic else "power")
            text = points_text(rows, self.flow_unit.currentText(), self.head_unit.currentText(), self._system)
            self.points.setPlainText(text)

    def _on_text(self) -> None:
        named = units_named(self.points.toPlainText())
        for choice, unit, before in zip((self.flow_unit, self.head_unit), named, self._named, strict=True):
            if unit and unit != before:
                choice.show_value(unit)
        self._named = named
        self._refit()

    def _refit(self) -> None:
        text, shape = self.points.toPlainText(), list(SHAPES)[self.shape.currentIndex()]
        flow_unit, head_unit = self.flow_unit.currentText(), self.head_unit.currentText()
        self.plot.start(f"flow, {flow_unit}", f"head, {head_unit}")
        try:
            self.fit = fit_curve(read_points(text, flow_unit, head_unit, self._system), shape)
        except BadValue as refusal:
            self.fit = None
            with_role(self.outcome, "refusal").setText(str(refusal) if text.strip() else "")
        else:
            self._show(self.fit, in_sheet_units(self._system, flow_unit, head_unit))
        self.use.setEnabled(self.fit is not None)

    def _show(self, fit: Fit, system: units.ShownUnits) -> None:
        colours, across, up = self.plot.theme.colours, units.FLOW.size(system), units.PUMP_HEAD.size(system)
        flows = np.linspace(0, fit.flows.max(), 60)
        self.plot.line(flows / across, fit.head_at(flows) / up, colours.accent)
        self.plot.points(fit.flows / across, fit.heads / up, colours.text)
        terms = [
            f"{'−' if coefficient < 0 else '+'} {units.significant(abs(coefficient) * across**power / up, 5)}"
            + {0.0: "", 1.0: "·Q"}.get(power, f"·Q^{power:.4g}")
            for coefficient, power in zip(fit.coefficients, fit.powers, strict=True)
        ]
        with_role(self.outcome, "").setText(
            f"H = {' '.join(terms).removeprefix('+ ')}. "
            f"The furthest point is {units.PUMP_HEAD.with_unit(fit.largest_error, system)} from it."
            + (" The efficiencies make a curve of their own." if fit.efficiencies else "")
        )
