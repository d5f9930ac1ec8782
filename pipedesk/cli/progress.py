"""Shows how far a long job has got."""

import time
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from pipedesk.hydraulics.solver import Progress

_QUIET = 1.0  # s: a job that is done by then needs no progress


class RunProgress:
    """One line that is rewritten, on a terminal; a new line now and then, in a log."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._in_place = stream, stream.isatty()
        self._due = time.monotonic() + _QUIET
        self._shown = False

    def __enter__(self) -> "RunProgress":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._shown and self._in_place:
            self._stream.write("\r" + " " * 30 + "\r")

    def show(self, progress: "Progress") -> None:
        if progress.share:
            self.show_share(progress.share)

    def show_share(self, share: float) -> None:
        if time.monotonic() >= self._due:
            self._due, self._shown = time.monotonic() + (0.2 if self._in_place else 5.0), True
            end = "\r" if self._in_place else "\n"
            print(f"Solving: {share:.0%}", end=end, file=self._stream, flush=True)
