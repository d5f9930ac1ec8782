"""Gives a balancing valve the design flow of the coil, or other plant, that it is in series with."""

import math
from collections.abc import Iterable
from dataclasses import replace

from pipedesk.model.edits.assumed_values import with_assumed, with_given
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Component, Element, Link, Node, Valve
from pipedesk.model.elements.component import CARRY_HEAT
from pipedesk.model.graph.branches import Branches
from pipedesk.model.network import Network


def design_flows_on_offer(network: Network, valves: Iterable[Valve]) -> dict[str, Component]:
    """By valve: the component in its branch whose design flow it does not have yet."""
    branches, offers = Branches(network), {}
    for valve in (valve for valve in valves if valve.kind == "BAL"):
        served = _served_by(valve, branches)
        if served and not _have_one_flow(served, valve):
            offers[valve.id] = served
    return offers


def components_served(network: Network, valves: Iterable[Valve]) -> list[Component | None]:
    branches = Branches(network)
    return [_served_by(valve, branches) for valve in valves]


def take_design_flows(network: Network, valves: list[Valve]) -> Change:
    offers = design_flows_on_offer(network, valves)
    return Change.putting("Change Design Flow", *(_taking(x, offers[x.id]) for x in valves if x.id in offers))


def with_design_flow_in_series(network: Network, link: Link, *beside: Element) -> Link:
    """For a new link, which is about to be put in the network with the elements `beside` it."""
    if (
        not isinstance(link, Valve)
        or link.kind != "BAL"
        or link.design_flow
        or link.from_node == link.to_node
    ):
        return link
    nodes = {**network.nodes, **{each.id: each for each in beside if isinstance(each, Node)}}
    links = {**network.links, **{each.id: each for each in (link, *beside) if isinstance(each, Link)}}
    served = _served_by(link, Branches(Network(nodes, links, network.settings)))
    # A strainer's or a meter's flow may be only the one that its data sheet happens to quote.
    return _taking(link, served) if served and served.kind in (*CARRY_HEAT, "plain") else link


def with_valves_following(network: Network, change: Change) -> Change:
    """A valve that has its component's design flow keeps to it. One that was given another is left."""
    changed = {
        key: new
        for key, new in change.links.items()
        if isinstance(new, Component) and new.design_flow and _has_another_flow(network.links.get(key), new)
    }
    if not changed:
        return change
    links, branches, following = network.link_columns, Branches(network), {}
    for valve in links.where(links.are(Valve) & links.has("design_flow")).values():
        served = _served_by(valve, branches) if valve.kind == "BAL" else None
        if served and served.id in changed and _have_one_flow(served, valve):
            following[valve.id] = _taking(valve, changed[served.id])
    return replace(change, links={**following, **change.links})


def _has_another_flow(old: Link | None, new: Component) -> bool:
    """Or the same one, but no longer assumed."""
    return isinstance(old, Component) and (
        old.design_flow != new.design_flow or old.is_assumed("rated_flow") != new.is_assumed("rated_flow")
    )


def _have_one_flow(component: Component, valve: Valve) -> bool:
    return math.isclose(component.design_flow or 0.0, valve.design_flow or 0.0, rel_tol=1e-6)


def _served_by(valve: Valve, branches: Branches) -> Component | None:
    """The nearest that carries heat, or else the nearest of any kind."""
    rated = [link for link in branches.through(valve) if isinstance(link, Component) and link.design_flow]
    return min(rated, key=lambda component: component.kind not in CARRY_HEAT, default=None)


def _taking(valve: Valve, component: Component) -> Valve:
    keep = with_assumed if component.is_assumed("rated_flow") else with_given
    return keep(valve, design_flow=component.design_flow)
