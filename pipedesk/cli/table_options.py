"""The options that say how to read a table or a catalogue."""

import argparse

from pipedesk.cli.common import tell
from pipedesk.model.settings.project import PipeSize


def add_column_options(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--column",
        metavar="HEADING=MEANING",
        action="append",
        help='as in "D2=inner diameter (in)"; "Type=" leaves a column out',
    )
    parser.add_argument("--decimal", choices=("point", "comma"), help="if the numbers do not show it")


def add_catalogue_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the catalogue")
    add_column_options(group)
    group.add_argument("--catalogue-encoding", metavar="NAME", help="such as cp1250, if it is not Unicode")


def catalogue_from(args: argparse.Namespace) -> tuple[PipeSize, ...]:
    """The sizes of `--catalogue`, after telling how they were read."""
    from pipedesk.files.tables.catalogue import open_catalogue

    catalogue = open_catalogue(args.catalogue, args.catalogue_encoding, args.decimal, args.column or ())
    tell("warning", catalogue.cautions)
    tell("note", catalogue.remarks)
    return catalogue.sizes
