"""Puts the chosen sections together as one report."""

from collections.abc import Callable, Iterable
from functools import partial

from pipedesk import __version__
from pipedesk.design.analyses import ANALYSES, TIME
from pipedesk.model.settings.report_options import SECTION_TITLES
from pipedesk.model.settings.studies import section_key
from pipedesk.model.table import Table
from pipedesk.report.columns import with_marks_explained
from pipedesk.report.content import Block, Report, Section, printable
from pipedesk.report.sections import (
    analyses,
    basis,
    convergence,
    drawing,
    inputs,
    methods,
    profiles,
    pumps,
    quantities,
    results,
    run,
    scenarios,
    summary,
    worksheet,
)
from pipedesk.report.subject import Subject

_SECTIONS: dict[str, Callable[[Subject], Iterable[Block]]] = {
    "summary": summary.blocks,
    "basis": basis.blocks,
    "drawing": drawing.blocks,
    "inputs": inputs.blocks,
    "results": results.at_one_time,
    "pumps": pumps.blocks,
    "profiles": profiles.blocks,
    "run": run.blocks,
    "convergence": convergence.blocks,
    "scenarios": scenarios.blocks,
    **{section_key(each.key): partial(analyses.blocks, each) for each in ANALYSES},
    "quantities": quantities.blocks,
    "worksheet": worksheet.blocks,
    "methods": methods.blocks,
    "every-time": results.at_every_time,
}
_TIMELESS = {"inputs", "run", "scenarios", "quantities", "worksheet", "methods", "every-time"}
_TIMELESS |= {section_key(each.key) for each in ANALYSES if TIME not in each.options}


# The sections that have been made of one network, by all that they depend on besides it.
SectionCache = dict[tuple[str, float, str], list[Block]]


def _blocks(subject: Subject, key: str) -> list[Block]:
    return [
        printable(with_marks_explained(block) if isinstance(block, Table) else block)
        for block in _SECTIONS[key](subject)
        if not isinstance(block, Table) or block.length
    ]


def describe(subject: Subject, cache: SectionCache | None = None) -> Report:
    options, sections, cache = subject.options, list[Section](), {} if cache is None else cache
    chosen = [key for key in SECTION_TITLES if key in options.sections]
    # The sprinkler demand is the design, so it comes before the results of another state.
    chosen.sort(key=lambda key: key not in ("summary", section_key("sprinkler_demand")))
    compared: list[Block] = []
    for done, key in enumerate(chosen):
        subject.watch("Gathering results", done / len(chosen))
        method = options.method if key == "worksheet" else subject.result.method
        made_for = key, 0 if key in _TIMELESS else subject.time, method
        if (blocks := cache.get(made_for)) is None:
            cache[made_for] = blocks = _blocks(subject, key)
        if key == "scenarios":
            compared = blocks
        if blocks:
            sections.append(Section(f"{len(sections) + 1} {SECTION_TITLES[key]}", blocks))
    numbers = {"Job": options.job, "Revision": options.revision}
    footer = [f"{name} {text}" for name, text in numbers.items() if text]
    footer += [dict(subject.title_block)["Date"], f"PipeDesk {__version__}"]
    scenario = subject.order.scenario
    verdict = summary.verdict(subject)
    report = Report(
        title=subject.title,
        subtitle="Hydraulic calculation report" + (f", scenario {scenario}" if scenario else ""),
        title_block=subject.title_block,
        verdict=verdict._replace(detail=verdict.detail + scenarios.other_scenarios(subject, compared)),
        sections=(),
        footer=" · ".join(footer),
        caution=subject.caution,
        paper=options.paper,
        logo=options.logo_png,
        author=options.author,
    )
    return printable(report)._replace(sections=sections)
