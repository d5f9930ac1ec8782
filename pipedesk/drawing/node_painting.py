"""Paints junctions as coloured dots, ringed in red where there is trouble, and other nodes as symbols."""

import numpy as np
from PySide6.QtGui import QPainter

from pipedesk.drawing import symbols
from pipedesk.drawing.batches import draw_crowd, draw_dots, draw_dots_by_class, draw_specks, path_of, pipe_pen
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.hydraulics.results import variables
from pipedesk.model.arrays.numbering import Mask

_MOST_RINGS = 150
_ANGLES = np.linspace(0, 2 * np.pi, 17)
_RING = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1)
_OUTLINED_FROM = 2.5  # node radius in pixels


def paint_junctions(painter: QPainter, scene: Scene, seen: Projection, palette: Palette) -> None:
    junction, radius = scene.geometry.is_junction[seen.nodes], seen.node_radius
    solved = junction & np.isfinite(scene.values(variables.HEAD))[seen.nodes]
    if scene.shows_junctions(seen):
        _paint_solved(painter, scene, seen, palette, solved)
    draw = draw_specks if seen.dense else draw_dots
    unsolved = seen.points.compress(junction & ~solved, axis=0)
    draw(painter, unsolved, palette.unsolved, 1.1 * radius)
    draw(painter, unsolved, palette.ground, 0.7 * radius)


def paint_trouble(painter: QPainter, scene: Scene, seen: Projection, palette: Palette, failing: Mask) -> None:
    """Over everything else. A ring leaves a junction its own colour, and is seen however far off."""
    points = seen.points.compress((failing | scene.has_negative_pressure)[seen.nodes], axis=0)
    if not scene.appearance.coloured or len(points) > _MOST_RINGS:
        draw = draw_specks if len(points) > 10 * _MOST_RINGS else draw_dots
        draw(
            painter, points, palette.alarm, max(seen.node_radius + 1, 1.5 if len(points) > _MOST_RINGS else 4)
        )
    elif len(points):
        points = points[np.unique(np.rint(points / 12), axis=0, return_index=True)[1]]  # one for a cluster
        rings = points[:, np.newaxis] + max(seen.node_radius + 3, 6) * _RING
        path = path_of(rings.reshape(-1, 2), np.arange(len(rings) + 1) * len(_RING))
        painter.strokePath(path, pipe_pen(palette.alarm, 2.0))


def _paint_solved(painter: QPainter, scene: Scene, seen: Projection, palette: Palette, solved: Mask) -> None:
    classes, colours = scene.node_colours(palette)
    points, classes = seen.points.compress(solved, axis=0), classes[seen.nodes[solved]]
    if is_outlined := seen.node_radius >= _OUTLINED_FROM:
        draw_dots(painter, points, palette.soft_ink, seen.node_radius + 0.3)
    (draw_crowd if seen.dense else draw_dots_by_class)(
        painter, points, classes, colours, seen.node_radius - 0.6 * is_outlined
    )


def paint_node_symbols(painter: QPainter, scene: Scene, seen: Projection, palette: Palette) -> None:
    levels, has_symbol = scene.values(variables.PRESSURE_HEAD), ~scene.geometry.is_junction[seen.nodes]
    if not seen.is_far:
        has_symbol |= scene.geometry.network.node_columns.has("sprinkler")[seen.nodes]
    water = palette.link_ramp[2]
    for number, point in zip(seen.nodes[has_symbol], seen.points[has_symbol].tolist(), strict=True):
        symbol = scene.geometry.nodes[number].symbol(levels[number])
        with symbols.placed(painter, point, size=seen.symbol_size):
            symbols.draw(painter, symbol, palette.ink, water, palette.ground)
