"""A change record, and the one place that applies it and derives its undo."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeVar

from pipedesk.model.columns import Edit
from pipedesk.model.elements import Element, Link, Node
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue
from pipedesk.model.screening import suspects
from pipedesk.model.settings import Settings
from pipedesk.model.validation import element_faults, settings_faults
from pipedesk.model.words import sentence

E = TypeVar("E", bound=Element)

_MANY = 500  # elements, past which it is quicker to screen the whole network


@dataclass(frozen=True)
class Change:
    """New versions of elements by id; None removes one. It holds only what differs, so history is cheap."""

    label: str
    nodes: Mapping[str, Node | None] = field(default_factory=dict)
    links: Mapping[str, Link | None] = field(default_factory=dict)
    settings: Settings | None = None
    # Where added elements go in file order, if not at the end.
    node_places: Mapping[str, int] = field(default_factory=dict)
    link_places: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def putting(cls, label: str, *elements: Element, settings: Settings | None = None) -> "Change":
        nodes = {each.id: each for each in elements if isinstance(each, Node)}
        links = {each.id: each for each in elements if isinstance(each, Link)}
        return cls(label, nodes, links, settings)

    def alters(self, network: Network) -> bool:
        return (
            self.settings not in (None, network.settings)
            or any(network.nodes.get(key) != node for key, node in self.nodes.items())
            or any(network.links.get(key) != link for key, link in self.links.items())
        )


def apply(network: Network, change: Change) -> tuple[Network, Change]:
    """The changed network, and the change that undoes it. Raises BadValue if it would not be valid."""
    changed = Network(
        _merged(network.nodes, change.nodes, change.node_places),
        _merged(network.links, change.links, change.link_places),
        change.settings or network.settings,
    )
    changed.inherit(
        network,
        _edit(network.nodes, change.nodes, change.node_places),
        _edit(network.links, change.links, change.link_places),
    )
    _check(changed, change, network.settings)
    undo = Change(
        change.label,
        {key: network.nodes.get(key) for key in change.nodes},
        {key: network.links.get(key) for key in change.links},
        network.settings if change.settings else None,
        _old_places(network.nodes, change.nodes, change.node_places),
        _old_places(network.links, change.links, change.link_places),
    )
    return changed, undo


def _edit(old: Mapping[str, E], new: Mapping[str, E | None], places: Mapping[str, int]) -> Edit:
    return Edit(frozenset(new).union(places), not places and all(new.values()) and new.keys() <= old.keys())


def _merged(old: Mapping[str, E], new: Mapping[str, E | None], places: Mapping[str, int]) -> Mapping[str, E]:
    if not new:
        return old
    merged = old.copy() if isinstance(old, dict) else dict(old)  # copying keeps the hash table
    for key, element in new.items():
        if element is None:
            merged.pop(key, None)
        else:
            merged[key] = element
    if not places:
        return merged
    others = (key for key in merged if key not in places)
    order: list[str] = []
    for key in sorted(places, key=places.__getitem__):
        order += [*islice(others, places[key] - len(order)), key]
    return {key: merged[key] for key in (*order, *others)}


def _old_places(
    old: Mapping[str, E], new: Mapping[str, E | None], places: Mapping[str, int]
) -> dict[str, int]:
    """Of the elements that are removed, or put in another place."""
    leaving = {key for key, element in new.items() if element is None or key in places}
    return {key: place for place, key in enumerate(old) if key in leaving} if leaving else {}


def _check(network: Network, change: Change, before: Settings) -> None:
    after = network.settings
    for fault in settings_faults(after) if change.settings else ():
        raise BadValue(sentence(fault))
    # A new formula makes its own demands of every pipe, and any element may depend on a curve or a pattern.
    scope = change if _ground_rules(after) == _ground_rules(before) else network
    touched = [each for each in (*scope.nodes.values(), *scope.links.values()) if each is not None]
    for element in suspects(network) if len(touched) > _MANY else touched:
        for fault in element_faults(element, network):
            raise BadValue(sentence(f"{element.name}: {fault}" if len(touched) > 1 else fault))


def _ground_rules(settings: Settings) -> object:
    return settings.options.headloss, settings.options.friction, settings.patterns, settings.curves
