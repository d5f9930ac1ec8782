"""Reads the command line, runs one command, and turns what goes wrong into a message and a status."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pipedesk
from pipedesk.cli import analyses, balance, check, convert_and_import, report_and_picture, seek, sizing, solve
from pipedesk.cli.common import BAD_INPUT, INTERRUPTED, tell
from pipedesk.cli.safe_output import Output
from pipedesk.model.errors import BadValue

_COMMANDS = solve.COMMANDS | convert_and_import.COMMANDS | report_and_picture.COMMANDS | seek.COMMANDS
_COMMANDS |= check.COMMANDS | sizing.COMMANDS | balance.COMMANDS | analyses.COMMANDS
_FORMS = {"[FILE]": "open the window"} | {
    f"{name} {each.usage}": each.summary for name, each in _COMMANDS.items()
}
_USAGE = "\n       ".join(f"pipedesk {form:24} {summary}" for form, summary in _FORMS.items())


def main(argv: Sequence[str] | None = None) -> int:
    output = Output(sys.stdout)
    with redirect_stdout(output), redirect_stderr(Output(sys.stderr)):
        try:
            status = _run(sys.argv[1:] if argv is None else argv)
        except SystemExit:  # argparse has printed its help or its complaint
            if _was_written(output):
                raise
            return BAD_INPUT
        return status if _was_written(output) else BAD_INPUT


def _run(words: Sequence[str]) -> int:
    try:
        if words and words[0] in _COMMANDS:
            return _COMMANDS[words[0]].run(words[1:])
        return _window(words)
    except (pipedesk.FileError, BadValue, OSError) as error:
        tell("pipedesk", [str(error)])
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


def _was_written(output: Output) -> bool:
    """Says why, if it was not."""
    output.flush()
    if failure := output.failure:
        tell("pipedesk", [f"Cannot write the output: {(failure.strerror or str(failure)).lower()}."])
    return failure is None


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
