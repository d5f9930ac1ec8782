"""Plots whatever is selected through the run."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QSizePolicy

from pipedesk.gui.panels.scenario_overlay import ScenarioOverlay
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, label, with_role
from pipedesk.gui.widgets.layouts import Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import SERIES_COLOURS, Plot
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Element, Node, Tank
from pipedesk.model.english import capitalised
from pipedesk.report.ticks import least_span


class _Line(NamedTuple):
    name: str
    result: Result
    element: Element | None  # None for the total demand

    def values(self, variable: ResultVariable) -> Floats:
        return self.result.series(variable, self.element.id) if self.element else self.result.junction_demand


class OverTimePanel(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document, self._live = context.document, context.live
        self.overlay = ScenarioOverlay(context.document)
        # These are keyed by whether they are of nodes.
        self._variables: dict[bool, ResultVariable] = {}  # those that the user has chosen
        self.plots, self.choices, self._titles, self._heads, self._sides = {}, {}, {}, {}, {}
        for of_nodes in True, False:
            name = "Nodes" if of_nodes else "Links"
            self.plots[of_nodes] = plot = Plot(context.theme, f"{name} over time")
            self.choices[of_nodes] = choice = with_role(Choice({}, f"{name} plot"), "flat")
            choice.chosen.connect(self._choose)
            self._titles[of_nodes] = title = label(role="muted")
            title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            title.setMinimumHeight(28)  # as tall as a button, so that the two plots line up
            self._heads[of_nodes] = head = row(choice, Stretched(title), margins=(10, 0, 6, 0), spacing=6)
            self._sides[of_nodes] = column(head, Stretched(plot), spacing=0)
        self._heads[False].addWidget(self.overlay)
        self._layout = row(*map(Stretched, self._sides.values()), on=self, margins=(0, 2, 0, 0))
        self._document.replaced.connect(self._forget)
        context.pacer.follow(self._follow_scenarios, self._document.history_changed)
        self.follow(
            context.live.updated,
            self._document.selection_changed,
            context.theme.changed,
            self.overlay.changed,
        )

    def refresh(self) -> None:
        others = self.overlay.results()
        # Until the live result is current, it may be that of another scenario.
        drawn = [
            side for side in self.plots if self._show_side(side, others if self._live.is_current else {})
        ]
        last = self._heads[drawn[-1] if drawn else False]
        if last.indexOf(self.overlay) < 0:
            last.addWidget(self.overlay)
        self.overlay.setVisible(bool(drawn and self.overlay.others))

    def _follow_scenarios(self) -> None:
        """The end of a drag, or a change to another scenario, brings no new live result."""
        if not self._document.history.in_gesture and self._document.project.settings.scenarios:
            self._refresh_if_seen()

    def _forget(self) -> None:
        self._variables.clear()

    def _usual(self, of_nodes: bool) -> ResultVariable:
        """A tank is read by its level, whatever unit pressures have."""
        if not of_nodes:
            return variables.FLOW
        if any(isinstance(each, Tank) for each in self._document.selected):
            return variables.PRESSURE_HEAD
        return variables.usual_pressure(self._document.network.settings.shown_units)

    def _choose(self, variable: ResultVariable) -> None:
        self._variables[variable.of_nodes] = variable
        self.refresh()

    def _show_side(self, of_nodes: bool, others: dict[str, Result]) -> bool:
        """Returns whether it has anything to plot."""
        result, selected, choice = self._live.result, self._document.selected, self.choices[of_nodes]
        chosen, title = self._variables.get(of_nodes) or self._usual(of_nodes), ""
        known = result.variables_of(of_nodes, variables.Offered.PLOTS) if result else [chosen]
        variable = chosen if chosen in known else known[0]
        elements: list[Element | None] = [each for each in selected if isinstance(each, Node) == of_nodes]
        if result and not selected:
            variable, title, elements = _overview(result, of_nodes)
        plotted = elements[: len(SERIES_COLOURS) // (1 + len(others))] if result else []
        if len(plotted) < len(elements):
            title = f"{title or 'Selected'}: the first {len(plotted)} of {len(elements)}"
        elif others and len(plotted) == 1:
            title = _name_of(plotted[0])
        choice.set_names({each: each.label for each in known})
        choice.show_value(variable)
        choice.setVisible(bool(plotted and selected))
        self._titles[of_nodes].setText(self.overlay.note or title)
        self._titles[of_nodes].setToolTip(escape(self.overlay.note))
        for widget in self.plots[of_nodes], self._titles[of_nodes]:
            widget.setVisible(bool(plotted))
        self._layout.setStretchFactor(self._sides[of_nodes], int(bool(plotted)))
        if result and plotted:
            results = {self.overlay.on_show: result, **others}
            self._draw(self.plots[of_nodes], variable, _lines(plotted, results, len(elements) > 1))
        return bool(plotted)

    def _draw(self, plot: Plot, variable: ResultVariable, lines: list[_Line]) -> None:
        """The first line is of the scenario on show. Those of the others are dashed."""
        own, quantity, key = lines[0].result, variable.quantity, []
        system, now = own.network.settings.shown_units, own.times[self._live.row]
        size = quantity.size(system)
        plot.start("hours", quantity.unit(system), least_span(quantity, system))
        for line, colour in zip(lines, SERIES_COLOURS, strict=False):
            times, values = line.result.times, line.values(variable)
            hours, is_own = np.divide(times, 3600), line.result is own
            drawn = plot.line(hours, values / size, colour, 2 if is_own else 1.5, dashed=not is_own)
            drawn.setOpacity(0.3 if self._live.stale else 1)
            if len(times) == 1:
                plot.points(hours, values / size, colour)
            for time, value in (
                _unreported_extremes(line.result, variable, line.element.id) if line.element else ()
            ):
                plot.points([time / 3600], [value / size], colour, 7)
            reading = values[times.index(now)] if now in times else np.nan
            key.append((colour, f"{line.name}: {quantity.with_unit(reading, system)}"))
        plot.show_key(key)
        plot.span_hours(max(line.result.times[-1] for line in lines) / 3600 or 1)
        plot.rule(now / 3600, plot.theme.colours.muted)


def _name_of(element: Element | None) -> str:
    return capitalised(element.name) if element else "Demand met"


def _lines(elements: list[Element | None], results: dict[str, Result], of_several: bool) -> list[_Line]:
    """One for each element in each scenario, named by whatever tells them apart."""

    def name(element: Element | None, scenario: str) -> str:
        if len(results) == 1:
            return _name_of(element)
        scenario += " (has errors)" if results[scenario].has_errors else ""
        return f"{_name_of(element)}, {scenario}" if of_several else scenario

    return [_Line(name(each, key), result, each) for each in elements for key, result in results.items()]


def _unreported_extremes(result: Result, variable: ResultVariable, key: str) -> Iterator[tuple[int, float]]:
    """The times and values of an element's least and greatest, where the line would hide them."""
    for is_least in True, False:
        value, _, time = result.extremes.of_element(variable, key, is_least)
        if time is not None and time not in result.times and not np.isnan(value):
            yield time, value


def _overview(result: Result, of_nodes: bool) -> tuple[ResultVariable, str, list[Element | None]]:
    """With nothing selected: the tanks' levels on one side, and the total demand on the other."""
    if of_nodes:
        nodes = result.network.nodes.values()
        return variables.PRESSURE_HEAD, "Tank levels", [node for node in nodes if isinstance(node, Tank)]
    return variables.DEMAND, "Select anything to plot it", [None]
