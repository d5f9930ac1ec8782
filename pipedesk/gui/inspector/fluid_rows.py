"""The inspector's rows for the project's fluid: a liquid by name, or typed values."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from pipedesk.catalogue import liquids
from pipedesk.gui.widgets.setting_rows import SettingRows
from pipedesk.model import units
from pipedesk.model.constants import zero_celsius
from pipedesk.model.number_parsing import parse_temperature, parse_value
from pipedesk.model.settings import project_fields
from pipedesk.model.settings.project import Fluid, Settings

_ROOM_TEMPERATURE = zero_celsius + 20


def fluid_outline(settings: Settings) -> object:
    """All that decides which rows `FluidRows` builds. A glycol keeps its rows at any concentration."""
    return _listed_as(settings.fluid.name), bool(settings.epanet.flow_units)


def _listed_as(name: str) -> str:
    mix = liquids.glycol_mix(name)
    return mix.glycol if mix else name


class FluidRows(SettingRows):
    def build(self) -> None:
        form, settings, name = self.form, self.document.network.settings, self._present.name
        form.section("Fluid")
        names = {"": "Typed values"} | {x: x for x in map(_listed_as, (*liquids.NAMES, name)) if x}
        form.choice("Liquid", names, lambda: [_listed_as(self._present.name)], self._choose)
        if liquids.glycol_mix(name):
            form.text("Glycol by mass", self._concentration_text, self._set_concentration, "%")
        if liquids.is_known(name):
            system = settings.shown_units
            form.text(
                "Temperature",
                lambda: units.temperature_text(self._temperature, system),
                lambda text: self._set_liquid(self._present.name, parse_temperature(text, system)),
                units.temperature_unit(system),
            )
        for field in project_fields.FLUID_FIELDS:
            if form.shows_rare or not field.rare:
                self.number(field)
        if settings.epanet.flow_units:
            form.note(lambda: "Imported with EPANET’s constants, so as to give its numbers.")

    @property
    def _present(self) -> Fluid:
        return self.document.network.settings.fluid

    @property
    def _temperature(self) -> float:
        return self._present.temperature or _ROOM_TEMPERATURE

    def _concentration_text(self) -> str:
        mix = liquids.glycol_mix(self._present.name)
        return f"{mix.percent:g}" if mix else ""

    def _set_concentration(self, text: str) -> None:
        percent = 100 * parse_value(text, units.SHARE, units.SI)
        self._set_liquid(liquids.glycol_name(_listed_as(self._present.name), percent), self._temperature)

    def _choose(self, name: str) -> None:
        if name in liquids.GLYCOLS:
            mix = liquids.glycol_mix(self._present.name)
            name = liquids.glycol_name(name, mix.percent if mix else liquids.USUAL_GLYCOL_PERCENT)
        self._set_liquid(name)

    def _set_liquid(self, name: str, temperature: float | None = None) -> None:
        fluid = self._present.edited(name=name, temperature=None)
        if liquids.is_known(name):
            QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
            try:
                if temperature is None:
                    temperature = liquids.nearest_temperature(name, self._temperature)
                fluid = liquids.liquid(name, temperature, self.document.network.settings.shown_units)
            finally:
                QGuiApplication.restoreOverrideCursor()
        self.setter("fluid", "Change Fluid")(fluid)
