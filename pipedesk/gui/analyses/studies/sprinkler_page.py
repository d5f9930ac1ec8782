"""The sprinkler demand in the Studies panel, with its graph beside the heads."""

from pipedesk.design.analyses import SPRINKLER_DEMAND
from pipedesk.design.findings import Graph
from pipedesk.design.sprinklers.demand import SprinklerDemand
from pipedesk.gui.analyses.studies.study_form import StudyForm
from pipedesk.gui.analyses.studies.study_page import StudyPage
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import with_role
from pipedesk.gui.widgets.plots import SERIES_COLOURS, Plot
from pipedesk.report.ticks import power_ticks


class SprinklerPage(StudyPage[SprinklerDemand]):
    def __init__(self, context: Context) -> None:
        super().__init__(StudyForm(context, SPRINKLER_DEMAND))
        self.plot = Plot(context.theme, "Supply and demand")
        self.findings.addWidget(self.plot, 3)

    @property
    def current(self) -> SprinklerDemand | None:
        """A pass must not stay on show beside needs that it was not found for."""
        found, asked = self.found, self.document.network.settings.studies.sprinkler_demand
        return super().current if found and found.network.settings.studies.sprinkler_demand == asked else None

    def when_not_current(self) -> str:
        return "The network or the heads’ needs have changed. Start again to bring this up to date."

    def refresh(self) -> None:
        super().refresh()
        if not self.isVisible():
            return
        current = self.current
        self.plot.setVisible(current is not None)
        if current:
            self._draw(current.graph())
        if current and current.failed:
            with_role(self.summary, "refusal")

    def _draw(self, graph: Graph) -> None:
        plot = self.plot
        plot.start(graph.x_title, graph.y_title)
        for each in graph.traces:
            x, colour = each.x**graph.x_power, SERIES_COLOURS[each.series]
            if each.kind == "dots":
                plot.points(x, each.y, colour)
            else:
                plot.line(x, each.y, colour, dashed=each.kind == "dashes")
        plot.ticks("bottom", power_ticks(graph.greatest_x, graph.x_power))
        plot.show_key([(SERIES_COLOURS[each.series], each.name) for each in graph.traces if each.name])
