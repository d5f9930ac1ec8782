"""The dialog for the legend's ranges and the contour interval."""

import re

from pipedesk.drawing.value_classes import MOST_CONTOURS, Scale
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.question import Proposal, Question
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model.edits.plan_and_notes import set_display
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.plan_and_legend import MOST_LIMITS
from pipedesk.model.units import ShownUnits


def ask_ranges(context: Context) -> None:
    document, scene = context.document, context.presenter.scene
    network, look = document.network, scene.appearance
    display, system = network.settings.display, network.settings.shown_units
    intro = (
        "Type the values at which the colour changes, with spaces between. "
        "Leave a line empty to have it chosen for you."
    )
    question = Question(context.window, document, "Legend Ranges", "Apply", intro)
    typed = {}
    for variable, scale in (look.links, scene.link_scale), (look.nodes, scene.node_scale):
        limits = "  ".join(scale.labels) if scale else ""
        fixed = variable.key in display.ranges
        text, blank = (limits, "automatic") if fixed else ("", f"automatic: {limits}".removesuffix(": "))
        typed[variable] = text, question.text(variable.label, text, blank, variable.quantity.unit(system))
    contours, step = look.contours, None
    if contours:
        now = display.contour_intervals.get(contours.key)
        text = contours.quantity.exact(now, system) if now else ""
        step = question.text("Contour interval", text, "automatic", contours.quantity.unit(system))

    def propose() -> Proposal:
        ranges, intervals = dict(display.ranges), dict(display.contour_intervals)
        summary = "Saved with the project."
        for variable, (before, read) in typed.items():
            if read() != before:  # untouched text is rounded
                ranges[variable.key] = parse_limits(read(), variable, system)
        if contours and step:
            intervals.pop(contours.key, None)
            if step():
                intervals[contours.key] = parse_value(step(), contours.quantity, system)
                summary += f" The interval is widened if it would give more than {MOST_CONTOURS} contours."
        ranges = {key: limits for key, limits in ranges.items() if limits}
        change = set_display(network, "Change Legend", ranges=ranges, contour_intervals=intervals)
        return question.applying(change, summary)

    question.ask(propose)


def parse_limits(text: str, variable: ResultVariable, system: ShownUnits) -> tuple[float, ...]:
    """In SI and in order. A comma with a space after it parts two values; any other is a decimal comma."""
    words = filter(None, re.split(r"[;\s]+|,\s|,$", text))
    limits = Scale.of_si(variable, system, (parse_value(word, variable.quantity, system) for word in words))
    if len(limits.limits) > MOST_LIMITS:
        raise BadValue(f"No more than {MOST_LIMITS} values, or the colours could not be told apart.")
    return tuple(limits.si_limits.tolist())
