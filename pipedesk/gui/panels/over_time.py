"""Plots whatever is selected through the run."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.widgets.basic import Choice, label, with_role
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import SERIES_COLOURS, Plot
from pipedesk.gui.widgets.theme import Theme
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Node, Tank
from pipedesk.model.words import counted


class OverTimePanel(LazyPanel):
    def __init__(self, document: Document, live: LiveResults, theme: Theme) -> None:
        super().__init__()
        self._document, self._live = document, live
        # These are keyed by whether they are of nodes.
        self._variables = {True: variables.PRESSURE_HEAD, False: variables.FLOW}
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
            known = (
                result.variables_of(of_nodes, variables.Offered.PLOTS)
                if result
                else [self._variables[of_nodes]]
            )
            self.choices[of_nodes].set_names({each: each.label for each in known})
            chosen, title = self._variables[of_nodes], ""
            variable = chosen if chosen in known else known[0]
            series = (
                {key: result.series(variable, key) for key in ids[: len(SERIES_COLOURS)]} if result else {}
            )
            if result and not selected:
                variable, title, series = _overview(result, of_nodes)
            elif len(ids) > len(series):
                title = f"The first {len(series)} of {counted(len(ids), 'element')}"
            for widget in plot, self._titles[of_nodes]:
                widget.setVisible(bool(series))
            self.choices[of_nodes].setVisible(bool(series and selected))
            self.choices[of_nodes].show_value(variable)
            self._titles[of_nodes].setText(title)
            layout = self.layout()
            assert isinstance(layout, QHBoxLayout)
            layout.setStretchFactor(self._sides[of_nodes], int(bool(series)))
            if result and series:
                self._draw(plot, result, variable, series)

    def _choose(self, variable: ResultVariable) -> None:
        self._variables[variable.of_nodes] = variable
        self.refresh()

    def _draw(self, plot: Plot, result: Result, variable: ResultVariable, series: dict[str, Floats]) -> None:
        system, hours, row = result.network.settings.units, np.divide(result.times, 3600), self._live.row
        plot.start("hours", variable.quantity.unit(system))
        key = []
        for (name, values), colour in zip(series.items(), SERIES_COLOURS, strict=False):
            plot.line(hours, values / variable.quantity.size(system), colour).setOpacity(
                0.3 if self._live.stale else 1
            )
            key.append((colour, f"{name} {variable.quantity.rounded(values[row], system)}"))
            for time, value in _unreported_extremes(result, variable, name):
                plot.points([time / 3600], [value / variable.quantity.size(system)], colour, 7)
        plot.show_key(key)
        plot.span_hours(hours[-1] or 1)
        plot.rule(hours[row], plot.theme.colours.muted)


def _unreported_extremes(result: Result, variable: ResultVariable, key: str) -> Iterator[tuple[int, float]]:
    """The times and values of an element's least and greatest, where the line would hide them."""
    for is_least in True, False:
        value, _, time = result.extremes.of_element(variable, key, is_least)
        if time is not None and time not in result.times and not np.isnan(value):
            yield time, value


def _overview(result: Result, of_nodes: bool) -> tuple[ResultVariable, str, dict[str, Floats]]:
    """With nothing selected: the tanks' levels on one side, and the total demand on the other."""
    nodes = result.network.nodes.values()
    if of_nodes:
        tanks = [node.id for node in nodes if isinstance(node, Tank)][: len(SERIES_COLOURS)]
        levels = {key: result.series(variables.PRESSURE_HEAD, key) for key in tanks}
        return variables.PRESSURE_HEAD, "Tank levels", levels
    return variables.DEMAND, "Select anything to plot it", {"Demand met": result.junction_demand}
