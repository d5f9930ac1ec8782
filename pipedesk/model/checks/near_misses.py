"""Finds where the drawing shows a joint that the network does not have, and pipes that are drawn twice."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from pipedesk.model.arrays.caches import RecentFor
from pipedesk.model.arrays.lengths import pipe_levels, rises
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, Topology, runs
from pipedesk.model.edits import add_move_delete, bends_and_ends
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Link, Node, Pipe, Point
from pipedesk.model.network import Network

# The tolerance, as a share of a typical link's drawn length. That is about the size of a node's dot;
# and less at a node whose own links are short, as in a pump station.
_OF_A_TYPICAL_LINK = 0.04
_OF_THE_SHORTEST_LINK = 0.25
_SAME_STOREY = 1.0  # m


class NodeOnPipe(NamedTuple):
    """The pipe is drawn through the node, or just past it."""

    node: Node
    pipe: Pipe


class NodeOnNode(NamedTuple):
    node: Node
    other: Node


class DoubledPipe(NamedTuple):
    """The later pipe has the same ends and the same course, so that only one can be seen."""

    pipe: Pipe
    original: Pipe


NearMiss = NodeOnPipe | NodeOnNode | DoubledPipe


def near_misses(network: Network) -> Iterator[NearMiss]:
    if network.links:
        yield from _doubled_pipes(network)
        yield from _false_joints(network)


def join_at(network: Network, node: Node, pipe: Pipe) -> Change:
    """Split the pipe at the node. A half that would lie on top of another pipe is left out."""
    first, second = add_move_delete.split(network, pipe, node)
    kept = [half for half in (first, second) if not _twin_of(network, half)]
    if kept == [second]:  # it is all that is left, so it takes the pipe's id and fittings
        shape = {name: getattr(second, name) for name in ("from_node", "vertices", "length", "runs_on")}
        kept = [replace(pipe, **shape)]
    return Change("Join Pipe", links={pipe.id: None} | {half.id: half for half in kept})


def overlapped_by(network: Network, node: Node, pipe: Pipe) -> Pipe | None:
    """The pipe that it lies on top of, on its way to the node."""
    twins = (_twin_of(network, half) for half in add_move_delete.split(network, pipe, node))
    return next(filter(None, twins), None)


def join_nodes(network: Network, node: Node, other: Node) -> Change:
    return bends_and_ends.drop_node(network, node.id, add_move_delete.Spot(other.point, node=other.id))[0]


def _course(link: Link) -> tuple[str, str, tuple[Point, ...]]:
    """The same whichever way it is drawn."""
    forwards = link.from_node, link.to_node, link.vertices
    return min(forwards, (link.to_node, link.from_node, link.vertices[::-1]))


def _twin_of(network: Network, pipe: Pipe) -> Pipe | None:
    others = network.links_at(frozenset([pipe.from_node]))
    return next((x for x in others if isinstance(x, Pipe) and _course(x) == _course(pipe)), None)


def _pair_numbers(topology: Topology, ones: Ints, others: Ints) -> Ints:
    """One number for each pair of nodes, whichever comes first."""
    numbers: Ints = np.minimum(ones, others) * len(topology.node_ids) + np.maximum(ones, others)
    return numbers


_PARALLEL_LINKS = RecentFor[Topology, None, Ints]()


def _doubled_pipes(network: Network) -> Iterator[DoubledPipe]:
    links, topology = network.link_columns, network.topology

    def parallel_links() -> Ints:
        pairs = _pair_numbers(topology, topology.starts, topology.ends)
        _, pair, counts = np.unique(pairs, return_inverse=True, return_counts=True)
        return np.flatnonzero(counts[pair] > 1)

    by_course = defaultdict[object, list[Pipe]](list)
    for link in links.at(_PARALLEL_LINKS.get(topology, None, parallel_links)):
        if isinstance(link, Pipe):
            by_course[_course(link)].append(link)
    for original, *others in by_course.values():
        yield from (DoubledPipe(pipe, original) for pipe in others if not (pipe.apart or original.apart))


def _false_joints(network: Network) -> Iterator[NodeOnPipe | NodeOnNode]:
    nodes, links, topology = network.node_columns, network.link_columns, network.topology
    bends = tuple((number, x.vertices) for number, x in links.where(links.has("vertices")).items())
    shape = hash((nodes.values("x").tobytes(), nodes.values("y").tobytes(), bends))
    touches = _TOUCHES.get(topology, shape, lambda: _touches(network))
    if not touches.nodes.size:
        return
    seen = set[frozenset[int]]()
    is_pipe, apart = links.are(Pipe), links.has("apart")
    for place in np.flatnonzero(~apart[touches.links] & _on_one_storey(network, touches)).tolist():
        node, link, end = (int(each[place]) for each in (touches.nodes, touches.links, touches.ends))
        if end < 0 and is_pipe[link]:
            yield NodeOnPipe(nodes.elements[node], links.at(touches.links[place : place + 1])[0])
        elif end >= 0 and (pair := frozenset([node, end])) not in seen:
            seen.add(pair)
            yield NodeOnNode(nodes.elements[max(pair)], nodes.elements[min(pair)])


class _Touches(NamedTuple):
    """Nodes, each with a link that passes close by and is not its own."""

    nodes: Ints
    links: Ints
    ends: Ints  # the link's end, if it is there that they touch; or else −1


_TOUCHES = RecentFor[Topology, int, _Touches]()  # by a hash of where the nodes and bends are


def _touches(network: Network) -> _Touches:
    nodes, topology = network.node_columns, network.topology
    points = np.column_stack([nodes.values("x"), nodes.values("y")])
    owners, tails, heads = _legs(network, points)
    lengths = np.bincount(owners, np.hypot(*(heads - tails).T), len(topology.link_ids))
    if not lengths.any():
        return _Touches(*np.empty((3, 0), np.intp))
    typical, shortest = float(np.median(lengths[lengths > 0])), np.full(len(points), np.inf)
    for ends in topology.starts, topology.ends:
        np.minimum.at(shortest, ends[lengths > 0], lengths[lengths > 0])
    reach = np.minimum(_OF_A_TYPICAL_LINK * typical, _OF_THE_SHORTEST_LINK * shortest)

    node, leg = _candidates(points, tails, heads, typical)
    link = owners[leg]
    is_other = (node != topology.starts[link]) & (node != topology.ends[link])
    node, leg, link = node[is_other], leg[is_other], link[is_other]
    limit = np.minimum(reach[node], _OF_THE_SHORTEST_LINK * lengths[link])
    is_near = _distances(points[node], tails[leg], heads[leg]) <= limit
    first = np.unique(link[is_near] * len(points) + node[is_near], return_index=True)[1]  # once for a link
    node, link, limit = (each[is_near][first] for each in (node, link, limit))

    end = np.full(len(node), -1, np.intp)
    for ends in topology.starts[link], topology.ends[link]:
        end = np.where(np.hypot(*(points[node] - points[ends]).T) <= 2 * limit, ends, end)
    # Two nodes on one spot with a link between them are a riser, or a valve that is drawn with no length.
    linked = _pair_numbers(topology, topology.starts, topology.ends)
    is_false = (end < 0) | ~np.isin(_pair_numbers(topology, node, end), linked)
    return _Touches(node[is_false], link[is_false], end[is_false])


def _legs(network: Network, points: Floats) -> tuple[Ints, Floats, Floats]:
    """Each straight stretch: the number of its link, and its two ends."""
    links, topology = network.link_columns, network.topology
    straight = np.flatnonzero(~links.has("vertices"))
    bent = [
        (number, *tail, *head)
        for number, link in links.where(links.has("vertices")).items()
        for tail, head in pairwise(network.route(link))
    ]
    more = np.array(bent, np.float64).reshape(-1, 5)
    return (
        np.append(straight, more[:, 0].astype(np.intp)),
        np.vstack([points[topology.starts[straight]], more[:, 1:3]]),
        np.vstack([points[topology.ends[straight]], more[:, 3:5]]),
    )


def _candidates(points: Floats, tails: Floats, heads: Floats, typical: float) -> tuple[Ints, Ints]:
    """Pairs of a node and a leg whose box it is in or near.

    The nodes are sorted into upright strips of a typical link's width, and by height within each.
    """
    margin = _OF_A_TYPICAL_LINK * typical
    low, high = np.minimum(tails, heads) - margin, np.maximum(tails, heads) + margin
    strips, strip = np.unique(np.floor(points[:, 0] / typical), return_inverse=True)
    heights, height = np.unique(points[:, 1], return_inverse=True)
    order = np.argsort(keys := strip * len(heights) + height)
    first_strip = strips.searchsorted(np.floor(low[:, 0] / typical))
    leg, across = runs(strips.searchsorted(np.floor(high[:, 0] / typical), "right") - first_strip)
    foot = (first_strip[leg] + across) * len(heights)
    start = keys[order].searchsorted(foot + heights.searchsorted(low[:, 1])[leg])
    stop = keys[order].searchsorted(foot + heights.searchsorted(high[:, 1], "right")[leg])
    span, up = runs(stop - start)
    return order[start[span] + up], leg[span]


def _distances(points: Floats, tails: Floats, heads: Floats) -> Floats:
    along, offset = heads - tails, points - tails
    share = (offset * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300)
    distances: Floats = np.hypot(*(offset - np.clip(share, 0, 1)[:, np.newaxis] * along).T)
    return distances


def _on_one_storey(network: Network, touches: _Touches) -> Mask:
    """In a building, which its risers show, one storey's pipes lie over another's."""
    nodes, topology, levels = network.node_columns, network.topology, pipe_levels(network)
    run = np.hypot(topology.drop(nodes.values("x")), topology.drop(nodes.values("y")))
    if not (np.abs(rises(network)) > np.maximum(run, _SAME_STOREY)).any():
        return np.ones(len(touches.nodes), bool)
    ends = levels[topology.starts[touches.links]], levels[topology.ends[touches.links]]
    low, high = (np.where(touches.ends < 0, each(*ends), levels[touches.ends]) for each in (np.fmin, np.fmax))
    own = levels[touches.nodes]
    return ~((own < low - _SAME_STOREY) | (own > high + _SAME_STOREY))
