"""`pipedesk convert`."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from pipedesk.cli.common import DONE, Command, tell
from pipedesk.files.formats import open_file, save_file


def _convert(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("pipedesk convert", description="Save a network in another format.")
    parser.add_argument("source", metavar="IN", type=Path, help="a .pipedesk or EPANET .inp file")
    parser.add_argument("target", metavar="OUT", type=Path, help="a .pipedesk or EPANET .inp file")
    args = parser.parse_args(words)
    opened = open_file(args.source)
    tell("warning", save_file(opened.network, args.target))
    tell("note", opened.notes)
    return DONE


COMMANDS = {"convert": Command("IN OUT", "save in another format", _convert)}
