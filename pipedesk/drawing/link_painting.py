"""Paints the links: pipes by colour and width, their arrows, and the symbols of pumps and valves."""

import numpy as np
from PySide6.QtGui import QPainter

from pipedesk.drawing import symbols
from pipedesk.drawing.batches import draw_lines, draw_strands, fill_polygons, pen, pipe_pen, sorted_out
from pipedesk.drawing.geometry import WEIGHTS
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.symbol_places import SymbolPlaces
from pipedesk.hydraulics.results import variables
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.elements.pipe import Pipe

_ROOM_FOR_ARROW = 30.0  # pixels
_ARROW = np.array([(1.0, 0.0), (-0.8, 0.72), (-0.45, 0.0), (-0.8, -0.72), (1.0, 0.0)])
_MOST_STRANDED = 20_000  # lines; beyond that, all are hairlines


def arrow_size(width: float | Floats) -> Floats:
    """From its middle to its tip, on a pipe of this width."""
    return np.add(3.4, 1.3 * width)


def link_widths(scene: Scene, seen: Projection) -> tuple[Ints, Floats]:
    """Each link's place in a list of widths in pixels, and that list."""
    if not scene.appearance.widths or len(seen.lines) > _MOST_STRANDED:
        return np.zeros(len(scene.geometry.links), np.intp), np.array([seen.line_width])
    return scene.geometry.weight_classes, np.maximum(
        seen.line_width * np.array(WEIGHTS), 1.0 if seen.dense else 1.3
    )


def paint_pipes(painter: QPainter, scene: Scene, seen: Projection, palette: Palette, failing: Mask) -> None:
    """The thinnest first, so that mains lie on top."""
    classes, colours = scene.link_colours(palette)
    if not scene.appearance.coloured:
        classes, colours = failing.astype(np.intp), [palette.plain, palette.alarm]
    live = scene.live[seen.line_link]
    idle = pen(palette.unsolved, max(0.6 * seen.line_width, 1.0))
    idle.setDashPattern([2.5, 2.5])
    draw_lines(painter, seen.lines.compress(~live, axis=0), idle)
    weights, widths = link_widths(scene, seen)
    count = len(widths) * len(colours)
    looks = np.where(scene.live, weights * len(colours) + classes, count)
    draw = draw_strands if seen.dense else _draw_pipes
    for look, lines in enumerate(sorted_out(seen.lines, looks[seen.line_link], count)):
        if len(lines):
            draw(painter, lines, colours[look % len(colours)], widths.item(look // len(colours)))
    if scene.appearance.arrows and not seen.dense:
        places, corners = _arrows(scene, seen, widths[weights[seen.links]])
        by_colour = sorted_out(corners, classes[seen.links[places]], len(colours))
        for colour, arrows in zip(colours, by_colour, strict=True):
            fill_polygons(painter, arrows, colour)


def _draw_pipes(painter: QPainter, lines: Floats, colour: str, width: float) -> None:
    draw_lines(painter, lines, pipe_pen(colour, width))


def _arrows(scene: Scene, seen: Projection, widths: Floats) -> tuple[Ints, Floats]:
    """Which of the links in view have one, and its corners."""
    flows = scene.values(variables.FLOW)[seen.links]
    is_arrowed = (scene.live & ~scene.geometry.has_symbol)[seen.links] & (seen.room > _ROOM_FOR_ARROW)
    places = np.flatnonzero(is_arrowed & (flows != 0))
    headings = seen.directions[places] * (np.sign(flows) * arrow_size(widths))[places, np.newaxis]
    axes = np.stack([headings, headings[:, ::-1] * (-1, 1)], axis=1)
    return places, seen.middles[places, np.newaxis] + _ARROW @ axes


def paint_link_symbols(
    painter: QPainter, scene: Scene, seen: Projection, palette: Palette, placed: SymbolPlaces
) -> None:
    """One that has been moved aside is tied to its link by a thread."""
    if not placed.places.size:
        return
    threads = np.stack([seen.middles[placed.places], placed.points], axis=1)
    draw_lines(painter, threads, pen(palette.soft_ink, 1.0))
    classes, colours = scene.link_colours(palette)
    for place, point, size in zip(*(each.tolist() for each in placed), strict=True):
        number = seen.links[place]
        link = scene.geometry.links[number]
        ink, fill = (palette.ink, colours[classes[number]]) if scene.live[number] else 2 * (palette.unsolved,)
        if isinstance(link, Pipe) and link.status == "closed":
            ink = palette.soft_ink
        with symbols.placed(painter, point, seen.directions[place].tolist(), size):
            symbol = (
                link.symbol() if size > 0.5 or isinstance(link, Pipe) else link.info.symbol
            )  # less detail
            symbols.draw(painter, symbol, ink, fill, palette.ground)
