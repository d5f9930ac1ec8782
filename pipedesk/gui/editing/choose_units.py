"""The toolbar’s units control, and View > Units."""

from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Switch
from pipedesk.model.edits.properties import set_setting


def add_units(context: Context) -> None:
    document, switch = context.document, Switch({"SI": "SI", "US": "US"}, "Units")

    def in_use() -> str:
        return document.network.settings.units

    def choose(system: str) -> None:
        context.finish_typing()  # a bare number was meant in the old units
        document.apply(set_setting(document.network, "units", system, "Change Units"))

    context.actions.add_choice("units", {"SI": "SI Units", "US": "US Units"}, in_use, choose)
    context.actions.widgets["units"] = "  Units ", switch
    switch.chosen.connect(choose)
    document.history_changed.connect(lambda: switch.show_value(in_use()))
