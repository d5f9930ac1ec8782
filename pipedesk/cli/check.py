"""`pipedesk check`: every scenario against the criteria."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pipedesk.cli import common
from pipedesk.cli.progress import RunProgress
from pipedesk.cli.text_output import as_text

if TYPE_CHECKING:
    from pipedesk.design.criteria.verdict import Verdict
    from pipedesk.design.scenarios.comparison import Outcome


def _check(words: Sequence[str]) -> int:
    from pipedesk.design.criteria.as_problems import worst_failures
    from pipedesk.design.criteria.verdict import failure_table
    from pipedesk.design.scenarios.comparison import compare, comparison_table

    parser = common.parser_for("check", "Check the base network and every scenario against the criteria.")
    common.add_json_option(parser)
    args = parser.parse_args(words)
    opened = common.open_network(args)
    with RunProgress(sys.stderr) as progress:
        outcomes = compare(opened.network, progress.show)
    if args.scenario:
        outcomes = [outcomes[0]._replace(name=args.scenario)]
    passed, settings = all(each.verdict.passed for each in outcomes), opened.network.settings
    if args.json:
        verdicts = {each.name: _verdict(each.verdict) | {"warnings": _warnings(each)} for each in outcomes}
        common.print_json({"passed": passed, "scenarios": verdicts})
    else:
        tables = [comparison_table(outcomes, settings)] + [
            failure_table(each.verdict, settings)._replace(
                title=f"{each.name}: {each.verdict.summary}",
                notes=[*each.verdict.obstacles, *worst_failures(each.verdict.failures, settings)],
            )
            for each in outcomes
            if each.verdict.failures
        ]
        print(*map(as_text, tables), sep="\n\n", flush=True)
    common.tell("warning", [f"{each.name}: {warning}" for each in outcomes for warning in _warnings(each)])
    common.tell("warning", opened.cautions)
    return common.DONE if passed else common.NO_SOLUTION


def _warnings(outcome: "Outcome") -> list[str]:
    return [each.message for each in outcome.result.problems if each.severity == "warning"]


def _verdict(verdict: "Verdict") -> dict[str, Any]:
    failures = [
        {"node" if each.criterion.of_nodes else "link": each.element, "criterion": each.criterion.key}
        | {"limit": each.limit, "worst": common.or_null(each.worst), "time": each.time}
        for each in verdict.failures
    ]
    return {"passed": verdict.passed, "failures": failures, "obstacles": list(verdict.obstacles)}


COMMANDS = {"check": common.Command("FILE", "check every scenario against the criteria", _check)}
