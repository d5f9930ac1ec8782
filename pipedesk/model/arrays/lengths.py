"""The lengths and levels of all of a network's pipes at once."""

import numpy as np

from pipedesk.model.arrays.numbering import Floats, Mask, zero_if_unknown
from pipedesk.model.elements import Pipe
from pipedesk.model.network import Network


def pipe_lengths(network: Network) -> Floats:
    """`Network.length` for every link; NaN for those that are not pipes."""
    links = network.link_columns
    lengths = links.values("length")
    if not (drawn := np.isnan(lengths) & links.are(Pipe)).any():
        return lengths
    rise = rises(network) if network.settings.options.slope_lengths else 0.0
    return np.where(drawn, np.hypot(plan_lengths(network, drawn), rise), lengths)


def plan_lengths(network: Network, pipes: Mask) -> Floats:
    """`Network.plan_length` for these pipes. Other links get the distance between their ends."""
    nodes, links, topology = network.node_columns, network.link_columns, network.topology
    lengths: Floats = np.hypot(topology.drop(nodes.values("x")), topology.drop(nodes.values("y")))
    for number, pipe in links.where(pipes & (links.has("vertices") | links.has("runs_on"))).items():
        lengths[number] = network.plan_length(pipe)
    return lengths


def pipe_levels(network: Network) -> Floats:
    """`Node.pipe_level` for every node; NaN where it is not known."""
    nodes = network.node_columns
    return np.where(nodes.lacks("elevation") & ~nodes.lacks("pressure"), 0.0, nodes.values("elevation"))


def rises(network: Network) -> Floats:
    """`Network.rise` for every link."""
    return zero_if_unknown(-network.topology.drop(pipe_levels(network)))
