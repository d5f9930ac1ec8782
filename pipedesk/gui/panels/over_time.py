"""Plots whatever is selected through the run."""

from collections.abc import Iterator

import numpy as np

from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, label, with_role
from pipedesk.gui.widgets.layouts import Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import SERIES_COLOURS, Plot
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Node, Tank
from pipedesk.model.english import counted


class OverTimePanel(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document, self._live = context.document, context.live
        # These are keyed by whether they are of nodes.
        self._variables = {True: variables.PRESSURE_HEAD, False: variables.FLOW}
        self.plots, self.choices, self._titles, self._sides = {}, {}, {}, {}
        for of_nodes in True, False:
            name = "Nodes" if of_nodes else "Links"
            self.plots[of_nodes] = plot = Plot(context.theme, f"{name} over time")
            self.choices[of_nodes] = choice = with_role(Choice({}, f"{name} plot"), "flat")
            choice.chosen.connect(self._choose)
            self._titles[of_nodes] = title = label(role="muted")
            head = row(choice, Stretched(title), margins=(10, 0, 0, 0))
            self._sides[of_nodes] = column(head, Stretched(plot))
        self._layout = row(*map(Stretched, self._sides.values()), on=self, margins=(0, 2, 0, 0))
        self.follow(context.live.updated, context.document.selection_changed, context.theme.changed)

    def refresh(self) -> None:
        result, selected = self._live.result, self._document.selected
        for of_nodes, plot in self.plots.items():
            ids = [each.id for each in selected if isinstance(each, Node) == of_nodes]
            chosen, title = self._variables[of_nodes], ""
            known = result.variables_of(of_nodes, variables.Offered.PLOTS) if result else [chosen]
            self.choices[of_nodes].set_names({each: each.label for each in known})
            variable = chosen if chosen in known else known[0]
            plotted = ids[: len(SERIES_COLOURS)]
            series = {key: result.series(variable, key) for key in plotted} if result else {}
            if result and not selected:
                variable, title, series = _overview(result, of_nodes)
            elif len(ids) > len(series):
                title = f"The first {len(series)} of {counted(len(ids), 'element')}"
            for widget in plot, self._titles[of_nodes]:
                widget.setVisible(bool(series))
            self.choices[of_nodes].setVisible(bool(series and selected))
            self.choices[of_nodes].show_value(variable)
            self._titles[of_nodes].setText(title)
            self._layout.setStretchFactor(self._sides[of_nodes], int(bool(series)))
            if result and series:
                self._draw(plot, result, variable, series)

    def _choose(self, variable: ResultVariable) -> None:
        self._variables[variable.of_nodes] = variable
        self.refresh()

    def _draw(self, plot: Plot, result: Result, variable: ResultVariable, series: dict[str, Floats]) -> None:
        system, hours, now = (
            result.network.settings.shown_units,
            np.divide(result.times, 3600),
            self._live.row,
        )
        plot.start("hours", variable.quantity.unit(system))
        key, size = [], variable.quantity.size(system)
        for (name, values), colour in zip(series.items(), SERIES_COLOURS, strict=False):
            plot.line(hours, values / size, colour).setOpacity(0.3 if self._live.stale else 1)
            key.append((colour, f"{name} {variable.quantity.rounded(values[now], system)}"))
            for time, value in _unreported_extremes(result, variable, name):
                plot.points([time / 3600], [value / size], colour, 7)
        plot.show_key(key)
        plot.span_hours(hours[-1] or 1)
        plot.rule(hours[now], plot.theme.colours.muted)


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
