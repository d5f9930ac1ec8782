"""The Help menu."""

from functools import partial

from PySide6.QtGui import QAction

from pipedesk.gui.help.command_search import search_commands
from pipedesk.gui.help.help_dialogs import show_about, show_keys
from pipedesk.gui.help.manual_window import show_manual
from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context


def add_help(context: Context) -> None:
    window = context.window
    search, keys = partial(search_commands, window), ["Ctrl+K", "Ctrl+Shift+P"]
    context.actions.add(
        Action("help.commands", "Search &Commands…", search, keys, "magnifying-glass"),
        Action("help.manual", "&Manual", partial(show_manual, context), ["F1"]),
        Action("help.keys", "Mouse and &Keys", partial(show_keys, window)),
        Action("help.about", "&About PipeDesk", partial(show_about, window), role=QAction.MenuRole.AboutRole),
    )
