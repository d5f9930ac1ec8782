"""The commands for sizing, fire flow and outages."""

import argparse
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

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
from pipedesk.cli.tables import as_text
from pipedesk.files.formats import EPANET_SUFFIX, PROJECT_SUFFIX, save_file
from pipedesk.hydraulics.tables import Table
from pipedesk.model import units
from pipedesk.model.change import Change, apply
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue, parse_value

if TYPE_CHECKING:
    from pipedesk.design.fire_flow import FireFlows
    from pipedesk.design.outages import Outages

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
    from pipedesk.files.catalogue import read_catalogue

    args = _size_parser().parse_args(words)
    _check_output(args.output)
    protect_project(args, args.output)
    network = _opened(args)
    sizes = read_catalogue(args.catalogue) if args.catalogue else network.settings.catalogue
    if not sizes:
        raise BadValue("The project has no catalogue of its own. Give one with --catalogue.")
    if all(size.cost is None for size in sizes):
        raise BadValue("The catalogue has no costs. Give it a column named cost_per_m.")
    network = _with_limits(network, args)
    with RunProgress(sys.stderr) as progress:
        proposal = size_pipes(
            network, sizes, args.pipe, args.effort, args.seed, lambda now: progress.show_share(now.share)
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
    parser.add_argument("--catalogue", metavar="SIZES.csv", type=Path, help="default: the project's own")
    for key, (name, _) in _LIMITS.items():
        parser.add_argument(f"--{key.replace('_', '-')}", metavar=name, help="in place of the project's")
    parser.add_argument("--pipe", metavar="ID", action="extend", nargs="+", help="default: every round pipe")
    parser.add_argument(
        "--effort", type=float, default=1.0, help="scales the length of the search; default 1"
    )
    parser.add_argument("--seed", type=int, default=0, help="another seed takes another path; default 0")
    parser.add_argument("-o", "--output", metavar="OUT", type=Path, help="save the sized network")
    parser.add_argument("--json", action="store_true", help="print one JSON object, in SI")
    return parser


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
    return _at_one_moment(words, parser_for("fireflow", description), "node", fire_flows)


def _outages(words: Sequence[str]) -> int:
    from pipedesk.design.outages import pipe_outages

    description = "Close each pipe in turn, and find the demand that is lost and the shortfall in pressure."
    return _at_one_moment(words, parser_for("outages", description), "pipe", pipe_outages)


def _at_one_moment(
    words: Sequence[str],
    parser: argparse.ArgumentParser,
    noun: str,
    study: "Callable[..., FireFlows | Outages]",
) -> int:
    from pipedesk.design.moment import NoSolution

    parser.add_argument("--min-pressure-head", metavar="HEAD", help="default: the project's least pressure")
    parser.add_argument(
        f"--{noun}", dest="ids", metavar="ID", action="extend", nargs="+", help="default: all"
    )
    parser.add_argument("--time", metavar="SECONDS", default="0", help="of a run; default: its start")
    parser.add_argument("--json", action="store_true", help="print one JSON object, in SI")
    args = parser.parse_args(words)
    network = _opened(args)
    minimum = network.settings.criteria.min_pressure_head
    if args.min_pressure_head is not None:
        minimum = parse_value(args.min_pressure_head, network.settings.quantity(units.GAUGE_HEAD), "SI")
    if minimum is None:
        raise BadValue("The project sets no least pressure. Give one with --min-pressure-head.")
    time = parse_time(args.time)
    try:
        with RunProgress(sys.stderr) as progress:
            found = study(network, minimum, args.ids, time, progress.show_share)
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
