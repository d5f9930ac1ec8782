"""A change record, and the one place that applies it and derives its undo."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from operator import attrgetter, is_
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import replace

from pipedesk.model.arrays.caches import Edit
from pipedesk.model.arrays.columns import Ids
from pipedesk.model.checks.quick_validation import suspects
from pipedesk.model.checks.validation import element_faults, settings_faults
from pipedesk.model.elements import Element, Link, Node
from pipedesk.model.english import sentence
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings

E = TypeVar("E", bound=Element)

_MANY = 500  # elements, past which it is quicker to screen the whole network


class Assigned(dict[str, E]):
    """New versions of `originals` that differ from them in one attribute alone.

    So the caches of the other attributes can be kept. Nothing may add to it.
    """

    def __init__(self, originals: list[E], name: str, versions: Iterable[E]) -> None:
        super().__init__(zip(map(attrgetter("id"), originals), versions, strict=True))
        self.originals, self.name = originals, name

    @classmethod
    def setting(cls, originals: list[E], name: str, value: object) -> "Assigned[E]":
        return cls(originals, name, map(partial(replace, **{name: value}), originals))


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


class Mend(NamedTuple):
    """One way to deal with a problem. `edit` is given the network in which the problem was found."""

    label: str
    edit: Callable[[Network], Change]


def apply(network: Network, change: Change) -> tuple[Network, Change]:
    """The changed network, and the change that undoes it. Raises BadValue if it would not be valid."""
    changed = Network(
        _merged(network.nodes, change.nodes, change.node_places),
        _merged(network.links, change.links, change.link_places),
        change.settings or network.settings,
    )
    old_nodes, node_edit = _before(network.nodes, change.nodes, change.node_places)
    old_links, link_edit = _before(network.links, change.links, change.link_places)
    changed.inherit(network, node_edit, link_edit)
    _check(changed, change, network.settings)
    undo = Change(
        change.label,
        old_nodes,
        old_links,
        network.settings if change.settings else None,
        {} if node_edit.in_place else _old_places(network.node_columns.ids, change.nodes, change.node_places),
        {} if link_edit.in_place else _old_places(network.link_columns.ids, change.links, change.link_places),
    )
    return changed, undo


def _before(
    old: Mapping[str, E], new: Mapping[str, E | None], places: Mapping[str, int]
) -> tuple[Mapping[str, E | None], Edit]:
    """What `new` replaces, and what kind of edit that is."""
    replaced = list(map(old.get, new))
    if isinstance(new, Assigned) and not places and all(map(is_, replaced, new.originals)):
        undone = Assigned(list(new.values()), new.name, new.originals)
        return undone, Edit(new.keys(), attributes=frozenset([new.name]))
    touched = new.keys() | places if places else new.keys()
    in_place = not places and all(new.values()) and all(replaced)
    return dict(zip(new, replaced, strict=True)), Edit(touched, in_place)


def _merged(old: Mapping[str, E], new: Mapping[str, E | None], places: Mapping[str, int]) -> Mapping[str, E]:
    if not new:
        return old
    # Unlike dict(), copy() reuses the hash table.
    merged: dict[str, Any] = old.copy() if isinstance(old, dict) else dict(old)
    merged.update(new)
    for key in () if all(new.values()) else new:
        if new[key] is None:
            del merged[key]
    if not places:
        return merged
    moving = sorted((place, key, merged.pop(key)) for key, place in places.items())
    others, placed = iter(merged.items()), dict[str, E]()
    for place, key, element in moving:
        placed.update(islice(others, place - len(placed)))
        placed[key] = element
    placed.update(others)
    return placed


def _old_places(old: Ids, new: Mapping[str, E | None], places: Mapping[str, int]) -> dict[str, int]:
    """Of the elements that are removed, or put in another place."""
    leaving = frozenset(key for key, element in new.items() if element is None or key in places)
    return {old[place]: place for place in old.among(leaving).tolist()}


def _check(network: Network, change: Change, before: Settings) -> None:
    after = network.settings
    for fault in settings_faults(after) if change.settings else ():
        raise BadValue(sentence(fault))
    # A new formula makes its own demands of every pipe, and any element may depend on a curve or a pattern.
    scope = change if _ground_rules(after) == _ground_rules(before) else network
    touched: list[Element] = list(filter(None, (*scope.nodes.values(), *scope.links.values())))
    for element in suspects(network) if len(touched) > _MANY else touched:
        for fault in element_faults(element, network):
            raise BadValue(sentence(f"{element.name}: {fault}" if len(touched) > 1 else fault))


def _ground_rules(settings: Settings) -> object:
    options = settings.options
    return options.headloss, options.friction, options.emitter_exponent, settings.patterns, settings.curves
