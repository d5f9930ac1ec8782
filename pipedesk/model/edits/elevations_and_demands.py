"""Gives many junctions their elevations, or their demands, at once."""

from collections.abc import Collection, Sequence

import numpy as np

from pipedesk.model.arrays.numbering import Floats, Mask
from pipedesk.model.edits.assumed_values import with_assumed, with_given
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Junction, Link, Outlet, Pipe
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network

_SHORTEST = 1e-3  # m; a pump or a valve counts as this long, so that its two ends come out level
_NEIGHBOURS = 60  # the known points that shape the ground at any one place
_THINNEST = 0.02  # breadth over length, below which points are as good as in one line


def fill_elevations(network: Network, unknown: Collection[str], along_pipes: bool) -> Change:
    """From the other junctions and the outlets. A source's level says nothing of the ground.

    They are estimates, and so count as assumed.
    Along the pipes, a junction with no way to a known one is left as it is.
    """
    nodes = list(network.nodes.values())
    wanted = np.array([isinstance(node, Junction) and node.id in unknown for node in nodes], bool)
    levels = np.array([node.elevation if isinstance(node, Junction | Outlet) else np.nan for node in nodes])
    known = np.isfinite(levels) & ~wanted & np.array(["elevation" not in x.assumed for x in nodes], bool)
    if not wanted.any():
        raise BadValue("There are no such junctions.")
    if not known.any():
        raise BadValue("No elevation is known. First type it for a few junctions, such as the corners.")
    filled = (_along_pipes if along_pipes else _across_the_ground)(network, levels, known)
    numbers = np.flatnonzero(wanted & np.isfinite(filled))
    if not numbers.size:
        raise BadValue("No pipes join these junctions to one whose elevation is known.")
    changed = [with_assumed(nodes[x], elevation=round(float(filled[x]), 3)) for x in numbers]
    return Change.putting("Fill Elevations", *changed)


def _along_pipes(network: Network, levels: Floats, known: Mask) -> Floats:
    """Each level is the mean of its neighbours', weighted by nearness: an even slope along any one run."""
    from scipy.sparse import csgraph, csr_array, diags_array
    from scipy.sparse.linalg import spsolve

    topology, size = network.topology, len(levels)
    lengths = [_length_in_plan(network, link) for link in network.links.values()]
    nearness = csr_array((1 / np.maximum(lengths, _SHORTEST), (topology.starts, topology.ends)), (size, size))
    graph = csr_array(nearness + nearness.T)
    part = csgraph.connected_components(graph, directed=False)[1]
    free, fixed = np.flatnonzero(~known & np.isin(part, part[known])), np.flatnonzero(known)
    filled = np.full(size, np.nan)
    if free.size:
        rows = csr_array(diags_array(graph.sum(axis=1)) - graph)[free]
        filled[free] = spsolve(rows[:, free].tocsc(), -(rows[:, fixed] @ levels[fixed]))
    return filled


def _length_in_plan(network: Network, link: Link) -> float:
    """Not along the slope, which rests on the very elevations that are to be replaced."""
    if not isinstance(link, Pipe):
        return 0.0
    return network.plan_length(link) if link.length is None else link.length


def _across_the_ground(network: Network, levels: Floats, known: Mask) -> Floats:
    """The least bent surface through the known points, which is a plane wherever they lie in one."""
    from scipy.interpolate import RBFInterpolator

    points = np.array([node.point for node in network.nodes.values()])
    points -= points[known].mean(axis=0)
    places, first = np.unique(points[known], axis=0, return_index=True)
    spread = np.linalg.svd(places - places.mean(axis=0), compute_uv=False)
    in_a_line = BadValue("A surface needs three known junctions that are not in one line.")
    if len(places) < 3 or spread[1] < _THINNEST * spread[0]:
        raise in_a_line
    nearest = _NEIGHBOURS if len(places) > 10 * _NEIGHBOURS else None
    filled = np.full(len(levels), np.nan)
    try:
        filled[~known] = RBFInterpolator(places, levels[known][first], neighbors=nearest)(points[~known])
    except np.linalg.LinAlgError:
        raise in_a_line from None
    return filled


def share_demand(
    network: Network, junctions: Sequence[Junction], total: float, by_length: bool, adding: bool
) -> Change:
    """By length, each end takes half of a pipe between junctions; a main from a source serves nobody."""
    if not junctions:
        raise BadValue("There are no junctions to take it.")
    weights = {junction.id: 0.0 if by_length else 1.0 for junction in junctions}
    for link in network.links.values() if by_length else ():
        ends = link.from_node, link.to_node
        if isinstance(link, Pipe) and all(isinstance(network.nodes[key], Junction) for key in ends):
            for key in filter(weights.__contains__, ends):
                if not link.has_length:
                    raise BadValue(f"Pipe {link.id} has no length to share by.")
                weights[key] += network.length(link) / 2
    if not (whole := sum(weights.values())):
        raise BadValue("No pipe joins these to another junction, so there is no length to share by.")
    changed = []
    for junction in junctions:
        share = total * weights[junction.id] / whole
        if adding and "demand" not in junction.assumed:
            share += junction.demand
        others = junction.more_demands if adding else ()
        changed.append(with_given(junction, demand=share, more_demands=others))
    return Change.putting("Share Demand", *changed)
