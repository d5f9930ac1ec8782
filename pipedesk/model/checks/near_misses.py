"""Finds where the drawing shows a joint that the network does not have, and pipes that are drawn twice."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from pipedesk.model.arrays.caches import RecentFor, Same
from pipedesk.model.arrays.lengths import pipe_levels, rises, spans
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, Topology, any_of
from pipedesk.model.checks.close_pairs import Drawing, close_pairs
from pipedesk.model.edits import add_move_delete, bends_and_ends
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.spots import Spot
from pipedesk.model.elements import Link, Node, Pipe, Point
from pipedesk.model.isometric import SAME_PLACE
from pipedesk.model.network import Network

# The tolerance, as a share of a typical link's drawn length. That is about the size of a node's dot;
# and less at a node whose own links are short, as in a pump station.
_OF_A_TYPICAL_LINK = 0.04
_OF_THE_SHORTEST_LINK = 0.25
_SAME_STOREY = 1.0  # m
_SAME_LEVEL = 0.02  # m, where heights have been drawn and not just surveyed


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
        names = "from_node", "vertices", "length", "runs_on", "resistance", "assumed"
        shape = {name: getattr(second, name) for name in names}
        kept = [replace(pipe, **shape)]
    return Change("Join Pipe", links={pipe.id: None} | {half.id: half for half in kept})


def overlapped_by(network: Network, node: Node, pipe: Pipe) -> Pipe | None:
    """The pipe that it lies on top of, on its way to the node."""
    twins = (_twin_of(network, half) for half in add_move_delete.split(network, pipe, node))
    return next(filter(None, twins), None)


def join_nodes(network: Network, node: Node, other: Node) -> Change:
    return bends_and_ends.drop_node(network, node.id, Spot(other.point, node=other.id))[0]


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
        rising = np.sort(pairs)
        return np.flatnonzero(np.isin(pairs, rising[1:][rising[1:] == rising[:-1]]))

    by_course = defaultdict[object, list[Pipe]](list)
    for link in links.at(_PARALLEL_LINKS.get(topology, None, parallel_links)):
        if isinstance(link, Pipe):
            by_course[_course(link)].append(link)
    for original, *others in by_course.values():
        yield from (DoubledPipe(pipe, original) for pipe in others if not (pipe.apart or original.apart))


def _false_joints(network: Network) -> Iterator[NodeOnPipe | NodeOnNode]:
    nodes, links, topology = network.node_columns, network.link_columns, network.topology
    bends = tuple((number, x.vertices) for number, x in links.where(links.has("vertices")).items())
    shape = Same(nodes.values("x"), nodes.values("y")), hash(bends)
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


_NO_TOUCHES = _Touches(*np.empty((3, 0), np.intp))
_TOUCHES = RecentFor[Topology, tuple[Same, int], _Touches](2)  # by where the nodes and the bends are


def _touches(network: Network) -> _Touches:
    topology, drawing = network.topology, Drawing.of(network)
    points, lengths = drawing.points, spans(network)
    if len(drawing.owners) > len(lengths):
        lengths = np.bincount(drawing.owners, np.hypot(*(drawing.heads - drawing.tails))).astype(np.float64)
    if not any_of(is_drawn := lengths > 0):
        return _NO_TOUCHES
    typical = _median(lengths[is_drawn])
    node, leg = close_pairs(drawing, _OF_A_TYPICAL_LINK * typical, typical)
    if not node.size:
        return _NO_TOUCHES

    link, shortest = drawing.owners[leg], np.full(len(topology.node_ids), np.inf)
    for ends in topology.starts, topology.ends:
        np.minimum.at(shortest, ends[is_drawn], lengths[is_drawn])
    limit = np.minimum(
        _OF_A_TYPICAL_LINK * typical, _OF_THE_SHORTEST_LINK * np.minimum(shortest[node], lengths[link])
    )
    is_near = drawing.distances(node, leg) <= limit
    first = np.unique(link[is_near] * len(shortest) + node[is_near], return_index=True)[1]  # once for a link
    node, link, limit = (each[is_near][first] for each in (node, link, limit))

    end = np.full(len(node), -1, np.intp)
    for ends in topology.starts[link], topology.ends[link]:
        end = np.where(np.hypot(*(points[:, node] - points[:, ends])) <= 2 * limit, ends, end)
    # Two nodes on one spot with a link between them are a riser, or a valve that is drawn with no length.
    is_touching = np.zeros(len(shortest), bool)
    is_touching[node] = True
    theirs = is_touching[topology.starts] | is_touching[topology.ends]
    linked = _pair_numbers(topology, topology.starts[theirs], topology.ends[theirs])
    is_false = (end < 0) | ~np.isin(_pair_numbers(topology, node, end), linked)
    return _Touches(node[is_false], link[is_false], end[is_false])


def _median(values: Floats) -> float:
    """As `np.median`, in a fraction of its time."""
    rising = np.sort(values)
    return float(rising[(len(rising) - 1) // 2] + rising[len(rising) // 2]) / 2


def _on_one_storey(network: Network, touches: _Touches) -> Mask:
    """In a building, which its risers show, one storey's pipes lie over another's."""
    topology, levels = network.topology, pipe_levels(network)
    heights = np.abs(rises(network))
    is_drawn = network.settings.display.isometric or (heights[spans(network) < SAME_PLACE] > 0).any()
    if not (is_drawn or (heights > np.maximum(spans(network), _SAME_STOREY)).any()):
        return np.ones(len(touches.nodes), bool)
    ends = levels[topology.starts[touches.links]], levels[topology.ends[touches.links]]
    low, high = (np.where(touches.ends < 0, each(*ends), levels[touches.ends]) for each in (np.fmin, np.fmax))
    own, reach = levels[touches.nodes], _SAME_LEVEL if is_drawn else _SAME_STOREY
    return ~((own < low - reach) | (own > high + reach))
