"""Opens the editors from the Model menu."""

from dataclasses import replace
from functools import cached_property, partial

from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.gui.time_editors.dialog import PAGES, Editors


class SharedEditors:
    def __init__(self, context: Context) -> None:
        self._context = context
        for page in PAGES:
            action = Action(f"editor.{page.lower()}", f"{page}…", partial(self.open_at, page))
            if page == "Times":
                action = replace(action, picture="clock", tip="Times, patterns, curves and controls")
            context.actions.add(action)

    @cached_property
    def dialog(self) -> Editors:
        return Editors(self._context)

    def open_at(self, page: str, key: str | None = None) -> None:
        self.dialog.open_at(page, key)
