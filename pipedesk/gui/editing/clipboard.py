"""Cut, copy, paste and duplicate. What is copied is a small project, so any window can read it."""

from dataclasses import replace as with_changes

from PySide6.QtGui import QGuiApplication

from pipedesk.files.errors import Faults
from pipedesk.files.project_file import read_project, write_project
from pipedesk.gui.canvas.mouse_and_keys import Canvas
from pipedesk.model.edits import add_move_delete, copy_paste
from pipedesk.model.edits.spots import Spot
from pipedesk.model.elements import Point
from pipedesk.model.errors import BadValue
from pipedesk.model.isometric import node_levels, place_of, projected
from pipedesk.model.network import Network

_ASIDE = 24.0  # pixels from the original to its copy


class Clipboard:
    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._document = canvas, canvas.document

    def copy(self) -> None:
        # As plain text: a QMimeData made in Python can outlive the interpreter, and crash it on the way out.
        QGuiApplication.clipboard().setText(write_project(self._piece()))

    def cut(self) -> None:
        self.copy()
        deletion = add_move_delete.delete(self._document.history.committed, self._document.selection)
        self._document.apply(with_changes(deletion, label="Cut"))

    def paste(self, at: Point | None = None) -> None:
        """Centred on `at`, or else on the pointer."""
        try:
            piece = read_project(QGuiApplication.clipboard().text())
        except Faults:
            piece = Network()
        if not piece.nodes:
            self._canvas.say("There is no part of a network on the clipboard.")
            return
        pointer = self._canvas.pointer
        (x, y), (to_x, to_y) = copy_paste.middle_of(piece), at or pointer.world
        if pointer.geometry.is_isometric:  # it keeps its elevations
            x, y = projected((x, y, float(node_levels(piece).mean())))
        self._put(piece, pointer.in_plan((to_x - x, to_y - y)), "Paste")

    def duplicate(self) -> None:
        self._put(self._piece(), (0.0, 0.0), "Duplicate")

    def _piece(self) -> Network:
        return copy_paste.piece_of(self._document.history.committed, self._document.selection)

    def _put(self, piece: Network, offset: Point, label: str) -> None:
        network, pointer = self._document.history.committed, self._canvas.pointer
        (dx, dy), (x, y, level) = offset, place_of(piece, next(iter(piece.nodes.values())))
        seen_level = level if pointer.geometry.is_isometric else None
        step = pointer.rounded((_ASIDE / pointer.view.scale, 0))[0]
        # A copy that lay exactly on other nodes would look joined to them, and not be.
        while pointer.geometry.node_near(Spot((x + dx, y + dy), level=seen_level).seen, step / 4) is not None:
            dx, dy = dx + step, dy - step
        change, pasted = copy_paste.paste(network, piece, dx, dy)
        try:
            self._document.apply(with_changes(change, label=label), pasted)
        except BadValue as refusal:
            self._canvas.say(str(refusal))
        if not network.nodes:
            self._canvas.fit()
