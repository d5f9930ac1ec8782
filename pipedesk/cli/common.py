"""What the commands share: exit statuses, opening the file, and telling of problems."""

import argparse
import dataclasses
import json
import math
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pipedesk.files.formats import READABLE, WRITABLE, described, format_of, open_file, suffixes_of
from pipedesk.files.outcomes import Opened
from pipedesk.model import units
from pipedesk.model.edits.scenario_edits import apply_scenario
from pipedesk.model.english import listed
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value

DONE, NO_SOLUTION, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
NETWORK_FILE = f"a {described(READABLE, 'or')} file"
_ENCODING_HELP = "of FILE, such as cp1251, if its text comes out wrong"


class Command(NamedTuple):
    usage: str
    summary: str
    run: Callable[[Sequence[str]], int]


def parser_for(name: str, description: str) -> argparse.ArgumentParser:
    """For a command that works on one network."""
    parser = argparse.ArgumentParser(f"pipedesk {name}", description=description)
    parser.add_argument("file", metavar="FILE", type=Path, help=NETWORK_FILE)
    add_scenario_option(parser)
    parser.add_argument("--encoding", metavar="NAME", help=_ENCODING_HELP)
    return parser


def add_scenario_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scenario", metavar="NAME", help="one of the project’s saved scenarios")


def open_network(args: argparse.Namespace) -> Opened:
    """With `--scenario`, that scenario as a network of its own."""
    opened = open_file(args.file, args.encoding)
    return dataclasses.replace(opened, network=apply_scenario(opened.network, args.scenario))


def protect_project(args: argparse.Namespace, output: Path | None) -> None:
    if args.scenario and output and output.exists() and output.samefile(args.file):
        raise BadValue(
            "A scenario is saved as a network of its own, so it cannot replace its project’s file."
        )


def check_output(path: Path | None) -> None:
    """Before a search, so that a slip does not waste it."""
    if path and format_of(path) not in WRITABLE:
        suffixes = listed(suffixes_of(WRITABLE), "or")
        raise BadValue(f"{path} cannot be written: its name must end in {suffixes}.")
    if path and not path.parent.is_dir():
        raise BadValue(f"{path} cannot be written: there is no folder {path.parent}.")


def parse_time(text: str) -> float:
    """Seconds into a run, from "7:30", "6 h", or a bare number of seconds."""
    return parse_value(text, units.TIME if ":" in text else units.DURATION, units.SI)


def tell(kind: str, messages: Iterable[str]) -> None:
    for message in messages:
        print(f"{kind}: {message}", file=sys.stderr)


def add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, in SI")


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, allow_nan=False), flush=True)


def or_null(value: float) -> float | None:
    return value if math.isfinite(value) else None
