"""What all imports share: the work is done on a thread, and its outcome is shown before it is applied."""

from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QTextBrowser

from pipedesk.files.importer import Importer, ImportRequest
from pipedesk.files.outcomes import Imported
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Task
from pipedesk.gui.widgets.basic import accessible
from pipedesk.gui.widgets.layouts import Stretched, column
from pipedesk.model.errors import BadValue


class ImportDialog(QDialog):
    """A subclass fills `body`, and gives `work` first the reading of its files and then each trial."""

    def __init__(self, title: str, context: Context) -> None:
        super().__init__(context.window)
        self.setWindowTitle(title)
        self.network, self.colours = context.document.network, context.theme.colours
        self.imported: Imported | None = None
        self._document = context.document
        self.body = column()
        self.outcome = accessible(QTextBrowser(), "Outcome")
        self.outcome.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.outcome.setFixedHeight(7 * self.fontMetrics().height())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column(Stretched(self.body), self.outcome, buttons, on=self)
        self.resize(min(860, context.window.width() - 40), min(560, context.window.height() - 40))
        self._task = Task("import", self)
        self._task.finished.connect(self._on_finished)
        self._task.failed.connect(self.refuse)
        self.finished.connect(self._task.stop)

    @property
    def is_busy(self) -> bool:
        return self._task.is_running

    def on_read(self, contents: Any) -> None:
        raise NotImplementedError

    def on_outcome(self) -> None:
        """`imported` has changed."""

    def work(self, job: Callable[[], object]) -> None:
        self.imported = None
        self.go.setEnabled(False)
        self._say(("Reading…", self.colours.muted))
        self._task.start(lambda _: job())

    def refuse(self, reason: str) -> None:
        self._task.cancel()
        self.imported = None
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

    def _on_finished(self, outcome: object) -> None:
        if isinstance(outcome, Imported):
            self._offer(outcome)
        else:
            self.on_read(outcome)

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
        paragraphs = (f"<p style='{style}; color:{ink}'>{escape(text)}</p>" for text, ink in lines)
        self.outcome.setHtml("".join(paragraphs))


class OptionsDialog(ImportDialog):
    """The preview of a format that has none of its own: an entry for each of its importer's options."""

    def __init__(self, importer: Importer, paths: Sequence[Path], context: Context) -> None:
        super().__init__(importer.title, context)
        self._importer, self._paths = importer, paths
        self._entries = {option: QLineEdit(placeholderText=option.help) for option in importer.options}
        self.body.addLayout(form := QFormLayout())
        for option, entry in self._entries.items():
            entry.setAccessibleName(name := option.flag.replace("-", " ").strip().capitalize())
            entry.textChanged.connect(self._try)
            form.addRow(name, entry)
        self.resize(self.width(), self.sizeHint().height())
        self._try()

    def _try(self) -> None:
        typed = {option: [text] for option, entry in self._entries.items() if (text := entry.text().strip())}
        for option, (text,) in typed.items():
            if option.choices and text not in option.choices:
                self.refuse(f"“{text}” is not one of {', '.join(option.choices)}.")
                return
        run, request = self._importer.run, ImportRequest(self._paths, typed, self.network)
        self.work(lambda: run(request)[1])
