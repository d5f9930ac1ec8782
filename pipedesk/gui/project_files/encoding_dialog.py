"""Asks which encoding a file is in, and shows its text as each would read it."""

from itertools import islice
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from pipedesk.files.code_pages import CODE_PAGES
from pipedesk.files.errors import FileError, reporting
from pipedesk.files.read_write_text import read_text
from pipedesk.gui.widgets.basic import Choice, label
from pipedesk.gui.widgets.layouts import column

_LINES_SHOWN = 200
_Button = QDialogButtonBox.StandardButton


class EncodingDialog(QDialog):
    def __init__(self, path: Path, encoding: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Reopen in Another Encoding")
        self._path, self.encoding = path, encoding
        self.choice, self.preview = Choice(CODE_PAGES, "Encoding"), QPlainTextEdit(readOnly=True)
        self.preview.setAccessibleName("Preview")
        self.preview.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        buttons = QDialogButtonBox(_Button.Open | _Button.Cancel)
        self._open = buttons.button(_Button.Open)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        prompt = label(f"Choose the encoding in which these lines of {path.name} read rightly.", wrap=True)
        column(prompt, self.choice, self.preview, buttons, on=self)
        self.resize(560, 380)
        self.choice.chosen.connect(self._show)
        self.choice.show_value(encoding)
        self._show(encoding)

    def _show(self, encoding: str) -> None:
        self.encoding = encoding
        try:
            with reporting("read", self._path):
                lines = read_text(self._path, encoding)[0].split("\n")
        except FileError as error:
            self.preview.setPlainText(str(error))
            self._open.setEnabled(False)
            return
        telling = (" ".join(line.split()) for line in lines if not line.isascii())
        self.preview.setPlainText("\n".join(islice(telling, _LINES_SHOWN)))
        self._open.setEnabled(True)
