"""Spreads values at the nodes over the ground near the network.

The value runs straight along each pipe, and between pipes over a triangulation. All that depends on
the shape and the view alone is worked out once, so new values cost little.

A large network has more points than a picture can show, and triangulating 100,000 takes a second. So
points that lie within a cell or two of the picture's grid are pooled, and those out of view more so.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from pipedesk.drawing.contour_footprint import Footprint
from pipedesk.drawing.contour_mesh import Mesh
from pipedesk.drawing.geometry import Geometry, clipped, points_along, within
from pipedesk.drawing.viewport import Box, bounding_box
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, zero_if_unknown

_CLEAR_OF_A_JUMP = 2.3, 3.6  # cells: no line comes nearer than the first, and it is whole from the second
_GOLDEN_ANGLE = 2.39996  # radians
_NEIGHBOURS = 4
_MANY = 3000  # points
_FAR_POOL = 1 / 32  # of the drawing
_TILE = 16  # pools; what counts as in view is rounded out to these, so that a small pan changes nothing

_Weights: TypeAlias = "csr_array[np.float64, tuple[int, int]]"  # takes one set of values to another


class _Spread(NamedTuple):
    """From the nodes to a mesh's points: first those along the pipes, and from them those of the rim."""

    from_nodes: _Weights
    nearest: Ints
    weights: Floats

    def of(self, at_nodes: Floats) -> Floats:
        on_pipes = np.asarray(self.from_nodes @ at_nodes)
        return np.concatenate([on_pipes, np.einsum("ij,ij...->i...", self.weights, on_pipes[self.nearest])])


class Surface:
    """`links` says which links to follow, and `jumps` which to keep clear of.

    At least one that is followed must have some drawn length.
    """

    def __init__(
        self, geometry: Geometry, links: Mask, jumps: Mask, earlier: "Surface | None" = None
    ) -> None:
        self._geometry, self._links, self._jumps = geometry, links, jumps
        self.has_every_link = bool((links | jumps).all())
        legs = geometry.legs.compress(links[geometry.leg_link], axis=0)
        corners = np.reshape(bounding_box(legs.reshape(-1, 2)), (2, 2))
        # Work in a unit box: Qhull loses precision with large survey coordinates.
        self._origin, self._size = corners[0], float(np.hypot(*(corners[1] - corners[0])))
        self._legs = self._local(legs)
        self._lengths = geometry.leg_length[links[geometry.leg_link]] / self._size
        reach = float(np.clip(0.4 * geometry.typical_length / self._size, 0.025, 0.07))
        self._reach = reach * self._size
        self.footprint = Footprint.around(legs, self._reach)
        self._points, self._from_nodes = self._samples(spacing=reach)
        self._mesh: Mesh | None = earlier._mesh if earlier else None
        self._pooled: tuple[object, _Spread] | None = None
        self._clearance: tuple[object, Floats] | None = None

    def distance_from(self, geometry: Geometry, links: Mask, jumps: Mask) -> float:
        """How far the drawing has moved since this was made, as a share of the footprint's reach."""
        own = self._geometry
        is_alike = np.array_equal(links, self._links) and np.array_equal(jumps, self._jumps)
        if not (is_alike and geometry.topology.same_shape(own.topology)):
            return math.inf
        if geometry.legs.shape != own.legs.shape or not np.array_equal(geometry.first_leg, own.first_leg):
            return math.inf
        return (
            0.0 if geometry.legs is own.legs else float(np.abs(geometry.legs - own.legs).max()) / self._reach
        )

    def clearance(self, box: Box, shape: tuple[int, int]) -> Floats:
        """On a grid: 0 by a link that has a jump and between two pressure zones, and 1 away from them."""
        if not (self._clearance and self._clearance[0] == (box, shape)):
            barred = self._between_zones(box, shape)
            if self._jumps.any():
                barred |= self._on_jumps(box, shape)
            apart = (
                np.asarray(ndimage.distance_transform_edt(~barred))
                if barred.any()
                else np.full(shape, np.inf)
            )
            self._clearance = (box, shape), np.interp(apart, _CLEAR_OF_A_JUMP, (0, 1))
        return self._clearance[1]

    def _between_zones(self, box: Box, shape: tuple[int, int]) -> Mask:
        """Each zone is given a point on the unit circle. Any blend of two of them lies inside it."""
        topology, count = self._geometry.topology, len(self._geometry.nodes)
        zones = np.zeros(count, np.int32)
        if not self._links.all():
            ends = topology.starts[self._links], topology.ends[self._links]
            zones = connected_components(csr_array((np.ones(len(ends[0])), ends), (count, count)), False)[1]
        if not np.ptp(zones[topology.starts[self._links]]):
            self.on_grid(np.zeros(count), box, shape)  # which makes the mesh, as the blends below would
            return np.zeros(shape, bool)
        x, y = (self.on_grid(part(_GOLDEN_ANGLE * zones), box, shape)[2] for part in (np.cos, np.sin))
        is_blend: Mask = x * x + y * y < 0.995
        return is_blend

    def _on_jumps(self, box: Box, shape: tuple[int, int]) -> Mask:
        geometry, marked = self._geometry, np.zeros(shape, bool)
        legs = geometry.legs.compress(self._jumps[geometry.leg_link] & geometry.legs_overlapping(box), axis=0)
        cell = np.subtract(box[2:], box[:2]) / np.subtract(shape[::-1], 1)
        points = points_along(clipped(legs, box), cell.min())[0]
        columns, rows = np.rint((points[within(points, box)] - box[:2]) / cell).astype(np.intp).T
        marked[rows, columns] = True
        return marked

    def on_grid(
        self, values: Floats, box: Box, shape: tuple[int, int], moved: Geometry | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """The x and y of a grid of so many rows and columns over `box`, and the values on it.

        The triangles are stretched to follow the nodes of `moved`.
        """
        xs, ys = np.linspace(box[0], box[2], shape[1]), np.linspace(box[1], box[3], shape[0])
        corners = self._local(np.reshape(box, (2, 2)))
        pooling = _Pooling.suiting(corners, shape) if len(self._points) > _MANY else None
        if not (self._mesh and self._pooled and self._pooled[0] == pooling):
            self._mesh, spread = self._meshed(pooling)
            self._pooled = pooling, spread
        (left, bottom), (right, top) = corners
        at_points = self._pooled[1].of(zero_if_unknown(values))
        across, up = np.linspace(left, right, shape[1]), np.linspace(bottom, top, shape[0])
        mesh = self._mesh
        if moved is not None:
            shifts = (moved.points - self._geometry.points) / self._size
            mesh = mesh.shifted(self._pooled[1].of(shifts))
        return xs, ys, mesh.on_grid(at_points, across, up)

    def _meshed(self, pooling: "_Pooling | None") -> tuple[Mesh, _Spread]:
        points, from_nodes = self._points, self._from_nodes
        if pooling:
            pools = pooling.pools(points)
            counts = np.bincount(pools)
            means = _rows_of(1 / counts[pools, np.newaxis], pools[:, np.newaxis], len(counts)).T.tocsr()
            points, from_nodes = np.asarray(means @ points), (means @ from_nodes).tocsr()
        rim = np.concatenate([self._local(self.footprint.rim), [(-1, -1), (-1, 2), (2, -1), (2, 2)]])
        spread = _Spread(from_nodes, *_nearest(points, rim))
        points = np.concatenate([points, rim])
        # Triangulating is most of the work, and a short pipe that comes or goes adds no point.
        is_the_same = self._mesh and np.array_equal(self._mesh.points, points)
        return (self._mesh if self._mesh and is_the_same else Mesh(points)), spread

    def _local(self, points: Floats) -> Floats:
        local = np.empty(points.shape)  # an axis at a time: numpy is slow to broadcast over pairs
        for axis in 0, 1:
            local[..., axis] = (points[..., axis] - self._origin[axis]) / self._size
        return local

    def _samples(self, spacing: float) -> tuple[Floats, _Weights]:
        """The nodes and some points between them, and the matrix that gives their values from the nodes'."""
        geometry, topology = self._geometry, self._geometry.topology
        legs = np.flatnonzero(self._links[geometry.leg_link])
        is_after_a_bend = legs != geometry.first_leg[geometry.leg_link[legs]]
        sampled = np.flatnonzero((self._lengths > spacing) | is_after_a_bend)
        points, leg, share = points_along(self._legs[sampled], spacing)
        leg = legs[sampled[leg]]
        link, before = geometry.leg_link[leg], np.cumsum(geometry.leg_length) - geometry.leg_length
        travelled = before[leg] - before[geometry.first_leg[link]] + share * geometry.leg_length[leg]
        inside = np.flatnonzero(travelled > 0)
        link, along = link[inside], travelled[inside] / geometry.link_length[link[inside]]

        nodes = np.flatnonzero(topology.sum_at_both_ends(self._links.astype(np.float64)))
        points = np.concatenate([self._local(geometry.points.take(nodes, axis=0)), points[inside]])
        along = np.append(np.zeros(len(nodes)), along)
        ends = np.stack([np.append(nodes, each[link]) for each in (topology.starts, topology.ends)], axis=1)
        return points, _rows_of(np.stack([1 - along, along], axis=1), ends, len(geometry.nodes))


class _Pooling(NamedTuple):
    size: float  # of a pool in view
    in_view: Box

    @classmethod
    def suiting(cls, corners: Floats, shape: tuple[int, int]) -> "_Pooling":
        cell = float((corners[1, 0] - corners[0, 0]) / shape[1])
        size = 2.0 ** (math.ceil(2 * math.log2(1.3 * cell)) / 2)
        (left, bottom), (right, top) = np.floor(corners / (_TILE * size) + [[0], [1]]) * _TILE * size
        return cls(size, (left, bottom, right, top))

    def pools(self, points: Floats) -> Ints:
        """The number of each point's pool."""
        near = within(points, self.in_view)
        pools = np.empty(len(points), np.intp)
        is_crowded = np.count_nonzero(near) > _MANY
        pools[near] = _squares(points.compress(near, axis=0), self.size) if is_crowded else range(near.sum())
        pools[~near] = pools[near].max(initial=-1) + 1 + _squares(points.compress(~near, axis=0), _FAR_POOL)
        return pools


def _squares(points: Floats, size: float) -> Ints:
    """The squares of a lattice that have points, numbered from zero without gaps."""
    x, y = ((each - each.min(initial=np.iinfo(np.intp).max)) for each in (points.T / size).astype(np.intp))
    square = x + y * (x.max(initial=0) + 1)
    numbers: Ints = np.cumsum(np.bincount(square) > 0)[square] - 1
    return numbers


def _nearest(known: Floats, wanted: Floats) -> tuple[Ints, Floats]:
    """A row for each of `wanted`: its nearest points, and their weights."""
    distance, nearest = KDTree(known).query(wanted, k=min(_NEIGHBOURS, len(known)))
    weights = 1 / np.maximum(distance, 1e-9) ** 4
    return np.asarray(nearest), weights / weights.sum(axis=1, keepdims=True)


def _rows_of(weights: Floats, columns: NDArray[np.integer], width: int) -> _Weights:
    firsts = np.arange(0, weights.size + 1, weights.shape[1])
    return csr_array((weights.ravel(), columns.ravel(), firsts), shape=(len(weights), width))
