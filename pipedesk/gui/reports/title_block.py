"""The entries of the title block, which a report and a drawing sheet share."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLayout, QLineEdit, QPushButton, QWidget

from pipedesk.files.errors import FileError
from pipedesk.gui.widgets.basic import accessible, label
from pipedesk.gui.widgets.layouts import row
from pipedesk.gui.widgets.standard_dialogs import file_filter, files_to_open, warn
from pipedesk.model.settings.report_options import LONGEST_ENTRY, TITLE_BLOCK, ReportOptions
from pipedesk.report.logo import read_logo

_PICTURES = file_filter("Pictures", (".png", ".jpg", ".jpeg", ".svg", ".bmp", ".gif"))
_LABEL_WIDTH = 78


def plain_button(text: str, name: str = "") -> QPushButton:
    """One that Enter does not press."""
    return accessible(QPushButton(text, autoDefault=False), name or text.rstrip("…"))


def add_row(form: QFormLayout, name: str, field: QWidget | QLayout) -> None:
    caption = label(name, "muted")
    caption.setMinimumWidth(_LABEL_WIDTH)
    form.addRow(caption, field)


class TitleBlock(QWidget):
    changed = Signal()

    def __init__(self, options: ReportOptions, title: str) -> None:
        super().__init__()
        self._logo = options.logo
        self._entries: dict[str, QLineEdit] = {}
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(4)
        form.addRow(label("Title block", "section"))
        for key, name in TITLE_BLOCK.items():
            self._entries[key] = entry = QLineEdit(getattr(options, key), maxLength=LONGEST_ENTRY)
            entry.setAccessibleName(name)
            entry.setPlaceholderText({"project": title, "date": "the day of the export"}.get(key, ""))
            entry.setCursorPosition(0)
            entry.textEdited.connect(self.changed)
            add_row(form, name, entry)
        choose, self._remove = plain_button("Choose…", "Choose logo"), plain_button("Remove", "Remove logo")
        choose.clicked.connect(self._choose_logo)
        self._remove.clicked.connect(lambda: self._set_logo(""))
        self._remove.setEnabled(bool(self._logo))
        add_row(form, "Logo", row(choose, self._remove, spacing=6))

    @property
    def choices(self) -> dict[str, str]:
        return {key: entry.text().strip() for key, entry in self._entries.items()} | {"logo": self._logo}

    def _choose_logo(self) -> None:
        for path in files_to_open(self, "Choose a Logo", "", _PICTURES):
            try:
                self._set_logo(read_logo(path))
            except FileError as error:
                warn(self.window(), str(error))

    def _set_logo(self, logo: str) -> None:
        self._logo = logo
        self._remove.setEnabled(bool(logo))
        self.changed.emit()
