"""The File menu, with the recent files and the examples."""

from functools import partial
from itertools import groupby
from operator import attrgetter

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from pipedesk.bundled import Example, examples
from pipedesk.files.formats import PROJECT, WRITABLE
from pipedesk.gui.project_files.open_and_save import ProjectFiles
from pipedesk.gui.shell.actions import Action, Key
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.recent_files import recent_files
from pipedesk.hydraulics.methods import GRADIENT
from pipedesk.model.purposes import PURPOSES


class FileMenu:
    def __init__(self, context: Context, files: ProjectFiles) -> None:
        self._context, self._files = context, files
        context.actions.add(
            Action("file.new", "&Empty Canvas", files.new, [Key.New], "file", tip="New"),
            Action("file.open", "&Open…", files.choose_and_open, [Key.Open], "folder-open"),
            Action("file.save", "&Save", files.save, [Key.Save], "floppy-disk"),
            Action("file.save_as", "Save &As…", files.save_as, ["Ctrl+Shift+S"]),
            Action("file.quit", "&Quit", context.window.close, ["Ctrl+Q"], role=QAction.MenuRole.QuitRole),
        )
        for key, purpose in PURPOSES.items():
            context.actions.add(Action(f"new.{key}", purpose.name.title(), partial(files.new, key)))
        for each in WRITABLE:
            if each is not PROJECT:
                export = partial(files.export, each)
                context.actions.add(Action(f"save_for.{each.key}", f"&{each.program} File…", export))
        self._recent = QMenu("Open &Recent", context.window)
        context.actions.add_menu("menu.recent", self._recent)
        context.actions.add_menu("menu.examples", self._examples_menu())
        context.actions.menus["menu.file"].aboutToShow.connect(self._list_recent)

    def open_example(self, example: Example) -> None:
        context = self._context
        before = context.document.history
        self._files.open(example.path)
        if context.document.history is not before:
            context.banner.tell([example.shows] if example.group else [])
            context.live.set_method(example.method or GRADIENT)
            context.panels.show("worksheet" if example.method else "convergence")

    def _examples_menu(self) -> QMenu:
        menu, actions = QMenu("&Examples", self._context.window), self._context.actions
        by_group = attrgetter("group")
        for group, members in groupby(sorted(examples(), key=by_group), by_group):
            holder = menu.addMenu(group) if group else menu
            holder.setToolTipsVisible(True)
            for each in members:
                key = f"example.{each.name}"
                actions.add(Action(key, each.title, partial(self.open_example, each), tip=each.shows))
                holder.addAction(actions[key])
        return menu

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_files():
            action = self._recent.addAction(f"{path.name}  ({path.parent})".replace("&", "&&"))
            action.triggered.connect(partial(self._files.open, path))
        self._recent.setEnabled(not self._recent.isEmpty())
