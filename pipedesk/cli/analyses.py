"""The command of each analysis, made from its entry in the table."""

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

from msgspec.structs import replace

from pipedesk.cli import common
from pipedesk.cli.progress import RunProgress
from pipedesk.cli.text_output import as_text
from pipedesk.design.analyses import (
    ANALYSES,
    BALANCE,
    SIZING,
    TIME,
    Analysis,
    Option,
    OptionMissing,
    scope_words,
)
from pipedesk.design.findings import Findings
from pipedesk.model.errors import BadValue, NoSolution
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value


def _run(analysis: Analysis, words: Sequence[str]) -> int:
    args = _parser(analysis).parse_args(words)
    network = opened_network(args)
    flags = {each.key: _value(each, getattr(args, each.key), network) for each in analysis.options}
    asked = asked_for(analysis, network, args, **flags)
    try:
        with RunProgress(sys.stderr) as progress:
            found = analysis.run(network, asked, 0, progress.show_share)
    except OptionMissing as missing:
        name, flag = missing.option.label.lower(), missing.option.flag
        raise BadValue(f"The project sets no {name}. Give one with {flag}.") from missing
    except NoSolution as reason:
        common.tell("error", [str(reason)])
        return common.NO_SOLUTION
    print_findings(found, args)
    return common.NO_SOLUTION if found.failed else common.DONE


def _parser(analysis: Analysis) -> argparse.ArgumentParser:
    parser = analysis_parser(analysis)
    for option in analysis.options:
        if option is not TIME:
            parser.add_argument(option.flag, metavar=option.metavar, help=option.help)
    add_scope(parser, "node" if analysis.of_nodes else analysis.noun, f"every {analysis.noun}")
    if TIME in analysis.options:
        parser.add_argument(TIME.flag, metavar=TIME.metavar, help=TIME.help)
    common.add_json_option(parser)
    return parser


def _value(option: Option, text: str | None, network: Network) -> float | None:
    if text is None:
        return None
    quantity = option.quantity
    return (
        common.parse_time(text) if option is TIME else parse_value(text, quantity, network.settings.si_units)
    )


def analysis_parser(analysis: Analysis) -> argparse.ArgumentParser:
    parser = common.parser_for(analysis.command, analysis.command_help)
    parser.epilog = "The settings that the project has saved for this study take the place of the defaults."
    return parser


def add_scope(parser: argparse.ArgumentParser, noun: str, everything: str) -> None:
    scope = parser.add_mutually_exclusive_group()
    scope.add_argument(f"--{noun}", dest="ids", metavar="ID", action="extend", nargs="+", help="only these")
    scope.add_argument("--all", action="store_true", help=f"{everything}; the default")


def opened_network(args: argparse.Namespace) -> Network:
    opened = common.open_network(args)
    common.tell("warning", opened.cautions)
    return opened.network


def asked_for(analysis: Analysis, network: Network, args: argparse.Namespace, **flags: object) -> Any:
    """The saved settings, except for those that are given by flags."""
    saved = analysis.saved(network)
    if args.ids or args.all:
        saved = replace(saved, ids=None if args.all else tuple(args.ids))
    elif saved.ids is not None:
        scope = scope_words(saved.ids, analysis.noun)
        common.tell("note", [f"The study is of {scope}, as saved. Use --all for them all."])
    return replace(saved, **{key: value for key, value in flags.items() if value is not None})


def print_findings(found: Findings, args: argparse.Namespace) -> None:
    if args.json:
        common.print_json(found.to_dict())
    else:
        print(*map(as_text, found.tables()), sep="\n\n", flush=True)


COMMANDS = {
    each.command: common.Command("FILE", each.command_summary, partial(_run, each))
    for each in ANALYSES
    if each not in (SIZING, BALANCE)
}
