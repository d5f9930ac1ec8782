"""Keeps a file that is about to be replaced."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pipedesk.files.errors import FileError, reporting


@contextmanager
def kept_copy(path: Path) -> Iterator[Path]:
    """Copies it to a new name beside it. A failed save leaves the file whole, so the copy is removed."""
    with reporting("keep a copy of", path):
        copy = _claim_name(path)
    try:
        with reporting("keep a copy of", path):
            shutil.copy2(path, copy)
        yield copy
    except FileError:
        copy.unlink()
        raise


def _claim_name(path: Path) -> Path:
    """estate.old.pipedesk, then estate.old-2.pipedesk, and so on."""
    copy, number = path.with_stem(f"{path.stem}.old"), 1
    while True:
        try:
            copy.touch(exist_ok=False)
        except FileExistsError:
            number += 1
            copy = path.with_stem(f"{path.stem}.old-{number}")
        else:
            return copy
