"""The row that says which unit of flow r is for. The inspector and the Pipe tool's presets both have it."""

from pipedesk.gui.widgets.form import Form
from pipedesk.model import unit_choices, units
from pipedesk.model.edits.properties import set_units

(_KEY,) = units.RESISTANCE_FLOW.follows


def resistance_flow_row(form: Form) -> None:
    document = form.document

    def read() -> list[str]:
        return [units.RESISTANCE_FLOW.unit(document.network.settings.shown_units)]

    def accept(unit: str) -> None:
        system = document.network.settings.shown_units
        document.apply(set_units(document.network, system.base, {**unit_choices.in_use(system), _KEY: unit}))

    form.choice("r is for Q in", {unit: unit for unit in unit_choices.CHOOSABLE[_KEY].units}, read, accept)
