"""Finds places for nodes that a file gives no coordinates."""

import math
from collections import deque
from collections.abc import Mapping
from typing import Any

import numpy as np

from pipedesk.model.arrays.numbering import Floats, Topology
from pipedesk.model.elements import Point

_SPACING = 100.0  # m
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))  # turning by it never repeats a direction
_PIVOTS = 16
_MOST_TO_REFINE = 400  # nodes; the refinement takes time and memory as their square


def lay_out(topology: Topology, known: Mapping[str, Point]) -> dict[str, Point]:
    """A place for every node: beside a placed neighbour, or else where its part's own shape puts it."""
    from scipy.sparse import csgraph, csr_array

    points = dict(known)
    if points:
        _place_beside_neighbours(topology, points)
    size = len(topology.node_ids)
    links = np.ones(len(topology.starts), bool), (topology.starts, topology.ends)
    graph = csr_array(links, shape=(size, size))
    label = csgraph.connected_components(graph, directed=False)[1]
    parts = np.split(np.argsort(label, kind="stable"), np.cumsum(np.bincount(label))[:-1])
    left, top = np.min(list(points.values()), axis=0).tolist() if points else (0.0, 0.0)
    x, row_height, width = left, 0.0, 4 * _SPACING * math.sqrt(size)
    unplaced = (each for each in parts if topology.node_ids[each[0]] not in points)
    for members in sorted(unplaced, key=len, reverse=True):
        shape = _SPACING * (_shape(graph[members][:, members]) if len(members) > 1 else np.zeros((1, 2)))
        shape -= shape[:, 0].min(), shape[:, 1].max() + _SPACING
        if x > left + width:
            x, top, row_height = left, top - row_height, 0.0
        keys = map(topology.node_ids.__getitem__, members.tolist())
        places = np.add(np.round(shape, 1), (x, top))
        points.update(zip(keys, zip(*places.T.tolist(), strict=True), strict=True))
        x, row_height = x + float(shape[:, 0].max()) + _SPACING, max(row_height, -float(shape[:, 1].min()))
    return points


def _shape(graph: Any) -> Floats:
    """Places whose distances follow the number of links between: pivot MDS (Brandes and Pich, 2006)."""
    from scipy.sparse.csgraph import shortest_path

    size, both_ways = graph.shape[0], (graph + graph.T).astype(np.float64)
    rows: list[Floats] = []
    for _ in range(min(_PIVOTS, size)):
        furthest = int(np.min(rows, axis=0).argmax()) if rows else 0
        rows.append(_links_away(both_ways, furthest))
    squares = np.transpose(rows) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    values, vectors = np.linalg.eigh(centred.T @ centred)
    places = centred @ vectors[:, [-1, -2]] / np.maximum(values[[-1, -2]], 1e-9 * values[-1]) ** 0.25
    starts, ends = graph.nonzero()
    places /= np.hypot(*(places[starts] - places[ends]).T).mean() or 1.0
    # Twigs of one branch are equally far from every pivot, and would lie on one another.
    turns = np.arange(size) * _GOLDEN_ANGLE
    places += 0.3 * np.column_stack([np.cos(turns), np.sin(turns)])
    is_small = size <= _MOST_TO_REFINE
    return _refined(places, shortest_path(graph, directed=False, unweighted=True)) if is_small else places


def _links_away(graph: Any, start: int) -> Floats:
    """For a connected graph. A third of the time of scipy's `shortest_path`, which sorts by distance."""
    from scipy.sparse.csgraph import breadth_first_order

    ahead = np.asarray(breadth_first_order(graph, start)[1], np.intp)
    steps, ahead[start] = (ahead >= 0).astype(np.float64), start
    while (further := steps[ahead]).any():  # each round doubles how far every node has looked ahead
        steps, ahead = steps + further, ahead[ahead]
    return steps


def _refined(places: Floats, distances: Floats) -> Floats:
    """Stress majorisation (Gansner, Koren and North, 2004)."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(100):
        apart = np.hypot(*(axis[:, np.newaxis] - axis for axis in places.T))
        push = weights * distances / np.maximum(apart, 1e-9)
        places = inverse @ (push.sum(axis=1, keepdims=True) * places - push @ places)
    return places


def _place_beside_neighbours(topology: Topology, points: dict[str, Point]) -> None:
    keys = topology.node_ids
    neighbours: dict[str, list[str]] = {key: [] for key in keys}
    for start, end in zip(topology.starts.tolist(), topology.ends.tolist(), strict=True):
        neighbours[keys[start]].append(keys[end])
        neighbours[keys[end]].append(keys[start])
    diagonal = float(np.hypot(*np.ptp(list(points.values()), axis=0)))
    spacing = diagonal / (2 * math.sqrt(len(points))) or _SPACING
    queue = deque(points)
    while queue:
        x, y = points[parent := queue.popleft()]
        for key in (key for key in neighbours[parent] if key not in points):
            angle = len(points) * _GOLDEN_ANGLE
            points[key] = x + spacing * math.cos(angle), y + spacing * math.sin(angle)
            queue.append(key)
