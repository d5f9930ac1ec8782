"""Gives many elements tidy ids at once."""

from collections.abc import Callable, Mapping, Sequence
from typing import Literal

from pipedesk.model.defaults import unused_ids
from pipedesk.model.elements import Element, Link, Node, Selection
from pipedesk.model.graph.reach import reached
from pipedesk.model.network import Network

Order = Literal["outward", "across", "down", "drawn"]
ORDER_NAMES: dict[Order, str] = {
    "outward": "Outward from the sources",
    "across": "Left to right",
    "down": "Top to bottom",
    "drawn": "As they were drawn",
}


def new_numbers(
    network: Network, selection: Selection, prefixes: Mapping[type[Element], str], first: int, order: Order
) -> tuple[dict[str, str], dict[str, str]]:
    """The new id for each node, and for each link. Ids that other elements keep are passed over."""
    place = _place(network, order)

    def rank(element: Element) -> list[float]:
        keys = (element.from_node, element.to_node) if isinstance(element, Link) else (element.id,)
        return sorted(place(network.nodes[key]) for key in keys)

    chosen = sorted(network.elements(selection), key=rank)
    nodes, links = ([each for each in chosen if isinstance(each, kind)] for kind in (Node, Link))
    return (
        _numbered(nodes, network.nodes.keys() - selection.nodes, prefixes, first),
        _numbered(links, network.links.keys() - selection.links, prefixes, first),
    )


def _place(network: Network, order: Order) -> Callable[[Node], float]:
    if order == "outward":
        steps = {key: number for number, key in enumerate(reached(network, lambda link: True))}
        return lambda node: steps.get(node.id, len(steps))
    return lambda node: {"across": node.x, "down": -node.y}.get(order, 0.0)


def _numbered(
    elements: Sequence[Element], taken: set[str], prefixes: Mapping[type[Element], str], first: int
) -> dict[str, str]:
    fresh = {prefix: unused_ids(prefix, taken, first) for prefix in prefixes.values()}
    names = {}
    for element in elements:
        names[element.id] = next(fresh[prefixes[type(element)]])
        taken.add(names[element.id])  # prefixes "A" and "A1" can both give "A11"
    return names
