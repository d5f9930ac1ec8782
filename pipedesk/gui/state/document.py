"""The open project: its network and history, its file, and what is selected."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from pipedesk.files.outcomes import Opened
from pipedesk.model.arrays.columns import Ids
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.knock_on import with_knock_on
from pipedesk.model.edits.scenario_edits import scenario_faults
from pipedesk.model.edits.undo_redo import History
from pipedesk.model.elements import Element, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network

UNTITLED = "Untitled"


class Document(QObject):
    replaced = Signal()  # by another project; `changed` follows
    edited = Signal()  # as `changed`, which follows, but not for another project
    changed = Signal()  # the network is a new revision
    history_changed = Signal()  # undo, redo or the saved state
    selection_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = History(Network())
        self.revision = 0
        self.selection = Selection()
        self.path: Path | None = None  # where Save writes
        self.name = UNTITLED
        self.cautions: list[str] = []

    @property
    def network(self) -> Network:
        """The network of the scenario on show."""
        return self.history.network

    @property
    def project(self) -> Network:
        """What is saved: the base network with its scenarios, whichever of them is on show."""
        return self.history.project

    @property
    def scenario(self) -> str | None:
        """The one that is on show and takes the edits; None for the base."""
        return self.history.scenario

    @property
    def selected(self) -> list[Element]:
        return self.network.elements(self.selection)

    def replace(self, opened: Opened, name: str = UNTITLED, path: Path | None = None) -> None:
        self.history = History(opened.network)
        self.name, self.path = name, path
        self.cautions = [*opened.cautions, *scenario_faults(opened.network)]
        self.selection = Selection()
        self.revision += 1
        for signal in self.replaced, self.changed, self.selection_changed, self.history_changed:
            signal.emit()

    def mark_saved(self, path: Path) -> None:
        self.name, self.path = path.stem, path
        self.history.mark_saved()
        self.history_changed.emit()

    def select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def apply(self, change: Change, then_select: Selection | None = None) -> None:
        """One undo step. Raises BadValue, and changes nothing, if the network would not be valid."""
        self._run(lambda: self.history.apply(with_knock_on(self.history.committed, change)), then_select)

    def note(self, change: Change) -> None:
        """As `apply`, but it makes no undo step and leaves the project as saved as it was."""
        self._run(lambda: self.history.note(change))

    def apply_to_project(self, change: Change, then_show: str | None) -> None:
        """As `apply`, but `change` is relative to `project`."""
        self._run(lambda: self.history.apply_to_project(change, then_show))

    def show_scenario(self, name: str | None) -> None:
        self._run(lambda: self.history.show(name))

    def preview(self, edit: Callable[[Network], Change]) -> None:
        """One step of a drag. `edit` is given the network as it was when the drag began."""
        start = self.history.committed
        self._run(lambda: self.history.preview(with_knock_on(start, edit(start))))

    def commit(self) -> None:
        self._run(self.history.commit)

    def cancel(self) -> None:
        self._run(self.history.cancel)

    def undo(self) -> None:
        self._run(self.history.undo)

    def redo(self) -> None:
        self._run(self.history.redo)

    def _run(self, step: Callable[[], None], then_select: Selection | None = None) -> None:
        before, selected_before = self.network, self.selection
        try:
            step()
        except BadValue:
            if self.network is not before:  # a gesture was given up on the way
                self._announce(before, selected_before, self.selection)
            raise
        self._announce(before, selected_before, self.selection if then_select is None else then_select)

    def _announce(self, before: Network, selected_before: Selection, wanted: Selection) -> None:
        self.selection = Selection(
            _existing(wanted.nodes, self.network.node_columns.ids),
            _existing(wanted.links, self.network.link_columns.ids),
        )
        if self.network is not before:
            self.revision += 1
            self.edited.emit()
            self.changed.emit()
        if self.selection != selected_before:
            self.selection_changed.emit()
        self.history_changed.emit()


def _existing(keys: frozenset[str], ids: Ids) -> frozenset[str]:
    """Returns `keys` itself if all exist, so that the caches of a large selection still apply."""
    numbers = ids.among(keys)
    return keys if len(numbers) == len(keys) else frozenset(map(ids.__getitem__, numbers.tolist()))
