"""Edits to the plan, the notes and the legend."""

import math
from typing import Any

from msgspec.structs import replace

from pipedesk.model.edits import add_move_delete
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Point
from pipedesk.model.elements.base import Element, Node, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Label


def set_display(network: Network, label: str, **values: Any) -> Change:
    settings = network.settings
    return Change(label, settings=replace(settings, display=replace(settings.display, **values)))


def set_plan(network: Network, label: str, **values: Any) -> Change:
    plan = network.settings.display.plan
    if plan is None:
        raise BadValue("There is no plan.")
    return set_display(network, label, plan=replace(plan, **values))


def scale_plan(network: Network, start: Point, end: Point, distance: float, with_drawing: bool) -> Change:
    """Make two points of the plan `distance` apart, keeping the first where it is."""
    plan = network.settings.display.plan
    if plan is None or start == end:
        raise BadValue("Click two different points of the plan.")
    if distance <= 0:
        raise BadValue("The distance must be greater than zero.")
    factor = distance / math.dist(start, end)

    def scaled(point: Point) -> Point:
        return start[0] + factor * (point[0] - start[0]), start[1] + factor * (point[1] - start[1])

    def moved(record: Any) -> Any:
        x, y = scaled((record.x, record.y))
        return replace(record, x=x, y=y)

    plan = replace(moved(plan), width=plan.width * factor, height=plan.height * factor, scaled=True)
    change = set_display(network, "Scale Plan", plan=plan)
    if not with_drawing:
        return change
    assert change.settings
    links = [replace(link, vertices=tuple(map(scaled, link.vertices))) for link in network.links.values()]
    drawing = add_move_delete.relocate(network, list(map(moved, network.nodes.values())), links, "")
    settings = replace(change.settings, labels=tuple(map(moved, network.settings.labels)))
    return Change(change.label, drawing.nodes, drawing.links, settings)


def put_note(network: Network, number: int, note: Label | None, label: str) -> Change:
    """In place of the note with this number; one past the last adds it. None removes it."""
    notes = network.settings.labels
    changed = (*notes[:number], *([note] if note else []), *notes[number + 1 :])
    return Change(label, settings=replace(network.settings, labels=changed))


def move_label(network: Network, element: Element, offset: Point) -> Change:
    kind = "node_labels" if isinstance(element, Node) else "link_labels"
    moved = getattr(network.settings.display, kind) | {element.id: offset}
    return set_display(network, "Move Label", **{kind: moved})


def put_labels_back(network: Network, selection: Selection) -> Change:
    """Those of the selection, or all if nothing is selected."""
    display = network.settings.display
    display = display.without(*(selection or (display.node_labels, display.link_labels)))
    return Change("Put Labels Back", settings=replace(network.settings, display=display))
