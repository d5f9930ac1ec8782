"""A network's balancing valves."""

from pipedesk.model.elements.valve import Valve
from pipedesk.model.network import Network


def balancing_valves(network: Network) -> list[Valve]:
    links = network.link_columns
    valves: dict[int, Valve] = links.where(links.are(Valve))
    return [each for each in valves.values() if each.kind == "BAL"]


def valves_with_design_flows(network: Network) -> list[Valve]:
    return [each for each in balancing_valves(network) if each.design_flow and each.status == "open"]
