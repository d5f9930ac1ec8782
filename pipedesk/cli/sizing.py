"""`pipedesk size`, which adds a catalogue, limits and an output file to what every analysis has."""

import argparse
import dataclasses
import sys
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from pipedesk.cli.analyses import add_scope, analysis_parser, asked_for, opened_network, print_findings
from pipedesk.cli.common import (
    DONE,
    NO_SOLUTION,
    Command,
    add_json_option,
    check_output,
    protect_project,
    tell,
)
from pipedesk.cli.progress import RunProgress
from pipedesk.cli.table_options import add_catalogue_options, catalogue_from
from pipedesk.design.analyses import SIZING
from pipedesk.design.sizing.size_ranges import range_name, sizes_for
from pipedesk.files.formats import save_file
from pipedesk.model import units
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value

_LIMITS = {
    "min_pressure_head": ("HEAD", units.GAUGE_HEAD),
    "max_pressure_head": ("HEAD", units.GAUGE_HEAD),
    "min_velocity": ("V", units.VELOCITY),
    "max_velocity": ("V", units.VELOCITY),
    # A bare number is SI, which for a gradient is not the m/km that is shown.
    "max_gradient": ("GRADIENT", dataclasses.replace(units.GRADIENT, si="m/m")),
}


def _size(words: Sequence[str]) -> int:
    from pipedesk.design.sizing.proposal import size_pipes  # brings in scipy's optimisers

    args = _size_parser().parse_args(words)
    check_output(args.output)
    protect_project(args, args.output)
    network = opened_network(args)
    asked = asked_for(SIZING, network, args, effort=args.effort, seed=args.seed)
    sizes = catalogue_from(args) if args.catalogue else sizes_for(asked, network.settings)
    if asked.material is not None and not args.catalogue:
        tell("note", [f"The sizes are {range_name(asked, network.settings)}, as saved in the project."])
    if not sizes:
        raise BadValue("The project has no catalogue of its own. Give one with --catalogue.")
    if all(size.cost is None for size in sizes) and (args.catalogue or not asked.standard):
        raise BadValue("The catalogue has no costs. Give it a column named cost_per_m.")
    network = _with_limits(network, args)
    with RunProgress(sys.stderr) as progress:
        proposal = size_pipes(
            network, sizes, asked.ids, asked.effort, asked.seed, lambda now: progress.show_share(now.share)
        )
    print_findings(proposal, args)
    if not proposal.feasible:
        unwritten = f" {args.output} was not written." if args.output else ""
        tell("error", [proposal.summary + unwritten])
        return NO_SOLUTION
    if not args.json:
        print(proposal.summary, flush=True)
    tell("warning", proposal.cautions)
    if args.output:
        tell("warning", save_file(proposal.result.network, args.output))
    return DONE


def _size_parser() -> argparse.ArgumentParser:
    parser = analysis_parser(SIZING)
    parser.add_argument("--catalogue", metavar="SIZES.csv", type=Path, help="default: the project's own")
    add_catalogue_options(parser)
    for key, (name, _) in _LIMITS.items():
        parser.add_argument(f"--{key.replace('_', '-')}", metavar=name, help="in place of the project's")
    add_scope(parser, "pipe", "every round pipe")
    parser.add_argument("--effort", type=float, help="scales the length of the search; default 1")
    parser.add_argument("--seed", type=int, help="another seed takes another path; default 0")
    parser.add_argument("-o", "--output", metavar="OUT", type=Path, help="save the sized network")
    add_json_option(parser)
    return parser


def _with_limits(network: Network, args: argparse.Namespace) -> Network:
    settings = network.settings
    given = {
        key: parse_value(getattr(args, key), quantity, settings.si_units)
        for key, (_, quantity) in _LIMITS.items()
        if getattr(args, key) is not None
    }
    limited = replace(settings, criteria=replace(settings.criteria, **given))
    return apply(network, Change("", settings=limited))[0]


COMMANDS = {SIZING.command: Command("FILE", SIZING.command_summary, _size)}
