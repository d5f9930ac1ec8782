"""Reads the command line, runs one command, and turns what goes wrong into a message and a status."""

import argparse
import dataclasses
import io
import json
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import pipedesk
from pipedesk.api import METHODS
from pipedesk.cli.tables import result_tables
from pipedesk.files.formats import open_file
from pipedesk.hydraulics.result import Problem
from pipedesk.model import units
from pipedesk.model.parsing import BadValue, parse_value

DONE, NO_SOLUTION, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_USAGE = """pipedesk [FILE]            open the window
       pipedesk solve FILE        print flows and heads
       pipedesk convert IN OUT    save an EPANET file as a project"""


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    _print_any_text()
    try:
        if words and words[0] in _COMMANDS:
            return _COMMANDS[words[0]](words[1:])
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
    if len(words) > 1 and words[0].isalpha():
        parser.error(f"there is no command “{words[0]}”")
    path = parser.parse_args(words).file
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        raise BadValue("There is no display to open the window on. “pipedesk solve FILE” needs none.")
    try:
        from pipedesk.gui.app import run
    except ImportError as error:
        raise BadValue(f"The window cannot start, because a library is missing: {error}") from error
    return run(path)


def _solve(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("pipedesk solve", description="Solve a network and print the results.")
    parser.add_argument("file", metavar="FILE", type=Path, help="a .pipedesk or EPANET .inp file")
    parser.add_argument("--method", choices=METHODS, default="gradient")
    parser.add_argument("--duration", metavar="SECONDS", help="0 solves the first instant alone")
    parser.add_argument("--json", action="store_true", help="print one JSON object, in SI")
    args = parser.parse_args(words)
    duration = None if args.duration is None else parse_value(args.duration, units.DURATION, "SI")
    opened = open_file(args.file)
    result = pipedesk.solve(opened.network, args.method, duration)
    from_reading = tuple(Problem("warning", caution) for caution in opened.cautions)
    result = dataclasses.replace(result, problems=result.problems + from_reading)
    print(json.dumps(result.to_dict(), allow_nan=False) if args.json else result_tables(result), flush=True)
    for problem in result.problems:
        if problem.severity == "error" or not args.json:
            print(f"{problem.severity}: {problem.message}", file=sys.stderr)
    _tell(opened.remarks)
    return NO_SOLUTION if result.has_errors else DONE


def _convert(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("pipedesk convert", description="Save a network as a PipeDesk project.")
    parser.add_argument("source", metavar="IN", type=Path, help="a .pipedesk or EPANET .inp file")
    parser.add_argument("target", metavar="OUT", type=Path, help="a .pipedesk file")
    args = parser.parse_args(words)
    opened = open_file(args.source)
    pipedesk.save(opened.network, args.target)
    _tell(opened.notes)
    return DONE


def _tell(notes: Sequence[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)


_COMMANDS: dict[str, Callable[[Sequence[str]], int]] = {"solve": _solve, "convert": _convert}
