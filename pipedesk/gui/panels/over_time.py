"""Plots whatever is selected through the run."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from pipedesk.gui.document import Document
from pipedesk.gui.live import LiveResults
from pipedesk.gui.panels.lazy import LazyPanel
from pipedesk.gui.plots import SERIES_COLOURS, Plot
from pipedesk.gui.theme import Theme
from pipedesk.gui.widgets import Choice, label, with_role
from pipedesk.hydraulics import result as figures
from pipedesk.hydraulics.result import Figure, Result
from pipedesk.model.arrays import Floats
from pipedesk.model.elements import Junction, Node, Tank
from pipedesk.model.words import counted


class OverTimePanel(LazyPanel):
    def __init__(self, document: Document, live: LiveResults, theme: Theme) -> None:
        super().__init__()
        self._document, self._live = document, live
        self._figures = {True: figures.PRESSURE_HEAD, False: figures.FLOW}  # by whether they are of nodes
        self.plots, self.choices, self._titles = {}, {}, {}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 2, 0, 0)
        self._sides = {}
        for of_nodes in True, False:
            name = "Nodes" if of_nodes else "Links"
            self.plots[of_nodes] = plot = Plot(theme, f"{name} over time")
            self.choices[of_nodes] = choice = with_role(Choice({}, f"{name} plot"), "flat")
            choice.chosen.connect(self._choose)
            self._titles[of_nodes] = title = label(role="muted")
            head, column = QHBoxLayout(), QVBoxLayout()
            head.setContentsMargins(10, 0, 0, 0)
            head.addWidget(choice)
            head.addWidget(title, 1)
            column.addLayout(head)
            column.addWidget(plot, 1)
            self._sides[of_nodes] = column
            row.addLayout(column, 1)
        self.follow(live.updated, document.selection_changed, theme.changed)

    def refresh(self) -> None:
        result, selected = self._live.result, self._document.selected
        for of_nodes, plot in self.plots.items():
            ids = [each.id for each in selected if isinstance(each, Node) == of_nodes]
            known = result.figures_of(of_nodes) if result else [self._figures[of_nodes]]
            self.choices[of_nodes].set_names({each: each.label for each in known})
            figure, title = self._figures[of_nodes] if self._figures[of_nodes] in known else known[0], ""
            series = {key: result.series(figure, key) for key in ids[: len(SERIES_COLOURS)]} if result else {}
            if result and not selected:
                figure, title, series = _overview(result, of_nodes)
            elif len(ids) > len(series):
                title = f"The first {len(series)} of {counted(len(ids), 'element')}"
            for widget in plot, self._titles[of_nodes]:
                widget.setVisible(bool(series))
            self.choices[of_nodes].setVisible(bool(series and selected))
            self.choices[of_nodes].show_value(figure)
            self._titles[of_nodes].setText(title)
            layout = self.layout()
            assert isinstance(layout, QHBoxLayout)
            layout.setStretchFactor(self._sides[of_nodes], int(bool(series)))
            if result and series:
                self._draw(plot, result, figure, series)

    def _choose(self, figure: Figure) -> None:
        self._figures[figure.of_nodes] = figure
        self.refresh()

    def _draw(self, plot: Plot, result: Result, figure: Figure, series: dict[str, Floats]) -> None:
        system, hours, row = result.network.settings.units, np.divide(result.times, 3600), self._live.row
        plot.start("hours", figure.quantity.unit(system))
        key = []
        for (name, values), colour in zip(series.items(), SERIES_COLOURS, strict=False):
            plot.line(hours, values / figure.quantity.size(system), colour).setOpacity(
                0.3 if self._live.stale else 1
            )
            key.append((colour, f"{name} {figure.quantity.rounded(values[row], system)}"))
            for time, value in _unreported_extremes(result, figure, name):
                plot.points([time / 3600], [value / figure.quantity.size(system)], colour, 7)
        plot.show_key(key)
        plot.span_hours(hours[-1] or 1)
        plot.rule(hours[row], plot.theme.colours.muted)


def _unreported_extremes(result: Result, figure: Figure, key: str) -> Iterator[tuple[int, float]]:
    """The times and values of an element's least and greatest, where the line would hide them."""
    number = (result.topology.node_number if figure.of_nodes else result.topology.link_number).get(key)
    if number is None or figure not in result.extremes.least:
        return
    for extreme in result.extremes.least[figure], result.extremes.greatest[figure]:
        time, value = int(extreme.times[number]), float(extreme.values[number])
        if time not in result.times and not np.isnan(value):
            yield time, value


def _overview(result: Result, of_nodes: bool) -> tuple[Figure, str, dict[str, Floats]]:
    """With nothing selected: the tanks' levels on one side, and the total demand on the other."""
    nodes = result.network.nodes.values()
    if of_nodes:
        tanks = [node.id for node in nodes if isinstance(node, Tank)][: len(SERIES_COLOURS)]
        return (
            figures.PRESSURE_HEAD,
            "Tank levels",
            {key: result.series(figures.PRESSURE_HEAD, key) for key in tanks},
        )
    junctions = result.network.node_columns.are(Junction)
    total = np.where(result.ready, np.nansum(result.figures[figures.DEMAND][:, junctions], axis=1), np.nan)
    return figures.DEMAND, "Select anything to plot it", {"Demand met": total}
