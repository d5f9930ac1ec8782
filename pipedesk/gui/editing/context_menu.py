"""The menu that a right click opens, which depends on what it was on."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from pipedesk.gui.canvas.handles import handle_under
from pipedesk.gui.canvas.pointer import Pointer
from pipedesk.model.edits import add_move_delete, bends_and_ends, plan_and_notes, properties
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Junction, Link, Pipe, Selection

if TYPE_CHECKING:
    from pipedesk.gui.editing.feature import DrawingBoard


class ContextMenu(QMenu):
    def __init__(self, board: "DrawingBoard", clicked: Pointer | None) -> None:
        """With no click, it is for the selection."""
        super().__init__(board.canvas)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._board, self._document = board, board.document
        pointer = clicked or board.canvas.pointer
        if clicked:
            under = Selection.of(clicked.element) if clicked.element else Selection()
            if not (under and self._document.selection.covers(under)):
                self._document.select(under)
        if self._document.selection:
            self._for_the_selection(clicked)
        elif clicked and clicked.note is not None:
            self._item("Change Note", partial(board.notes.write, clicked.note))
            self._edit(
                "Delete Note",
                plan_and_notes.put_note(self._document.network, clicked.note, None, "Delete Note"),
            )
        else:
            self._for_the_ground(pointer)
        self.popup(board.canvas.mapToGlobal(QPoint(*map(round, pointer.screen))))

    def _for_the_selection(self, clicked: Pointer | None) -> None:
        selected, network = self._document.selected, self._document.network
        links = [each for each in selected if isinstance(each, Link)]
        self._item("Edit Values", self._board.canvas.edit_requested.emit)
        self._commands("Rename" if len(selected) == 1 else "Renumber")
        if clicked and isinstance(link := clicked.element, Link) and len(selected) == 1:
            self._for_this_place(link, clicked)
        if links:
            opening = all(link.status == "closed" for link in links)
            verb = "Open" if opening else "Close"
            self._edit(verb, properties.set_value(links, "status", "open" if opening else "closed", verb))
            self._commands("Reverse", "Redraw", "Straighten", "Select What Is Cut Off")
        if len(self._document.selection.nodes) in (1, 2) and network.links:
            self._commands("Select Path")
        if sum(isinstance(each, Junction) for each in selected) > 1:
            self._commands("Fill Elevations", "Share Demand")
        self._commands("Cut", "Copy", "Duplicate", "Delete")

    def _for_this_place(self, link: Link, pointer: Pointer) -> None:
        network, handle = self._document.network, handle_under(pointer, self._document.selection)
        if handle and handle.kind == "bend":
            self._edit("Remove Bend", bends_and_ends.remove_bend(network, link, handle.number))
        elif found := pointer.geometry.link_near(pointer.world, 20 / pointer.view.scale):
            self._edit("Add Bend", bends_and_ends.add_bend(network, link, found[1]))
            if isinstance(link, Pipe):
                self._edit(
                    "Split Here",
                    add_move_delete.add_node(network, Junction, add_move_delete.Spot(found[1], pipe=link.id))[
                        0
                    ],
                )

    def _for_the_ground(self, pointer: Pointer) -> None:
        self._item("Paste Here", partial(self._board.clipboard.paste, pointer.world))
        self._item("Add Note", partial(self._board.notes.write, None, pointer.rounded(pointer.world)))
        self._commands("Select All", "Find", "Select by Condition", "Select Lowest Pressure")
        self._commands("Fill Elevations", "Share Demand")
        self._commands("Fit")
        for name in "Plan", "Snap To", "Labels":
            # Not addMenu, after which PySide takes the borrowed menu to have died with this one.
            self.addAction(self._board.commands.menus[name].menuAction())

    def _commands(self, *names: str) -> None:
        if names[0] not in ("Rename", "Renumber"):
            self.addSeparator()
        actions = map(self._board.commands.actions.__getitem__, names)
        self.addActions([action for action in actions if action.isEnabled()])

    def _item(self, text: str, run: Callable[[], object]) -> None:
        self.addAction(text).triggered.connect(lambda: run())

    def _edit(self, text: str, change: Change) -> None:
        self._item(text, partial(self._document.apply, change))
