"""The options that say how to read a table or a catalogue."""

import argparse

from pipedesk.cli.common import tell
from pipedesk.files.importer import Option
from pipedesk.files.tables.options import COLUMN, DECIMAL
from pipedesk.model.settings.project import PipeSize


def add_option(group: argparse._ActionsContainer, option: Option, action: str = "append") -> None:
    group.add_argument(
        option.flag, action=action, metavar=option.metavar, choices=option.choices, help=option.help
    )


def add_catalogue_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the catalogue")
    add_option(group, COLUMN)
    add_option(group, DECIMAL, "store")
    group.add_argument("--catalogue-encoding", metavar="NAME", help="such as cp1250, if it is not Unicode")


def catalogue_from(args: argparse.Namespace) -> tuple[PipeSize, ...]:
    """The sizes of `--catalogue`, after telling how they were read."""
    from pipedesk.files.tables.catalogue import open_catalogue

    catalogue = open_catalogue(args.catalogue, args.catalogue_encoding, args.decimal, args.column or ())
    tell("warning", catalogue.cautions)
    tell("note", catalogue.remarks)
    return catalogue.sizes
