"""Finds the nodes that lie close to a link which is not their own.

The last search is kept. A drag or a new pipe changes few nodes and legs, and only those are tried again.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pipedesk.model.arrays.numbering import Floats, Ints, Mask, numbers_of, runs
from pipedesk.model.network import Network

_SLACK = 1.25  # a search looks this much further than it must, so that it serves for a while
_FEW = 24  # changed nodes and legs, past which a whole search is quicker


class Drawing(NamedTuple):
    """The nodes, and the legs of the links. A point is a column, with x above y."""

    points: Floats
    owners: Ints  # each leg's link
    joins: Ints  # that link's start node, above its end node
    tails: Floats
    heads: Floats

    @classmethod
    def of(cls, network: Network) -> "Drawing":
        nodes, links, topology = network.node_columns, network.link_columns, network.topology
        points = np.array([nodes.values("x"), nodes.values("y")])
        owners, joins = np.arange(len(links.ids)), np.array([topology.starts, topology.ends])
        tails, heads = points.take(topology.starts, axis=1), points.take(topology.ends, axis=1)
        # A link's first leg has the link's own number, and the other legs follow them all.
        more = []
        for number, link in links.where(links.has("vertices")).items():
            heads[0, number], heads[1, number] = link.vertices[0]
            more += [(number, *tail, *head) for tail, head in pairwise(network.route(link)[1:])]
        if more:
            legs = np.array(more, np.float64).T
            owners = np.append(owners, legs[0].astype(np.intp))
            joins = joins.take(owners, axis=1)
            tails, heads = np.hstack([tails, legs[1:3]]), np.hstack([heads, legs[3:5]])
        return cls(points, owners, joins, tails, heads)

    def distances(self, nodes: Ints, legs: Ints) -> Floats:
        tails = self.tails[:, legs]
        along, offset = self.heads[:, legs] - tails, self.points[:, nodes] - tails
        share = (offset * along).sum(axis=0) / np.maximum((along**2).sum(axis=0), 1e-300)
        distances: Floats = np.hypot(*(offset - np.clip(share, 0, 1) * along))
        return distances


class _Search(NamedTuple):
    drawing: Drawing
    margin: float
    nodes: Ints
    legs: Ints


# It is compared with the drawing in hand, so it may be of any network, and threads may share it.
_last: _Search | None = None


def close_pairs(drawing: Drawing, margin: float, typical: float) -> tuple[Ints, Ints]:
    """Every node and leg within `margin` of each other, and some more. `typical` is a link's usual length."""
    global _last
    last = _last
    if last and margin <= last.margin <= 2 * margin and (pairs := _candidates_since(last, drawing)):
        margin = last.margin
    else:
        margin *= _SLACK
        pairs = _candidates(drawing, margin, typical)
    nodes, legs = pairs
    is_other = (nodes != drawing.joins[0][legs]) & (nodes != drawing.joins[1][legs])
    nodes, legs = nodes[is_other], legs[is_other]
    if nodes.size:
        is_close = drawing.distances(nodes, legs) <= margin
        nodes, legs = nodes[is_close], legs[is_close]
    _last = _Search(drawing, margin, nodes, legs)
    return nodes, legs


def _boxes(drawing: Drawing, margin: float) -> tuple[Floats, Floats]:
    low, high = np.minimum(drawing.tails, drawing.heads), np.maximum(drawing.tails, drawing.heads)
    low -= margin
    high += margin
    return low, high


def _candidates(drawing: Drawing, margin: float, typical: float) -> tuple[Ints, Ints]:
    """Pairs of a node and a leg whose box it is in or near.

    The nodes are sorted into upright strips of a typical link's width, and by height within each.
    """
    (x, y), (low, high) = drawing.points, _boxes(drawing, margin)
    strips, strip = np.unique(np.floor(x / typical), return_inverse=True)
    heights, height = np.unique(y, return_inverse=True)
    order = np.argsort(keys := strip * len(heights) + height)
    first_strip = strips.searchsorted(np.floor(low[0] / typical))
    leg, across = runs(strips.searchsorted(np.floor(high[0] / typical), "right") - first_strip)
    foot = (first_strip[leg] + across) * len(heights)
    start = keys[order].searchsorted(foot + heights.searchsorted(low[1])[leg])
    stop = keys[order].searchsorted(foot + heights.searchsorted(high[1], "right")[leg])
    span, up = runs(stop - start)
    return order[start[span] + up], leg[span]


def _candidates_since(last: _Search, drawing: Drawing) -> tuple[Ints, Ints] | None:
    """The pairs of the last search that still stand, and those of what has changed. None if much has."""
    old, points = last.drawing, drawing.points
    moved = _changed(old.points, points)
    redrawn = _changed(old.tails, drawing.tails) | _changed(old.heads, drawing.heads)
    redrawn |= _changed(old.joins, drawing.joins)
    if np.count_nonzero(moved) + np.count_nonzero(redrawn) > _FEW:
        return None
    exists = (last.nodes < len(moved)) & (last.legs < len(redrawn))
    nodes, legs = last.nodes[exists], last.legs[exists]
    stands = ~(moved[nodes] | redrawn[legs])
    pairs = [(nodes[stands], legs[stands])]
    low, high = _boxes(drawing, last.margin)
    for node in numbers_of(moved).tolist():
        legs = numbers_of(_is_within(points[:, node : node + 1], low, high) & ~redrawn)
        pairs.append((np.full(len(legs), node), legs))
    for leg in numbers_of(redrawn).tolist():
        nodes = numbers_of(_is_within(points, low[:, leg : leg + 1], high[:, leg : leg + 1]))
        pairs.append((nodes, np.full(len(nodes), leg)))
    nodes, legs = map(np.concatenate, zip(*pairs, strict=True))
    return nodes, legs


def _changed(old: Floats | Ints, new: Floats | Ints) -> Mask:
    """The columns of `new` that differ, or that `old` lacks."""
    changed, shared = np.ones(new.shape[1], bool), min(old.shape[1], new.shape[1])
    differs = old[:, :shared] != new[:, :shared]
    changed[:shared] = differs[0] | differs[1]
    return changed


def _is_within(points: Floats, low: Floats, high: Floats) -> Mask:
    inside = (points >= low) & (points <= high)
    within: Mask = inside[0] & inside[1]
    return within
