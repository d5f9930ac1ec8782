"""What a scenario changes, in words, and how to take one of those changes back."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from msgspec.structs import replace

from pipedesk.design.criteria.verdict import CRITERIA
from pipedesk.model.edits.merge_patch import Patch, difference
from pipedesk.model.edits.scenario_edits import apply_scenario, scenario_named
from pipedesk.model.elements import Element, Node, Selection
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from pipedesk.model.settings.project_fields import PROJECT_FIELDS
from pipedesk.model.settings.scenarios import Scenario

_SETTING_FIELDS = {field.path: field for field in PROJECT_FIELDS} | {
    f"criteria.{each.key}": Field(f"criteria.{each.key}", each.label, each.quantity, 0, 0)
    for each in CRITERIA
}


class Departure(NamedTuple):
    """One element or setting that is not as in the base."""

    words: str
    selection: Selection
    place: tuple[str, ...]  # the keys that lead to it in the scenario


def departures(project: Network, name: str) -> Iterator[Departure]:
    scenario, network = scenario_named(project, name), apply_scenario(project, name)
    for group, patch in scenario.settings.items():
        for key in patch if isinstance(patch, dict) else [None]:
            keys = (group,) if key is None else (group, key)
            yield Departure(_setting_words(keys, project, network), Selection(), ("settings", *keys))
    for side in "nodes", "links":
        for key in getattr(scenario, side):
            old, new = getattr(project, side).get(key), getattr(network, side).get(key)
            if old or new:
                selection = Selection.of(new) if new else Selection()
                yield Departure(_element_words(old, new, network.settings), selection, (side, key))


def without_departure(scenario: Scenario, departure: Departure) -> Scenario:
    side, *keys = departure.place
    return replace(scenario, **{side: _without(getattr(scenario, side), keys)})


def _without(patch: Mapping[str, Any], keys: list[str]) -> Patch:
    inner = _without(patch[keys[0]], keys[1:]) if keys[1:] else None
    return {
        key: inner if key == keys[0] else value for key, value in patch.items() if key != keys[0] or inner
    }


def _setting_words(keys: tuple[str, ...], project: Network, network: Network) -> str:
    if field := _SETTING_FIELDS.get(".".join(keys)):
        label = "Demand multiplier" if keys[-1] == "demand_multiplier" else field.label
        return f"{label} {_from_to(field, project.settings, network.settings, network.settings)}"
    if keys[0] in ("patterns", "curves"):
        return f"{keys[0][:-1].title()} {keys[-1]}"
    return ": ".join(keys).replace("_", " ").capitalize()


def _element_words(old: Element | None, new: Element | None, settings: Settings) -> str:
    if old is None or new is None or type(old) is not type(new):
        element = new or old
        assert element is not None
        return f"{element.noun.title()} {element.id} {'added' if new else 'left out'}"
    described = {field.path: field for field in new.fields if field in old.fields}
    parts = []
    for key, value in difference(old, new).items():
        if key in ("x", "y") and isinstance(new, Node):
            parts.append("moved")
        elif field := described.get(key):
            parts.append(f"{field.label.lower()} {_from_to(field, old, new, settings)}")
        elif key not in ("assumed", "set_aside"):
            parts.append(key.replace("_", " ") + (f" {value}" if isinstance(value, str) and value else ""))
    return f"{new.noun.title()} {new.id}: {', '.join(dict.fromkeys(parts)) or 'held as it is now'}"


def _from_to(field: Field, old: object, new: object, settings: Settings) -> str:
    values = field.read(old), field.read(new)
    return " → ".join("none" if value is None else field.text(value, settings) for value in values)
