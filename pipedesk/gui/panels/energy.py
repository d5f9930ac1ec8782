"""What the pumps use over the run."""

from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.layouts import NO_MARGINS, column
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.table_view import TableView
from pipedesk.hydraulics.results.energy_table import energy_table


class EnergyPanel(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._live, self.view = context.live, TableView(context.theme, "Pump energy")
        column(self.view, on=self, margins=NO_MARGINS)
        self.follow(context.live.updated)

    def refresh(self) -> None:
        result = self._live.result
        if result and result.energy and not self._live.stale:
            self.view.show_tables([energy_table(result.energy, result.network.settings, result.times[-1])])
        else:
            self.view.show_tables([], ["The energy is known once the whole run is solved."])
