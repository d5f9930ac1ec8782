"""Keeps a copy of unsaved work, and offers it back after the program has been killed."""

import json
import logging
import uuid
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, Qt, QTimer
from PySide6.QtWidgets import QMessageBox

from pipedesk.files.errors import FileError
from pipedesk.files.formats import open_file, save_file
from pipedesk.files.read_write_text import write_atomically
from pipedesk.gui.project_files.open_and_save import ProjectFiles, changed_at
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Task
from pipedesk.model.network import Network

_DELAY = 2000  # ms from an edit to its copy
_ELEMENTS_PER_DELAY = 10_000  # a large network takes long to write, so it is copied less often


class _Copy(NamedTuple):
    """What the draft at `path` should now be. No network means that there should be none."""

    path: Path
    network: Network | None = None
    name: str = ""
    origin: Path | None = None


def _write(copy: _Copy) -> None:
    about = copy.path.with_suffix(".json")
    if copy.network is None:
        for path in copy.path, about:
            path.unlink(missing_ok=True)
    else:
        write_atomically(about, json.dumps({"name": copy.name, "origin": str(copy.origin or "")}).encode())
        save_file(copy.network, copy.path)


def _lock_for(draft: Path) -> QLockFile:
    """Held for as long as the draft's window is alive."""
    lock = QLockFile(str(draft.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process has gone
    return lock


class Recovery(QObject):
    def __init__(self, context: Context, files: ProjectFiles, folder: Path) -> None:
        super().__init__(context.window)
        self._document, self._window, self._banner = context.document, context.window, context.banner
        self._files, self._folder = files, folder
        with suppress(OSError):  # then every copy fails, and says so
            folder.mkdir(parents=True, exist_ok=True)
        self._draft = folder / f"{uuid.uuid4().hex}.pipedesk"
        self._lock = _lock_for(self._draft)
        self._lock.tryLock(0)
        self._has_warned = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.copy_now)
        self._task = Task("autosave", self)
        self._task.failed.connect(self._warn)
        context.document.history_changed.connect(self._schedule)
        context.closing.connect(self._stop)

    def copy_now(self) -> None:
        self._timer.stop()
        document = self._document
        unsaved = document.project if self._files.has_unsaved_work else None
        copy = _Copy(self._draft, unsaved, document.name, document.path)
        self._task.start(lambda _: _write(copy))

    def _stop(self) -> None:
        """The window is closing, and its work has been saved or given up."""
        self._timer.stop()
        self._task.stop()
        with suppress(OSError):
            _write(_Copy(self._draft))
        self._lock.unlock()

    def offer(self) -> bool:
        """Ask about drafts that no window owns, newest first, until one is recovered."""
        for draft in sorted(self._folder.glob("*.pipedesk"), key=changed_at, reverse=True):
            lock = _lock_for(draft)
            if lock.tryLock(0):
                recovered = self._offer_one(draft)
                lock.unlock()
                if recovered:
                    return True
        return False

    def _schedule(self) -> None:
        network = self._document.network
        if not self._files.has_unsaved_work:
            self.copy_now()
        elif not self._timer.isActive():
            self._timer.start(_DELAY * (1 + (len(network.nodes) + len(network.links)) // _ELEMENTS_PER_DELAY))

    def _warn(self, failure: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            self._banner.say(f"Unsaved work is not being copied for recovery, so save often. {failure}")

    def _offer_one(self, draft: Path) -> bool:
        try:
            about, opened = json.loads(draft.with_suffix(".json").read_bytes()), open_file(draft)
            name, origin = str(about["name"]), Path(about["origin"]) if about["origin"] else None
        except (OSError, ValueError, KeyError, TypeError, FileError):
            logging.getLogger(__name__).exception("The draft %s cannot be read, and is left as it is", draft)
            return False
        answer = self._ask(name, datetime.fromtimestamp(changed_at(draft)))
        if answer == QMessageBox.ButtonRole.AcceptRole:
            self._files.recover(opened, name, origin, changed_at(draft))
            draft.replace(self._draft)  # renamed, so that a copy exists throughout
            draft.with_suffix(".json").replace(self._draft.with_suffix(".json"))
        elif answer == QMessageBox.ButtonRole.DestructiveRole:
            _write(_Copy(draft))
        return answer == QMessageBox.ButtonRole.AcceptRole

    def _ask(self, name: str, when: datetime) -> QMessageBox.ButtonRole:
        question = f"Recover the unsaved work on {name}?"
        box = QMessageBox(QMessageBox.Icon.Question, "PipeDesk", question, parent=self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setInformativeText(f"PipeDesk did not close properly. It has a copy from {when:%d %B at %H:%M}.")
        box.setDefaultButton(box.addButton("Recover", QMessageBox.ButtonRole.AcceptRole))
        box.addButton("Delete the copy", QMessageBox.ButtonRole.DestructiveRole)
        box.setEscapeButton(box.addButton("Not now", QMessageBox.ButtonRole.RejectRole))
        box.exec()
        box.deleteLater()
        return box.buttonRole(box.clickedButton())
