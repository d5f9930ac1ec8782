"""The part of the world that is in view.

Points are brought to the screen here, in double precision, before Qt sees them. That is why survey
coordinates in the millions draw as well as any others.
"""

from dataclasses import dataclass, replace

import numpy as np

from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Point

Box = tuple[float, float, float, float]  # least x, least y, greatest x, greatest y

_LEAST_SCALE, _GREATEST_SCALE = 1e-5, 1e7
_STEPS_ASIDE = 6  # by which a fit gives way to what covers the screen, each way


def bounding_box(points: Floats) -> Box:
    x, y = points.T
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


@dataclass(frozen=True)
class Viewport:
    width: float
    height: float
    centre: Point = (0.0, 0.0)
    scale: float = 1.0  # pixels to the metre
    covered: tuple[Box, ...] = ()  # the parts of the screen that something floats over, in pixels

    def to_screen(self, points: Floats) -> Floats:
        """For an array whose last axis is x and y."""
        screen = np.empty(points.shape)  # an axis at a time: numpy is slow to broadcast over pairs
        screen[..., 0] = (points[..., 0] - self.centre[0]) * self.scale + self.width / 2
        screen[..., 1] = (self.centre[1] - points[..., 1]) * self.scale + self.height / 2
        return screen

    def point_to_screen(self, point: Point) -> Point:
        x, y = self.to_screen(np.array(point)).tolist()
        return x, y

    def to_world(self, x: float, y: float) -> Point:
        return (
            self.centre[0] + (x - self.width / 2) / self.scale,
            self.centre[1] - (y - self.height / 2) / self.scale,
        )

    def box(self, margin: float = 0.0) -> Box:
        """The world in view, with `margin` more pixels all round."""
        return *self.to_world(-margin, self.height + margin), *self.to_world(self.width + margin, -margin)

    def panned(self, dx: float, dy: float) -> "Viewport":
        return replace(self, centre=(self.centre[0] - dx / self.scale, self.centre[1] + dy / self.scale))

    def zoomed(self, factor: float, x: float, y: float) -> "Viewport":
        """Zoomed about a point of the screen, which stays where it is."""
        zoomed = replace(self, scale=_limited(self.scale * factor))
        now_x, now_y = zoomed.point_to_screen(self.to_world(x, y))
        return zoomed.panned(x - now_x, y - now_y)

    def fitted(self, box: Box, margin: float) -> "Viewport":
        left, bottom, right, top = box
        spans = (self.width, right - left), (self.height, top - bottom)
        scales = [max(pixels - 2 * margin, pixels / 2) / span for pixels, span in spans if span > 0]
        centre = (left + right) / 2, (bottom + top) / 2
        return replace(self, centre=centre, scale=_limited(min(scales, default=self.scale)))

    def fitted_clear(self, box: Box, points: Floats, margin: float) -> "Viewport":
        """Fitted as large as it can be with none of the points under what covers the screen."""
        right = min((left for left, *_ in self.covered if left > self.width / 2), default=self.width)
        bottom = min((top for _, top, *_ in self.covered if top > self.height / 2), default=self.height)
        fits = [
            replace(self, width=width, height=height).fitted(box, margin)
            for width in np.linspace(self.width, right, _STEPS_ASIDE).tolist()
            for height in np.linspace(self.height, bottom, _STEPS_ASIDE).tolist()
        ]
        clear = [each for each in fits if not each._hides_any(points, 0.7 * margin)] or fits[:1]
        best = max(clear, key=lambda each: each.scale)
        shift = (best.width - self.width) / 2, (best.height - self.height) / 2
        return replace(best, width=self.width, height=self.height).panned(*shift)

    def _hides_any(self, points: Floats, margin: float) -> bool:
        x, y = self.to_screen(points).T
        return any(
            ((x > left - margin) & (x < right + margin) & (y > top - margin) & (y < bottom + margin)).any()
            for left, top, right, bottom in self.covered
        )


def _limited(scale: float) -> float:
    return min(max(scale, _LEAST_SCALE), _GREATEST_SCALE)
