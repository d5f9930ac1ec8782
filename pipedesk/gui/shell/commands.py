"""Every command of the window, and the menus and toolbars that offer them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from pipedesk.bundled import examples
from pipedesk.gui.editing.feature import DrawingBoard
from pipedesk.gui.editors.dialog import PAGES
from pipedesk.gui.help import help_dialogs
from pipedesk.gui.help.manual import show_manual
from pipedesk.gui.project_files.open_and_save import recent_files
from pipedesk.gui.shell.toolbar import MainToolbar
from pipedesk.gui.widgets.basic import Choice, Switch, with_role
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.theme import MODES
from pipedesk.hydraulics.methods import METHOD_NAMES
from pipedesk.model.edits import properties
from pipedesk.model.elements import (
    Element,
)

if TYPE_CHECKING:
    from pipedesk.gui.window import MainWindow

Key = QKeySequence.StandardKey
Picture = str | type[Element]


class Commands(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._pictures: dict[QAction, Picture] = {}
        self.actions: dict[str, QAction] = {}
        self.menus: dict[str, QMenu] = {}
        self.units = Switch({"SI": "SI", "US": "US"}, "Units")
        self.units.chosen.connect(self._set_units)
        self.method = with_role(Choice(METHOD_NAMES, "Method"), "flat")
        self.method.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.method.chosen.connect(window.choose_method)
        self.board = DrawingBoard(window, self)
        self._file_menu()
        self._edit_menu()
        self.board.fill_draw_menu(self._menu("&Draw"))
        self._model_menu()
        self._solve_menu()
        self._menu("Desi&gn")
        self._view_menu()
        self._help_menu()
        self.toolbar = MainToolbar(window, self)
        self.toolbar_gap = self.toolbar.gap  # other packages put their buttons before it
        window.theme.changed.connect(self._repaint_icons)
        self._document.history_changed.connect(self._refresh)
        self._document.selection_changed.connect(self._refresh)
        self._repaint_icons()
        self._refresh()

    def show_method(self) -> None:
        self.method.show_value(self._window.live.method)
        # As wide as the name on show, and not as the longest, to leave the toolbar its room.
        self.method.setFixedWidth(
            round(1.2 * self.method.fontMetrics().horizontalAdvance(self.method.currentText())) + 36
        )
        self.actions[METHOD_NAMES[self._window.live.method]].setChecked(True)

    def trigger(self, name: str) -> None:
        self.actions[name].trigger()

    def add(
        self,
        menu: QMenu,
        text: str,
        run: Callable[[], object],
        keys: Sequence[Key | str] = (),
        picture: Picture = "",
    ) -> QAction:
        action = menu.addAction(text)
        action.triggered.connect(lambda: run())
        bound = [
            QKeySequence.keyBindings(key) if isinstance(key, Key) else [QKeySequence(key)] for key in keys
        ]
        # A sequence that is bound twice is ambiguous to Qt, and then does nothing.
        action.setShortcuts(list({each.toString(): each for several in bound for each in several}.values()))
        name = text.replace("&", "").rstrip("…")
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{name} ({shortcut})" if shortcut else name)
        action.setIconText(name)
        if picture:
            self.give_picture(action, picture)
        self.actions[name] = action
        return action

    def give_picture(self, action: QAction, picture: Picture) -> None:
        """For toolbars only. It follows the theme."""
        self._pictures[action] = picture
        action.setIcon(icon(picture, self._window.theme.colours))
        action.setIconVisibleInMenu(False)

    def submenu(self, parent: QMenu, title: str) -> QMenu:
        self.menus[title.replace("&", "")] = menu = parent.addMenu(title)
        return menu

    def _menu(self, title: str) -> QMenu:
        self.menus[title.replace("&", "")] = menu = self._window.menuBar().addMenu(title)
        return menu

    def _file_menu(self) -> None:
        menu, files = self._menu("&File"), self._window.files
        self.add(menu, "&New", files.new, [Key.New], "file")
        self.add(menu, "&Open…", files.choose_and_open, [Key.Open], "folder-open")
        self.recent = menu.addMenu("Open &Recent")
        menu.aboutToShow.connect(self._list_recent)
        self.examples = menu.addMenu("&Examples")
        self.examples.setToolTipsVisible(True)
        ordered = sorted(examples(), key=lambda example: example.group)
        for group, members in groupby(ordered, key=lambda example: example.group):
            parent = self.examples.addMenu(group) if group else self.examples
            parent.setToolTipsVisible(True)
            for example in members:
                action = self.add(parent, example.title, partial(self._window.open_example, example))
                action.setToolTip(example.shows)
        self.menus["Import"] = menu.addMenu("&Import")
        menu.addSeparator()
        self.add(menu, "&Save", files.save, [Key.Save], "floppy-disk")
        self.add(menu, "Save &As…", files.save_as, ["Ctrl+Shift+S"])
        self.menus["Export"] = menu.addMenu("E&xport")
        self.add(self.menus["Export"], "&EPANET File…", files.export_epanet)
        menu.addSeparator()
        self.add(menu, "&Quit", self._window.close, ["Ctrl+Q"]).setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_files():
            action = self.recent.addAction(f"{path.name}  ({path.parent})".replace("&", "&&"))
            action.triggered.connect(partial(self._window.files.open, path))
        self.recent.setEnabled(not self.recent.isEmpty())

    def _edit_menu(self) -> None:
        menu, document = self._menu("&Edit"), self._document
        self.add(menu, "&Undo", document.undo, [Key.Undo], "arrow-counter-clockwise")
        self.add(menu, "&Redo", document.redo, [Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z"], "arrow-clockwise")
        menu.addSeparator()
        self.board.fill_edit_menu(menu)

    def _model_menu(self) -> None:
        window = self._window
        menu = self._menu("&Model")
        settings = self.add(menu, "Project &Settings", window.show_settings, ["Ctrl+,"], "sliders-horizontal")
        settings.setMenuRole(QAction.MenuRole.NoRole)
        menu.addSeparator()
        for page in PAGES:
            self.add(
                menu,
                f"{page}…",
                partial(window.open_editor, page),
                picture="clock" if page == "Times" else "",
            )
        self.actions["Times"].setToolTip("Times, patterns, curves and controls")
        menu.addSeparator()
        self.board.fill_model_menu(menu)

    def _solve_menu(self) -> None:
        window, tabs = self._window, self._window.tabs
        menu = self._menu("&Solve")
        self._one_of(menu, {name: partial(window.choose_method, key) for key, name in METHOD_NAMES.items()})
        menu.addSeparator()
        self.add(menu, "&Worksheet", partial(window.show_tab, tabs.worksheet), ["W"])
        self.add(menu, "&Compare Methods", partial(window.show_tab, tabs.compare))
        self.add(menu, "&Pipe Calculation", partial(window.show_tab, tabs.pipe))
        menu.addSeparator()
        self.add(menu, "Play", window.time_bar.play.toggle, ["K"])
        self.add(menu, "Earlier", partial(window.time_bar.step, -1), [","])
        self.add(menu, "Later", partial(window.time_bar.step, 1), ["."])

    def _view_menu(self) -> None:
        window = self._window
        menu = self._menu("&View")
        self.add(menu, "&Fit", window.canvas.fit, ["F", "Ctrl+0"], "corners-out")
        self.add(
            menu,
            "Zoom &In",
            partial(window.canvas.zoom, 1),
            [Key.ZoomIn, "Ctrl+=", "+"],
            "magnifying-glass-plus",
        )
        self.add(
            menu, "Zoom &Out", partial(window.canvas.zoom, -1), [Key.ZoomOut, "-"], "magnifying-glass-minus"
        )
        menu.addSeparator()
        self.board.fill_view_menu(menu)
        menu.addSeparator()
        systems = {f"{system} Units": partial(self._set_units, system) for system in ("SI", "US")}
        self._one_of(menu.addMenu("&Units"), systems)
        self._one_of(menu.addMenu("&Theme"), {mode: partial(window.theme.set_mode, mode) for mode in MODES})
        self.actions[window.theme.mode].setChecked(True)
        menu.addSeparator()
        self.add(menu, "Hide or Show Lower &Panels", self._toggle_lower_panels, ["F11"])
        menu.addActions([dock.toggleViewAction() for dock in window.docks.values()])

    def _toggle_lower_panels(self) -> None:
        docks = [self._window.docks[name] for name in ("Results", "Problems")]
        show = not any(dock.isVisible() for dock in docks)
        for dock in docks:
            dock.setVisible(show)

    def _one_of(self, menu: QMenu, choices: Mapping[str, Callable[[], object]]) -> None:
        group = QActionGroup(self)
        for text, run in choices.items():
            group.addAction(self.add(menu, text, run)).setCheckable(True)

    def _set_units(self, system: str) -> None:
        self._window.apply_typing()  # a bare number was meant in the old units
        self._document.apply(properties.set_setting(self._document.network, "units", system, "Change Units"))

    def _help_menu(self) -> None:
        menu = self._menu("&Help")
        keys = ["Ctrl+K", "Ctrl+Shift+P"]
        self.add(menu, "Search &Commands…", self.board.finding.list_commands, keys, "magnifying-glass")
        self.add(menu, "&Manual", partial(show_manual, self._window), ["F1"])
        self.add(menu, "Mouse and &Keys", partial(help_dialogs.show_keys, self._window))
        about = self.add(menu, "&About PipeDesk", partial(help_dialogs.show_about, self._window))
        about.setMenuRole(QAction.MenuRole.AboutRole)

    def _repaint_icons(self) -> None:
        for action, picture in self._pictures.items():
            action.setIcon(icon(picture, self._window.theme.colours))

    def _refresh(self) -> None:
        document, history = self._document, self._document.history
        for name, step in ("Undo", history.undo_label), ("Redo", history.redo_label):
            self.actions[name].setEnabled(step is not None)
            self.actions[name].setText(f"&{name} {step or ''}".strip())
        self.actions[f"{document.network.settings.units} Units"].setChecked(True)
        self.units.show_value(document.network.settings.units)
        for name in "Play", "Earlier", "Later":
            self.actions[name].setEnabled(document.network.settings.times.duration > 0)
        self.board.refresh()
        self.show_method()
