"""Goal seek: searches in the background, and shows what it found before anything is changed."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QProgressBar, QPushButton

from pipedesk.design.goal_seek.goal import Goal
from pipedesk.design.staleness import same_hydraulics
from pipedesk.gui.analyses.goal_seek_form import GoalRows
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Checkpoint, Task
from pipedesk.gui.widgets.basic import label, show_or_hide, with_role
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.form_panel import FormPanel
from pipedesk.gui.widgets.layouts import GAP, column, row
from pipedesk.model.edits.change import Change
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network

if TYPE_CHECKING:
    from pipedesk.design.goal_seek.search import Answer


def _search(network: Network, goal: Goal, checkpoint: Checkpoint) -> "Answer":
    from pipedesk.design.goal_seek.search import seek

    return seek(network, goal, (), lambda _, share: checkpoint(share))


class SeekPanel(FormPanel):
    def __init__(self, context: Context) -> None:
        super().__init__(context.document)
        self.rows = GoalRows(context)
        self.answer: Answer | None = None
        self._asked_of: Network | None = None  # the network of the running search, or of the answer shown
        self._is_applied = False  # the answer shown is now in the network
        self.go, self.progress = with_role(QPushButton("Seek"), "primary"), QProgressBar(textVisible=False)
        self.outcome, self.offer = label(wrap=True), label(role="muted", wrap=True)
        self.take, self.take_size = QPushButton("Apply"), QPushButton("Next Size")
        self.take_size.setToolTip("Apply the catalogue size in place of the exact diameter")
        self.go.clicked.connect(self._start_or_cancel)
        self.take.clicked.connect(self._apply_answer)
        self.take_size.clicked.connect(self._apply_size)
        self._lay_out()
        self._task = Task("seek", self)
        self._task.progressed.connect(self._on_progress)
        self._task.finished.connect(self._on_finished)
        self._task.failed.connect(self._tell)
        self.document.replaced.connect(self._forget)
        self.document.changed.connect(self._on_changed)
        self.follow(context.live.updated, context.theme.changed)
        self._tell("")

    @property
    def is_searching(self) -> bool:
        return self._task.is_running

    def start_from_selection(self) -> None:
        if self.document.selection:
            self.rows.take_selection("varied")
        self.refresh()

    def layout_key(self) -> object:
        return self.rows.layout_key()

    def build(self, form: Form) -> None:
        self.rows.vary_rows(form)
        self.rows.target_rows(form)

    def _lay_out(self) -> None:
        self.progress.setFixedHeight(6)
        self.outcome.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        foot, buttons = with_role(QFrame(), "legend"), row(self.go, self.take, self.take_size, GAP)
        column(self.outcome, self.offer, self.progress, buttons, on=foot, margins=(14, 10, 12, 10))
        self.column.addWidget(foot)

    def _start_or_cancel(self) -> None:
        if self.is_searching:
            self._tell("Cancelled.")
        elif self.apply_typing():
            try:
                goal = self.rows.goal()
                self.rows.keep_the_time()
            except BadValue as refusal:
                self._tell(str(refusal))
                return
            self._asked_of = self.document.network
            self._task.start(partial(_search, self._asked_of, goal))
            self._show("Searching…", None)

    def _tell(self, words: str) -> None:
        """Ends any search under way."""
        self._task.cancel()
        self._show(words, None)

    def _show(self, words: str, answer: "Answer | None") -> None:
        self.answer, self._is_applied = answer, False
        show_or_hide(self.outcome, words)
        self.go.setText("Cancel" if self.is_searching else "Seek")
        self.take.setText("Apply" if answer and answer.found else "Apply Nearest")
        self.progress.setValue(0)
        self.progress.setVisible(self.is_searching)
        self.take.setVisible(bool(answer and answer.change))
        self.take_size.setVisible(bool(answer and answer.offer))
        show_or_hide(self.offer, answer.offer.words if answer and answer.offer else "")

    def _on_progress(self, share: float) -> None:
        self.progress.setValue(round(100 * share))

    def _on_finished(self, answer: "Answer") -> None:
        self._show("\n\n".join([answer.message, *answer.cautions[:1]]), answer)

    def _apply_answer(self) -> None:
        if self.answer and self.answer.change:
            self._apply(self.answer.change, self.outcome.text(), "Applied.")

    def _apply_size(self) -> None:
        if self.answer and (offer := self.answer.offer):
            self._apply(offer.change, f"{self.answer.message}\n\n{offer.words}", "That size was applied.")

    def _apply(self, change: Change, answer: str, done: str) -> None:
        """The answer stays on show, to be read or copied, for as long as it holds."""
        try:
            self.document.apply(change)
        except BadValue as refusal:
            self._tell(str(refusal))
        else:
            self._tell(answer)
            show_or_hide(self.offer, f"{done} Undo takes it back.")
            self._asked_of, self._is_applied = self.document.network, True

    def _on_changed(self) -> None:
        asked, network = self._asked_of, self.document.network
        is_pending = self.is_searching or self.answer or self._is_applied
        if not (asked and is_pending) or asked.settings.studies.goal_seek != self.rows.choices:
            self._forget()  # an old answer must not be shown beneath a changed goal
        elif not same_hydraulics(asked, network):
            self._tell("The network has changed: seek again.")

    def _forget(self) -> None:
        self._asked_of = None
        self._tell("")
