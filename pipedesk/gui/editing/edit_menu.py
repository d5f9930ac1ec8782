"""The Edit menu: undo, the clipboard, changes to the selection, and ways to select."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent
from PySide6.QtWidgets import QWidget

from pipedesk.gui.canvas.link_tools import RedrawTool
from pipedesk.gui.editing import bulk_edits
from pipedesk.gui.editing.clipboard import Clipboard
from pipedesk.gui.editing.context_menu import ContextMenu
from pipedesk.gui.editing.find_and_select import Finding, tally
from pipedesk.gui.editing.notes import NoteEditor
from pipedesk.gui.shell.actions import Action, Key
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.document import Document
from pipedesk.model.edits import add_move_delete, bends_and_ends
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Selection
from pipedesk.model.network import Network


class EditMenu(QObject):
    def __init__(self, context: Context, notes: NoteEditor) -> None:
        super().__init__(context)
        self._context, self._document, clipboard = context, context.document, Clipboard(context.canvas)
        self._add_history()
        self._add_clipboard(clipboard)
        self._add_changes()
        self._add_selecting(Finding(context))
        context.canvas.menu_requested.connect(lambda pointer: ContextMenu(context, clipboard, notes, pointer))
        context.document.selection_changed.connect(self._announce)

    def _add_history(self) -> None:
        document = self._document

        def step(name: str, keys: list[Key | str], picture: str, what: Callable[[], str | None]) -> Action:
            return Action(
                f"history.{name.lower()}",
                name,
                getattr(document, name.lower()),
                keys,
                picture,
                enabled=lambda: what() is not None,
                live_text=lambda: f"&{name} {what() or ''}".strip(),
            )

        redo_keys: list[Key | str] = [Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z"]
        self._context.actions.add(
            step("Undo", [Key.Undo], "arrow-counter-clockwise", lambda: document.history.undo_label),
            step("Redo", redo_keys, "arrow-clockwise", lambda: document.history.redo_label),
        )

    def _add_clipboard(self, clipboard: Clipboard) -> None:
        on_canvas, selected = partial(Action, keys_within=self._context.canvas), self._selected_count
        delete = partial(self._apply, add_move_delete.delete)
        self._context.actions.add(
            on_canvas("edit.cut", "Cu&t", clipboard.cut, [Key.Cut], enabled=selected),
            on_canvas("edit.copy", "&Copy", clipboard.copy, [Key.Copy], enabled=selected),
            on_canvas("edit.paste", "&Paste", clipboard.paste, [Key.Paste]),
            on_canvas("edit.duplicate", "Dup&licate", clipboard.duplicate, ["Ctrl+D"], enabled=selected),
            Action("edit.delete", "&Delete", delete, ["Del", "Backspace"], "trash", enabled=selected),
        )

    def _add_changes(self) -> None:
        context, document = self._context, self._document
        reverse = partial(self._apply, add_move_delete.reverse)
        straighten = partial(self._apply, bends_and_ends.straighten)

        def asking(key: str, text: str, ask: Callable[[QWidget, Document], None]) -> Action:
            return Action(key, text, partial(ask, context.window, document), enabled=self._has_nodes)

        rename = asking("change.rename", "Rena&me…", bulk_edits.ask_name)
        context.actions.add(
            Action("change.reverse", "Re&verse", reverse, ["X"], enabled=lambda: document.selection.links),
            Action("change.redraw", "Redra&w", self._redraw, ["D"], enabled=self._has_one_link),
            Action("change.straighten", "Strai&ghten", straighten, enabled=self._has_bends),
            replace(
                rename, keys=["F2"], keys_within=context.canvas, enabled=lambda: self._selected_count() == 1
            ),
            asking("change.renumber", "Re&number…", bulk_edits.ask_numbers),
            asking("fill.elevations", "Fill &Elevations…", bulk_edits.ask_elevations),
            asking("fill.demand", "Share &Demand…", bulk_edits.ask_demand),
        )

    def _add_selecting(self, finding: Finding) -> None:
        of_nodes = partial(Action, enabled=self._has_nodes)
        of_links = partial(Action, enabled=lambda: self._document.network.links)
        self._context.actions.add(
            of_nodes("select.find", "&Find…", finding.find, [Key.Find]),
            Action("select.all", "Select &All", self._select_all, [Key.SelectAll]),
            of_nodes("select.condition", "Select &by Condition…", finding.by_condition, ["Ctrl+Shift+F"]),
            of_links("select.lowest_pressure", "Select Lowe&st Pressure", finding.lowest_pressure),
            of_links("select.path", "Select Pat&h", finding.by_path),
            of_links("select.cut_off", "Select What Is Cut &Off", finding.by_closure),
        )

    def _selected_count(self) -> int:
        return len(self._document.selection.nodes) + len(self._document.selection.links)

    def _has_nodes(self) -> bool:
        return bool(self._document.network.nodes)

    def _has_one_link(self) -> bool:
        return len(self._document.selection.links) == 1

    def _has_bends(self) -> bool:
        links = self._document.network.link_columns
        return bool(links.has("vertices")[links.ids.among(self._document.selection.links)].any())

    def _apply(self, edit: Callable[[Network, Selection], Change]) -> None:
        self._document.apply(edit(self._document.history.committed, self._document.selection))

    def _select_all(self) -> None:
        network = self._document.network
        self._document.select(Selection(frozenset(network.nodes), frozenset(network.links)))

    def _redraw(self) -> None:
        self._context.actions.trigger("tool.select")  # ends any gesture, which may change the network
        link = self._document.network.links[min(self._document.selection.links)]
        self._context.canvas.set_tool(RedrawTool(self._document, link))

    def _announce(self) -> None:
        """A screen reader cannot see the drawing, so it is told what is selected."""
        document, canvas = self._document, self._context.canvas
        is_one = self._selected_count() == 1
        what = document.selected[0].name if is_one else tally(document.network, document.selection)
        canvas.setAccessibleDescription(f"Selected: {what}")
        if QAccessible.isActive():
            QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(canvas, f"Selected: {what}"))
