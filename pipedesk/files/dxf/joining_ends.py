"""Makes nodes and routes of loose lines: joins ends that nearly meet, and cuts a line where another ends."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from pipedesk.files.errors import Faults
from pipedesk.model.arrays.numbering import Floats, Ints, runs

_SAME_POINT = 1e-6  # m
_MOST_PAIRS = 20_000_000  # pairs of neighbours; more would fill the memory


class Route(NamedTuple):
    line: int  # the line that it is a piece of
    start: int
    end: int
    bends: Floats  # x, y and z
    heights: tuple[float, float]  # of its line, at its start and its end


class Joined(NamedTuple):
    points: Floats  # x, y and z of each node; the anchors come first
    routes: list[Route]
    widest_gap: float  # the widest gap that was closed
    loose: list[int]  # dead ends that only just miss another line
    stepped: list[int]  # nodes whose lines are at different heights


class _Cut(NamedTuple):
    place: float  # along its line, in segments
    node: int


class _Segments:
    def __init__(self, lines: Sequence[Floats], axes: int) -> None:
        self.line, self.rank = runs(np.array([len(line) - 1 for line in lines]))
        self.starts = np.concatenate([line[:-1, :axes] for line in lines])
        self.steps = np.concatenate([line[1:, :axes] for line in lines]) - self.starts

    def near(self, points: Floats, reach: float) -> tuple[Ints, Ints, Floats, Floats]:
        """Each segment and point within reach of each other, the share along it, and the nearest spot."""
        lengths, points = _sizes(self.steps), points[:, : self.steps.shape[1]]
        tree, middles, radii = KDTree(points), self.starts + self.steps / 2, lengths / 2 + reach
        if len(points) * len(middles) > _MOST_PAIRS:
            _refuse_a_heap(int(np.sum(tree.query_ball_point(middles, radii, return_length=True))))
        found = tree.query_ball_point(middles, radii)
        segment = np.repeat(np.arange(len(lengths)), [len(each) for each in found])
        point = np.fromiter(chain.from_iterable(found), np.intp)
        starts, steps = self.starts[segment], self.steps[segment]
        along = ((points[point] - starts) * steps).sum(axis=1)
        share = np.clip(along / np.maximum(lengths[segment] ** 2, 1e-30), 0, 1)
        feet = starts + share[:, np.newaxis] * steps
        close = _sizes(points[point] - feet) <= reach
        return segment[close], point[close], share[close], feet[close]


def join_lines(lines: Sequence[Floats], anchors: Floats, tolerance: float, axes: int = 2) -> Joined:
    """`anchors` are nodes that exist already, and stay put. Lines that only cross are not joined.

    With 2 `axes` lines need only meet in plan; with 3 they must meet in height too. Raises Faults.
    """
    tolerance = max(tolerance, _SAME_POINT)
    ends = np.array([line[place] for line in lines for place in (0, -1)])
    corners = _shared_bends(lines, axes)
    if axes == 3:
        corners = np.concatenate([corners, risers(lines, tolerance).reshape(-1, 3)])
    spots = np.concatenate([_at_drawn_heights(anchors, ends, tolerance), ends, corners])
    node_of, points = _clustered(spots, len(anchors), tolerance, axes)
    end_nodes = node_of[len(anchors) :][: len(ends)].reshape(-1, 2)
    segments, cuts = _Segments(lines, axes), defaultdict[int, list[_Cut]](list)
    segment, node, share, feet = segments.near(points, tolerance)
    line = segments.line[segment]
    places = segments.rank[segment] + share
    for number, *cut in zip(line.tolist(), places.tolist(), node.tolist(), strict=True):
        cuts[number].append(_Cut(*cut))
    # A branch goes to the main, so that the main stays straight.
    is_tee = (end_nodes[line] != node[:, np.newaxis]).all(axis=1) & (node >= len(anchors))
    points[node[is_tee], :axes] = feet[is_tee]
    routes: list[Route] = []
    more: list[Floats] = list(points)
    for number, (first, last) in enumerate(end_nodes.tolist()):
        stops = [_Cut(0, first), *sorted(cuts[number]), _Cut(len(lines[number]) - 1, last)]
        routes += _pieces(number, lines[number], stops, more, tolerance, axes)
    points = np.array(more)
    widest = float(np.hypot(*(points[end_nodes.ravel(), :2] - ends[:, :2]).T).max())
    stepped = _settle_heights(routes, points, tolerance)
    routes = _without_twins(routes, points, tolerance, axes)
    return Joined(points, routes, widest, _near_misses(routes, points, segments, tolerance), stepped)


def risers(lines: Sequence[Floats], tolerance: float) -> Floats:
    """The two ends of each segment that goes straight up or down."""
    segments, tolerance = _Segments(lines, 3), max(tolerance, _SAME_POINT)
    upright = (_sizes(segments.steps[:, :2]) <= tolerance) & (np.abs(segments.steps[:, 2]) > 2 * tolerance)
    return np.stack([segments.starts, segments.starts + segments.steps], axis=1)[upright]


def _sizes(vectors: Floats) -> Floats:
    sizes: Floats = np.linalg.norm(vectors, axis=1)
    return sizes


def _refuse_a_heap(pairs: int) -> None:
    if pairs > _MOST_PAIRS:
        raise Faults("too many of its lines lie on or beside one another to be pipes; choose fewer layers")


def _pairs(points: Floats, reach: float) -> Ints:
    """Two rows, of the numbers of points that are within reach of each other."""
    tree = KDTree(points)
    _refuse_a_heap(int(tree.count_neighbors(tree, reach)))
    return tree.query_pairs(reach, output_type="ndarray").T


def _at_drawn_heights(anchors: Floats, ends: Floats, tolerance: float) -> Floats:
    """An anchor whose height is NaN is put at that of an end over or under it, so that the two meet."""
    unknown, moved = np.isnan(anchors[:, 2]), anchors.copy()
    gaps, nearest = KDTree(ends[:, :2]).query(anchors[unknown, :2])
    moved[unknown, 2] = np.where(gaps <= tolerance, ends[nearest, 2], 0.0)
    return moved


def _shared_bends(lines: Sequence[Floats], axes: int) -> Floats:
    """Two lines that bend at the very same point were drawn to meet there."""
    bends = np.concatenate([line[1:-1] for line in lines])
    owners = np.repeat(np.arange(len(lines)), [len(line) - 2 for line in lines])
    first, second = _pairs(bends[:, :axes], _SAME_POINT)
    shared: Floats = bends[np.unique(first[owners[first] != owners[second]])]
    return shared


def _clustered(spots: Floats, anchors: int, tolerance: float, axes: int) -> tuple[Ints, Floats]:
    """Each spot's node, and each node's point: its first spot, with the first height that is given."""
    pairs = _pairs(spots[:, :axes], tolerance)
    graph = coo_array((np.ones(pairs.shape[1]), (pairs[0], pairs[1])), shape=(len(spots),) * 2)
    label = connected_components(graph, directed=False)[1]
    leader = np.unique(label, return_index=True)[1][label]
    leader[:anchors] = np.arange(anchors)
    leaders, node_of = np.unique(leader, return_inverse=True)
    points, raised = spots[leaders], np.flatnonzero(spots[:, 2])
    nodes, first = np.unique(node_of[raised], return_index=True)
    points[nodes, 2] = spots[raised[first], 2]
    return node_of, points


def _pieces(
    number: int, line: Floats, stops: list[_Cut], points: list[Floats], tolerance: float, axes: int
) -> Iterator[Route]:
    for start, end in pairwise(stops):
        bends = line[int(start.place) + 1 : int(np.ceil(end.place))]
        if len(bends):
            gaps = [_sizes((bends - points[cut.node])[:, :axes]) for cut in (start, end)]
            bends = bends[np.minimum(*gaps) > tolerance]
        first, last = np.interp((start.place, end.place), range(len(line)), line[:, 2]).tolist()
        if start.node != end.node:
            yield Route(number, start.node, end.node, bends, (first, last))
        elif len(bends):  # a ring needs two nodes
            middle = len(bends) // 2
            points.append(bends[middle])
            yield Route(number, start.node, len(points) - 1, bends[:middle], (first, bends[middle, 2]))
            yield Route(number, len(points) - 1, end.node, bends[middle + 1 :], (bends[middle, 2], last))


def _settle_heights(routes: list[Route], points: Floats, tolerance: float) -> list[int]:
    """Gives a node with no height that of a line through it. Returns those whose lines disagree."""
    stepped = set()
    for route in routes:
        for node, height in zip((route.start, route.end), route.heights, strict=True):
            points[node, 2] = points[node, 2] or height
            if height and abs(height - points[node, 2]) > 2 * tolerance:
                stepped.add(node)
    return sorted(stepped)


def _without_twins(routes: list[Route], points: Floats, tolerance: float, axes: int) -> list[Route]:
    """A line drawn twice must not double the flow."""
    between: dict[frozenset[int], list[Route]] = defaultdict(list)
    kept = []
    for route in routes:
        others = between[frozenset((route.start, route.end))]
        twins = (same_way(course(route, points), course(other, points), tolerance, axes) for other in others)
        if not any(twins):
            others.append(route)
            kept.append(route)
    return kept


def course(route: Route, points: Floats) -> Floats:
    return np.vstack([points[route.start], route.bends, points[route.end]])


def same_way(one: Floats, other: Floats, tolerance: float, axes: int = 2) -> bool:
    """Whether every corner of each is on the other."""
    return all(
        len(set(_Segments([a], axes).near(b, max(tolerance, _SAME_POINT))[1].tolist())) == len(b)
        for a, b in ((one, other), (other, one))
    )


def _near_misses(routes: list[Route], points: Floats, segments: _Segments, tolerance: float) -> list[int]:
    meeting = defaultdict[int, list[Route]](list)
    for route in routes:
        meeting[route.start].append(route)
        meeting[route.end].append(route)
    dead = [node for node, each in meeting.items() if len(each) == 1]
    if not dead:
        return []
    segment, place, _, _ = segments.near(points[dead], 5 * tolerance)
    loose = set()
    for line, node in zip(segments.line[segment].tolist(), np.take(dead, place).tolist(), strict=True):
        own = meeting[node][0]
        if all(line != each.line for end in (own.start, own.end) for each in meeting[end]):
            loose.add(node)
    return sorted(loose)
