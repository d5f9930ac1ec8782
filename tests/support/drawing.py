"""Scenes to draw, and readings from their contours."""

from itertools import pairwise

import numpy as np

import pipedesk
from pipedesk.drawing.appearance import Appearance
from pipedesk.drawing.contour_tracing import ContourTracer
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.viewport import Viewport


def scene_and_view(net, **appearance):
    scene = Scene(Geometry(net), pipedesk.solve(net), Appearance(**appearance))
    return scene, Viewport(700, 450).fitted(scene.geometry.bounds(), 60)


def traced(scene, view):
    return ContourTracer().trace(scene.geometry, scene.contour_values, scene.jumps, scene.contour_scale, view)


def where_contours_cross_the_x_axis(contours):
    """The x of each, by its level."""
    points, offsets, levels = contours.stretches(above=0)
    lines = (points[start:end] for start, end in pairwise(offsets))
    return {
        contours.scale.limits[level]: line[np.abs(line[:, 1]).argmin(), 0]
        for level, line in zip(levels, lines, strict=True)
        if line[:, 1].min() < 0 < line[:, 1].max()
    }
