"""The inspector's rows for the project's fluid: a liquid by name, or typed values."""

from collections.abc import Collection

from pipedesk.catalogue import liquids
from pipedesk.gui.widgets.setting_rows import SettingRows
from pipedesk.gui.widgets.wait_cursor import wait_cursor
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
            form.text(
                "Glycol by mass",
                self._concentration_text,
                self._set_concentration,
                "%",
                lambda: "concentration" in self._present.assumed,
            )
        if liquids.is_known(name):
            system = settings.shown_units
            form.text(
                "Temperature",
                lambda: units.temperature_text(self._temperature, system),
                self._set_temperature,
                units.temperature_unit(system),
                lambda: "temperature" in self._present.assumed,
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
        name = liquids.glycol_name(_listed_as(self._present.name), percent)
        self._set_liquid(name, self._temperature, set(self._present.assumed) - {"concentration"})

    def _set_temperature(self, text: str) -> None:
        temperature = parse_temperature(text, self.document.network.settings.shown_units)
        self._set_liquid(self._present.name, temperature, set(self._present.assumed) - {"temperature"})

    def _choose(self, name: str) -> None:
        """What was typed for the last liquid carries over, where it can."""
        present = self._present
        if name in liquids.GLYCOLS:
            mix = liquids.glycol_mix(present.name)
            name = liquids.glycol_name(name, mix.percent if mix else liquids.USUAL_GLYCOL_PERCENT)
            assumed = set(present.assumed) if mix else {*present.assumed, "concentration"}
        else:
            assumed = set(present.assumed) - {"concentration"}
        if not liquids.is_known(name):
            self._set(present.edited(name=name, temperature=None, assumed=()))
            return
        with wait_cursor():  # the data for liquids takes seconds to load
            temperature = liquids.nearest_temperature(name, self._temperature)
        if temperature != present.temperature:
            assumed.add("temperature")
        self._set_liquid(name, temperature, assumed)

    def _set_liquid(self, name: str, temperature: float, assumed: Collection[str]) -> None:
        with wait_cursor():
            fluid = liquids.liquid(name, temperature, self.document.network.settings.shown_units)
        self._set(fluid.edited(assumed=tuple(sorted(assumed))))

    def _set(self, fluid: Fluid) -> None:
        self.setter("fluid", "Change Fluid")(fluid)
