"""The tabs under the canvas."""

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QTabWidget

from pipedesk.gui.canvas.widget import Canvas
from pipedesk.gui.panels.convergence import ConvergencePanel
from pipedesk.gui.panels.energy import EnergyPanel
from pipedesk.gui.panels.over_time import OverTimePanel
from pipedesk.gui.panels.profile import ProfilePanel
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.widgets.theme import Theme
from pipedesk.gui.worksheet.compare_methods import ComparePanel
from pipedesk.gui.worksheet.panel import WorksheetPanel
from pipedesk.gui.worksheet.pipe_calculation import PipePanel
from pipedesk.model.elements import Pump


class ResultTabs(QTabWidget):
    room_wanted = Signal(bool)  # whether the tab on show needs more than a strip

    def __init__(self, document: Document, live: LiveResults, canvas: Canvas, theme: Theme) -> None:
        super().__init__()
        self._document = document
        self.convergence = ConvergencePanel(document, live, theme)
        self.over_time = OverTimePanel(document, live, theme)
        self.profile = ProfilePanel(document, live, canvas, theme)
        self.energy = EnergyPanel(live, theme)
        self.worksheet = WorksheetPanel(document, live, canvas.presenter, theme)
        self.compare = ComparePanel(document, theme)
        self.pipe = PipePanel(document, live, theme)
        for panel, name in (
            (self.convergence, "Convergence"),
            (self.profile, "Profile"),
            (self.over_time, "Over time"),
            (self.energy, "Energy"),
            (self.worksheet, "Worksheet"),
            (self.compare, "Compare"),
            (self.pipe, "Pipe"),
        ):
            self.addTab(panel, name)
        self.setDocumentMode(True)
        self.tabBar().setDrawBase(False)
        self.tabBar().setExpanding(False)
        self.setMinimumSize(300, 120)
        self.currentChanged.connect(self.ask_for_room)
        document.history_changed.connect(self._offer_what_applies)
        self._offer_what_applies()

    def sizeHint(self) -> QSize:
        return QSize(480, 160)

    def minimumSizeHint(self) -> QSize:
        return self.minimumSize()

    def ask_for_room(self) -> None:
        self.room_wanted.emit(self.currentWidget() is not self.convergence)

    def _offer_what_applies(self) -> None:
        network = self._document.network
        is_a_run = network.settings.times.duration > 0
        has_pumps = is_a_run and bool(network.link_columns.are(Pump).any())
        for panel, applies in (self.over_time, is_a_run), (self.energy, has_pumps):
            if not applies and self.currentWidget() is panel:
                self.setCurrentWidget(self.convergence)
            if self.isTabVisible(self.indexOf(panel)) != applies:
                self.setTabVisible(self.indexOf(panel), applies)
                if self.isVisible():
                    self.ask_for_room()
