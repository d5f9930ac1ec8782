"""What the pumps use over the run."""

from PySide6.QtWidgets import QVBoxLayout

from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.table_view import TableView
from pipedesk.gui.widgets.theme import Theme
from pipedesk.hydraulics.results.energy_table import energy_table


class EnergyPanel(LazyPanel):
    def __init__(self, live: LiveResults, theme: Theme) -> None:
        super().__init__()
        self._live, self.view = live, TableView(theme, "Pump energy")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.view)
        self.follow(live.updated)

    def refresh(self) -> None:
        result = self._live.result
        if result and result.energy and not self._live.stale:
            self.view.show_tables([energy_table(result.energy, result.network.settings, result.times[-1])])
        else:
            self.view.show_tables([], ["The energy is known once the whole run is solved."])
