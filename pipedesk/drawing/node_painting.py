"""Paints junctions as coloured dots, ringed in red where there is trouble, and other nodes as symbols."""

import numpy as np
from PySide6.QtGui import QPainter

from pipedesk.drawing import symbols
from pipedesk.drawing.batches import draw_crowd, draw_dots, draw_dots_by_class, draw_specks
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.hydraulics.results import variables
from pipedesk.model.arrays.numbering import Mask

_OUTLINED_FROM = 2.5  # node radius in pixels


def paint_junctions(
    painter: QPainter, scene: Scene, seen: Projection, palette: Palette, failing: Mask
) -> None:
    junction, radius = scene.geometry.is_junction[seen.nodes], seen.node_radius
    solved = junction & np.isfinite(scene.values(variables.HEAD))[seen.nodes]
    is_negative = scene.values(variables.PRESSURE_HEAD) < -1e-4
    trouble = junction & (failing | is_negative)[seen.nodes]
    is_ringed = radius >= _OUTLINED_FROM and bool(scene.appearance.coloured)
    if is_ringed:  # which leaves it its own colour
        draw_dots(painter, seen.points[trouble], palette.alarm, radius + 4)
        draw_dots(painter, seen.points[trouble], palette.ground, radius + 2)
    if scene.shows_junctions(seen):
        _paint_solved(painter, scene, seen, palette, solved)
    draw = draw_specks if seen.dense else draw_dots
    unsolved = seen.points.compress(junction & ~solved, axis=0)
    draw(painter, unsolved, palette.unsolved, 1.1 * radius)
    draw(painter, unsolved, palette.ground, 0.7 * radius)
    if not is_ringed:
        draw(painter, seen.points[trouble], palette.alarm, radius + (0.6 if seen.dense else 1.2))


def _paint_solved(painter: QPainter, scene: Scene, seen: Projection, palette: Palette, solved: Mask) -> None:
    classes, colours = scene.node_colours(palette)
    points, classes = seen.points.compress(solved, axis=0), classes[seen.nodes[solved]]
    if seen.node_radius >= _OUTLINED_FROM:  # a rim of the ground parts it from pipes of its own colour
        draw_dots(painter, points, palette.ground, seen.node_radius + 1.2)
    (draw_crowd if seen.dense else draw_dots_by_class)(painter, points, classes, colours, seen.node_radius)


def paint_node_symbols(painter: QPainter, scene: Scene, seen: Projection, palette: Palette) -> None:
    levels, has_symbol = scene.values(variables.PRESSURE_HEAD), ~scene.geometry.is_junction[seen.nodes]
    water = palette.ramp[len(palette.ramp) // 2]
    for number, point in zip(seen.nodes[has_symbol], seen.points[has_symbol].tolist(), strict=True):
        symbol = scene.geometry.nodes[number].symbol(levels[number])
        with symbols.placed(painter, point, size=seen.symbol_size):
            symbols.draw(painter, symbol, palette.ink, water, palette.ground)
