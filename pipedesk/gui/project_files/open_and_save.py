"""New, Open, Save and the recent files, with the questions that go with them."""

from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox

from pipedesk.bundled import EXAMPLES
from pipedesk.files.code_pages import code_page_name, code_page_note
from pipedesk.files.errors import FileError
from pipedesk.files.formats import EPANET_SUFFIX, PROJECT_SUFFIX, is_project, open_file, save_file
from pipedesk.files.opened import Opened
from pipedesk.gui.project_files.encoding_dialog import EncodingDialog
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.recent_files import recent_folder, remember_file
from pipedesk.gui.widgets.banner import Offer
from pipedesk.model.defaults import new_project

_PROJECTS = f"PipeDesk projects (*{PROJECT_SUFFIX})"
_OPENABLE = (
    f"Networks (*{PROJECT_SUFFIX} *{EPANET_SUFFIX} *{EPANET_SUFFIX.upper()});;{_PROJECTS};;All files (*)"
)
_Button = QMessageBox.StandardButton


class ProjectFiles(QObject):
    def __init__(self, context: Context) -> None:
        super().__init__(context.window)
        self._context, self._document, self._window = context, context.document, context.window
        self._recovered: object = None  # the History of recovered work, until that is saved
        self._known_until = 0.0  # the file's modification time when it was last read or written
        self._document.history_changed.connect(self._remember_units)

    @property
    def has_unsaved_work(self) -> bool:
        return self._document.history.modified or self._recovered is self._document.history

    def recover(self, opened: Opened, name: str, path: Path | None, copied_at: float) -> None:
        self._document.replace(opened, name, path)
        self._recovered, self._known_until = self._document.history, copied_at
        self._document.history_changed.emit()
        self._context.banner.tell(["This is the recovered work. It is not saved yet."])

    def new(self) -> None:
        if self.may_discard():
            self._document.replace(Opened(new_project("US" if QSettings().value("units") == "US" else "SI")))
            self._context.banner.tell([])

    def choose_and_open(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", str(recent_folder()), _OPENABLE)
        if name:
            self.open(Path(name))

    def open(self, path: Path, encoding: str | None = None) -> None:
        path = path.absolute()
        # Read first, so that a bad file costs no question; and again if answering it has saved over this one.
        opened = self._read(path, encoding)
        if opened is None or not self.may_discard():
            return
        if path == self._document.path and (opened := self._read(path, encoding)) is None:
            return
        is_example = path.resolve().parent == EXAMPLES.resolve()
        # Save must never write over an example, or put a project in an EPANET file.
        self._document.replace(opened, path.stem, path if is_project(path) and not is_example else None)
        self._known_until = changed_at(path)
        if not is_example:
            remember_file(path)
        self._context.banner.tell([*opened.notes, *self._encoding_offer(path, opened, encoding)])

    def _encoding_offer(self, path: Path, opened: Opened, chosen: str | None) -> list[str | Offer]:
        """For a file whose encoding was guessed or chosen."""
        encoding = chosen or opened.network.settings.epanet.encoding or "utf-8"
        offer = Offer("Change Encoding…", lambda: self._reopen(path, encoding))
        if chosen:
            return [f"The file was read as {code_page_name(chosen)}.", offer]
        return [offer] if code_page_note(encoding) in opened.remarks else []

    def _reopen(self, path: Path, encoding: str) -> None:
        dialog = EncodingDialog(path, encoding, self._window)
        if dialog.exec():
            self.open(path, dialog.encoding)
        dialog.deleteLater()

    def save(self) -> bool:
        path = self._document.path
        if path and self._has_changed_on_disk(path):
            answer = self._ask(
                f"{path.name} has changed on disk since it was opened. Replace it?",
                "Those changes would be lost. Choose No to save under another name.",
                _Button.Yes | _Button.No | _Button.Cancel,
                _Button.No,
            )
            if answer != _Button.Yes:
                return answer == _Button.No and self.save_as()
        return self._write(path) if path else self.save_as()

    def save_as(self) -> bool:
        path = self._choose_target("Save As", PROJECT_SUFFIX, _PROJECTS)
        return path is not None and self._write(path)

    def export_epanet(self) -> None:
        path = self._choose_target("Export for EPANET", EPANET_SUFFIX, f"EPANET files (*{EPANET_SUFFIX})")
        if path is None:
            return
        self._context.finish_typing()
        try:
            cautions = save_file(self._document.project, path)
        except FileError as error:
            self._ask(str(error), "", _Button.Ok, _Button.Ok)
            return
        if cautions:
            detail = "\n".join(f"• {caution}" for caution in cautions)
            self._ask(f"{path.name} was written, with these differences.", detail, _Button.Ok, _Button.Ok)
        else:
            self._context.banner.tell([f"Exported to {path}."])

    def _choose_target(self, title: str, suffix: str, kinds: str) -> Path | None:
        path = recent_folder() / f"{self._document.name}{suffix}"
        while name := QFileDialog.getSaveFileName(self._window, title, str(path), kinds)[0]:
            if (path := Path(name)).suffix.lower() == suffix:
                return path
            path = path.with_name(path.name + suffix)
            # The file dialog asked about the name as it was typed, not about this one.
            question = f"{path.name} already exists. Replace it?"
            if (
                not path.exists()
                or self._ask(question, "", _Button.Yes | _Button.No, _Button.No) == _Button.Yes
            ):
                return path
        return None

    def may_discard(self) -> bool:
        """Whether the open project may go, after offering to save it."""
        self._context.finish_typing()
        document, settings = self._document, self._document.network.settings
        drawn = document.network.nodes or settings.display.plan or settings.labels
        if not self.has_unsaved_work or not (document.path or drawn):
            return True
        answer = self._ask(
            f"Save the changes to {document.name}?",
            "They will be lost if you do not.",
            _Button.Save | _Button.Discard | _Button.Cancel,
            _Button.Save,
        )
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def _read(self, path: Path, encoding: str | None, mend_ids: bool = False) -> Opened | None:
        try:
            return open_file(path, encoding, mend_ids=mend_ids)
        except FileError as error:
            if not error.has_only_spaced_ids:
                self._ask(str(error), "", _Button.Ok, _Button.Ok)
                return None
            offer = "Mend it? PipeDesk can take the space as part of the id. The file itself is not changed."
            answer = self._ask(str(error), offer, _Button.Yes | _Button.No, _Button.Yes)
        return self._read(path, encoding, mend_ids=True) if answer == _Button.Yes else None

    def _write(self, path: Path) -> bool:
        self._context.finish_typing()
        try:
            save_file(self._document.project, path)
        except FileError as error:
            self._ask(
                str(error), "Your work is still open. Try Save As, to another place.", _Button.Ok, _Button.Ok
            )
            return False
        self._recovered, self._known_until = None, changed_at(path)
        self._document.mark_saved(path)
        remember_file(path)
        return True

    def _has_changed_on_disk(self, path: Path) -> bool:
        now = changed_at(path)
        # A file may be put back with an older date. Of recovered work, only the time of its copy is known.
        return (
            now > self._known_until
            if self._recovered is self._document.history
            else now not in (0, self._known_until)
        )

    def _remember_units(self) -> None:
        """For new projects. Only a choice counts, and not the units that some file came in."""
        if self._document.history.undo_label == "Change Units":
            QSettings().setValue("units", self._document.network.settings.units)

    def _ask(self, text: str, detail: str, buttons: _Button, default: _Button) -> _Button:
        box = QMessageBox(QMessageBox.Icon.Warning, "PipeDesk", text, buttons, self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setInformativeText(detail)
        box.setDefaultButton(default)
        answer = _Button(box.exec())
        box.deleteLater()
        return answer


def changed_at(path: Path) -> float:
    """Zero if it is not there."""
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0
