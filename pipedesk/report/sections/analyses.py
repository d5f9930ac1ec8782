"""The section of any analysis. Only its settings are saved, so it is run again unless it is at hand."""

from collections.abc import Iterator
from dataclasses import replace

from pipedesk.design.analyses import Analysis
from pipedesk.design.findings import Findings, Graph
from pipedesk.design.staleness import same_hydraulics
from pipedesk.hydraulics.methods import GRADIENT, METHOD_NAMES
from pipedesk.model.errors import BadValue, NoSolution
from pipedesk.model.settings.studies import TOPICS
from pipedesk.report import columns
from pipedesk.report.charts import Chart, Series
from pipedesk.report.content import Block, Paragraph
from pipedesk.report.style import SERIES_COLOURS
from pipedesk.report.subject import Subject
from pipedesk.report.ticks import power_ticks

_GRAPH_HEIGHT = 340.0


def findings(analysis: Analysis, subject: Subject) -> Findings:
    """Raises BadValue or NoSolution."""
    network, time = subject.network, min(subject.options.time, subject.settings.times.duration)
    title = TOPICS[analysis.key].title
    return _at_hand(subject, analysis.key) or analysis.run(
        network, analysis.saved(network), time, lambda share: subject.watch(title, share)
    )


def blocks(analysis: Analysis, subject: Subject) -> Iterator[Block]:
    if not analysis.applies(subject.network):
        return
    try:
        found = findings(analysis, subject)
    except (BadValue, NoSolution) as refusal:
        yield Paragraph(f"{analysis.refusal} {refusal}")
        return
    for text in found.paragraphs:
        yield Paragraph(text, "alarm" if found.failed and text == found.summary else "body")
    if graph := found.graph():
        yield from _chart(graph).pictures(graph.title, _GRAPH_HEIGHT)
    yield from found.tables()
    method = "Method", METHOD_NAMES[GRADIENT]  # whichever gave the rest of the report
    yield columns.facts(analysis.settings_title, [*analysis.settings_used(found), method])


def _chart(graph: Graph) -> Chart:
    series = [Series(x.name, x.x**graph.x_power, x.y, SERIES_COLOURS[x.series], x.kind) for x in graph.traces]
    ticks = power_ticks(graph.greatest_x, graph.x_power)
    return Chart(graph.x_title, graph.y_title, series, y_kind="from zero", x_ticks=ticks)


def _at_hand(subject: Subject, key: str) -> Findings | None:
    """What was found for the network as it now is, with the settings that are now saved."""
    for found in subject.order.studies:
        if isinstance(found, Findings) and found.key == key:
            then, now = (getattr(each.settings.studies, key) for each in (found.network, subject.network))
            if then == now and same_hydraulics(found.network, subject.network):
                return replace(found, network=subject.network)  # for the units now in use
    return None
