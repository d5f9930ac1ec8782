"""Makes a scenario's network, and turns an edit to any network of a project into one to the project.

A project is the base network, whose settings hold the scenarios.
"""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import TypeVar

import msgspec
from msgspec.structs import replace

from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.merge_patch import Patch, difference, entries, patched, plain
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Element
from pipedesk.model.english import listed
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.scenarios import BASE, VARIED_SETTINGS, Patches, Scenario, is_own, ways_out

E = TypeVar("E", bound=Element)

# A scenario's pressure setting must not become a flow, nor its bore take the name of the base's size.
_KEPT_WITH = {"setting": "kind", "diameter": "size"}


def scenario_named(project: Network, name: str) -> Scenario:
    scenarios = project.settings.scenarios
    found = [each for each in scenarios if each.name == name]
    found = found or [each for each in scenarios if each.name.casefold() == name.casefold()]
    if len(found) > 1:
        raise BadValue(f"More than one scenario is called “{name}”.")
    if not found:
        names = [f"“{each.name}”" for each in scenarios]
        raise BadValue(f"There is no scenario “{name}”. This project has {listed(names or ['none'])}.")
    return found[0]


def apply_scenario(project: Network, name: str | None) -> Network:
    """The scenario as a network of its own, which has no scenarios. None, or "Base", gives the project.

    Raises BadValue if there is no such scenario, or if it does not fit the base.
    """
    if name is None or name.casefold() == BASE.casefold():
        return project
    scenario = scenario_named(project, name)
    try:
        return _applied(project, scenario)
    except BadValue as error:
        raise BadValue(f"Scenario “{scenario.name}” does not fit the base network. {error}") from None


def scenario_faults(project: Network) -> Iterator[str]:
    for scenario in project.settings.scenarios:
        try:
            apply_scenario(project, scenario.name)
        except BadValue as error:
            yield str(error)


def project_change(project: Network, name: str | None, change: Change) -> Change:
    """What `change`, made to scenario `name` or else to the base, does to the project. Raises BadValue."""
    shown = apply_scenario(project, name)
    change = _without_lost_limits(shown, change)
    if name is None or shown is project:
        return _kept_in_step(project, _without_lost_ids(shown, change, Network()))
    return _recorded(project, scenario_named(project, name), shown, _without_lost_ids(shown, change, project))


def with_scenario(project: Network, scenario: Scenario, replacing: str | None, label: str) -> Change:
    """Adds `scenario`, or puts it in the place of another."""
    scenarios = project.settings.scenarios
    if any(each.name.casefold() == scenario.name.casefold() for each in scenarios if each.name != replacing):
        raise BadValue(f"There is already a scenario “{scenario.name}”.")
    if replacing is None:
        scenarios = (*scenarios, scenario)
    else:
        scenarios = tuple(scenario if each.name == replacing else each for each in scenarios)
    return Change(label, settings=replace(project.settings, scenarios=scenarios))


def without_scenario(project: Network, name: str) -> Change:
    left = tuple(each for each in project.settings.scenarios if each.name != name)
    return Change("Delete Scenario", settings=replace(project.settings, scenarios=left))


def _applied(project: Network, scenario: Scenario) -> Network:
    nodes = _elements(project.nodes, scenario.nodes, "node", NODE_TYPES)
    links = _elements(project.links, scenario.links, "link", LINK_TYPES)
    left_out = frozenset(key for key, node in nodes.items() if node is None)
    for link in project.links_at(left_out) if left_out else ():
        new = links.get(link.id, link)
        if new is not None and left_out & {new.from_node, new.to_node}:
            links[link.id] = None
    try:
        settings = patched(replace(project.settings, scenarios=()), scenario.settings)
    except msgspec.ValidationError as error:
        raise BadValue(f"Its settings: {_plainly(error)}.") from None
    return apply(project, Change("", nodes, links, settings))[0]


def _elements(
    base: Mapping[str, E], patches: Patches, noun: str, types: tuple[type[E], ...]
) -> dict[str, E | None]:
    made: dict[str, E | None] = {}
    for key, patch in patches.items():
        if not is_own(patch) and key not in base:
            raise BadValue(f"There is no {noun} {key}.")
        try:
            made[key] = None if patch is None else _element(base.get(key), key, patch, types)
        except msgspec.ValidationError as error:
            raise BadValue(f"{noun.title()} {key}: {_plainly(error)}.") from None
    return made


def _element(base: E | None, key: str, patch: Patch, types: tuple[type[E], ...]) -> E:
    if base is not None and not is_own(patch):
        element = patched(base, {"assumed": None} | patch)
        return replace(element, assumed=tuple(sorted({*element.assumed} | ({*base.assumed} - patch.keys()))))
    for kind in types:
        if kind.info.noun == patch["type"]:
            return msgspec.convert(patch | {"id": key}, kind)
    raise msgspec.ValidationError(f"`{patch['type']}` is not a known type")


def _plainly(error: msgspec.ValidationError) -> str:
    text = str(error).replace("Object contains unknown field", "unknown key").replace("$.", "")
    return (text[0].lower() + text[1:]).replace("`", '"').replace(" - at", " at")


def _gone(changed: Mapping[str, Element | None]) -> set[str]:
    return set() if all(changed.values()) else {key for key, each in changed.items() if each is None}


def _without_lost_limits(network: Network, change: Change) -> Change:
    """A deleted element's limits must not pass to the next one that is given its id."""
    settings = change.settings or network.settings
    criteria = settings.criteria.without(_gone(change.nodes), _gone(change.links))
    if criteria == settings.criteria:
        return change
    return dataclasses.replace(change, settings=replace(settings, criteria=criteria))


def _without_lost_ids(network: Network, change: Change, base: Network) -> Change:
    """Drop deleted elements from studies and moved labels. What a scenario leaves out is still in `base`."""
    settings = change.settings or network.settings
    nodes = {key for key in _gone(change.nodes) if key not in base.nodes}
    links = {key for key in _gone(change.links) if key not in base.links}
    studies = settings.studies.without(nodes, links)
    display = settings.display.without(nodes, links)
    if (studies, display) == (settings.studies, settings.display):
        return change
    return dataclasses.replace(change, settings=replace(settings, studies=studies, display=display))


def _kept_in_step(project: Network, change: Change) -> Change:
    """An edit to the base, with the changes that keep the scenarios valid."""
    if not (change.settings or project.settings).scenarios:
        return change
    after = apply(project, change)[0]
    scenarios = tuple(_following(each, change, project, after) for each in after.settings.scenarios)
    for scenario in scenarios:
        try:
            _applied(after, scenario)
        except BadValue as error:
            if not _was_broken(project, scenario):
                raise BadValue(f"That does not suit scenario “{scenario.name}”. {error}") from None
    if scenarios == after.settings.scenarios:
        return change
    return dataclasses.replace(change, settings=replace(after.settings, scenarios=scenarios))


def _was_broken(project: Network, scenario: Scenario) -> bool:
    """A scenario that was already invalid in the file must not block every edit."""
    try:
        if scenario in project.settings.scenarios:
            _applied(project, scenario)
    except BadValue:
        return True
    return False


def _following(scenario: Scenario, change: Change, before: Network, after: Network) -> Scenario:
    new_nodes = [key for key in change.nodes if key not in before.nodes]
    new_links = [key for key in change.links if key not in before.links]
    moves = ways_out(scenario.nodes, new_nodes, after.nodes), ways_out(scenario.links, new_links, after.links)
    if any(moves):
        scenario = scenario.renamed(*moves)
    for noun in "patterns", "curves":
        old, new = (getattr(each.settings, noun) for each in (before, after))
        if names := _series_renamed(old, new):
            scenario = scenario.with_series_renamed(noun, names)
    return scenario.without(_gone(change.nodes), _gone(change.links))


def _series_renamed(old: Mapping[str, object], new: Mapping[str, object]) -> dict[str, str]:
    """Renaming a pattern or a curve leaves the same record in the same place."""
    pairs = zip(old.items(), new.items(), strict=False)
    return {key: other for (key, a), (other, b) in pairs if a is b and key not in new and other not in old}


def _recorded(project: Network, scenario: Scenario, shown: Network, change: Change) -> Change:
    """An edit to a scenario. Settings that no scenario can change go to the base."""
    _refuse_renaming(project.nodes, shown.nodes, change.node_places)
    _refuse_renaming(project.links, shown.links, change.link_places)
    edited, base = apply(shown, change)[0].settings, project.settings
    before, after = ({key: getattr(each, key) for key in VARIED_SETTINGS} for each in (base, edited))
    nodes = _patches(scenario.nodes, project.nodes, change.nodes)
    links = _patches(scenario.links, project.links, change.links)
    new = replace(scenario, nodes=nodes, links=links, settings=difference(before, after))
    scenarios = tuple(new if each is scenario else each for each in base.scenarios)
    return Change(change.label, settings=replace(edited, scenarios=scenarios, **before))


def _refuse_renaming(base: Mapping[str, E], shown: Mapping[str, E], places: Mapping[str, int]) -> None:
    ids = list(shown) if places else []
    for new, place in places.items():
        if place < len(ids) and ids[place] != new and ids[place] in base:
            raise BadValue(f"All scenarios share the id of {base[ids[place]].name}. Rename it in the base.")


def _patches(old: Patches, base: Mapping[str, E], changed: Mapping[str, E | None]) -> Patches:
    patches = dict(old)
    for key, element in changed.items():
        if element == base.get(key):
            patches.pop(key, None)
        elif element is None:
            patches[key] = None
        elif type(element) is type(base.get(key)):
            patches[key] = _patch(base[key], element)
        else:
            patches[key] = {name: value for name, value in plain(element).items() if name != "id"}
    return patches


def _patch(base: Element, element: Element) -> Patch:
    """A value that is assumed in the base and confirmed here becomes the scenario's own.

    The patch's `assumed` is only of the values in the patch, so that the base's marks show through.
    """
    patch, values = difference(base, element), entries(element) or {}
    kept = [other for own, other in _KEPT_WITH.items() if own in patch]
    kept += set(base.assumed).symmetric_difference(element.assumed)
    patch |= {name: plain(values[name]) for name in sorted(kept) if name in values}
    patch.pop("assumed", None)
    guesses = [name for name in element.assumed if name in patch]
    return patch | {"assumed": guesses} if guesses else patch
