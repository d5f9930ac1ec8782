"""Marks on the drawing what fails the criteria."""

import numpy as np

from pipedesk.drawing.batches import draw_lines, pen
from pipedesk.drawing.painter import ScenePainter
from pipedesk.model.elements import Selection

_ANGLES = np.linspace(0, 2 * np.pi, 17)
_CORNERS = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1)
_RING = np.stack([_CORNERS[:-1], _CORNERS[1:]], axis=1)  # as lines


def mark_failures(scene: ScenePainter, failing: Selection) -> None:
    """Outlines, which leave each element its own colour: rails along a pipe, and a ring round a junction."""
    seen, outline = scene.seen, pen(scene.palette.alarm, min(max(scene.seen.line_width, 1.0), 1.8))
    nodes, links = scene.scene.geometry.masks(failing)
    lines = seen.lines[links[seen.line_link]]
    spans = lines[:, 1] - lines[:, 0]
    across = spans[:, ::-1] * (-1, 1) / np.maximum(np.hypot(*spans.T), 1e-9)[:, np.newaxis]
    for side in -1, 1:
        draw_lines(scene.painter, lines + side * (seen.line_width + 2) * across[:, np.newaxis], outline)
    rings = seen.points[nodes[seen.nodes]][:, np.newaxis, np.newaxis] + (1.5 * seen.node_radius + 2.5) * _RING
    draw_lines(scene.painter, rings.reshape(-1, 2, 2), outline)
