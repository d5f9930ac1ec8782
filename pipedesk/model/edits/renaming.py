"""Gives elements new ids, and follows them wherever they are named."""

from collections.abc import Mapping
from typing import TypeVar

from msgspec.structs import replace

from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Element, Link, Node
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import ATTRIBUTES, Action, Condition, Control, Rule
from pipedesk.model.settings.project import Loop, Settings

E = TypeVar("E", bound=Element)
Names = Mapping[str, str]  # the new id for each old one


def rename(network: Network, element: Element, new_id: str) -> Change:
    names = {element.id: new_id}
    return rename_many(network, names, {}) if isinstance(element, Node) else rename_many(network, {}, names)


def rename_many(network: Network, nodes: Names, links: Names) -> Change:
    new_nodes, node_places = _renamed(network.nodes, nodes)
    new_links, link_places = _renamed(network.links, links)
    for link in network.links_at(frozenset(nodes)):
        key = links.get(link.id, link.id)
        new_links[key] = _rejoined(replace(link, id=key), nodes)
    settings = _followed(network.settings, nodes, links)
    return Change("Rename", new_nodes, new_links, settings, node_places, link_places)


def _renamed(elements: Mapping[str, E], names: Names) -> tuple[dict[str, E | None], dict[str, int]]:
    for new in names.values():
        if new in elements and new not in names:
            raise BadValue(f"There is already a {elements[new].name}.")
    changed: dict[str, E | None] = dict.fromkeys(names)
    changed |= {new: replace(elements[old], id=new) for old, new in names.items()}
    return changed, {names[key]: place for place, key in enumerate(elements) if key in names}


def _rejoined(link: Link, nodes: Names) -> Link:
    start, end = (nodes.get(key, key) for key in (link.from_node, link.to_node))
    return replace(link, from_node=start, to_node=end)


def _followed(settings: Settings, nodes: Names, links: Names) -> Settings:
    def condition(old: Condition) -> Condition:
        names = nodes if ATTRIBUTES[old.attribute].owner == "node" else links
        return replace(old, of=names.get(old.of, old.of))

    def action(old: Action) -> Action:
        return replace(old, link=links.get(old.link, old.link))

    def walk(old: Loop) -> Loop:
        way = tuple(links.get(key, key) for key in old.links)
        return Loop(start=nodes.get(old.start, old.start), links=way)

    def rule(old: Rule) -> Rule:
        then, otherwise = tuple(map(action, old.then)), tuple(map(action, old.otherwise))
        return replace(old, when=tuple(map(condition, old.when)), then=then, otherwise=otherwise)

    def control(old: Control) -> Control:
        return replace(old, when=condition(old.when), then=action(old.then))

    labels = [replace(label, anchor=nodes.get(label.anchor, label.anchor)) for label in settings.labels]
    return replace(
        settings,
        loops=tuple(map(walk, settings.loops)),
        profiles=tuple(map(walk, settings.profiles)),
        controls=tuple(map(control, settings.controls)),
        rules=tuple(map(rule, settings.rules)),
        labels=tuple(labels),
        criteria=settings.criteria.renamed(nodes, links),
        scenarios=tuple(each.renamed(nodes, links) for each in settings.scenarios),
        display=settings.display.renamed(nodes, links),
        studies=settings.studies.renamed(nodes, links),
    )
