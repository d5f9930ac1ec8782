"""Where each action and panel goes, by id. `*` takes all that match, in their order; `|` is a separator."""

from collections.abc import Collection
from fnmatch import filter as filter_names

from pipedesk.model.purposes import PurposeKey

MENU_BAR = "menu.file menu.edit menu.draw menu.model menu.solve menu.design menu.view menu.help"
MENUS = {
    "menu.file": (
        "&File",
        "menu.new file.open menu.recent menu.examples menu.import"
        " | file.save file.save_as menu.export file.print | file.quit",
    ),
    "menu.new": ("&New", "new.* | file.new"),
    "menu.import": ("&Import", "plan.add import.*"),
    "menu.export": ("E&xport", "export.report export.drawing | save_for.*"),
    "menu.edit": ("&Edit", "history.* | edit.* | change.* | select.* | copy.drawing"),
    "menu.draw": ("&Draw", "tool.* | menu.purpose menu.snap menu.plan"),
    "menu.purpose": ("Offer the &Tools For", "purpose.*"),
    "menu.tools": ("More", "tool.*"),
    "menu.snap": ("&Snap To", "draw.snap_*"),
    "menu.plan": ("Pl&an", "plan.*"),
    "menu.model": ("&Model", "model.settings | editor.* | fill.*"),
    "menu.solve": ("&Solve", "method.* | worksheet.* | time.* show.problems show.profile"),
    "menu.design": ("Desi&gn", "criteria.* | design.* | menu.scenarios | study.*"),
    "menu.scenarios": ("Sc&enarios", "scenario.* | scenarios.compare"),
    "menu.view": (
        "&View",
        "projection.* | zoom.* | look.* | menu.labels view.* | menu.units menu.theme | panels.* show.tables",
    ),
    "menu.labels": ("&Labels", "label.*"),
    "menu.units": ("&Units", "units.*"),
    "menu.theme": ("&Theme", "theme.*"),
    "menu.help": ("&Help", "help.*"),
}
MENU_PICTURES = {"menu.plan": "map-trifold", "menu.tools": "dots-three"}
TOOLBAR_LEFT = (
    "file.new file.open file.save export.report | history.* edit.delete | zoom.out zoom.in zoom.fit"
    " | menu.examples show.tables verdict"
)
TOOLBAR_RIGHT = "method units | editor.times model.settings help.commands"
TOOL_STRIP = "tool.select tool.pan | {} tool.note menu.tools menu.plan"
TOOLS_FOR: dict[PurposeKey, str] = {
    "water": "reservoir tank junction pipe pump valve",
    "circuit": "vessel junction pipe pump component balancing_valve control_valve",
    "sprinklers": "supply junction pipe sprinkler pump valve",
    "textbook": "reservoir junction pipe pump valve turbine outlet",
}
IN_DIALOGS = "history.* file.save"  # these work in the windows that stay open beside the main one

MIDDLE = "scenario_bar banner unsuitable_method canvas"
# The tabs follow the job, wherever they are put.
STAGES = {
    "Build": "inspector tables",
    "Check": "criteria problems profile over_time energy",
    "Design": "goal_seek studies pump scenarios",
    "Working": "convergence worksheet compare_methods pipe_calculation",
}
FIRST_TAB = "convergence"  # in front on opening. It needs only a strip
SEPARATOR = "|"


def stages(panels: Collection[str]) -> dict[str, str]:
    """The stage of each panel, in the order of the tabs. A panel that has none raises KeyError."""
    found = {key: stage for stage, patterns in STAGES.items() for key in matching(patterns, panels)}
    if unplaced := set(panels) - found.keys():
        raise KeyError(*unplaced)
    return found


def matching(patterns: str, ids: Collection[str]) -> list[str]:
    """Each id once, with the separators. A pattern that matches nothing is a slip, and raises KeyError."""
    found: list[str] = []
    for pattern in patterns.split():
        if pattern == SEPARATOR:
            found.append(SEPARATOR)
        elif matches := filter_names(ids, pattern):
            found += [each for each in matches if each not in found]
        else:
            raise KeyError(pattern)
    return found
