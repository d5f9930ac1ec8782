"""Named sets of changes over the base network."""

from collections.abc import Collection, Iterator, Mapping
from itertools import count
from typing import Any

import msgspec
from msgspec.structs import replace

from pipedesk.model.edits.merge_patch import Patch
from pipedesk.model.record import Sparse
from pipedesk.model.settings.controls import ATTRIBUTES

BASE = "Base"  # what the network is called without any scenario
# The settings that bear on results. The others, such as the units and the catalogue, are the project's.
VARIED_SETTINGS = (
    "fluid", "options", "times", "energy", "patterns", "curves", "controls", "rules", "criteria",
)  # fmt: skip

Patches = dict[str, Patch | None]
Names = Mapping[str, str]


class Scenario(Sparse, frozen=True, kw_only=True):
    """Holds only the values that differ, so an edit to any other value of the base reaches it.

    An element's patch is None if it is left out, and has a "type" if the element is the scenario's own.
    """

    name: str
    nodes: Patches = msgspec.field(default_factory=dict)
    links: Patches = msgspec.field(default_factory=dict)
    settings: Patch = msgspec.field(default_factory=dict)

    def faults(self) -> Iterator[str]:
        if not self.name.strip() or not self.name.isprintable():
            yield "the name of a scenario must be visible text on one line"
        if self.name.strip().casefold() == BASE.casefold():
            yield f"a scenario cannot be called “{self.name}”: that is the network without any"
        for key in self.settings.keys() - set(VARIED_SETTINGS):
            yield f'scenario {self.name}: "{key}" is not a setting that a scenario can change'

    def renamed(self, nodes: Names, links: Names) -> "Scenario":
        """Follow new ids in the base. A scenario's own element is renamed if the base takes its id."""
        nodes = {**ways_out(self.nodes, set(nodes.values()) - nodes.keys(), nodes.values()), **nodes}
        links = {**ways_out(self.links, set(links.values()) - links.keys(), links.values()), **links}
        settings = dict(self.settings)
        for key in settings.keys() & {"controls", "rules"}:
            settings[key] = _followed(settings[key], nodes, links)
        if isinstance(criteria := settings.get("criteria"), dict):
            owners = {"nodes": nodes, "links": links}
            settings["criteria"] = {
                key: _rekeyed(value, owners[key]) if key in owners else value
                for key, value in criteria.items()
            }
        rejoined = {key: _followed(patch, nodes, {}) for key, patch in self.links.items()}
        return replace(
            self, nodes=_rekeyed(self.nodes, nodes), links=_rekeyed(rejoined, links), settings=settings
        )

    def without(self, nodes: Collection[str], links: Collection[str]) -> "Scenario":
        """For when these elements have gone from the base."""

        def hangs_loose(patch: Patch | None) -> bool:
            return any(end in ("from", "to") and str(key) in nodes for end, key in (patch or {}).items())

        settings = dict(self.settings)
        for side, gone in ("nodes", nodes), ("links", links):
            criteria = settings.get("criteria")
            if isinstance(criteria, dict) and isinstance(limits := criteria.get(side), dict):
                settings["criteria"] = criteria | {side: _less(limits, gone)}
        loose = [key for key, patch in self.links.items() if hangs_loose(patch)]
        return replace(
            self, nodes=_less(self.nodes, nodes), links=_less(self.links, {*links, *loose}), settings=settings
        )

    def with_series_renamed(self, noun: str, names: Names) -> "Scenario":
        """`noun` is "patterns" or "curves"."""

        def followed(part: Any, key: str = "") -> Any:
            if isinstance(part, dict):
                return {name: followed(value, name) for name, value in part.items()}
            if isinstance(part, list):
                return [followed(each) for each in part]
            return names.get(part, part) if key.endswith(noun[:-1]) else part

        settings = followed(self.settings)
        if noun in settings:
            settings[noun] = _rekeyed(settings[noun], names)
        return replace(self, nodes=followed(self.nodes), links=followed(self.links), settings=settings)


def is_own(patch: Patch | None) -> bool:
    return patch is not None and "type" in patch


def ways_out(patches: Patches, wanted: Collection[str], taken: Collection[str]) -> dict[str, str]:
    """A free id for each of a scenario's own elements whose id is `wanted`."""
    return {
        key: next(new for n in count(2) if (new := f"{key}-{n}") not in taken and new not in patches)
        for key, patch in patches.items()
        if is_own(patch) and key in wanted
    }


def _less(patches: Patches, gone: Collection[str]) -> Patches:
    return {key: patch for key, patch in patches.items() if key not in gone}


def _rekeyed(values: Any, names: Names) -> Any:
    if not isinstance(values, dict):
        return values
    return {names.get(key, key): value for key, value in values.items()}


def _followed(part: Any, nodes: Names, links: Names) -> Any:
    """Links, conditions and actions in their plain form, with the new ids."""
    if isinstance(part, list):
        return [_followed(each, nodes, links) for each in part]
    if not isinstance(part, dict):
        return part
    if "link" in part:
        places = {"link": links}
    elif (attribute := part.get("attribute")) in tuple(ATTRIBUTES):
        places = {"of": nodes if ATTRIBUTES[attribute].owner == "node" else links}
    else:
        places = {"from": nodes, "to": nodes}
    return {
        key: places[key].get(value, value)
        if key in places and isinstance(value, str)
        else _followed(value, nodes, links)
        for key, value in part.items()
    }
