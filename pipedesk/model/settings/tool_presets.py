"""The values that each drawing tool gives its new elements, and edits to them."""

from collections.abc import Iterator, Mapping

import msgspec
from msgspec.structs import replace

from pipedesk.model import defaults, fields
from pipedesk.model.edits.merge_patch import patched
from pipedesk.model.edits.new_elements import with_preset
from pipedesk.model.elements import DRAWN, VALVE_NAMES, Element, Node
from pipedesk.model.elements.base import Drawn, kind_of
from pipedesk.model.elements.junction import Junction
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Preset, Settings

PRESET_VALVES = tuple(kind for kind in VALVE_NAMES if kind != "GPV")  # that one would need a curve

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
    return [
        field
        for field in with_preset(usual, settings).fields
        if (field is fields.DEMAND and kind is Junction) or field.is_assumed(usual)
    ]


def with_preset_values(settings: Settings, noun: str, values: Mapping[str, float | str | None]) -> Settings:
    """None clears a value."""
    old = settings.presets.get(noun, Preset())
    merged = {name: value for name, value in {**old.values, **values}.items() if value is not None}
    new = Preset(values=merged, assumed=tuple(name for name in old.assumed if name not in values))
    presets = {key: each for key, each in {**settings.presets, noun: new}.items() if each.values}
    return replace(settings, presets=presets)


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
    if preset.values.get("kind", PRESET_VALVES[0]) not in PRESET_VALVES:
        yield "a loss-curve valve cannot be preset"
    described = {x.path: x for x in element.fields if x not in (fields.X, fields.Y)}
    for name, value in preset.values.items():
        if name in _WORDS:
            continue
        if name not in described or isinstance(value, str):
            yield f'"{name}" cannot be preset'
        elif objection := described[name].objection(value, settings):
            yield f"{described[name].label.lower()} {objection}"
