"""Finds places for nodes that a file gives no coordinates."""

import math
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping

from pipedesk.model.elements import Point, Reservoir
from pipedesk.model.network import Network

_SPACING = 100.0  # m
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))  # turning by it never repeats a direction


def lay_out(network: Network, known: Mapping[str, Point]) -> dict[str, Point]:
    """A place for every node: beside a placed neighbour, or in columns by distance from a reservoir."""
    points = {key: known[key] for key in network.nodes if key in known}
    if len(points) == len(network.nodes):
        return points
    neighbours: dict[str, list[str]] = {key: [] for key in network.nodes}
    for link in network.links.values():
        neighbours[link.from_node].append(link.to_node)
        neighbours[link.to_node].append(link.from_node)

    xs, ys = zip(*points.values(), strict=True) if points else ((0.0,), (0.0,))
    spacing = math.hypot(max(xs) - min(xs), max(ys) - min(ys)) / (2 * math.sqrt(len(xs))) or _SPACING
    for turn, (parent, key) in enumerate(_outwards(list(points), neighbours)):
        (x, y), angle = points[parent], turn * _GOLDEN_ANGLE
        points[key] = x + spacing * math.cos(angle), y + spacing * math.sin(angle)

    top = min(ys) - spacing
    for root in sorted(network.nodes, key=lambda key: not isinstance(network.nodes[key], Reservoir)):
        if root not in points:
            cells = _columns(root, neighbours)
            points |= {key: (min(xs) + i * spacing, top - j * spacing) for key, (i, j) in cells.items()}
            top -= (max(j for _, j in cells.values()) + 1) * spacing
    return points


def _columns(root: str, neighbours: Mapping[str, list[str]]) -> dict[str, tuple[int, int]]:
    cells = {root: (0, 0)}
    filled: Counter[int] = Counter()
    for parent, key in _outwards([root], neighbours):
        column = cells[parent][0] + 1
        cells[key] = column, filled[column]
        filled[column] += 1
    return cells


def _outwards(roots: Iterable[str], neighbours: Mapping[str, list[str]]) -> Iterator[tuple[str, str]]:
    """Each node that the roots lead to, nearest first, with the node that it is reached from."""
    queue = deque(roots)
    seen = set(queue)
    while queue:
        parent = queue.popleft()
        for key in neighbours[parent]:
            if key not in seen:
                seen.add(key)
                queue.append(key)
                yield parent, key
