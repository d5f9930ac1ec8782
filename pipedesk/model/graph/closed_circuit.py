"""Tells a closed circuit, such as a heating system, from a network that supplies water."""

from pipedesk.model.elements.junction import Junction
from pipedesk.model.elements.outlet import Outlet
from pipedesk.model.elements.pump import Pump
from pipedesk.model.network import Network


def is_closed_circuit(network: Network) -> bool:
    """A pump drives it, nothing is drawn from it, and it has at most one point of fixed pressure."""
    nodes, links = network.node_columns, network.link_columns
    if not links.are(Pump).any() or (~nodes.are(Junction)).sum() > 1 or nodes.are(Outlet).any():
        return False
    return not any(nodes.has(name).any() for name in ("demand", "more_demands", "emitter"))
