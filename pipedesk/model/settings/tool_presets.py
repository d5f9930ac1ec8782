"""The values that each drawing tool gives its new elements, and edits to them."""

from collections.abc import Iterator, Mapping
from typing import Any

import msgspec
from msgspec.structs import replace

from pipedesk.model import defaults, fields
from pipedesk.model.edits.merge_patch import patched
from pipedesk.model.edits.new_elements import with_preset
from pipedesk.model.edits.pipe_forms import in_form, usual_loss
from pipedesk.model.elements import DRAWN, VALVE_NAMES, Element, Node
from pipedesk.model.elements.base import Drawn, kind_of
from pipedesk.model.elements.junction import Junction
from pipedesk.model.elements.pipe import LossForm, Pipe
from pipedesk.model.elements.resistance import EXPONENT, USUAL_EXPONENT, resistance_field, same_number
from pipedesk.model.elements.valve import EPANET_VALVES, Valve
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Preset, Settings

# A GPV would need a curve, and those that are given by their Kv have tools of their own.
PRESET_VALVES = tuple(kind for kind in EPANET_VALVES if kind != "GPV")

_WORDS = ("material", "size", "kind")


def usual_element(kind: Drawn, settings: Settings) -> Element:
    """One that joins nothing, and has no preset."""
    empty = Network(settings=settings)
    if issubclass(kind_of(kind), Node):
        return defaults.new_node(empty, kind, (0.0, 0.0))
    return defaults.new_link(empty, kind, "", "")


def preset_fields(kind: Drawn, settings: Settings) -> list[Field]:
    """The demand, and every number that PipeDesk would otherwise have to assume."""
    usual = usual_element(kind, settings)
    preset = with_preset(usual, settings)
    if isinstance(usual, Pipe) and isinstance(preset, Pipe):
        if preset.loss_form == "resistance":
            return [resistance_field(preset.exponent), EXPONENT]
        usual = in_form(usual, preset.loss_form, settings)
    return [
        field
        for field in preset.fields
        if (field is fields.DEMAND and kind is Junction) or field.is_assumed(usual)
    ]


def with_preset_values(settings: Settings, noun: str, values: Mapping[str, float | str | None]) -> Settings:
    """None clears a value."""
    old = settings.presets.get(noun, Preset())
    merged = {name: value for name, value in {**old.values, **values}.items() if value is not None}
    new = Preset(values=merged, assumed=tuple(name for name in old.assumed if name not in values))
    presets = {key: each for key, each in {**settings.presets, noun: new}.items() if each.values}
    return replace(settings, presets=presets)


def with_pipe_form(settings: Settings, form: LossForm | None) -> Settings:
    """New pipes get this form, or with None their neighbour's. Its number is assumed until typed."""
    old = settings.presets.get("pipe", Preset())
    sizes = ("length", "diameter", "material", "size") if form in ("roughness", "friction_factor") else ()
    kept = {name: value for name, value in old.values.items() if name in sizes}
    usual = usual_loss(form, settings) if form else {}
    new = Preset(values=kept | usual, assumed=(*(name for name in old.assumed if name in kept), *usual))
    presets = {key: each for key, each in {**settings.presets, "pipe": new}.items() if each.values}
    return replace(settings, presets=presets)


def with_preset_loss(settings: Settings, name: str, value: float | None) -> Settings:
    """Sets r, n or f. A cleared r or f is assumed again, and r reads the same whatever n becomes."""
    old = settings.presets["pipe"]
    values: dict[str, Any] = dict(old.values)
    assumed, exponent = set(old.assumed) - {name}, values.get("exponent", USUAL_EXPONENT)
    if name == "exponent":
        values[name] = value = value or USUAL_EXPONENT
        values["resistance"] = same_number(values["resistance"], exponent, value, settings.shown_units)
    elif value is None:
        usual = usual_loss("resistance" if name == "resistance" else "friction_factor", settings)[name]
        values[name] = same_number(usual, USUAL_EXPONENT, exponent, settings.shown_units)
        assumed.add(name)
    else:
        values[name] = value
    new = Preset(values=values, assumed=tuple(sorted(assumed)))
    return replace(settings, presets={**settings.presets, "pipe": new})


def preset_faults(settings: Settings) -> Iterator[str]:
    for noun, preset in settings.presets.items():
        yield from (f"the preset for a new {noun}: {fault}" for fault in _faults(noun, preset, settings))


def _faults(noun: str, preset: Preset, settings: Settings) -> Iterator[str]:
    if noun not in DRAWN:
        yield "there is no such type"
        return
    try:
        element = patched(usual_element(DRAWN[noun], settings), preset.values)
    except msgspec.ValidationError as error:
        yield str(error).lower().replace("`", '"').replace("$.", "")
        return
    if isinstance(element, Valve) and "kind" in preset.values and element.kind not in PRESET_VALVES:
        yield f"a {VALVE_NAMES[element.kind].lower().replace(' ', '-')} valve cannot be preset"
    described = {x.path: x for x in element.fields if x not in (fields.X, fields.Y)}
    for name, value in preset.values.items():
        if name in _WORDS:
            continue
        if name not in described or isinstance(value, str):
            yield f'"{name}" cannot be preset'
        elif objection := described[name].objection(value, settings):
            yield f"{described[name].label.lower()} {objection}"
