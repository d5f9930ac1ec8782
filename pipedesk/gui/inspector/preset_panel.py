"""While a drawing tool is in hand: what its new elements will get, to be seen and changed."""

import dataclasses
from collections.abc import Mapping
from functools import partial
from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QSizePolicy

from pipedesk.catalogue.sizes import catalogue_of, size_name, sizes_of
from pipedesk.gui.inspector.kept_forms import KeptForms
from pipedesk.gui.inspector.resistance_rows import resistance_flow_row
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.pacer import Pacer
from pipedesk.gui.widgets.basic import with_role
from pipedesk.gui.widgets.form import Form
from pipedesk.model import fields
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.components import rated_point_in
from pipedesk.model.edits.new_elements import with_preset
from pipedesk.model.edits.pipe_forms import LOSS_FORMS, in_form, preset_form
from pipedesk.model.elements import COMPONENT_NAMES, VALVE_NAMES, Component, Element, Node, Pipe, Valve
from pipedesk.model.elements.base import Drawn
from pipedesk.model.elements.component import RATED_FLOW
from pipedesk.model.elements.pipe import LossForm
from pipedesk.model.elements.resistance import EXPONENT, USUAL_EXPONENT
from pipedesk.model.elements.valve import VALVE_SETTINGS
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.project import PipeSize, Preset, Settings
from pipedesk.model.settings.tool_presets import (
    PRESET_VALVES,
    preset_fields,
    usual_element,
    with_pipe_form,
    with_preset_loss,
    with_preset_values,
)

Values = Mapping[str, float | str | None]


class PresetPanel(QFrame):
    left = Signal()  # the keyboard should go back to the canvas
    settled = Signal()  # a value was entered or chosen

    def __init__(self, document: Document, pacer: Pacer) -> None:
        super().__init__()
        self._document, self._kinds = document, tuple[Drawn, ...]()
        self._forms = KeptForms(with_role(self, "presets"), self._new_form)
        self._forms.show(self._outline())
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        document.replaced.connect(lambda: self.form.forget_attempts())
        self._pacer, self._settings = pacer, document.network.settings
        document.changed.connect(self._follow)
        self.hide()

    @property
    def form(self) -> Form:
        return self._forms.form

    def show_kinds(self, kinds: tuple[Drawn, ...]) -> None:
        self.apply_typing()
        self._kinds = kinds
        self._refresh()

    def apply_typing(self) -> None:
        for entry in self.form.entries:
            entry.apply()

    def _follow(self) -> None:
        """Behind the canvas, unless the edit may have been made here."""
        before, self._settings = self._settings, self._document.network.settings
        if self._settings is before:
            self._pacer.ask(self._refresh)
        else:
            self._refresh()

    def _refresh(self) -> None:
        outline = self._outline()
        if not self._forms.is_showing(outline) and self.form.isAncestorOf(
            self.window().focusWidget() or self
        ):
            self.left.emit()
        self._forms.show(outline)
        self.setVisible(bool(self._kinds))

    def _outline(self) -> object:
        """All that decides which rows there are, and what they say when blank."""
        if not self._kinds:
            return None
        settings = self._document.network.settings
        return (
            (self._kinds, self._has_pipes(), self._read("pipe", "material"), self._read("valve", "kind")),
            (self._pipe_form(), self._read("pipe", "exponent")),
            self._read("component", "kind") == "orifice",
            (settings.shown_units, settings.sketch, settings.options, settings.fluid, settings.catalogue),
        )

    def _has_pipes(self) -> bool:
        return bool(self._document.network.link_columns.are(Pipe).any())

    def _new_form(self) -> Form:
        form = Form(self._document, parent=self)
        form.left.connect(self.left)
        form.settled.connect(self.settled)
        for kind in self._kinds:
            self._rows(form, kind, self._has_pipes())
        return form

    def _rows(self, form: Form, kind: Drawn, has_neighbours: bool) -> None:
        settings = self._document.network.settings
        element = usual_element(kind, settings)
        noun = kind.info.noun
        form.section(f"Each new {noun} gets")
        if kind is Pipe:
            element = self._pipe_rows(form, settings, has_neighbours)
        elif kind is Component:
            self._component_rows(form, settings)
            return
        elif kind is Valve:
            names = {each: f"{VALVE_NAMES[each]} ({each})" for each in PRESET_VALVES}
            form.choice("Type", names, lambda: [self._read(noun, "kind") or "PRV"], self._set_valve_kind)
            kind_alone = {"kind": self._read(noun, "kind")}
            element = with_preset(
                element, with_preset_values(Settings(units=settings.units), noun, kind_alone)
            )
        for field in preset_fields(kind, settings):
            blank = _when_blank(element, field, settings, has_neighbours)
            form.number(
                dataclasses.replace(field, when_blank=blank),
                partial(self._numbers, noun, field.path),
                partial(self._number_change, noun, field),
                partial(self._is_assumed, noun, field.path),
            )
            if field is EXPONENT:
                resistance_flow_row(form)

    def _pipe_rows(self, form: Form, settings: Settings, has_neighbours: bool) -> Pipe:
        """Returns the pipe that blanks stand for."""
        names = ({"": "Like its neighbour"} if has_neighbours else {}) | {**LOSS_FORMS}
        chosen = self._pipe_form()
        form.choice("Loss given by", names, lambda: [chosen or next(iter(names))], self._set_pipe_form)
        if chosen != "resistance":
            self._catalogue_rows(form, settings, has_neighbours)
        usual = usual_element(Pipe, settings)
        assert isinstance(usual, Pipe)
        return in_form(usual, chosen or "roughness", settings)

    def _pipe_form(self) -> LossForm | None:
        return preset_form(self._preset("pipe").values)

    def _set_pipe_form(self, form: LossForm | Literal[""]) -> None:
        if (form or None) != self._pipe_form():
            settings = with_pipe_form(self._document.network.settings, form or None)
            self._document.apply(Change("Change New Pipes", settings=settings))

    def _component_rows(self, form: Form, settings: Settings) -> None:
        noun, usual = Component.info.noun, usual_element(Component, settings)

        def set_kind(kind: str) -> None:
            """The figures of a coil are not those of a strainer."""
            if kind != self._read(noun, "kind"):
                self._set(noun, {**dict.fromkeys(self._preset(noun).values), "kind": kind})

        def whole(text: str) -> Change | None:
            network = self._document.network
            values = rated_point_in(text, network.settings.shown_units)
            return _change(network, noun, values) if values else None

        form.choice("Type", COMPONENT_NAMES, lambda: [self._read(noun, "kind") or "coil"], set_kind)
        if self._read(noun, "kind") == "orifice":
            form.note(lambda: "Its bore is assumed from its pipe’s. Select it to type the true one.")
            return
        for field in preset_fields(Component, settings):
            blank = _when_blank(usual, field, settings, has_neighbours=False)
            form.number(
                dataclasses.replace(field, when_blank="to suit its pipe" if field is RATED_FLOW else blank),
                partial(self._numbers, noun, field.path),
                partial(self._number_change, noun, field),
                phrase=whole,
            )

    def _catalogue_rows(self, form: Form, settings: Settings, has_neighbours: bool) -> None:
        names = {"": "Like its neighbour" if has_neighbours else "None"}
        names |= {name: name for name in catalogue_of(settings) if name}
        form.choice("Material", names, partial(self._chosen, "material"), self._set_material)
        if sizes := sizes_of(str(self._read("pipe", "material")), settings):
            form.choice(
                "Size",
                {"": "By its diameter"}
                | {
                    name: size_name(each.material, name, settings.shown_units) for name, each in sizes.items()
                },
                partial(self._chosen, "size"),
                lambda name: self._set_size(sizes[name]) if name else self._set("pipe", {"size": None}),
            )

    def _preset(self, noun: str) -> Preset:
        return self._document.network.settings.presets.get(noun, Preset())

    def _read(self, noun: str, name: str) -> float | str | None:
        return self._preset(noun).values.get(name)

    def _chosen(self, name: str) -> list[object]:
        return [self._read("pipe", name) or ""]

    def _numbers(self, noun: str, name: str) -> list[float | None]:
        value = self._read(noun, name)
        return [None if value is None else float(value)]

    def _is_assumed(self, noun: str, name: str) -> bool:
        return name in self._preset(noun).assumed

    def _number_change(self, noun: str, field: Field, network: Network, value: float | None) -> Change:
        if noun == "pipe" and field.path in ("resistance", "exponent", "friction_factor"):
            return Change("Change New Pipes", settings=with_preset_loss(network.settings, field.path, value))
        no_size = {"size": None} if field is fields.DIAMETER else {}
        return _change(network, noun, {field.path: value, **no_size})

    def _set(self, noun: str, values: Values) -> None:
        self._document.apply(_change(self._document.network, noun, values))

    def _set_valve_kind(self, kind: str) -> None:
        if kind != (self._read("valve", "kind") or "PRV"):  # a pressure must not become a flow
            self._set("valve", {"kind": kind, "setting": None})

    def _set_material(self, material: str) -> None:
        settings = self._document.network.settings
        if not material:
            self._set("pipe", dict.fromkeys(("material", "size", "diameter", *self._catalogue_roughnesses())))
            return
        bore = fields.DIAMETER.read(with_preset(usual_element(Pipe, settings), settings)) or 0.0
        usual_range = next(iter(catalogue_of(settings)[material].values()))
        self._set_size(min(usual_range.values(), key=lambda size: abs(size.diameter - bore)))

    def _set_size(self, size: PipeSize) -> None:
        names = ("material", "size", "diameter", *self._catalogue_roughnesses())
        self._set("pipe", {name: getattr(size, name) for name in names})

    def _catalogue_roughnesses(self) -> list[str]:
        """Those that a choice from the catalogue may replace: all but any that was typed."""
        sizes = sizes_of(str(self._read("pipe", "material")), self._document.network.settings).values()
        return [
            path
            for path in fields.ROUGHNESS_PATHS
            if self._read("pipe", path) in (None, *(getattr(x, path) for x in sizes))
        ]


def _change(network: Network, noun: str, values: Values) -> Change:
    return Change(f"Change New {noun.title()}s", settings=with_preset_values(network.settings, noun, values))


def _when_blank(usual: Element, field: Field, settings: Settings, has_neighbours: bool) -> str:
    """What the element gets if nothing is typed."""
    if field is fields.DEMAND:
        return "none"
    if field is VALVE_SETTINGS["BAL"]:
        return "fully open"
    if field is EXPONENT:
        return f"{USUAL_EXPONENT:g}"
    if has_neighbours and field.path in usual.info.inherits:
        return "like its neighbour"
    number = field.quantity.exact(field.read(usual) or 0.0, settings.shown_units)
    is_relative = has_neighbours and isinstance(usual, Node) and field.path in ("head", "elevation")
    return f"{number} above ground" if is_relative else f"{number}, assumed"
