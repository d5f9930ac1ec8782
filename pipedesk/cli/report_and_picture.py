"""The commands that write reports and pictures."""

import argparse
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from pipedesk.cli.common import DONE, NO_SOLUTION, Command, parse_time, parser_for, tell
from pipedesk.files.formats import open_file
from pipedesk.hydraulics.methods import METHOD_NAMES
from pipedesk.model import units
from pipedesk.model.edits.scenario_edits import apply_scenario, scenario_named
from pipedesk.model.english import listed, sentence
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.report_options import PAPERS, SECTION_TITLES, SHEETS, TITLE_BLOCK, parse_scale
from pipedesk.report.export import PICTURE_FORMATS, REPORT_FORMATS, OutputFormat, suffix_of, write_report

if TYPE_CHECKING:
    from pipedesk.report.subject import Subject

_QUIET = 4.0  # s, before the first line of progress and between lines
_NARROWEST, _WIDEST = 200, 12_000  # pixels


def _report(words: Sequence[str]) -> int:
    parser = _parser("report", "Write a report.", REPORT_FORMATS)
    parser.add_argument("--paper", type=str.capitalize, choices=PAPERS)
    sections = ", ".join(SECTION_TITLES)
    parser.add_argument("--sections", metavar="A,B", help=f"only these, of: {sections}; or all")
    parser.add_argument("--with", dest="more", metavar="A,B", default="", help="these sections as well")
    parser.add_argument("--method", choices=METHOD_NAMES, help="add its worksheet, and solve by it if it can")
    args = parser.parse_args(words)

    from pipedesk.report.describe import describe

    subject = _subject(args, REPORT_FORMATS, paper=args.paper, method=args.method)
    write_report(describe(subject), args.output, subject.watch)
    return _status(subject)


def _picture(words: Sequence[str]) -> int:
    parser = _parser("picture", "Write the drawing, with its results.", PICTURE_FORMATS)
    parser.add_argument("--sheet", type=str.upper, choices=SHEETS, help="the paper of a PDF")
    parser.add_argument("--scale", metavar="N", help="1:N for a PDF; else the largest that fits")
    parser.add_argument("--width", metavar="PIXELS", type=int, default=2400, help="of a PNG")
    args = parser.parse_args(words)
    if not _NARROWEST <= args.width <= _WIDEST:
        parser.error(f"the width must be from {_NARROWEST} to {_WIDEST} pixels")
    scale = None if args.scale is None else parse_scale(args.scale)

    from pipedesk.report.pictures import write_picture

    subject = _subject(args, PICTURE_FORMATS, sheet=args.sheet)
    write_picture(subject, args.output, scale, args.width)
    return _status(subject)


def _parser(name: str, description: str, formats: Mapping[str, OutputFormat]) -> argparse.ArgumentParser:
    parser = parser_for(name, f"{description} What is not given here is as saved in the project.")
    suffixes = listed(list(formats), "or")
    parser.add_argument("-o", "--output", metavar="OUT", type=Path, required=True, help=suffixes)
    parser.add_argument("--time", metavar="SECONDS", help="the time of a run to show; “7:30” works too")
    block = parser.add_argument_group("title block")
    for key in TITLE_BLOCK:
        block.add_argument(f"--{key}", metavar="TEXT")
    block.add_argument("--logo", metavar="PICTURE", type=Path)
    return parser


def _subject(args: argparse.Namespace, formats: Mapping[str, OutputFormat], **choices: Any) -> "Subject":
    from pipedesk.report.logo import read_logo
    from pipedesk.report.paint_devices import start_qt
    from pipedesk.report.subject import Order, solved

    suffix_of(args.output, formats)
    opened = open_file(args.file, args.encoding)  # the whole project: a report compares its scenarios
    network = apply_scenario(opened.network, args.scenario)
    start_qt()
    choices |= {key: getattr(args, key) for key in TITLE_BLOCK}
    choices["logo"] = args.logo and read_logo(args.logo)
    choices["time"] = None if args.time is None else _time(args.time, network.settings.times.duration)
    choices["sections"] = _sections(args, network.settings.report.sections) if "sections" in args else None
    options = replace(network.settings.report, **{key: x for key, x in choices.items() if x is not None})
    for fault in options.faults():
        raise BadValue(sentence(fault))
    scenario = None if network is opened.network else scenario_named(opened.network, args.scenario).name
    order = Order(network, options, args.file.stem, scenario, opened.network, opened.cautions)
    return solved(order, _Progress())


def _time(text: str, duration: float) -> float:
    seconds = parse_time(text)
    if not 0 <= seconds <= duration:
        raise BadValue(f"The time must be within the run, from 0:00 to {units.clock_text(duration)}.")
    return seconds


def _sections(args: argparse.Namespace, saved: Sequence[str]) -> tuple[str, ...]:
    chosen = saved
    if args.sections is not None:
        chosen = list(SECTION_TITLES) if args.sections == "all" else args.sections.split(",")
    named = [*chosen, *args.more.split(","), "worksheet" if args.method else ""]
    return tuple(filter(None, map(str.strip, named)))


def _status(subject: "Subject") -> int:
    """The file is written even so, and says on its face that there is no solution."""
    tell("error", [each.message for each in subject.problems if each.severity == "error"])
    return NO_SOLUTION if subject.result.has_errors else DONE


class _Progress:
    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET

    def __call__(self, stage: str, share: float) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _QUIET
            print(f"{stage}: {share:.0%}", file=sys.stderr, flush=True)


COMMANDS = {
    "report": Command("FILE -o OUT", "write a report", _report),
    "picture": Command("FILE -o OUT", "write the drawing", _picture),
}
