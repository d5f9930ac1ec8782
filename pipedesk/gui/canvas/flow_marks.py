"""Dots that travel along the pipes with the water, the faster for a higher velocity."""

import numpy as np
from PySide6.QtGui import QPainter

from pipedesk.drawing.batches import draw_dots
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.hydraulics.results import variables
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats

_SPACING, _SHORTEST = 22.0, 14.0  # pixels
_PACE, _FASTEST = 30.0, 90.0  # pixels a second: at 1 m/s, and at most
_STILL = 1e-3  # m/s
_MOST = 6000  # any more would slow the window, and could not be followed anyway


class FlowMarks:
    def __init__(self, scene: Scene, seen: Projection) -> None:
        # A pipe with no bore has no velocity, so its dots show only which way the water goes.
        flowing = np.abs(scene.values(variables.FLOW)) > units.FLOW.noise
        velocity = scene.values(variables.VELOCITY)
        velocity = np.where(np.isnan(velocity), flowing, velocity)[seen.line_link]
        spans = seen.lines[:, 1] - seen.lines[:, 0]
        lengths = np.hypot(*spans.T)
        moving = (scene.live & scene.geometry.is_pipe)[seen.line_link] & (velocity > _STILL)
        counts = np.where(moving & (lengths > _SHORTEST), np.ceil(lengths / _SPACING), 0).astype(np.intp)
        counts *= counts.sum() <= _MOST
        line = np.repeat(np.arange(len(counts)), counts)
        pace = np.minimum(_PACE * np.sqrt(velocity[line]), _FASTEST)
        self._starts, self._spans = seen.lines[line, 0], spans[line]
        self._shares = np.arange(len(line)) / counts[line]
        self._rates = pace * np.sign(scene.values(variables.FLOW)[seen.line_link[line]]) / lengths[line]
        self._radius, self._clear = 0.36 * seen.line_width, seen.node_radius / lengths[line]

    def at(self, seconds: float) -> Floats:
        shares = (self._shares + self._rates * seconds) % 1
        between_the_nodes = (shares > self._clear) & (shares < 1 - self._clear)
        points: Floats = self._starts + shares[:, np.newaxis] * self._spans
        return np.compress(between_the_nodes, points, axis=0)

    def paint(self, painter: QPainter, seconds: float, palette: Palette) -> None:
        draw_dots(painter, self.at(seconds), palette.ground, self._radius)
