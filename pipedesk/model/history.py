"""A network through its edits: undo, redo, gestures in progress, and whether it is saved."""

from typing import NamedTuple

from pipedesk.model.change import Change, apply
from pipedesk.model.network import Network


class _Step(NamedTuple):
    change: Change
    leads_to: object  # stands for the state, to tell when undo has come back to the saved one


class History:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.committed = network  # without the gesture in progress
        self._gesture: Change | None = None
        self._undo: list[_Step] = []
        self._redo: list[_Step] = []
        self._state = self._saved_state = object()

    @property
    def modified(self) -> bool:
        return self._state is not self._saved_state

    @property
    def undo_label(self) -> str | None:
        return self._undo[-1].change.label if self._undo else None

    @property
    def redo_label(self) -> str | None:
        return self._redo[-1].change.label if self._redo else None

    def mark_saved(self) -> None:
        self._saved_state = self._state

    def apply(self, change: Change) -> None:
        """Make `change` one undo step, unless it changes nothing."""
        self.cancel()
        if change.alters(self.committed):
            self._undo.append(self._take(_Step(change, object())))
            self._redo.clear()

    def preview(self, change: Change) -> None:
        """Show one moment of a gesture. `change` is relative to `committed`, and replaces the last moment."""
        self.network, _ = apply(self.committed, change)
        self._gesture = change

    def commit(self) -> None:
        if self._gesture:
            self.apply(self._gesture)

    def cancel(self) -> None:
        self.network, self._gesture = self.committed, None

    def undo(self) -> None:
        if self._undo:
            self._redo.append(self._take(self._undo.pop()))

    def redo(self) -> None:
        if self._redo:
            self._undo.append(self._take(self._redo.pop()))

    def _take(self, step: _Step) -> _Step:
        """Take the step, and return the one that leads back."""
        self.committed, undo = apply(self.committed, step.change)
        self.cancel()
        back, self._state = _Step(undo, self._state), step.leads_to
        return back
