"""`pipedesk balance`, which can also save the balanced network."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from pipedesk.cli.analyses import opened_network, print_findings
from pipedesk.cli.common import (
    DONE,
    NO_SOLUTION,
    Command,
    add_json_option,
    check_output,
    parser_for,
    protect_project,
    tell,
)
from pipedesk.cli.progress import RunProgress
from pipedesk.design.analyses import BALANCE
from pipedesk.files.formats import save_file


def _balance(words: Sequence[str]) -> int:
    from pipedesk.design.balancing.balance import balance  # brings in scipy's optimisers

    args = _parser().parse_args(words)
    check_output(args.output)
    protect_project(args, args.output)
    network = opened_network(args)
    with RunProgress(sys.stderr) as progress:
        found = balance(network, progress.show_share)
    print_findings(found, args)
    if found.proposal is None:
        unwritten = f" {args.output} was not written." if args.output else ""
        tell("error", [found.summary + unwritten])
        return NO_SOLUTION
    if not args.json:
        print(f"\n{found.summary}", flush=True)
    tell("warning", found.cautions)
    if args.output:
        tell("warning", save_file(found.proposal.result.network, args.output))
    return DONE


def _parser() -> argparse.ArgumentParser:
    parser = parser_for(BALANCE.command, BALANCE.command_help)
    parser.add_argument("-o", "--output", metavar="OUT", type=Path, help="save the balanced network")
    add_json_option(parser)
    return parser


COMMANDS = {BALANCE.command: Command("FILE", BALANCE.command_summary, _balance)}
