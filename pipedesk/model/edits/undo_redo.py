"""A project through its edits: undo, redo, gestures in progress, and whether it is saved."""

from itertools import count

from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.scenario_edits import apply_scenario, project_change
from pipedesk.model.edits.undo_compression import Step, Steps, slimmed
from pipedesk.model.network import Network


class History:
    """`network` and `committed` are those of the scenario on show, and edits are made to that one."""

    def __init__(self, network: Network) -> None:
        self.project = network  # the base, with its scenarios
        self.scenario: str | None = None
        self.network = network
        self.committed = network  # without the gesture in progress
        self._gesture: Change | None = None
        self._undo, self._redo, self._serials = Steps(), Steps(), count(1)
        self._state = self._saved_state = 0

    @property
    def modified(self) -> bool:
        return self._state != self._saved_state

    @property
    def state(self) -> int:
        """A serial number, which rises with each edit and falls back when that is undone."""
        return self._state

    @property
    def in_gesture(self) -> bool:
        return self._gesture is not None

    @property
    def undo_label(self) -> str | None:
        return self._undo.last.change.label if self._undo else None

    @property
    def redo_label(self) -> str | None:
        return self._redo.last.change.label if self._redo else None

    def mark_saved(self) -> None:
        self._saved_state = self._state

    def show(self, scenario: str | None) -> None:
        if scenario != self.scenario:
            self._arrive(self.project, scenario)

    def apply(self, change: Change) -> None:
        """Make `change` one undo step, unless it changes nothing."""
        self.cancel()
        if change.alters(self.committed):
            self._record(project_change(self.project, self.scenario, change), self.scenario)

    def note(self, change: Change) -> None:
        """For what is kept with the project and yet is no edit: it needs no saving, and has no undo step."""
        self.cancel()
        if change.alters(self.committed):
            project, _ = apply(self.project, project_change(self.project, self.scenario, change))
            self._arrive(project, self.scenario)

    def apply_to_project(self, change: Change, then_show: str | None) -> None:
        """For an edit to the list of scenarios, or to the base whichever is on show."""
        self.cancel()
        self._record(project_change(self.project, None, change), then_show)

    def preview(self, change: Change) -> None:
        """Show a gesture in progress. `change` is relative to `committed`, and replaces the last preview."""
        self.network, _ = apply(self.committed, change)
        self._gesture = change

    def commit(self) -> None:
        if self._gesture:
            self.apply(self._gesture)

    def cancel(self) -> None:
        self.network, self._gesture = self.committed, None

    def undo(self) -> None:
        """In the middle of a gesture, that is the last thing done."""
        if self.in_gesture:
            self.cancel()
        elif self._undo:
            self._redo.append(self._take(self._undo.pop()))

    def redo(self) -> None:
        if self._redo:
            self._undo.append(self._take(self._redo.pop()))

    def _record(self, change: Change, then_show: str | None) -> None:
        if change.alters(self.project):
            self._undo.append(self._take(Step(change, next(self._serials), self.scenario, then_show)))
            self._redo = Steps()

    def _take(self, step: Step) -> Step:
        """Take the step, and return the one that leads back."""
        project, undo = apply(self.project, step.change_to(self.project))
        self._arrive(project, step.shows)
        back, self._state = Step(slimmed(undo), self._state, step.shows, step.leaves), step.leads_to
        return back

    def _arrive(self, project: Network, scenario: str | None) -> None:
        self.committed = apply_scenario(project, scenario)
        self.project, self.scenario = project, scenario
        self.cancel()
