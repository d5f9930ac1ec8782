"""The files that were opened lately."""

from pathlib import Path

from PySide6.QtCore import QSettings

_MOST_RECENT = 8


def recent_files() -> list[Path]:
    stored = QSettings().value("recent") or []
    # Some back ends give a list of one back as a bare string.
    return [Path(name) for name in (stored if isinstance(stored, list) else [str(stored)])]


def remember_file(path: Path) -> None:
    paths = [path, *(other for other in recent_files() if other != path)]
    QSettings().setValue("recent", [str(each) for each in paths[:_MOST_RECENT]])


def recent_folder() -> Path:
    return next((path.parent for path in recent_files()), Path.home())
