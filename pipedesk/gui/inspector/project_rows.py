"""The inspector's rows when nothing is selected: the project's settings, and its results in brief."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pipedesk.gui.icons import icon
from pipedesk.gui.inspector.form import Form
from pipedesk.gui.inspector.roughness_dialog import RoughnessDialog
from pipedesk.gui.live import LiveResults
from pipedesk.gui.theme import Colours
from pipedesk.hydraulics import result as figures
from pipedesk.hydraulics.result import Figure
from pipedesk.model import edits, fields
from pipedesk.model.arrays import Floats
from pipedesk.model.elements import Junction
from pipedesk.model.fields import Field
from pipedesk.model.settings import FORMULA_NAMES, FRICTION_NAMES, Formula
from pipedesk.model.units import NO_VALUE
from pipedesk.model.words import counted


class ProjectRows:
    def __init__(self, form: Form, live: LiveResults) -> None:
        self.form, self.document, self.live = form, form.document, live

    def build(self, colours: Colours) -> None:
        form, settings = self.form, self.document.network.settings
        form.heading(icon("sliders-horizontal", colours), lambda: "Project")
        form.text(
            "Title", lambda: self.document.network.settings.title, self._setter("title", "Change Title")
        )
        form.check("Sketch, not to scale", self._reader("sketch"), self._setter("sketch", "Change Sketch"))
        form.note(self._sketch_note)

        form.section("Head loss")
        form.choice("Formula", FORMULA_NAMES, self._reader("options.headloss"), self._set_formula)
        if settings.options.headloss == "darcy-weisbach":
            accept = self._setter("options.friction", "Change Friction Law")
            form.choice("Friction", FRICTION_NAMES, self._reader("options.friction"), accept)
        for field in fields.FORMULA_FIELDS:
            if field.applies(settings.options):
                self._number(field)
        form.section("Fluid")
        for field in fields.FLUID_FIELDS:
            self._number(field)

        form.section("Results")
        for name, figure, summary in (
            ("Total demand", figures.DEMAND, lambda values: values[values > 0].sum()),
            ("Least pressure", figures.PRESSURE_HEAD, np.min),
            ("Most pressure", figures.PRESSURE_HEAD, np.max),
            ("Top velocity", figures.VELOCITY, np.max),
        ):
            form.result(name, figure.quantity.unit(settings.units), partial(self._summary, figure, summary))
        form.note(self._size_note)

    def _reader(self, path: str) -> Callable[[], list[Any]]:
        return lambda: [fields.value_at(self.document.network.settings, path)]

    def _setter(self, path: str, label: str) -> Callable[[object], None]:
        return lambda value: self.document.apply(edits.set_setting(self.document.network, path, value, label))

    def _number(self, field: Field) -> None:
        label = f"Change {field.label}"
        self.form.number(
            field,
            self._reader(field.path),
            lambda network, value: edits.set_setting(network, field.path, value, label),
        )

    def _set_formula(self, formula: Formula) -> None:
        network = self.document.network
        if edits.pipes_lacking_roughness(network, formula):
            RoughnessDialog(self.document, formula, self.form.window()).exec()
        else:
            self.document.apply(edits.set_formula(network, formula, None))

    def _sketch_note(self) -> str:
        return "Dragging changes no length." if self.document.network.settings.sketch else ""

    def _size_note(self) -> str:
        network = self.document.network
        return f"{counted(len(network.nodes), 'node')}, {counted(len(network.links), 'link')}"

    def _summary(self, figure: Figure, summary: Callable[[Floats], float]) -> tuple[str, bool]:
        result = self.live.result
        if result is None:
            return NO_VALUE, self.live.stale
        values = result.figures[figure][0]
        if figure.of_nodes:
            values = values[
                np.array([isinstance(node, Junction) for node in result.network.nodes.values()], bool)
            ]
        values = values[np.isfinite(values)]
        value = float(summary(values)) if values.size else np.nan
        return figure.quantity.rounded(value, self.document.network.settings.units), self.live.stale
