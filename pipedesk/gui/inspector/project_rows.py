"""The inspector's rows when nothing is selected: the project's settings, and its results in brief."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from pipedesk.catalogue import liquids
from pipedesk.gui.inspector.roughness_dialog import ask_roughness
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.setting_rows import SettingRows
from pipedesk.gui.widgets.theme import Colours
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model import fields, units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.constants import zero_celsius
from pipedesk.model.edits import properties
from pipedesk.model.elements import Junction, Outlet
from pipedesk.model.elements.pipe import Pipe
from pipedesk.model.english import counted
from pipedesk.model.fields import Field
from pipedesk.model.number_parsing import parse_temperature
from pipedesk.model.settings import project_fields
from pipedesk.model.settings.project import FORMULA_NAMES, FRICTION_NAMES, Fluid, Formula, Settings

_ROOM_TEMPERATURE = zero_celsius + 20
_USUAL = Settings()


def project_outline(settings: Settings) -> object:
    """All that decides which rows `ProjectRows` builds, besides the units."""
    options = settings.options
    return (
        (settings.sketch, options.headloss, options.pressure_driven),
        (settings.fluid.name, bool(settings.epanet.flow_units)),
        [_is_unusual(field, settings) for field in project_fields.FORMULA_FIELDS],
    )


def _is_unusual(constant: Field, settings: Settings) -> bool:
    """A formula's constants are seldom changed, but one that has been must not be out of sight."""
    return constant.applies(settings.options) and constant.read(settings) != constant.read(_USUAL)


class ProjectRows(SettingRows):
    def __init__(self, form: Form, live: LiveResults) -> None:
        super().__init__(form)
        self.live, self.settings = live, form.document.network.settings

    def build(self, colours: Colours) -> None:
        form = self.form
        form.heading(icon("sliders-horizontal", colours), lambda: "Project")
        form.text("Title", lambda: self.reader("title")()[0], self.setter("title", "Change Title"))
        self.number(project_fields.DURATION)
        self._head_loss()
        self._demands()
        form.more_button()
        self._results()
        self._fluid()
        self._drawing()

    def _drawing(self) -> None:
        form = self.form
        form.section("Drawing")
        form.check("Sketch, not to scale", self.reader("sketch"), self._set_sketch)
        if self.settings.sketch:
            form.note(lambda: "Dragging changes no length: a pipe that is moved keeps its own.")
        else:
            self._check("Drawn lengths include the rise", "options.slope_lengths", "Change Lengths")
        form.note(self._size_note)

    def _check(self, name: str, path: str, label: str) -> None:
        self.form.check(name, self.reader(path), self.setter(path, label))

    def _head_loss(self) -> None:
        form, options = self.form, self.settings.options
        form.section("Head loss")
        form.choice("Formula", FORMULA_NAMES, self.reader("options.headloss"), self._set_formula)
        if options.headloss == "darcy-weisbach":
            accept = self.setter("options.friction", "Change Friction Law")
            form.choice("Friction", FRICTION_NAMES, self.reader("options.friction"), accept)
        for field in project_fields.FORMULA_FIELDS:
            if field.applies(options) and (form.shows_rare or _is_unusual(field, self.settings)):
                self.number(field)

    def _fluid(self) -> None:
        form, system = self.form, self.settings.shown_units
        form.section("Fluid")
        names = {"": "Typed values"} | {name: name for name in (*liquids.NAMES, self._present.name) if name}
        form.choice("Liquid", names, lambda: [self._present.name], self._set_liquid)
        if self._present.name in liquids.NAMES:
            form.text(
                "Temperature",
                lambda: units.temperature_text(self._temperature, system),
                lambda text: self._set_liquid(self._present.name, parse_temperature(text, system)),
                units.temperature_unit(system),
            )
        for field in project_fields.FLUID_FIELDS:
            if form.shows_rare or not field.rare:
                self.number(field)
        if self.settings.epanet.flow_units:
            form.note(lambda: "Imported with EPANET’s constants, so as to give its numbers.")

    def _demands(self) -> None:
        self.form.section("Demands")
        self.number(project_fields.MULTIPLIER)
        self._check("Fall off at low pressure", "options.pressure_driven", "Change Demand Model")
        for field in project_fields.PRESSURE_DRIVEN_FIELDS if self.settings.options.pressure_driven else ():
            self.number(field)
        if self.form.shows_rare:
            self.number(project_fields.EMITTER_EXPONENT)
            self._check("Emitters allow backflow", "options.emitter_backflow", "Change Backflow")

    def _results(self) -> None:
        self.form.section("Results")
        pressure = variables.usual_pressure(self.settings.shown_units)
        for name, variable, summary in (
            ("Demand met", variables.DEMAND, lambda values: values[values > 0].sum()),
            ("Least pressure", pressure, np.min),
            ("Most pressure", pressure, np.max),
            ("Top velocity", variables.VELOCITY, lambda values: values.max() or np.nan),
        ):
            unit = variable.quantity.unit(self.settings.shown_units)
            self.form.result(name, unit, partial(self._summary, variable, summary))

    @property
    def _present(self) -> Fluid:
        return self.document.network.settings.fluid

    @property
    def _temperature(self) -> float:
        return self._present.temperature or _ROOM_TEMPERATURE

    def _set_sketch(self, sketch: bool) -> None:
        self.document.apply(properties.set_sketch(self.document.network, sketch))

    def _set_liquid(self, name: str, temperature: float | None = None) -> None:
        fluid = fields.with_value(fields.with_value(self._present, "name", name), "temperature", None)
        if name in liquids.NAMES:
            if temperature is None:
                temperature = liquids.nearest_temperature(name, self._temperature)
            QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
            try:
                fluid = liquids.liquid(name, temperature, self.settings.shown_units)
            finally:
                QGuiApplication.restoreOverrideCursor()
        self.setter("fluid", "Change Fluid")(fluid)

    def _set_formula(self, formula: Formula) -> None:
        network = self.document.network
        if properties.pipes_lacking_roughness(network, formula):
            ask_roughness(self.form, self.document, formula)
        else:
            self.document.apply(properties.set_formula(network, formula, None))

    def _size_note(self) -> str:
        network = self.document.network
        return f"{counted(len(network.nodes), 'node')}, {counted(len(network.links), 'link')}"

    def _summary(self, variable: ResultVariable, summary: Callable[[Floats], float]) -> tuple[str, bool]:
        result = self.live.result
        if result is None or not result.ready[self.live.row]:
            return units.NO_VALUE, self.live.stale
        values = result.variables[variable][self.live.row]
        if variable.of_nodes:
            nodes = result.network.node_columns
            values = values[nodes.are(Junction) | (nodes.are(Outlet) & (variable is variables.DEMAND))]
        else:  # as the criteria and the comparison of scenarios count them
            values = values[result.network.link_columns.are(Pipe)]
        values = values[np.isfinite(values)]
        value = float(summary(values)) if values.size else np.nan
        return variable.quantity.rounded(value, self.settings.shown_units), self.live.stale
