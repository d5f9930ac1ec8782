"""The cost of the cheapest design, as it falls during a search."""

from collections.abc import Sequence

from pipedesk.design.sizing.proposal import Progress, money
from pipedesk.drawing.value_classes import round_step
from pipedesk.gui.widgets.plots import SERIES_COLOURS, Plot
from pipedesk.gui.widgets.theme import Theme


class CostPlot(Plot):
    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "Cost")
        self.setMinimumHeight(90)
        self.view.getAxis("left").setWidth(74)

    def show_costs(self, history: Sequence[Progress], share: float) -> None:
        self.start()
        self.view.setXRange(0, 1, padding=0.05)
        self.ticks("bottom", [(part / 4, f"{25 * part} %") for part in range(5)])
        costs = [each.cost or 0.0 for each in history]
        if not costs:
            self.ticks("left", [])
            self.show_key([("", "No design meets the criteria yet" if share < 1 else "")])
            return
        ends = [each.share for each in history[1:]] + [share]
        x = [value for each, end in zip(history, ends, strict=True) for value in (each.share, end)]
        self.line(x, [cost for cost in costs for _ in range(2)], SERIES_COLOURS[0])
        # The widest sizes, where the search starts, cost so much that they would flatten all the rest.
        low, high = costs[-1], max(min(costs[0], 1.5 * costs[-1]), 1.02 * costs[-1], 1.0)
        self.view.setYRange(low, high, padding=0.1)
        step = round_step((high - low) / 4)
        marks = (step * number for number in range(int(low / step), int(high / step) + 2))
        self.ticks("left", [(mark, money(mark)) for mark in marks])
        self.show_key([(SERIES_COLOURS[0], f"Cheapest found: {money(low)}")])
