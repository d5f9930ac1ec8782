"""The lengths and levels of all of a network's pipes at once."""

import numpy as np

from pipedesk.model.arrays.caches import RecentFor, Same
from pipedesk.model.arrays.numbering import Floats, Mask, Topology, any_of, zero_if_unknown
from pipedesk.model.elements import Pipe
from pipedesk.model.network import Network

_SPANS, _RISES = RecentFor[Topology, Same, Floats](2), RecentFor[Topology, Same, Floats](2)


def pipe_lengths(network: Network) -> Floats:
    """`Network.length` for every link; NaN for those that have none."""
    links = network.link_columns
    lengths = links.values("length")
    if not any_of(drawn := follow_drawing(network)):
        return lengths
    in_plan, along_slope = plan_lengths(network, drawn), network.settings.options.slope_lengths
    return np.where(drawn, np.hypot(in_plan, _climbs(network, drawn)) if along_slope else in_plan, lengths)


def follow_drawing(network: Network) -> Mask:
    """`Pipe.follows_drawing` for every link."""
    links = network.link_columns
    return links.are(Pipe) & links.lacks("length") & links.lacks("resistance")


def _climbs(network: Network, pipes: Mask) -> Floats:
    """`Network.climb` for these pipes, but for its sign."""
    links, climbs = network.link_columns, rises(network).copy()
    for number, pipe in links.where(pipes & links.has("runs_on")).items():
        climbs[number] = network.climb(pipe)
    return climbs


def plan_lengths(network: Network, pipes: Mask) -> Floats:
    """`Network.plan_length` for these pipes. Other links get the distance between their ends."""
    links, lengths = network.link_columns, spans(network).copy()
    for number, pipe in links.where(pipes & (links.has("vertices") | links.has("runs_on"))).items():
        lengths[number] = network.plan_length(pipe)
    return lengths


def spans(network: Network) -> Floats:
    """The distance in plan between each link's ends. Nothing may write to it."""
    topology, x, y = network.topology, network.node_columns.values("x"), network.node_columns.values("y")
    return _SPANS.get(topology, Same(x, y), lambda: np.hypot(topology.drop(x), topology.drop(y)))


def pipe_levels(network: Network) -> Floats:
    """`Node.pipe_level` for every node; NaN where it is not known."""
    nodes = network.node_columns
    return np.where(nodes.lacks("elevation") & ~nodes.lacks("pressure"), 0.0, nodes.values("elevation"))


def rises(network: Network) -> Floats:
    """`Network.rise` for every link. Nothing may write to it."""
    nodes, topology = network.node_columns, network.topology
    key = Same(nodes.values("elevation"), nodes.lacks("pressure"))
    return _RISES.get(topology, key, lambda: zero_if_unknown(-topology.drop(pipe_levels(network))))
