"""`pipedesk solve`."""

import dataclasses
import sys
from collections.abc import Sequence
from itertools import chain

from pipedesk.cli import common
from pipedesk.cli.progress import RunProgress
from pipedesk.cli.text_output import result_tables, step_tables
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.hydraulics.methods import GRADIENT, METHOD_NAMES
from pipedesk.model import units
from pipedesk.model.number_parsing import parse_value


def _solve(words: Sequence[str]) -> int:
    from pipedesk.hydraulics.solver import Request, Solver  # brings in scipy's sparse modules

    parser = common.parser_for("solve", "Solve a network and print the results.")
    parser.add_argument("--method", choices=METHOD_NAMES, default=GRADIENT)
    parser.add_argument("--steps", action="store_true", help="show the working of each iteration")
    parser.add_argument("--duration", metavar="SECONDS", help="0 solves the first instant alone")
    common.add_json_option(parser)
    args = parser.parse_args(words)
    duration = None if args.duration is None else parse_value(args.duration, units.DURATION, units.SI)
    opened = common.open_network(args)
    with RunProgress(sys.stderr) as progress:
        result = Solver().solve(opened.network, Request(args.method, duration, args.steps), progress.show)
    from_reading = tuple(Problem("warning", caution) for caution in opened.cautions)
    result = dataclasses.replace(result, diagnosis=result.diagnosis + from_reading)
    if args.json:
        common.print_json(result.to_dict())
    else:
        for block in chain(step_tables(result), result_tables(result)):
            print(block, end="\n\n", flush=True)
    for problem in result.problems:
        if problem.severity == "error" or not args.json:
            common.tell(problem.severity, [problem.message])
    common.tell("note", opened.remarks)
    return common.NO_SOLUTION if result.has_errors else common.DONE


COMMANDS = {"solve": common.Command("FILE", "print flows and heads", _solve)}
