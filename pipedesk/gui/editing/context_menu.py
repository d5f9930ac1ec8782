"""The menu that a right click opens, which depends on what it was on."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from pipedesk.gui.canvas.handles import handle_under
from pipedesk.gui.canvas.pointer_snapping import Pointer
from pipedesk.gui.editing.clipboard import Clipboard
from pipedesk.gui.editing.notes import NoteEditor
from pipedesk.gui.shell.context import Context
from pipedesk.model import units
from pipedesk.model.edits import add_move_delete, bends_and_ends, plan_and_notes, properties
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Junction, Link, Pipe, Selection
from pipedesk.model.elements.base import Element, Node
from pipedesk.model.english import capitalised
from pipedesk.model.isometric import SAME_PLACE, course, place_of, vertical_links


class ContextMenu(QMenu):
    def __init__(
        self, context: Context, clipboard: Clipboard, notes: NoteEditor, clicked: Pointer | None
    ) -> None:
        """With no click, it is for the selection."""
        super().__init__(context.canvas)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._context, self._document = context, context.document
        self._clipboard, self._notes = clipboard, notes
        pointer = clicked or context.canvas.pointer
        if clicked:
            under = Selection.of(clicked.meant) if clicked.meant else Selection()
            if not (under and self._document.selection.covers(under)):
                self._document.select(under)
        if self._document.selection:
            self._for_the_selection(clicked)
        elif clicked and clicked.note is not None:
            self._item("Change Note", partial(notes.write, clicked.note))
            deletion = plan_and_notes.put_note(self._document.network, clicked.note, None, "Delete Note")
            self._edit("Delete Note", deletion)
        else:
            self._for_the_ground(pointer)
        self.popup(context.canvas.mapToGlobal(QPoint(*map(round, pointer.screen))))

    def _for_the_selection(self, clicked: Pointer | None) -> None:
        selected, network = self._document.selected, self._document.network
        links = [each for each in selected if isinstance(each, Link)]
        self._item("Edit Values", self._context.canvas.edit_requested.emit)
        self._commands("change.rename" if len(selected) == 1 else "change.renumber", apart=False)
        self._commands("label.put_back", apart=False)
        if clicked and isinstance(link := clicked.element, Link) and len(selected) == 1:
            self._for_this_place(link, clicked)
        if clicked and isinstance(clicked.element, Node) and not clicked.geometry.is_isometric:
            self._for_the_stack(clicked.element)
        if links:
            opening = all(link.status == "closed" for link in links)
            verb = "Open" if opening else "Close"
            self._edit(verb, properties.set_value(links, "status", "open" if opening else "closed", verb))
            self._commands("change.reverse change.redraw change.straighten select.cut_off")
        if any(isinstance(link, Pipe) for link in links):
            self._commands("design.size_by_rule")
        if len(self._document.selection.nodes) in (1, 2) and network.links:
            self._commands("select.path")
        if sum(isinstance(each, Junction) for each in selected) > 1:
            self._commands("fill.*")
        self._commands("edit.cut edit.copy edit.duplicate change.storeys edit.delete")

    def _for_the_stack(self, node: Node) -> None:
        """In plan, only one of the nodes and risers on a spot can be clicked."""
        network = self._document.network
        nodes = [each for each in network.nodes.values() if math.dist(each.point, node.point) < SAME_PLACE]
        if len(nodes) < 2:
            return
        keys, system = {each.id for each in nodes}, network.settings.shown_units
        levels: list[tuple[float, Element]] = [(place_of(network, each)[2], each) for each in nodes]
        for link in vertical_links(network):
            if link.from_node in keys:
                levels.append((course(network, link)[0][2] + network.rise(link) / 2, link))
        menu = self.addMenu("Select on This Spot")
        for level, each in sorted(levels, key=lambda pair: -pair[0]):
            height = f", at {units.HEAD.with_unit(level, system)}" if isinstance(each, Node) else ""
            action = menu.addAction(f"{capitalised(each.name)}{height}".replace("&", "&&"))
            action.triggered.connect(lambda _=False, chosen=each: self._document.select(Selection.of(chosen)))

    def _for_this_place(self, link: Link, pointer: Pointer) -> None:
        network, handle = self._document.network, handle_under(pointer, self._document.selection)
        if handle and handle.kind == "bend":
            self._edit("Remove Bend", bends_and_ends.remove_bend(network, link, handle.number))
        elif found := pointer.geometry.link_near(pointer.world, 20 / pointer.view.scale):
            spot = pointer.spot_along(link, found[1])
            self._edit("Add Bend", bends_and_ends.add_bend(network, link, spot.point))
            if isinstance(link, Pipe):
                self._edit("Split Here", add_move_delete.add_node(network, Junction, spot)[0])

    def _for_the_ground(self, pointer: Pointer) -> None:
        self._item("Paste Here", partial(self._clipboard.paste, pointer.world))
        self._item("Add Note", partial(self._notes.write, None, pointer.rounded(pointer.world)))
        self._commands("select.all select.find select.condition select.lowest_pressure")
        self._commands("fill.* design.size_by_rule")
        # With addMenu, PySide would treat the shared submenu as deleted along with this menu.
        self._commands("zoom.fit menu.plan menu.snap menu.labels")

    def _commands(self, ids: str, apart: bool = True) -> None:
        if apart:
            self.addSeparator()
        self.addActions([action for action in self._context.actions.named(ids) if action.isEnabled()])

    def _item(self, text: str, run: Callable[[], object]) -> None:
        self.addAction(text).triggered.connect(lambda: run())

    def _edit(self, text: str, change: Change) -> None:
        self._item(text, partial(self._document.apply, change))
