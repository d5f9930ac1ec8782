"""What the commands share: exit statuses, opening the file, and telling of problems."""

import argparse
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from pipedesk.files.formats import open_file
from pipedesk.files.opened import Opened

DONE, NO_SOLUTION, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


class Command(NamedTuple):
    usage: str
    summary: str
    run: Callable[[Sequence[str]], int]


def parser_for(name: str, description: str) -> argparse.ArgumentParser:
    """For a command that works on one network."""
    parser = argparse.ArgumentParser(f"pipedesk {name}", description=description)
    parser.add_argument("file", metavar="FILE", type=Path, help="a .pipedesk or EPANET .inp file")
    return parser


def open_network(args: argparse.Namespace) -> Opened:
    return open_file(args.file)


def tell(kind: str, messages: Iterable[str]) -> None:
    for message in messages:
        print(f"{kind}: {message}", file=sys.stderr)
