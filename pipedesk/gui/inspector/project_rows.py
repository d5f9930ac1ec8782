"""The inspector's rows when nothing is selected: the project's settings, and its results in brief."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pipedesk.gui.inspector.fluid_rows import FluidRows, fluid_outline
from pipedesk.gui.inspector.roughness_dialog import ask_roughness
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.setting_rows import SettingRows
from pipedesk.gui.widgets.theme import Colours
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.edits import properties
from pipedesk.model.elements import Junction, Outlet
from pipedesk.model.elements.pipe import Pipe
from pipedesk.model.english import counted
from pipedesk.model.fields import Field
from pipedesk.model.settings import project_fields
from pipedesk.model.settings.project import FORMULA_NAMES, FRICTION_NAMES, Formula, Settings

_USUAL = Settings()


def project_outline(settings: Settings) -> object:
    """All that decides which rows `ProjectRows` builds, besides the units."""
    options = settings.options
    return (
        (settings.sketch, options.headloss, options.pressure_driven),
        (fluid_outline(settings), settings.purpose),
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
        fluid_leads = self.settings.purpose == "circuit"  # where it is seldom cold water
        if fluid_leads:
            FluidRows(form).build()
        self._head_loss()
        self._demands()
        form.more_button()
        self._results()
        if not fluid_leads:
            FluidRows(form).build()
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
        self.form.results_section()
        pressure = variables.usual_pressure(self.settings.shown_units)
        for name, variable, summary in (
            ("Demand met", variables.DEMAND, lambda values: values[values > 0].sum()),
            ("Least pressure", pressure, np.min),
            ("Most pressure", pressure, np.max),
            ("Top velocity", variables.VELOCITY, lambda values: values.max() or np.nan),
        ):
            unit = variable.quantity.unit(self.settings.shown_units)
            self.form.result(name, unit, partial(self._summary, variable, summary))

    def _set_sketch(self, sketch: bool) -> None:
        self.document.apply(properties.set_sketch(self.document.network, sketch))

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
