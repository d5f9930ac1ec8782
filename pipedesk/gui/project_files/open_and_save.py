"""New, Open, Save and the recent files, with the questions that go with them."""

from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from PySide6.QtCore import QObject, QSettings

from pipedesk.bundled import EXAMPLES
from pipedesk.files.code_pages import code_page_name, code_page_note
from pipedesk.files.errors import FileError
from pipedesk.files.formats import PROJECT, READABLE, FileFormat, format_of, open_file, save_file, suffixes_of
from pipedesk.files.outcomes import Opened
from pipedesk.gui.project_files.encoding_dialog import EncodingDialog
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.recent_files import recent_folder, remember_file
from pipedesk.gui.widgets.banner import Offer
from pipedesk.gui.widgets.standard_dialogs import Button, file_filter, file_to_save, files_to_open, warn
from pipedesk.model.defaults import new_project
from pipedesk.model.network import Network
from pipedesk.model.purposes import PURPOSES, PurposeKey
from pipedesk.model.unit_choices import choice_faults

_OPENABLE = f"{file_filter('Networks', suffixes_of(READABLE))};;{file_filter(PROJECT.name, PROJECT.suffixes)}"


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

    def new(self, purpose: PurposeKey | None = None) -> None:
        """By default, for the purpose that was last chosen."""
        if self.may_discard():
            last: PurposeKey = next((key for key in PURPOSES if key == QSettings().value("purpose")), "water")
            QSettings().setValue("purpose", purpose or last)
            self._document.replace(Opened(_project_in_last_units(purpose or last)))
            self._context.banner.tell([])

    def choose_and_open(self) -> None:
        for path in files_to_open(self._window, "Open", recent_folder(), _OPENABLE):
            self.open(path)

    def open(self, path: Path, encoding: str | None = None) -> None:
        path = path.absolute()
        # Read first, so that a bad file costs no question; and again if answering it has saved over this one.
        opened = self._read(path, encoding)
        if opened is None or not self.may_discard():
            return
        if path == self._document.path and (opened := self._read(path, encoding)) is None:
            return
        is_example = path.resolve().parent == EXAMPLES.resolve()
        # Save must never write over an example, or put a project in a file of another format.
        can_save_there = format_of(path) is PROJECT and not is_example
        self._document.replace(opened, path.stem, path if can_save_there else None)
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
            question = f"{path.name} has changed on disk since it was opened. Replace it?"
            detail = "Those changes would be lost. Choose No to save under another name."
            answer = warn(self._window, question, detail, Button.Yes | Button.No | Button.Cancel, Button.No)
            if answer != Button.Yes:
                return answer == Button.No and self.save_as()
        return self._write(path) if path else self.save_as()

    def save_as(self) -> bool:
        path = self._choose_target("Save As", PROJECT)
        return path is not None and self._write(path)

    def export(self, file_format: FileFormat) -> None:
        path = self._choose_target(f"Export for {file_format.program}", file_format)
        if path is None:
            return
        self._context.finish_typing()
        try:
            cautions = save_file(self._document.project, path)
        except FileError as error:
            warn(self._window, str(error))
            return
        if cautions:
            detail = "\n".join(f"• {caution}" for caution in cautions)
            warn(self._window, f"{path.name} was written, with these differences.", detail)
        else:
            self._context.banner.tell([f"Exported to {path}."])

    def _choose_target(self, title: str, file_format: FileFormat) -> Path | None:
        suggested = recent_folder() / f"{self._document.name}{file_format.suffixes[0]}"
        return file_to_save(self._window, title, suggested, file_format.name, file_format.all_suffixes)

    def may_discard(self) -> bool:
        """Whether the open project may go, after offering to save it."""
        self._context.finish_typing()
        document, settings = self._document, self._document.network.settings
        drawn = document.network.nodes or settings.display.plan or settings.labels
        if not self.has_unsaved_work or not (document.path or drawn):
            return True
        question, detail = f"Save the changes to {document.name}?", "They will be lost if you do not."
        buttons = Button.Save | Button.Discard | Button.Cancel
        answer = warn(self._window, question, detail, buttons, Button.Save)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def _read(self, path: Path, encoding: str | None, mend_ids: bool = False) -> Opened | None:
        try:
            return open_file(path, encoding, mend_ids=mend_ids)
        except FileError as error:
            if not error.has_only_spaced_ids:
                warn(self._window, str(error))
                return None
            offer = "Mend it? PipeDesk can take the space as part of the id. The file itself is not changed."
            answer = warn(self._window, str(error), offer, Button.Yes | Button.No, Button.Yes)
        return self._read(path, encoding, mend_ids=True) if answer == Button.Yes else None

    def _write(self, path: Path) -> bool:
        self._context.finish_typing()
        try:
            save_file(self._document.project, path)
        except FileError as error:
            warn(self._window, str(error), "Your work is still open. Try Save As, to another place.")
            return False
        self._recovered, self._known_until = None, changed_at(path)
        self._document.mark_saved(path)
        remember_file(path)
        return True

    def _has_changed_on_disk(self, path: Path) -> bool:
        now = changed_at(path)
        # A file may be put back with an older date. Of recovered work, only the time of its copy is known.
        if self._recovered is self._document.history:
            return now > self._known_until
        return now not in (0, self._known_until)

    def _remember_units(self) -> None:
        """For new projects. Only a choice counts, and not the units that some file came in."""
        if self._document.history.undo_label == "Change Units":
            settings = self._document.network.settings
            if settings.units != QSettings().value("units"):
                QSettings().remove("display_units")
            QSettings().setValue("units", settings.units)
            if not PURPOSES[settings.purpose].units:  # a circuit's kPa must not pass to the next town
                QSettings().setValue("display_units", urlencode(settings.display_units))


def _project_in_last_units(purpose: PurposeKey) -> Network:
    chosen = dict(parse_qsl(str(QSettings().value("display_units", ""))))
    is_known = not any(choice_faults(chosen))
    return new_project(
        "US" if QSettings().value("units") == "US" else "SI", chosen if is_known else {}, purpose
    )


def changed_at(path: Path) -> float:
    """Zero if it is not there."""
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0
