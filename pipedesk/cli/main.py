"""Reads the command line, runs one command, and turns what goes wrong into a message and a status."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import pipedesk
from pipedesk.cli import convert, design, reporting, solve, studies
from pipedesk.cli.common import BAD_INPUT, DONE, INTERRUPTED
from pipedesk.model.parsing import BadValue

_COMMANDS = solve.COMMANDS | convert.COMMANDS | reporting.COMMANDS | design.COMMANDS | studies.COMMANDS
_FORMS = {"[FILE]": "open the window"} | {
    f"{name} {each.usage}": each.summary for name, each in _COMMANDS.items()
}
_USAGE = "\n       ".join(f"pipedesk {form:24} {summary}" for form, summary in _FORMS.items())


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    _print_any_text()
    try:
        if words and words[0] in _COMMANDS:
            return _COMMANDS[words[0]].run(words[1:])
        return _window(words)
    except (pipedesk.FileError, BadValue) as error:
        print(f"pipedesk: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE


def _print_any_text() -> None:
    """An id may be in any script, and a console may not have it."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _window(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("pipedesk", _USAGE, "Draw a pipe network and watch it solve.")
    parser.add_argument("file", metavar="FILE", nargs="?", type=Path, help="a .pipedesk or EPANET .inp file")
    parser.add_argument("--version", action="version", version=f"PipeDesk {pipedesk.__version__}")
    parser.add_argument("--self-check", action="store_true", help="check that this copy is whole and works")
    if len(words) > 1 and words[0].isalpha():
        parser.error(f"there is no command “{words[0]}”")
    args = parser.parse_args(words)
    if args.self_check:
        from pipedesk.cli.self_check import self_check

        return self_check(main, on_screen=_has_display())
    if not _has_display():
        raise BadValue("There is no display to open the window on. “pipedesk solve FILE” needs none.")
    try:
        from pipedesk.gui.app import run
    except ImportError as error:
        raise BadValue(f"The window cannot start, because a library is missing: {error}") from error
    return run(args.file)


def _has_display() -> bool:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(map(os.environ.get, screens))
