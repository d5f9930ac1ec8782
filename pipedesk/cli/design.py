"""The commands that answer design questions: `pipedesk seek` and `pipedesk check`."""

import argparse
import json
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipedesk.cli.common import DONE, NO_SOLUTION, Command, open_network, parse_time, parser_for, tell
from pipedesk.cli.progress import RunProgress
from pipedesk.cli.tables import as_text
from pipedesk.design.goal import FIGURES, Goal, Varied, Watched, When
from pipedesk.model import units
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Element
from pipedesk.model.network import Network
from pipedesk.model.parsing import BadValue, parse_value
from pipedesk.model.words import listed

if TYPE_CHECKING:
    from pipedesk.design.criteria import Verdict
    from pipedesk.design.scenarios import Outcome

_KINDS = {str(kind.__struct_config__.tag): kind for kind in (*NODE_TYPES, *LINK_TYPES)}
_EXTREMES = ("least", "greatest")


def _seek_parser() -> argparse.ArgumentParser:
    parser = parser_for("seek", "Vary a number until a result reaches a target.")
    parser.epilog = (
        "KIND is node, link, or a type such as pipe. IDS is one id, several with commas between, or all. "
        'A bare number is in SI; "20 psi" works too.'
    )
    add = parser.add_argument
    add("--vary", nargs=3, metavar=("KIND", "IDS", "FIELD"), required=True, help="such as: link AB diameter")
    add(
        "--until",
        nargs=4,
        metavar=("KIND", "IDS", "RESULT", "TARGET"),
        required=True,
        help="such as: node C pressure_head 15",
    )
    add("--scale", action="store_true", help="seek one factor on the present values")
    add("--between", nargs=2, metavar=("LOW", "HIGH"), help="keep the value in this range")
    add("--of", choices=(*_EXTREMES, "total"), default="least", help="of several elements’ results")
    add("--time", default="0", help="in a run: seconds, 7:30, or least or greatest over all of it")
    add("--catalogue", metavar="SIZES.csv", type=Path, help="the sizes to offer for a diameter")
    add("--json", action="store_true", help="print one JSON object, in SI")
    return parser


def _seek(words: Sequence[str]) -> int:
    from pipedesk.design.seek import seek  # brings in scipy's optimisers
    from pipedesk.files.catalogue import read_catalogue

    args = _seek_parser().parse_args(words)
    opened = open_network(args)
    network, goal = opened.network, _goal(opened.network, args)
    sizes = read_catalogue(args.catalogue) if args.catalogue else ()
    with RunProgress(sys.stderr) as progress:
        answer = seek(network, goal, sizes, lambda _, share: progress.show_share(share))
    data: dict[str, Any] = {"found": answer.found, "value": _number(answer.value)}
    data |= {"reached": _number(answer.reached), "message": answer.message}
    lines = [answer.message]
    if offer := answer.offer:
        size = {key: getattr(offer.size, key) for key in ("material", "size", "diameter")}
        data["next_size"] = size | {"reached": offer.reached}
        lines.append(offer.words)
    if args.json:
        print(json.dumps(data, allow_nan=False), flush=True)
    elif answer.found:
        print(*lines, sep="\n", flush=True)
    tell("error", [] if answer.found else lines)
    tell("warning", [*answer.cautions, *opened.cautions])
    return DONE if answer.found else NO_SOLUTION


def _goal(network: Network, args: argparse.Namespace) -> Goal:
    (kind, ids, path), (watched_kind, watched_ids, key, target) = args.vary, args.until
    varied = Varied(_elements(network, kind, ids), path, args.scale)
    figure = next((each for each in FIGURES if each.key == key), None)
    if figure is None:
        raise BadValue(f"“{key}” is not a result. The results are {listed([each.key for each in FIGURES])}.")
    watched = Watched(_elements(network, watched_kind, watched_ids), figure, args.of, _when(args.time))
    ends = [_value(text, varied.field.quantity, network) for text in args.between or ()]
    quantity = units.GAUGE_HEAD if key in ("pressure_head", "headloss") else figure.quantity
    return Goal(varied, watched, _value(target, quantity, network), *ends)


def _elements(network: Network, kind: str, ids: str) -> tuple[Element, ...]:
    if kind not in ("node", "link", *_KINDS):
        raise BadValue(
            f"“{kind}” is not a kind of element. The kinds are {listed(['node', 'link', *_KINDS])}."
        )
    is_node = kind == "node" or _KINDS.get(kind) in NODE_TYPES
    owners: dict[str, Element] = dict(network.nodes if is_node else network.links)
    owners = {key: each for key, each in owners.items() if kind not in _KINDS or each.noun == kind}
    keys = [ids] if ids in owners else list(owners) if ids == "all" else [x.strip() for x in ids.split(",")]
    for key in [key for key in keys if key not in owners] or ["at all"] * (not keys):
        raise BadValue(f"There is no {kind} {key}.")
    return tuple(owners[key] for key in dict.fromkeys(keys))


def _when(text: str) -> When:
    if text in _EXTREMES:
        return "least" if text == "least" else "greatest"
    return round(parse_time(text))


def _value(text: str, quantity: units.Quantity, network: Network) -> float:
    """A bare number is in plain SI here, where in the window it is in the unit on show."""
    try:
        return parse_value(text, units.NUMBER, "SI")
    except BadValue:
        return parse_value(text, network.settings.quantity(quantity), "SI")


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _check(words: Sequence[str]) -> int:
    from pipedesk.design.criteria import failure_table
    from pipedesk.design.scenarios import compare, comparison_table

    parser = parser_for("check", "Check the base network and every scenario against the criteria.")
    parser.add_argument("--json", action="store_true", help="print one JSON object, in SI")
    args = parser.parse_args(words)
    opened = open_network(args)
    with RunProgress(sys.stderr) as progress:
        outcomes = compare(opened.network, progress.show)
    if args.scenario:
        outcomes = [outcomes[0]._replace(name=args.scenario)]
    passed, settings = all(each.verdict.passed for each in outcomes), opened.network.settings
    if args.json:
        verdicts = {each.name: _verdict(each.verdict) | {"warnings": _warnings(each)} for each in outcomes}
        print(json.dumps({"passed": passed, "scenarios": verdicts}, allow_nan=False), flush=True)
    else:
        tables = [comparison_table(outcomes, settings)] + [
            failure_table(each.verdict, settings)._replace(title=f"{each.name}: {each.verdict.summary}")
            for each in outcomes
            if each.verdict.failures
        ]
        print(*map(as_text, tables), sep="\n\n", flush=True)
    tell("warning", [f"{each.name}: {warning}" for each in outcomes for warning in _warnings(each)])
    tell("warning", opened.cautions)
    return DONE if passed else NO_SOLUTION


def _warnings(outcome: "Outcome") -> list[str]:
    return [each.message for each in outcome.result.problems if each.severity == "warning"]


def _verdict(verdict: "Verdict") -> dict[str, Any]:
    failures = [
        {"node" if each.criterion.of_nodes else "link": each.element, "criterion": each.criterion.key}
        | {"limit": each.limit, "worst": _number(each.worst), "time": each.time}
        for each in verdict.failures
    ]
    return {"passed": verdict.passed, "failures": failures, "obstacles": list(verdict.obstacles)}


COMMANDS = {
    "seek": Command("FILE --vary …", "vary a number until a result reaches a target", _seek),
    "check": Command("FILE", "check every scenario against the criteria", _check),
}
