"""The commands for sizing, fire flow and outages."""

import argparse
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from msgspec.structs import replace

from pipedesk.cli.common import (
    DONE,
    NO_SOLUTION,
    Command,
    open_network,
    parse_time,
    parser_for,
    protect_project,
    tell,
)
from pipedesk.cli.progress import RunProgress
from pipedesk.cli.table_options import add_catalogue_options, catalogue_from
from pipedesk.cli.tables import as_text
from pipedesk.design.saved_settings import least_pressure_head, range_name, scope_words, sizes_for, studies_of
from pipedesk.files.formats import EPANET_SUFFIX, PROJECT_SUFFIX, save_file
from pipedesk.model import units
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.studies import InstantStudy, SizingStudy
from pipedesk.model.table import Table
from pipedesk.model.typed_numbers import parse_value

if TYPE_CHECKING:
    from pipedesk.design.fire_flow import FireFlows
    from pipedesk.design.outages import Outages

S = TypeVar("S", InstantStudy, SizingStudy)

_AS_SAVED = "The settings that the project has saved for this study take the place of the defaults."
_LIMITS = {
    "min_pressure_head": ("HEAD", units.GAUGE_HEAD),
    "max_pressure_head": ("HEAD", units.GAUGE_HEAD),
    "min_velocity": ("V", units.VELOCITY),
    "max_velocity": ("V", units.VELOCITY),
    # A bare number is SI, which for a gradient is not the m/km that is shown.
    "max_gradient": ("GRADIENT", units.Quantity({"m/m": 1.0, **units.GRADIENT.sizes}, "m/m", "m/m")),
}


def _size(words: Sequence[str]) -> int:
    from pipedesk.design.sizing.proposal import size_pipes  # brings in scipy's optimisers

    args = _size_parser().parse_args(words)
    _check_output(args.output)
    protect_project(args, args.output)
    network = _opened(args)
    asked = _asked(studies_of(network).sizing, args, "pipe", effort=args.effort, seed=args.seed)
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
    _print(args, proposal.to_dict(), proposal.tables())
    if not proposal.feasible:
        tell("error", [proposal.summary + f" {args.output} was not written." * bool(args.output)])
        return NO_SOLUTION
    if not args.json:
        print(proposal.summary, flush=True)
    tell("warning", proposal.cautions)
    if args.output:
        tell("warning", save_file(proposal.result.network, args.output))
    return DONE


def _size_parser() -> argparse.ArgumentParser:
    parser = parser_for("size", "Choose the cheapest catalogue sizes that meet the criteria.")
    parser.epilog = _AS_SAVED
    parser.add_argument("--catalogue", metavar="SIZES.csv", type=Path, help="default: the project's own")
    add_catalogue_options(parser)
    for key, (name, _) in _LIMITS.items():
        parser.add_argument(f"--{key.replace('_', '-')}", metavar=name, help="in place of the project's")
    _add_scope(parser, "pipe", "every round pipe")
    parser.add_argument("--effort", type=float, help="scales the length of the search; default 1")
    parser.add_argument("--seed", type=int, help="another seed takes another path; default 0")
    parser.add_argument("-o", "--output", metavar="OUT", type=Path, help="save the sized network")
    parser.add_argument("--json", action="store_true", help="print one JSON object, in SI")
    return parser


def _add_scope(parser: argparse.ArgumentParser, noun: str, everything: str) -> None:
    scope = parser.add_mutually_exclusive_group()
    scope.add_argument(f"--{noun}", dest="ids", metavar="ID", action="extend", nargs="+", help="only these")
    scope.add_argument("--all", action="store_true", help=f"{everything}; the default")


def _asked(saved: S, args: argparse.Namespace, noun: str, **flags: object) -> S:
    """The saved settings, but for those that are given by flags."""
    if args.ids or args.all:
        saved = replace(saved, ids=None if args.all else tuple(args.ids))
    elif saved.ids is not None:
        tell("note", [f"The study is of {scope_words(saved.ids, noun)}, as saved. Use --all for them all."])
    return replace(saved, **{key: value for key, value in flags.items() if value is not None})


def _check_output(path: Path | None) -> None:
    """Before the search, so that a slip does not waste it."""
    if path and path.suffix.lower() not in (PROJECT_SUFFIX, EPANET_SUFFIX):
        raise BadValue(f"{path} cannot be written: its name must end in {PROJECT_SUFFIX} or {EPANET_SUFFIX}.")
    if path and not path.parent.is_dir():
        raise BadValue(f"{path} cannot be written: there is no folder {path.parent}.")


def _with_limits(network: Network, args: argparse.Namespace) -> Network:
    settings = network.settings
    given = {
        key: parse_value(getattr(args, key), settings.quantity(quantity), "SI")
        for key, (_, quantity) in _LIMITS.items()
        if getattr(args, key) is not None
    }
    return apply(
        network, Change("", settings=replace(settings, criteria=replace(settings.criteria, **given)))
    )[0]


def _fire_flow(words: Sequence[str]) -> int:
    from pipedesk.design.fire_flow import fire_flows

    description = (
        "Find the extra flow that each junction can give before some junction's pressure is too low."
    )
    args = _instant_parser("fireflow", description, "node", "every junction").parse_args(words)
    network = _opened(args)
    return _at_one_instant(args, network, studies_of(network).fire_flow, "junction", fire_flows)


def _outages(words: Sequence[str]) -> int:
    from pipedesk.design.outages import pipe_outages

    description = "Close each pipe in turn, and find the demand that is lost and the shortfall in pressure."
    args = _instant_parser("outages", description, "pipe", "every pipe").parse_args(words)
    network = _opened(args)
    return _at_one_instant(args, network, studies_of(network).outages, "pipe", pipe_outages)


def _instant_parser(name: str, description: str, noun: str, everything: str) -> argparse.ArgumentParser:
    parser = parser_for(name, description)
    parser.epilog = _AS_SAVED
    parser.add_argument("--min-pressure-head", metavar="HEAD", help="default: the project's least pressure")
    _add_scope(parser, noun, everything)
    parser.add_argument("--time", metavar="SECONDS", help="of a run; default: its start")
    parser.add_argument("--json", action="store_true", help="print one JSON object, in SI")
    return parser


def _at_one_instant(
    args: argparse.Namespace,
    network: Network,
    saved: InstantStudy,
    noun: str,
    study: "Callable[..., FireFlows | Outages]",
) -> int:
    from pipedesk.model.errors import NoSolution

    gauge = network.settings.quantity(units.GAUGE_HEAD)
    head = None if args.min_pressure_head is None else parse_value(args.min_pressure_head, gauge, "SI")
    time = None if args.time is None else parse_time(args.time)
    asked = _asked(saved, args, noun, min_pressure_head=head, time=time)
    if (minimum := least_pressure_head(asked, network.settings)) is None:
        raise BadValue("The project sets no least pressure. Give one with --min-pressure-head.")
    try:
        with RunProgress(sys.stderr) as progress:
            found = study(network, minimum, asked.ids, asked.time or 0, progress.show_share)
    except NoSolution as reason:
        tell("error", [str(reason)])
        return NO_SOLUTION
    _print(args, found.to_dict(), [found.table()])
    return DONE


def _opened(args: argparse.Namespace) -> Network:
    opened = open_network(args)
    tell("warning", opened.cautions)
    return opened.network


def _print(args: argparse.Namespace, data: dict[str, Any], tables: Iterable[Table]) -> None:
    print(json.dumps(data, allow_nan=False) if args.json else "\n\n".join(map(as_text, tables)), flush=True)


COMMANDS = {
    "size": Command("FILE", "choose the cheapest pipe sizes", _size),
    "fireflow": Command("FILE", "find the fire flow at each junction", _fire_flow),
    "outages": Command("FILE", "close each pipe in turn", _outages),
}
