"""The dialog for the legend's ranges and the contour interval."""

import re

from PySide6.QtWidgets import QWidget

from pipedesk.drawing.scales import MOST_CONTOURS, Scale
from pipedesk.drawing.scene import Scene
from pipedesk.gui.board.question import Proposal, Question
from pipedesk.gui.document import Document
from pipedesk.hydraulics.result import Figure
from pipedesk.model import board_edits
from pipedesk.model.board import MOST_LIMITS
from pipedesk.model.parsing import BadValue, parse_value
from pipedesk.model.units import UnitSystem


def ask_ranges(parent: QWidget, document: Document, scene: Scene) -> None:
    network, look = document.network, scene.appearance
    board, system = network.settings.board, network.settings.units
    intro = (
        "Type the values at which the colour changes, with spaces between. "
        "Leave a line empty to have it chosen for you."
    )
    question = Question(parent, document, "Legend Ranges", "Apply", intro)
    typed = {}
    for figure, scale in (look.links, scene.link_scale), (look.nodes, scene.node_scale):
        limits = "  ".join(scale.labels) if scale else ""
        fixed = figure.key in board.ranges
        text, blank = (limits, "automatic") if fixed else ("", f"automatic: {limits}".removesuffix(": "))
        typed[figure] = text, question.text(figure.label, text, blank, figure.quantity.unit(system))
    contours, step = look.contours, None
    if contours:
        now = board.contour_intervals.get(contours.key)
        text = contours.quantity.exact(now, system) if now else ""
        step = question.text("Contour interval", text, "automatic", contours.quantity.unit(system))

    def propose() -> Proposal:
        ranges, intervals, summary = (
            dict(board.ranges),
            dict(board.contour_intervals),
            "Saved with the project.",
        )
        for figure, (before, read) in typed.items():
            if read() != before:  # untouched text is rounded
                ranges[figure.key] = parse_limits(read(), figure, system)
        if contours and step:
            intervals.pop(contours.key, None)
            if step():
                intervals[contours.key] = parse_value(step(), contours.quantity, system)
                summary += f" The interval is widened if it would give more than {MOST_CONTOURS} contours."
        ranges = {key: limits for key, limits in ranges.items() if limits}
        change = board_edits.set_board(network, "Change Legend", ranges=ranges, contour_intervals=intervals)
        return question.applying(change, summary)

    question.ask(propose)


def parse_limits(text: str, figure: Figure, system: UnitSystem) -> tuple[float, ...]:
    """In SI and in order. A comma with a space after it parts two values; any other is a decimal comma."""
    words = filter(None, re.split(r"[;\s]+|,\s|,$", text))
    limits = Scale.of_si(figure, system, (parse_value(word, figure.quantity, system) for word in words))
    if len(limits.limits) > MOST_LIMITS:
        raise BadValue(f"No more than {MOST_LIMITS} values, or the colours could not be told apart.")
    return tuple(limits.si_limits.tolist())
