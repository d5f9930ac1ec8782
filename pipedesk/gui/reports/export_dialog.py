"""What the two export dialogs share: choices on the left, a preview on the right, and work in the background.

They are modal, so the network cannot change between the preview and the file.
"""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QSettings, QSize, Qt, QTimer
from PySide6.QtWidgets import (
    QDialog,
    QFormLayout,
    QFrame,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from pipedesk.gui.reports.jobs import Export, Exporter
from pipedesk.gui.reports.preview import Preview
from pipedesk.gui.reports.title_block import TitleBlock, add_row, plain_button
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Task
from pipedesk.gui.widgets.basic import Choice, Switch, label, show_or_hide
from pipedesk.gui.widgets.layouts import NO_MARGINS, Stretched, column, row
from pipedesk.gui.widgets.standard_dialogs import file_to_save, warn
from pipedesk.model.edits import properties
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.report_options import ReportOptions
from pipedesk.report.export import OutputFormat
from pipedesk.report.paging.marks import Page
from pipedesk.report.subject import Order

_PAUSE = 300  # ms without a change, before the preview is made again
_ROOMY = QSize(1180, 860)


class ExportDialog(QDialog):
    """A subclass fills `form`, gives `job`, and then calls `refresh`."""

    def __init__(self, context: Context, title: str, formats: Mapping[str, OutputFormat]) -> None:
        super().__init__(context.window)
        context.finish_typing()
        self._context, self._formats, document, live = context, formats, context.document, context.live
        self.saved = document.network.settings.report
        self.choices: dict[str, Any] = {}
        self.suffix = next(iter(formats))
        self.format = Switch({suffix: each.name for suffix, each in formats.items()}, "Format")
        self.format.show_value(self.suffix)
        self.format.chosen.connect(self.choose_format)
        self.title_block = TitleBlock(self.saved, document.network.settings.title or document.name)
        self.title_block.changed.connect(self.refresh_soon)
        self.preview = Preview(context.theme)
        self.preview.show_pages((), "Preparing the preview…")
        self.preview.moved.connect(self._show_state)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self.refresh)
        self._target: Path | None = None  # of the last job; None for a preview
        self._is_ready = self._is_closed = self._is_refused = False
        # One instant is solved afresh: the window starts from its last answer, which hides the convergence.
        is_a_run = document.network.settings.times.duration > 0
        is_reusable = live.is_complete and live.unreported is None and is_a_run
        self._exporter, self._task = Exporter(live.result if is_reusable else None), Task("export", self)
        self._task.progressed.connect(self._on_progress)
        self._task.finished.connect(self._on_finished)
        self._task.failed.connect(self._on_refused)
        context.closing.connect(self.reject)
        self.setWindowTitle(title)
        self._lay_out()

    @property
    def options(self) -> ReportOptions:
        return replace(self.saved, **self.title_block.choices, **self.choices)

    @property
    def is_ready(self) -> bool:
        """The preview is of the choices as they are."""
        return self._is_ready and not self._task.is_running

    def job(self, path: Path | None) -> Export:
        """Raises BadValue if a choice cannot be used."""
        raise NotImplementedError

    def order(self, options: ReportOptions) -> Order:
        context, document = self._context, self._context.document
        return Order(
            document.network,
            options,
            document.name,
            document.scenario,
            document.project,
            tuple(document.cautions),
            context.presenter.appearance,
            method=context.live.method,
        )

    def choose(self, key: str, value: object) -> None:
        self.choices[key] = value
        self.refresh()

    def add_choice(self, name: str, key: str, chooser: Choice | Switch, value: object) -> None:
        """A row for the option `key`."""
        chooser.show_value(value)
        chooser.chosen.connect(partial(self.choose, key))
        add_row(self.form, name, chooser)

    def choose_format(self, suffix: str) -> None:
        self.suffix = suffix
        show_or_hide(self._note, self._formats[suffix].note)

    def refresh_soon(self) -> None:
        self._is_ready = False
        self._pause.start()
        self._show_state()

    def refresh(self) -> None:
        self._is_ready = False
        self._start(None)

    def previewed(self) -> None:
        """For a subclass to act on a new preview."""

    def done(self, result: int) -> None:
        if not self._is_closed:
            self._is_closed = True
            self._pause.stop()
            self._task.stop()
            document, options = self._context.document, self.options
            if options != self.saved:
                document.apply(properties.set_setting(document.network, "report", options, "Report Choices"))
        super().done(result)

    def _lay_out(self) -> None:
        self._panel = QWidget()
        self.form = QFormLayout(self._panel)
        self.form.setContentsMargins(16, 14, 14, 8)
        self.form.setVerticalSpacing(5)
        self.form.addRow(self.format)
        self._note = label(role="note", wrap=True)
        self.form.addRow(self._note)
        self._note.hide()
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        side.setWidget(self._panel)
        side.setFixedWidth(410)
        self.state, self.progress = label(role="muted"), QProgressBar(textVisible=False, maximum=100)
        self.state.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress.setFixedSize(140, 8)
        self.cancel, close, self.export = map(plain_button, ("Cancel", "Close", "Export…"))
        self.export.setDefault(True)
        self.needing_a_preview: list[QPushButton] = []
        self.cancel.clicked.connect(self._cancel)
        close.clicked.connect(self.reject)
        self.export.clicked.connect(self._export)
        foot = Stretched(self.state), self.progress, self.cancel, close, self.export
        self.buttons = row(*foot, margins=(16, 9, 14, 10), spacing=8)
        column(row(side, self.preview, spacing=0), self.buttons, on=self, margins=NO_MARGINS, spacing=0)
        self.resize(_ROOMY.boundedTo(self.screen().availableSize() * 0.93))

    def _export(self) -> None:
        document, suffix = self._context.document, self.suffix
        last_folder = Path(str(QSettings().value("exports") or Path.home()))
        folder = document.path.parent if document.path else last_folder
        path = folder / f"{document.name} {self.windowTitle().split()[-1].lower()}{suffix}"
        if target := file_to_save(self, self.windowTitle(), path, self._formats[suffix].name, self._formats):
            QSettings().setValue("exports", str(target.parent))
            self._start(target)

    def _start(self, path: Path | None) -> None:
        self._pause.stop()
        self.progress.setValue(0)
        self._target, self._is_refused = path, False
        try:
            self._task.start(partial(self._exporter, self.job(path)))
        except BadValue as refusal:
            self._task.cancel()
            self._refuse_preview(str(refusal))
        self._show_state()

    def _cancel(self) -> None:
        # If it is too late to stop an export, the user must know of the file.
        self._task.cancel(drop_outcome=self._target is None)
        if not self._is_ready:
            self.preview.show_pages((), "The preview was cancelled. You can still export.")
        self._show_state()

    def _on_progress(self, news: tuple[str, float]) -> None:
        if self._task.is_running:
            self.state.setText(f"{news[0]}…")
            self.progress.setValue(round(100 * news[1]))
            self.progress.show()
            self.cancel.show()

    def _on_refused(self, reason: str) -> None:
        if self._target:
            self._show_state()
            warn(self, reason)
        else:
            self._refuse_preview(reason)

    def _refuse_preview(self, reason: str) -> None:
        self._is_refused = True
        self.preview.show_pages((), reason)

    def _on_finished(self, outcome: list[Page] | Path) -> None:
        if isinstance(outcome, Path):
            self._context.banner.say(f"Exported to {outcome}.")
            self.accept()
        else:
            self._is_ready = bool(outcome) and not self._pause.isActive()
            self.preview.show_pages(tuple(outcome), "")
            self.previewed()

    def _show_state(self) -> None:
        is_busy, pages = self._task.is_running, len(self.preview.pages)
        is_exporting = is_busy and self._target is not None
        self._panel.setEnabled(not is_exporting)
        self.export.setEnabled(not is_exporting and not self._is_refused)
        for button in self.needing_a_preview:
            button.setEnabled(self.is_ready)
        if not is_busy or is_exporting:
            self.progress.setVisible(is_exporting)
            self.cancel.setVisible(is_exporting)
        if not is_busy:
            self.state.setText(f"Page {self.preview.page_number:,} of {pages:,}" if pages > 1 else "")
