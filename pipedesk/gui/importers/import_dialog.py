"""What the two imports share: the work is done on a thread, and its outcome is shown before it is applied."""

from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout

from pipedesk.files.errors import FileError
from pipedesk.files.opened import Imported
from pipedesk.gui.state.background import Report, Worker
from pipedesk.model.typed_numbers import BadValue

if TYPE_CHECKING:
    from pipedesk.gui.window import MainWindow

Job = Callable[[], object]  # it must hold only plain data


def _run(job: Job, report: Report) -> object:
    try:
        return job()
    except FileError as error:
        return FileError(str(error))  # without the frames that it came through


class ImportDialog(QDialog):
    """A subclass fills `body`, and gives `work` first the reading of its files and then each trial."""

    def __init__(self, title: str, window: "MainWindow") -> None:
        super().__init__(window)
        self.setWindowTitle(title)
        self.network, self.colours = window.document.network, window.theme.colours
        self.imported: Imported | None = None
        self._document = window.document
        self._job: Job | None = None
        self.body = QVBoxLayout()
        self.outcome = QTextBrowser()
        self.outcome.setAccessibleName("Outcome")
        self.outcome.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.outcome.setFixedHeight(7 * self.fontMetrics().height())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addLayout(self.body, 1)
        column.addWidget(self.outcome)
        column.addWidget(buttons)
        self.resize(min(860, window.width() - 40), min(560, window.height() - 40))
        self._worker = Worker("import", _run, self)
        self._worker.finished.connect(self._on_finished)
        self._worker.failed.connect(self._on_failed)
        self.finished.connect(self._worker.stop)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def on_read(self, contents: Any) -> None:
        raise NotImplementedError

    def on_outcome(self) -> None:
        """`imported` has changed."""

    def work(self, job: Job) -> None:
        self._job, self.imported = job, None
        self.go.setEnabled(False)
        self._say(("Reading…", self.colours.muted))
        self._worker.submit(job)

    def refuse(self, reason: str) -> None:
        self._job = self.imported = None
        self.go.setEnabled(False)
        self._say((reason, self.colours.error))
        self.on_outcome()

    def accept(self) -> None:
        if self.imported is None:
            return
        try:
            self._document.apply(self.imported.change)
        except BadValue as bad:
            self.refuse(str(bad))
        else:
            super().accept()

    def _on_finished(self, job: Job, outcome: object) -> None:
        if job is not self._job:
            return
        self._job = None
        if isinstance(outcome, FileError):
            self.refuse(str(outcome))
        elif isinstance(outcome, Imported):
            self._offer(outcome)
        else:
            self.on_read(outcome)

    def _on_failed(self, job: Job, failure: str) -> None:
        if job is self._job:
            self.refuse(f"PipeDesk failed to read this: {failure}")

    def _offer(self, imported: Imported) -> None:
        self.imported, colours = imported, self.colours
        self.go.setEnabled(imported.change.alters(self.network))
        self._say(
            (imported.summary(self.network, done=False), colours.text),
            *((each, colours.warning) for each in imported.cautions),
            *((each, colours.muted) for each in imported.remarks),
        )
        self.on_outcome()

    def _say(self, *lines: tuple[str, str]) -> None:
        style = "margin:0 0 2px 0; white-space:pre-wrap"
        self.outcome.setHtml(
            "".join(f"<p style='{style}; color:{ink}'>{escape(text)}</p>" for text, ink in lines)
        )
