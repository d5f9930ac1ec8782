"""The toolbar’s units control, View > Units, and the dialog in which each quantity's unit is chosen."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLayout, QWidget

from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, Switch, label
from pipedesk.gui.widgets.layouts import column
from pipedesk.model.defaults import usual_units
from pipedesk.model.edits.properties import set_units
from pipedesk.model.unit_choices import CHOOSABLE, PRESETS, beyond, in_use, preset_of
from pipedesk.model.units import ShownUnits, UnitSystem

_OTHER = "other"
_NOTE = (
    "No value changes, only how it is shown. Heads become pressures by the density of the project’s fluid."
)


class UnitsDialog(QDialog):
    def __init__(self, system: ShownUnits, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Units")
        self.base: UnitSystem = system.base
        self.preset = Choice({name: name for name in PRESETS}, "Preset")
        self.preset.setPlaceholderText("Your own")
        self.preset.chosen.connect(lambda name: self._show(PRESETS[name]))
        self.choices = {
            key: Choice({unit: unit for unit in each.units}, each.label) for key, each in CHOOSABLE.items()
        }
        for choice in self.choices.values():
            choice.chosen.connect(self._name_preset)
        self._lay_out()
        self._show(system)

    @property
    def chosen(self) -> dict[str, str]:
        return {key: choice.currentText() for key, choice in self.choices.items()}

    def _lay_out(self) -> None:
        grid, rows = QGridLayout(), (len(CHOOSABLE) + 1) // 2
        grid.setHorizontalSpacing(12)
        grid.setVerticalSpacing(8)
        grid.setColumnMinimumWidth(2, 8)
        grid.addWidget(label("Preset"), 0, 0)
        grid.addWidget(self.preset, 0, 1, 1, 4)
        grid.setRowMinimumHeight(1, 4)
        for number, choice in enumerate(self.choices.values()):
            side, line = divmod(number, rows)
            choice.setMinimumWidth(112)
            grid.addWidget(label(choice.accessibleName()), line + 2, 3 * side)
            grid.addWidget(choice, line + 2, 3 * side + 1)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        use = buttons.addButton("Use These Units", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        note = label(_NOTE, "muted", wrap=True)
        layout = column(grid, note, buttons, on=self, margins=(20, 18, 20, 16), spacing=14)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        use.setDefault(True)

    def _show(self, system: ShownUnits) -> None:
        self.base = system.base
        for key, unit in in_use(system).items():
            self.choices[key].show_value(unit)
        self._name_preset()

    def _name_preset(self) -> None:
        self.preset.show_value(preset_of(ShownUnits(self.base, tuple(self.chosen.items()))))


def add_units(context: Context) -> None:
    document, switch = context.document, Switch({"SI": "SI", "US": "US", _OTHER: "Other…"}, "Units")

    def current() -> str:
        system = document.network.settings.shown_units
        usual = usual_units(document.network.settings.purpose, system.base)
        return system.base if beyond(system.base, in_use(system)) == beyond(system.base, usual) else _OTHER

    def show() -> None:
        shown = in_use(document.network.settings.shown_units)
        switch.show_value(current())
        switch.setToolTip(f"Flows are in {shown['flow']}, and pressures in {shown['pressure']}")

    def choose(which: str) -> None:
        context.finish_typing()  # a bare number was meant in the old units
        if which == _OTHER:
            _ask(context)
        else:
            network = document.network
            base: UnitSystem = "US" if which == "US" else "SI"
            document.apply(set_units(network, base, usual_units(network.settings.purpose, base)))
        show()

    texts = {"SI": "SI Units", "US": "US Units", _OTHER: "Other Units…"}
    context.actions.add_choice("units", texts, current, choose)
    context.actions.widgets["units"] = "  Units ", switch
    switch.chosen.connect(choose)
    document.history_changed.connect(show)


def _ask(context: Context) -> None:
    document = context.document
    dialog = UnitsDialog(document.network.settings.shown_units, context.window)
    if dialog.exec() == QDialog.DialogCode.Accepted:
        document.apply(set_units(document.network, dialog.base, dialog.chosen))
    dialog.deleteLater()
