"""The View menu: zoom, labels and theme."""

from functools import partial

from pipedesk.gui.panels.legend_ranges import ask_ranges
from pipedesk.gui.shell.actions import Action, Key
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.theme import MODES

_LABELS = {
    "values": "&Values",
    "node_ids": "&Node Ids",
    "link_ids": "&Pipe Ids",
    "diameters": "&Diameters",
    "lengths": "&Lengths",
    "elevations": "&Elevations",
    "demands": "De&mands",
}


def add_view_menu(context: Context) -> None:
    canvas, actions, theme = context.canvas, context.actions, context.theme
    zoom_in, zoom_out = partial(canvas.zoom, 1), partial(canvas.zoom, -1)
    actions.add(
        Action("zoom.fit", "&Fit", canvas.fit, ["F", "Ctrl+0"], "corners-out"),
        Action("zoom.in", "Zoom &In", zoom_in, [Key.ZoomIn, "Ctrl+=", "+"], "magnifying-glass-plus"),
        Action("zoom.out", "Zoom &Out", zoom_out, [Key.ZoomOut, "-"], "magnifying-glass-minus"),
    )
    for option, text in _LABELS.items():
        _add_appearance(context, "label", option, text)
    _add_appearance(context, "view", "arrows", "&Arrows")
    _add_appearance(context, "view", "widths", "Pipe &Width by Diameter")
    actions.add_preference("view.flow_marks", "&Moving Flow Marks", False, canvas.show_flow_marks)
    actions.add(Action("view.legend_ranges", "Legend &Ranges…", partial(ask_ranges, context)))
    pans = partial(setattr, canvas, "scrolling_pans")
    actions.add_preference("view.scrolling_pans", "&Scrolling Pans", False, pans)
    actions.add_choice("theme", {mode: mode for mode in MODES}, lambda: theme.mode, theme.set_mode)


def _add_appearance(context: Context, menu: str, option: str, text: str) -> None:
    presenter = context.presenter
    usual = getattr(presenter.appearance, option)
    context.actions.add_preference(
        f"{menu}.{option}", text, usual, lambda on: presenter.set_appearance(**{option: on})
    )
