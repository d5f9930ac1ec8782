"""The warning box, and choosing files to open and to save to."""

from collections.abc import Collection, Iterable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

Button = QMessageBox.StandardButton


def warn(
    parent: QWidget, text: str, detail: str = "", buttons: Button = Button.Ok, default: Button = Button.Ok
) -> Button:
    """In plain text, since a message may quote a file."""
    box = QMessageBox(QMessageBox.Icon.Warning, "PipeDesk", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setInformativeText(detail)
    box.setDefaultButton(default)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def file_filter(name: str, suffixes: Iterable[str]) -> str:
    """In capitals too, for the systems that tell them apart."""
    return f"{name} ({' '.join(f'*{suffix} *{suffix.upper()}' for suffix in suffixes)})"


def files_to_open(
    parent: QWidget, title: str, folder: Path | str, filters: str, several: bool = False
) -> list[Path]:
    """Empty if the user cancels."""
    asking = parent, title, str(folder), f"{filters};;All files (*)"
    names = QFileDialog.getOpenFileNames(*asking)[0] if several else [QFileDialog.getOpenFileName(*asking)[0]]
    return [Path(name) for name in names if name]


def file_to_save(
    parent: QWidget, title: str, path: Path, kind: str, accepted: Collection[str]
) -> Path | None:
    """`path` is suggested. Its suffix is added to a name that ends in none of those `accepted`."""
    suffix = path.suffix
    while name := QFileDialog.getSaveFileName(parent, title, str(path), f"{kind} (*{suffix})")[0]:
        if (path := Path(name)).suffix.lower() in accepted:
            return path
        path = path.with_name(path.name + suffix)
        # The file dialog asked about the name as it was typed, not about this one.
        question = f"{path.name} already exists. Replace it?"
        if not path.exists() or warn(parent, question, "", Button.Yes | Button.No, Button.No) == Button.Yes:
            return path
    return None
