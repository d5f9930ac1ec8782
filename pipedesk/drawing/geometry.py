"""A network's shape as arrays, for painting in batches and for finding what lies at a point."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from pipedesk.drawing.viewport import Box, bounding_box
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, runs, zero_if_unknown
from pipedesk.model.elements import Junction, Pipe, Point, Selection
from pipedesk.model.isometric import SAME_PLACE, all_projected, course, node_places, seen_note, seen_route
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Label

WEIGHTS = 0.6, 0.8, 1.0, 1.35, 1.75  # of the usual width of a line
_USUAL_WEIGHT = 2
_OF_THE_SHAPE = (
    *("first_leg", "leg_link", "legs", "leg_length"),
    *("link_length", "typical_length", "main_leg", "_leg_boxes", "of_the_shape"),
)


class Geometry:
    """A leg is one straight stretch of a link. `legs` has the shape (leg, end, x or y), link after link.

    Its points are as the project's view shows them, so what paints or picks need not know which view that is.
    """

    def __init__(self, network: Network, earlier: "Geometry | None" = None, in_plan: bool = False) -> None:
        """Most edits move nothing, and then all that follows from the shape is taken from `earlier`."""
        nodes, links = network.node_columns, network.link_columns
        self.network, self.topology = network, network.topology
        self.nodes, self.links = nodes.elements, links.elements
        self.is_junction, self.is_pipe = nodes.are(Junction), links.are(Pipe)
        self.has_symbol = ~self.is_pipe | links.has("check_valve") | links.closed()
        self.is_isometric = network.settings.display.isometric and not in_plan
        bent = links.where(links.has("vertices"))
        if self.is_isometric:
            self.points = all_projected(self.places)
            self._bends = {number: seen_route(network, link)[1:-1] for number, link in bent.items()}
        else:
            self.points = np.column_stack([nodes.values("x"), nodes.values("y")])
            self._bends = {number: link.vertices for number, link in bent.items()}
        if earlier is not None and self._lies_like(earlier):
            known = vars(earlier)
            self.__dict__.update({name: known[name] for name in _OF_THE_SHAPE if name in known})
        else:
            self._lay_legs()

    def _lies_like(self, other: "Geometry") -> bool:
        return (
            self.is_isometric == other.is_isometric
            and self.topology.same_shape(other.topology)
            and np.array_equal(self.points, other.points)
            and self._bends == other._bends
        )

    def _lay_legs(self) -> None:
        self.of_the_shape: dict[str, object] = {}  # a cache for what depends on the shape alone
        counts = np.ones(len(self.links), np.intp)
        counts[list(self._bends)] += np.fromiter(map(len, self._bends.values()), np.intp)
        self.first_leg: Ints = np.cumsum(counts) - counts
        self.leg_link: Ints = np.repeat(np.arange(len(counts)), counts)
        self.legs: Floats = np.empty((len(self.leg_link), 2, 2))
        for end, nodes in enumerate((self.topology.starts, self.topology.ends)):
            self.legs[:, end] = self.points.take(nodes[self.leg_link], axis=0)
        bends = np.fromiter(chain.from_iterable(chain.from_iterable(self._bends.values())), np.float64)
        after_bend = np.flatnonzero(np.diff(self.leg_link) == 0) + 1
        self.legs[after_bend, 0] = self.legs[after_bend - 1, 1] = bends.reshape(-1, 2)
        self.leg_length: Floats = np.hypot(*(self.legs[:, 1] - self.legs[:, 0]).T)

    @cached_property
    def places(self) -> Floats:
        """The x, y and elevation of each node."""
        return node_places(self.network)

    @property
    def leg_levels(self) -> Floats:
        """The elevations of each leg's two ends."""
        ends = np.column_stack([self.topology.starts, self.topology.ends])
        levels: Floats = self.places[ends[self.leg_link], 2]
        for number in self._bends:
            corners, first = course(self.network, self.links[number]), self.first_leg[number]
            levels[first : first + len(corners) - 1] = [(a[2], b[2]) for a, b in pairwise(corners)]
        return levels

    def point_of(self, node: str) -> Point:
        x, y = self.points[self.topology.node_number[node]].tolist()
        return x, y

    def level_near(self, point: Point) -> float:
        """That of the node that is seen nearest."""
        return float(self.places[np.hypot(*(self.points - point).T).argmin(), 2]) if self.nodes else 0.0

    @cached_property
    def notes(self) -> Sequence[Label]:
        """With their x and y as they are seen."""
        notes = self.network.settings.labels
        return [seen_note(self.network, note) for note in notes] if self.is_isometric else notes

    @cached_property
    def link_length(self) -> Floats:
        return np.bincount(self.leg_link, self.leg_length, len(self.links)).astype(np.float64)

    @cached_property
    def typical_length(self) -> float:
        """The median drawn length, which says how crowded the drawing is."""
        lengths = self.link_length[self.link_length > 0]
        return float(np.median(lengths)) if lengths.size else np.inf

    @cached_property
    def main_leg(self) -> Ints:
        """Each link's longest leg: the one that carries its arrow, symbol and label."""
        if not self._bends:
            return self.first_leg
        return np.lexsort((-self.leg_length, self.leg_link))[self.first_leg]

    @cached_property
    def bores(self) -> Floats:
        """Of the pipes, and NaN for other links."""
        columns = self.network.link_columns
        bores = np.where(self.is_pipe, columns.values("diameter"), np.nan)
        for number, duct in columns.where(columns.has("width")).items():
            bores[number] = duct.hydraulic_diameter
        return bores

    @cached_property
    def weight_classes(self) -> Ints:
        """Each link's place in `WEIGHTS`, so that width shows bore."""
        bores = np.log(self.bores)
        known = np.sort(bores[np.isfinite(bores)][:: len(bores) // 2000 + 1])
        if not known.size:
            return np.full(len(bores), _USUAL_WEIGHT)
        low, high = known.item(len(known) // 12), known.item(-1 - len(known) // 12)
        spread = max(high - low, math.log(2.5))  # so that nearly equal bores do not look far apart
        places = _USUAL_WEIGHT + (len(WEIGHTS) - 1) * zero_if_unknown(bores - (low + high) / 2) / spread
        classes: Ints = np.rint(places).clip(0, len(WEIGHTS) - 1).astype(np.intp)
        if not self.is_pipe.all():  # a pump or a valve is as heavy as the pipes that it joins
            heaviest, topology = np.zeros(len(self.nodes), np.intp), self.topology
            for ends in topology.starts, topology.ends:
                np.maximum.at(heaviest, ends, classes * self.is_pipe)
            classes = np.where(
                self.is_pipe, classes, np.maximum(heaviest[topology.starts], heaviest[topology.ends])
            )
        return classes

    def masks(self, selection: Selection) -> tuple[Mask, Mask]:
        """The selected nodes and the selected links."""
        nodes, links = np.zeros(len(self.nodes), bool), np.zeros(len(self.links), bool)
        nodes[self.topology.node_ids.among(selection.nodes)] = True
        links[self.topology.link_ids.among(selection.links)] = True
        return nodes, links

    def bounds(self, selection: Selection | None = None) -> Box | None:
        points, legs = self.points, self.legs
        if selection is not None:
            nodes, links = self.masks(selection)
            points, legs = points[nodes], legs[links[self.leg_link]]
        everything = np.concatenate([points, legs.reshape(-1, 2)])
        return bounding_box(everything) if len(everything) else None

    def node_near(
        self, point: Point, reach: float, ignored: Iterable[str] = (), level: float | None = None
    ) -> str | None:
        """Of several on one point, that which is nearest to `level`."""
        if not self.nodes:
            return None
        distance = np.hypot(*(self.points - point).T)
        distance[[self.topology.node_number[key] for key in ignored]] = np.inf
        if distance.min() > reach:
            return None
        return self.topology.node_ids[self._nearest(distance, np.arange(len(distance)), level)]

    def _nearest(self, distance: Floats, nodes: Ints, level: float | None) -> int:
        """The place of the least distance. A tie is settled by the levels of `nodes`, one for each."""
        tied = np.flatnonzero(distance <= distance.min() + SAME_PLACE)
        if level is None or len(tied) == 1:
            return int(distance.argmin())
        return int(tied[np.abs(self.places[nodes[tied], 2] - level).argmin()])

    def link_near(
        self, point: Point, reach: float, ignored: Iterable[str] = (), level: float | None = None
    ) -> tuple[str, Point] | None:
        """The nearest link within reach, and the nearest point on it. `level` is as for `node_near`."""
        x, y = point
        near = np.flatnonzero(self.legs_overlapping((x - reach, y - reach, x + reach, y + reach)))
        for key in ignored:
            near = near[self.leg_link[near] != self.topology.link_number[key]]
        if not near.size:
            return None
        starts, spans = self.legs[near, 0], self.legs[near, 1] - self.legs[near, 0]
        along = ((point - starts) * spans).sum(axis=1) / np.maximum(self.leg_length[near] ** 2, 1e-300)
        feet = starts + np.clip(along, 0, 1)[:, np.newaxis] * spans
        distance = np.hypot(*(feet - point).T)
        best = self._nearest(distance, self.topology.starts[self.leg_link[near]], level)
        if distance[best] > reach:
            return None
        return self.topology.link_ids[self.leg_link[near[best]]], (float(feet[best, 0]), float(feet[best, 1]))

    def inside(self, box: Box) -> Selection:
        """The nodes in `box`, and the links that lie wholly in it."""
        nodes = np.flatnonzero(within(self.points, box))
        straying = np.bincount(self.leg_link, ~within(self.legs, box).all(axis=1), len(self.links))
        return Selection(
            frozenset(self.topology.node_ids[i] for i in nodes),
            frozenset(self.topology.link_ids[i] for i in np.flatnonzero(straying == 0)),
        )

    def legs_overlapping(self, box: Box) -> Mask:
        """The legs whose bounding boxes meet `box`."""
        low, high = self._leg_boxes
        return (low[:, 0] <= box[2]) & (low[:, 1] <= box[3]) & (high[:, 0] >= box[0]) & (high[:, 1] >= box[1])

    @cached_property
    def _leg_boxes(self) -> tuple[Floats, Floats]:
        return np.minimum(self.legs[:, 0], self.legs[:, 1]), np.maximum(self.legs[:, 0], self.legs[:, 1])


def within(points: Floats, box: Box) -> Mask:
    x, y = points[..., 0], points[..., 1]
    return (x >= box[0]) & (y >= box[1]) & (x <= box[2]) & (y <= box[3])


def clipped(lines: Floats, box: Box) -> Floats:
    """Lines cut off at the sides of `box`. One that misses the box shrinks to a point outside it."""
    starts, spans = lines[:, 0], lines[:, 1] - lines[:, 0]
    safe = np.where(np.abs(spans) < 1e-12, 1e-12, spans)
    to_low, to_high = (box[:2] - starts) / safe, (box[2:] - starts) / safe
    enter = np.clip(np.minimum(to_low, to_high).max(axis=1), 0, 1)
    leave = np.clip(np.maximum(to_low, to_high).min(axis=1), enter, 1)
    shares = np.stack([enter, leave], axis=1)[..., np.newaxis]
    cut: Floats = starts[:, np.newaxis] + shares * spans[:, np.newaxis]
    return cut


def across(lines: Floats) -> Floats:
    """The unit vector at right angles to each."""
    spans = lines[:, 1] - lines[:, 0]
    normals: Floats = spans[:, ::-1] * (-1, 1) / np.maximum(np.hypot(*spans.T), 1e-9)[:, np.newaxis]
    return normals


def points_along(lines: Floats, spacing: float) -> tuple[Floats, Ints, Floats]:
    """Points at most `spacing` apart along each line, with the line of each and its share along it."""
    spans = lines[:, 1] - lines[:, 0]
    counts = np.maximum(np.ceil(np.hypot(*spans.T) / spacing), 1).astype(np.intp)
    line, step = runs(counts)
    share = step / counts[line]
    return lines[:, 0].take(line, axis=0) + share[:, np.newaxis] * spans.take(line, axis=0), line, share
