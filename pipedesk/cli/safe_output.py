"""Standard output and error that cannot stop a command, so that it always reaches its true exit status."""

import errno
import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TextIO


class Output(io.TextIOBase):
    """Passes text on until the stream fails, and then drops the rest."""

    def __init__(self, stream: TextIO | None) -> None:
        """None is a stream that was closed before the program started."""
        self._stream = stream
        self.failure: OSError | None = None  # a closed pipe, as after `head`, is not a failure
        if isinstance(stream, io.TextIOWrapper):
            _take_any_text(stream)

    def write(self, text: str) -> int:
        self._attempt(lambda stream: stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(lambda stream: stream.flush())

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def _attempt(self, action: Callable[[TextIO], object]) -> None:
        if self._stream is None or self._stream.closed:
            return
        try:
            action(self._stream)
        except OSError as error:
            self.failure = None if _is_closed_pipe(error) else error
            _discard(self._stream)
            self._stream = None


def _take_any_text(stream: io.TextIOWrapper) -> None:
    """Windows gives a file or a pipe a code page that lacks Δ. A terminal may lack an id's script."""
    is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    stream.reconfigure(encoding=stream.encoding if is_chosen else "utf-8", errors="backslashreplace")


def _is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, ConnectionError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


def _discard(stream: TextIO) -> None:
    """Python flushes what is left as it exits, and would change the status if that failed too."""
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
