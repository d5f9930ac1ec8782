"""Joins this package to the main window: the Edit and Draw menus, and the board's part of the others."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings, Qt
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from pipedesk.gui.canvas.link_tools import LinkTool, RedrawTool
from pipedesk.gui.canvas.plan_and_pick_tools import NoteTool
from pipedesk.gui.canvas.pointer import Pointer, Snaps
from pipedesk.gui.canvas.tools import NodeTool, PanTool, SelectTool, Tool
from pipedesk.gui.editing import bulk_edits
from pipedesk.gui.editing.background_plan import Plans
from pipedesk.gui.editing.clipboard import Clipboard
from pipedesk.gui.editing.context_menu import ContextMenu
from pipedesk.gui.editing.find_and_select import Finding, tally
from pipedesk.gui.editing.notes import NoteEditor
from pipedesk.gui.panels.legend_ranges import ask_ranges
from pipedesk.gui.shell.tool_strip import ToolStrip
from pipedesk.model.edits import add_move_delete, bends_and_ends
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Junction, Outlet, Pipe, Pump, Reservoir, Selection, Tank, Turbine, Valve
from pipedesk.model.network import Network

if TYPE_CHECKING:
    from pipedesk.gui.shell.commands import Commands, Picture
    from pipedesk.gui.window import MainWindow

Key = QKeySequence.StandardKey
_LABELS = {
    "&Values": "values",
    "&Node Ids": "node_ids",
    "&Pipe Ids": "link_ids",
    "&Diameters": "diameters",
    "&Lengths": "lengths",
    "&Elevations": "elevations",
    "De&mands": "demands",
}
_NEED_A_PLAN = ("Scale Plan", "Move Plan", "Plan Opacity", "Show Plan", "Fit Plan", "Remove Plan")


class DrawingBoard(QObject):
    def __init__(self, window: "MainWindow", commands: "Commands") -> None:
        super().__init__(window)
        self._window, self.commands = window, commands
        self.document, self.canvas = window.document, window.canvas
        self.clipboard, self.notes = Clipboard(self.canvas), NoteEditor(self.canvas)
        self.plans, self.finding = Plans(window), Finding(window)
        self.canvas.menu_requested.connect(self._show_menu)
        self.canvas.note_requested.connect(self.notes.write)
        self.document.selection_changed.connect(self._announce)
        window.files.settling.connect(self.notes.keep)
        window.legend.ranges_requested.connect(self._ask_ranges)
        window.welcome.plan_requested.connect(self.plans.choose)

    def fill_edit_menu(self, menu: QMenu) -> None:
        add, clipboard = partial(self.commands.add, menu), self.clipboard
        for action in (
            add("Cu&t", clipboard.cut, [Key.Cut]),
            add("&Copy", clipboard.copy, [Key.Copy]),
            add("&Paste", clipboard.paste, [Key.Paste]),
            add("Dup&licate", clipboard.duplicate, ["Ctrl+D"]),
        ):
            # Tables and the worksheet have their own use for these keys.
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.canvas.addAction(action)
        add("&Delete", partial(self._reshape, add_move_delete.delete), ["Del", "Backspace"], "trash")
        menu.addSeparator()
        add("Re&verse", partial(self._reshape, add_move_delete.reverse), ["X"])
        add("Redra&w", self._redraw, ["D"])
        add("Strai&ghten", partial(self._reshape, bends_and_ends.straighten))
        rename = add("Rena&me…", partial(bulk_edits.ask_name, self._window, self.document), ["F2"])
        rename.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.canvas.addAction(rename)
        add("Re&number…", partial(bulk_edits.ask_numbers, self._window, self.document))
        menu.addSeparator()
        add("&Find…", self.finding.find, [Key.Find])
        add("Select &All", self._select_all, [Key.SelectAll])
        add("Select &by Condition…", self.finding.by_condition, ["Ctrl+Shift+F"])
        add("Select Lowe&st Pressure", self.finding.lowest_pressure)
        add("Select Pat&h", self.finding.by_path)
        add("Select What Is Cut &Off", self.finding.by_closure)

    def fill_draw_menu(self, menu: QMenu) -> None:
        window, document = self._window, self.document
        strip, group = ToolStrip(window), QActionGroup(self)
        tools: list[tuple[str, str, Picture, Tool]] = [
            ("Select", "V", "cursor", SelectTool(document)),
            ("Pan", "H", "hand", PanTool(document)),
            ("Reservoir", "R", Reservoir, NodeTool(document, Reservoir)),
            ("Tank", "T", Tank, NodeTool(document, Tank)),
            ("Junction", "J", Junction, NodeTool(document, Junction)),
            ("Pipe", "P", Pipe, LinkTool(document, Pipe)),
            ("Pump", "U", Pump, LinkTool(document, Pump)),
            ("Valve", "L", Valve, LinkTool(document, Valve)),
            ("Turbine", "B", Turbine, LinkTool(document, Turbine)),
            ("Outlet", "O", Outlet, NodeTool(document, Outlet)),
            ("Note", "N", "text-t", NoteTool(document, self.notes.write)),
        ]
        for name, key, picture, tool in tools:
            action = self.commands.add(menu, name, partial(window.take_tool, tool), [key], picture)
            action.setCheckable(True)
            strip.addAction(group.addAction(action))
            if isinstance(tool, PanTool):
                strip.addSeparator()
        menu.addSeparator()
        self._snap_menu(self.commands.submenu(menu, "&Snap To"))
        self._plan_menu(plan := self.commands.submenu(menu, "Pl&an"))
        self.commands.give_picture(plan.menuAction(), "map-trifold")
        strip.add_menu(plan)

    def fill_model_menu(self, menu: QMenu) -> None:
        self.commands.add(
            menu, "Fill &Elevations…", partial(bulk_edits.ask_elevations, self._window, self.document)
        )
        self.commands.add(menu, "Share &Demand…", partial(bulk_edits.ask_demand, self._window, self.document))

    def fill_view_menu(self, menu: QMenu) -> None:
        labels, canvas = self.commands.submenu(menu, "&Labels"), self.canvas
        for text, option in _LABELS.items():
            self._appearance(labels, text, option)
        self._appearance(menu, "&Arrows", "arrows")
        self._appearance(menu, "Pipe &Width by Diameter", "widths")
        self._preference(menu, "&Moving Flow Marks", "flow_marks", False, canvas.show_flow_marks)
        self.commands.add(menu, "Legend &Ranges…", self._ask_ranges)
        self._preference(
            menu, "&Scrolling Pans", "scrolling_pans", False, partial(setattr, canvas, "scrolling_pans")
        )

    def refresh(self) -> None:
        network, selection, actions = self.document.network, self.document.selection, self.commands.actions
        board, count = network.settings.display, len(selection.nodes) + len(selection.links)
        links = network.link_columns
        for names, enabled in (
            (("Cut", "Copy", "Duplicate", "Delete"), count),
            (("Reverse",), selection.links),
            (("Straighten",), links.has("vertices")[links.ids.among(selection.links)].any()),
            (("Redraw",), len(selection.links) == 1),
            (("Rename",), count == 1),
            (("Renumber", "Find", "Select by Condition", "Fill Elevations", "Share Demand"), network.nodes),
            (("Select Lowest Pressure", "Select Path", "Select What Is Cut Off"), network.links),
            (_NEED_A_PLAN, board.plan),
            (("Scale Plan", "Move Plan"), board.shown_plan),
        ):
            for name in names:
                actions[name].setEnabled(bool(enabled))
        actions["Show Plan"].setChecked(board.shown_plan is not None)
        self._window.welcome.make_way(bool(board.plan or network.settings.labels))

    def _snap_menu(self, menu: QMenu) -> None:
        def set_snap(name: str, on: bool) -> None:
            self.canvas.snaps = self.canvas.snaps._replace(**{name: on})

        for name, usual in Snaps()._asdict().items():
            self._preference(menu, f"Snap to &{name.title()}", f"snap_{name}", usual, partial(set_snap, name))
        self.commands.actions["Snap to Grid"].setShortcut("G")

    def _plan_menu(self, menu: QMenu) -> None:
        add, plans = partial(self.commands.add, menu), self.plans
        self.commands.menus["Import"].addAction(add("&Add Plan…", plans.choose))
        add("&Scale Plan", plans.scale)
        add("&Move Plan", plans.move)
        add("Plan &Opacity…", plans.fade)
        add("S&how Plan", plans.toggle).setCheckable(True)
        add("&Fit Plan", self.canvas.fit_plan)
        add("&Remove Plan", plans.remove)

    def _appearance(self, menu: QMenu, text: str, option: str) -> None:
        presenter = self._window.presenter
        usual = getattr(presenter.appearance, option)
        self._preference(menu, text, option, usual, lambda on: presenter.set_appearance(**{option: on}))

    def _preference(
        self, menu: QMenu, text: str, key: str, usual: bool, put: Callable[[bool], object]
    ) -> None:
        """Something that is on or off, and stays so from one day to the next."""
        action = self.commands.add(
            menu, text, lambda: QSettings().setValue(f"board/{key}", action.isChecked())
        )
        action.setCheckable(True)
        action.setChecked(usual)
        action.toggled.connect(put)
        action.setChecked(bool(QSettings().value(f"board/{key}", usual, bool)))

    def _reshape(self, edit: Callable[[Network, Selection], Change]) -> None:
        self.document.apply(edit(self.document.history.committed, self.document.selection))

    def _select_all(self) -> None:
        network = self.document.network
        self.document.select(Selection(frozenset(network.nodes), frozenset(network.links)))

    def _redraw(self) -> None:
        self.commands.trigger("Select")
        link = self.document.network.links[min(self.document.selection.links)]
        self._window.take_tool(RedrawTool(self.document, link))

    def _show_menu(self, pointer: Pointer | None) -> None:
        ContextMenu(self, pointer)

    def _ask_ranges(self) -> None:
        ask_ranges(self._window, self.document, self._window.presenter.scene)

    def _announce(self) -> None:
        """A screen reader cannot see the drawing, so it is told what is selected."""
        network, selection = self.document.network, self.document.selection
        is_one = sum(network.selected_kinds(selection).values()) == 1
        what = self.document.selected[0].name if is_one else tally(network, selection)
        self.canvas.setAccessibleDescription(f"Selected: {what}")
        if QAccessible.isActive():
            QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self.canvas, f"Selected: {what}"))
