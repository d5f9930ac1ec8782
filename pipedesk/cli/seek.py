"""`pipedesk seek`: goal seek."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pipedesk.cli import common
from pipedesk.cli.progress import RunProgress
from pipedesk.cli.table_options import add_catalogue_options, catalogue_from
from pipedesk.design.goal_seek.goal import Goal, Varied, Watched, chosen_elements, variable_named
from pipedesk.model import units
from pipedesk.model.elements import KINDS, NODE_TYPES, Element
from pipedesk.model.english import listed
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.studies import Chosen, When

_EXTREMES = ("least", "greatest")


def _seek_parser() -> argparse.ArgumentParser:
    parser = common.parser_for("seek", "Vary a number until a result reaches a target.")
    parser.epilog = (
        "KIND is node, link, or a type such as pipe. IDS is one id, several with commas between, or all. "
        'A bare number is in SI; "20 psi" works too. '
        "Without --vary or --until, that half of the goal is as saved in the project."
    )
    add = parser.add_argument
    add("--vary", nargs=3, metavar=("KIND", "IDS", "FIELD"), help="such as: link AB diameter")
    until = "KIND", "IDS", "RESULT", "TARGET"
    add("--until", nargs=4, metavar=until, help="such as: node C pressure_head 15")
    add("--scale", action="store_true", help="seek one factor on the present values")
    add("--between", nargs=2, metavar=("LOW", "HIGH"), help="keep the value in this range")
    add("--of", choices=(*_EXTREMES, "total"), help="of several elements’ results")
    add("--time", help="in a run: seconds, 7:30, or least or greatest over all of it")
    add("--catalogue", metavar="SIZES.csv", type=Path, help="the sizes to offer for a diameter")
    add_catalogue_options(parser)
    common.add_json_option(parser)
    return parser


def _seek(words: Sequence[str]) -> int:
    from pipedesk.design.goal_seek.search import seek

    args = _seek_parser().parse_args(words)
    opened = common.open_network(args)
    network, goal = opened.network, _goal(opened.network, args)
    sizes = catalogue_from(args) if args.catalogue else ()
    with RunProgress(sys.stderr) as progress:
        answer = seek(network, goal, sizes, lambda _, share: progress.show_share(share))
    data: dict[str, Any] = {"found": answer.found, "value": common.or_null(answer.value)}
    data |= {"reached": common.or_null(answer.reached), "message": answer.message}
    lines = [answer.message]
    if offer := answer.offer:
        size = {key: getattr(offer.size, key) for key in ("material", "size", "diameter")}
        data["next_size"] = size | {"reached": offer.reached}
        lines.append(offer.words)
    if args.json:
        common.print_json(data)
    elif answer.found:
        print(*lines, sep="\n", flush=True)
    common.tell("error", [] if answer.found else lines)
    common.tell("warning", [*answer.cautions, *opened.cautions])
    return common.DONE if answer.found else common.NO_SOLUTION


def _goal(network: Network, args: argparse.Namespace) -> Goal:
    saved = network.settings.studies.goal_seek
    ends: list[float | None] = []
    if args.vary:
        kind, ids, path = args.vary
        varied = Varied(_elements(network, kind, ids), path, args.scale)
    else:
        elements = _saved_elements(network, saved.varied, "--vary")
        varied = Varied(elements, saved.field, args.scale or saved.scaled)
        if varied.scaled == saved.scaled:  # a range of the value is not one of a factor
            ends = [saved.low, saved.high]
    if args.between:
        ends = [_value(text, varied.field.quantity, network) for text in args.between]
    return Goal(varied, *_until(network, args), *ends)


def _until(network: Network, args: argparse.Namespace) -> tuple[Watched, float]:
    when = None if args.time is None else _when(args.time)
    if args.until:
        kind, ids, key, target = args.until
        variable = variable_named(key)
        watched = Watched(_elements(network, kind, ids), variable, args.of or "least", when or 0)
        quantity = units.GAUGE_HEAD if key in ("pressure_head", "headloss") else variable.quantity
        return watched, _value(target, quantity, network)
    saved = network.settings.studies.goal_seek
    elements = _saved_elements(network, saved.watched, "--until")
    if saved.target is None:
        raise BadValue("The project’s saved goal has no target. Give one with --until.")
    if when is None and network.settings.times.duration:
        when = saved.when
    return Watched(elements, variable_named(saved.result), args.of or saved.summary, when or 0), saved.target


def _saved_elements(network: Network, chosen: Chosen, flag: str) -> tuple[Element, ...]:
    if elements := chosen_elements(network, chosen):
        return elements
    raise BadValue(f"{flag} is needed, since the project has no such part of a goal saved.")


def _elements(network: Network, kind: str, ids: str) -> tuple[Element, ...]:
    kinds = ["node", "link", *KINDS]
    if kind not in kinds:
        raise BadValue(f"“{kind}” is not a kind of element. The kinds are {listed(kinds)}.")
    is_node = kind == "node" or KINDS.get(kind) in NODE_TYPES
    owners: dict[str, Element] = dict(network.nodes if is_node else network.links)
    owners = {key: each for key, each in owners.items() if kind not in KINDS or each.noun == kind}
    keys = [ids] if ids in owners else list(owners) if ids == "all" else [x.strip() for x in ids.split(",")]
    if not keys:
        raise BadValue(f"There is no {kind} at all.")
    if unknown := [key for key in keys if key not in owners]:
        raise BadValue(f"There is no {kind} {unknown[0]}.")
    return tuple(owners[key] for key in dict.fromkeys(keys))


def _when(text: str) -> When:
    if text in _EXTREMES:
        return "least" if text == "least" else "greatest"
    return round(common.parse_time(text))


def _value(text: str, quantity: units.Quantity, network: Network) -> float:
    """A bare number is in plain SI here, where in the window it is in the unit on show."""
    try:
        return parse_value(text, units.NUMBER, units.SI)
    except BadValue:
        return parse_value(text, quantity, network.settings.si_units)


COMMANDS = {"seek": common.Command("FILE --vary …", "vary a number until a result reaches a target", _seek)}
