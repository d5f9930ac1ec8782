"""The ground near a network, over which its contours are shown, and how they fade out beyond it."""

from dataclasses import dataclass

import numpy as np

from pipedesk.drawing.geometry import points_along
from pipedesk.drawing.viewport import Box, bounding_box
from pipedesk.model.arrays.numbering import Floats

_CELLS = 2.0  # in the reach
_SWELL = 2.5  # reaches: gaps between pipes that are narrower than twice this are closed up
_FULL, _GONE = 0.25, 1.2  # reaches from the network, between which the contours fade


@dataclass(frozen=True, eq=False)
class Footprint:
    box: Box  # from the middle of the first cell to the middle of the last
    strength: Floats  # from 0 to 1, with a row for each y, rising
    rim: Floats  # points round the network, at the reach

    @classmethod
    def around(cls, legs: Floats, reach: float) -> "Footprint":
        """Some leg must have a length."""
        # scipy's geometry takes a third of a second to import, which is better spent off the UI thread.
        from scipy.ndimage import distance_transform_edt, gaussian_filter

        cell, border = reach / _CELLS, round((_SWELL + 1) * _CELLS)
        is_long = np.abs(legs[:, 1] - legs[:, 0]).sum(axis=1) > cell
        points = np.concatenate([legs.reshape(-1, 2), points_along(legs.compress(is_long, axis=0), cell)[0]])
        corner = np.subtract(bounding_box(points)[:2], border * cell)
        columns, rows = np.rint((points - corner) / cell).astype(np.intp).T
        open_ground = np.ones((rows.max() + border + 1, columns.max() + border + 1), bool)
        open_ground[rows, columns] = False
        swollen = np.asarray(distance_transform_edt(open_ground)) <= _SWELL * _CELLS
        beyond = _SWELL - gaussian_filter(np.asarray(distance_transform_edt(swollen)), 1.0) / _CELLS
        is_on_the_rim = (beyond >= 1 - 0.5 / _CELLS) & (beyond < 1 + 0.5 / _CELLS)
        rim = np.argwhere(is_on_the_rim)[::2, ::-1] * cell + corner
        spare = border - round(_GONE * _CELLS) - 2  # cells all round, where nothing is left to show
        near = np.clip((_GONE - beyond[spare:-spare, spare:-spare]) / (_GONE - _FULL), 0, 1)
        (left, bottom), (height, width) = corner + spare * cell, np.subtract(near.shape, 1) * cell
        return cls((left, bottom, left + width, bottom + height), near * near * (3 - 2 * near), rim)

    def rings(self, strength: float) -> list[Floats]:
        import contourpy

        left, bottom, right, top = self.box
        xs, ys = (
            np.linspace(left, right, self.strength.shape[1]),
            np.linspace(bottom, top, len(self.strength)),
        )
        tracer = contourpy.contour_generator(xs, ys, self.strength, line_type="Separate")
        return list(map(np.asarray, tracer.lines(strength)))

    def strength_at(self, points: Floats) -> Floats:
        return sampled(self.strength, self.box, points)


def sampled(grid: Floats, box: Box, points: Floats) -> Floats:
    """The values between those of a grid that spans `box`."""
    from scipy.ndimage import map_coordinates

    left, bottom, right, top = box
    rows = (points[:, 1] - bottom) * ((grid.shape[0] - 1) / (top - bottom))
    columns = (points[:, 0] - left) * ((grid.shape[1] - 1) / (right - left))
    return np.asarray(map_coordinates(grid, [rows, columns], order=1, mode="nearest"))
