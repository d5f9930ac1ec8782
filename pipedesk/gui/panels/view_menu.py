"""The View menu: zoom, ready views, labels and theme."""

from functools import partial

from pipedesk.drawing.appearance import READY_VIEWS
from pipedesk.gui.panels.legend_ranges import ask_ranges
from pipedesk.gui.shell.actions import Action, Key
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.theme import MODES
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.plan_and_notes import put_labels_back
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.purposes import PURPOSES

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
    _add_putting_back(context)
    _add_ready_views(context)
    _add_appearance(context, "view", "arrows", "&Arrows")
    _add_appearance(context, "view", "widths", "Pipe &Width by Diameter")
    actions.add_preference("view.flow_marks", "&Moving Flow Marks", False, canvas.show_flow_marks)
    actions.add(Action("view.legend_ranges", "Legend &Ranges…", partial(ask_ranges, context)))
    pans = partial(setattr, canvas, "scrolling_pans")
    actions.add_preference("view.scrolling_pans", "&Scrolling Pans", False, pans)
    _add_purposes(context)
    actions.add_choice("theme", {mode: mode for mode in MODES}, lambda: theme.mode, theme.set_mode)


def _add_putting_back(context: Context) -> None:
    document = context.document

    def change() -> Change:
        return put_labels_back(document.network, document.selection)

    def has_moved() -> bool:
        display = document.network.settings.display
        return bool(display.node_labels or display.link_labels) and change().alters(document.network)

    context.actions.add(
        Action("label.put_back", "Put Labels &Back", lambda: document.apply(change()), enabled=has_moved)
    )


def _add_purposes(context: Context) -> None:
    document = context.document

    def choose(key: str) -> None:
        document.apply(set_setting(document.network, "purpose", key, "Change Tools"))

    names = {str(key): each.name.title() for key, each in PURPOSES.items()}
    context.actions.add_choice("purpose", names, lambda: document.network.settings.purpose, choose)


def _add_ready_views(context: Context) -> None:
    for number, (key, view) in enumerate(READY_VIEWS.items(), 1):
        context.actions.add(
            Action(f"look.{key}", view.name, partial(context.presenter.show_view, key), [f"Alt+{number}"])
        )


def _add_appearance(context: Context, menu: str, option: str, text: str) -> None:
    presenter = context.presenter
    usual = getattr(presenter.appearance, option)
    context.actions.add_preference(
        f"{menu}.{option}", text, usual, lambda on: presenter.set_appearance(**{option: on})
    )
