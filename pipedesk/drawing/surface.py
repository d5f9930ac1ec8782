"""Spreads values at the nodes over the ground near the network.

The value runs straight along each pipe, and between pipes over a triangulation. All that depends on
the shape alone is worked out once, so new values cost little.
"""

from typing import TypeAlias

import contourpy
import numpy as np
from scipy import ndimage
from scipy.sparse import csr_array, vstack
from scipy.spatial import Delaunay, KDTree

from pipedesk.drawing.geometry import Geometry, points_along
from pipedesk.drawing.viewport import Box, bounding_box
from pipedesk.model.arrays import Floats, Ints, Mask, zero_if_unknown

_OUTLINE_CELLS = 200  # across the drawing
_NEIGHBOURS = 4

_Weights: TypeAlias = "csr_array[np.float64, tuple[int, int]]"  # takes one set of values to another


class Surface:
    """`links` says which links to follow. At least one of them must have some drawn length."""

    def __init__(self, geometry: Geometry, links: Mask, earlier: "Surface | None" = None) -> None:
        self._geometry, self._links = geometry, links
        legs = geometry.legs[links[geometry.leg_link]]
        corners = np.reshape(bounding_box(legs.reshape(-1, 2)), (2, 2))
        # Work in a unit box: Qhull loses its way among survey coordinates.
        self._origin, self._size = corners[0], float(np.hypot(*(corners[1] - corners[0])))
        self._legs = self._local(legs)
        reach = float(np.clip(0.4 * geometry.typical_length / self._size, 0.03, 0.07))

        rings = self._outline(reach)
        self.outline = [ring * self._size + self._origin for ring in rings]
        self.box = bounding_box(np.concatenate(self.outline))
        points, from_nodes = self._samples(spacing=reach / 2)
        rim = np.concatenate([*(ring[::3] for ring in rings), [(-1, -1), (-1, 2), (2, -1), (2, 2)]])
        self._from_nodes = vstack([from_nodes, _nearest_weights(points, rim) @ from_nodes]).tocsr()
        points = np.concatenate([points, rim])
        self._grid: tuple[object, _Weights] | None = None
        # Triangulating is most of the work, and a short pipe that comes or goes adds no point.
        if earlier and earlier.box == self.box and np.array_equal(earlier._triangles.points, points):
            self._triangles: Delaunay = earlier._triangles
            self._grid = earlier._grid
        else:
            self._triangles = Delaunay(points)

    def is_of(self, geometry: Geometry, links: Mask) -> bool:
        return (
            np.array_equal(links, self._links)
            and geometry.topology.same_shape(self._geometry.topology)
            and (geometry.legs is self._geometry.legs or np.array_equal(geometry.legs, self._geometry.legs))
        )

    def on_grid(self, values: Floats, box: Box, shape: tuple[int, int]) -> tuple[Floats, Floats, Floats]:
        """The x and y of a grid of so many rows and columns over `box`, and the values on it."""
        xs, ys = np.linspace(box[0], box[2], shape[1]), np.linspace(box[1], box[3], shape[0])
        if self._grid is None or self._grid[0] != (box, shape):
            self._grid = (box, shape), self._barycentric(np.stack(np.meshgrid(xs, ys), axis=-1))
        return xs, ys, np.asarray(self._grid[1] @ (self._from_nodes @ zero_if_unknown(values))).reshape(shape)

    def _local(self, points: Floats) -> Floats:
        local: Floats = (points - self._origin) / self._size
        return local

    def _outline(self, reach: float) -> list[Floats]:
        """Rings round all that is within `reach` of a pipe, with the narrow gaps between closed up."""
        cell, swell = 1 / _OUTLINE_CELLS, 2.5 * reach
        border = swell + reach
        cells = np.rint((points_along(self._legs, cell)[0] + border) / cell).astype(np.intp)
        open_ground = np.ones(cells.max(axis=0)[::-1] + round(border / cell) + 2, bool)
        open_ground[cells[:, 1], cells[:, 0]] = False
        swollen = np.asarray(ndimage.distance_transform_edt(open_ground)) * cell <= swell
        depth = ndimage.gaussian_filter(
            np.asarray(ndimage.distance_transform_edt(swollen)) * cell, reach / cell / 4
        )
        rings = contourpy.contour_generator(z=depth, line_type="Separate").lines(swell - reach)
        return [np.asarray(ring) * cell - border for ring in rings]

    def _samples(self, spacing: float) -> tuple[Floats, _Weights]:
        """Points along the links, and the matrix that gives their values from the nodes'."""
        geometry, topology = self._geometry, self._geometry.topology
        legs = np.flatnonzero(self._links[geometry.leg_link])
        points, leg, share = points_along(self._legs, spacing)
        leg, link = legs[leg], geometry.leg_link[legs[leg]]
        before = np.cumsum(geometry.leg_length) - geometry.leg_length
        travelled = before[leg] - before[geometry.first_leg[link]] + share * geometry.leg_length[leg]
        along = travelled / np.maximum(geometry.link_length[link], 1e-300)

        followed = np.flatnonzero(self._links)
        points = np.concatenate([points, self._local(geometry.points[topology.ends[followed]])])
        link, along = np.append(link, followed), np.append(along, np.ones(len(followed)))
        keep = np.unique(points @ (1, 1j), return_index=True)[1]
        points, link, along = points[keep], link[keep], along[keep]
        columns = np.stack([topology.starts[link], topology.ends[link]], axis=1)
        return points, _rows_of(np.stack([1 - along, along], axis=1), columns, len(geometry.nodes))

    def _barycentric(self, grid: Floats) -> _Weights:
        points = self._local(grid.reshape(-1, 2))
        triangle = self._triangles.find_simplex(points)
        transform = self._triangles.transform[triangle]
        two = np.einsum("nij,nj->ni", transform[:, :2], points - transform[:, 2])
        weights, corners = np.column_stack([two, 1 - two.sum(axis=1)]), self._triangles.simplices[triangle]
        return _rows_of(weights, corners.astype(np.intp), len(self._triangles.points))


def _nearest_weights(known: Floats, wanted: Floats) -> _Weights:
    distance, nearest = KDTree(known).query(wanted, k=min(_NEIGHBOURS, len(known)))
    weights = 1 / np.maximum(distance, 1e-9) ** 4
    return _rows_of(weights / weights.sum(axis=1, keepdims=True), np.asarray(nearest), len(known))


def _rows_of(weights: Floats, columns: Ints, width: int) -> _Weights:
    firsts = np.arange(0, weights.size + 1, weights.shape[1])
    return csr_array((weights.ravel(), columns.ravel(), firsts), shape=(len(weights), width))
