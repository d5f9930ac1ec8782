"""The main window: makes the parts, lays them out and wires them together."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QDockWidget, QGridLayout, QMainWindow, QVBoxLayout, QWidget

from pipedesk.bundled import Example
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.gui.canvas.tools import SelectTool, Tool
from pipedesk.gui.canvas.widget import Canvas
from pipedesk.gui.commands import Commands
from pipedesk.gui.document import Document
from pipedesk.gui.filing import Filing
from pipedesk.gui.icons import app_icon
from pipedesk.gui.inspector.panel import Inspector
from pipedesk.gui.live import LiveResults
from pipedesk.gui.panels.banner import Banner
from pipedesk.gui.panels.convergence import ConvergencePanel
from pipedesk.gui.panels.legend import LegendStrip
from pipedesk.gui.panels.problems import ProblemsPanel
from pipedesk.gui.panels.status import StatusLine
from pipedesk.gui.panels.welcome import WelcomeCard
from pipedesk.gui.theme import Theme
from pipedesk.gui.widgets import label
from pipedesk.model.elements import Selection

_Area = Qt.DockWidgetArea
_ROOMY = QSize(1440, 900)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.theme = theme = Theme(self)
        self.document = document = Document(self)
        self.live = live = LiveResults(document, self)
        self.presenter = Presenter(document, live, self)
        self.filing = Filing(document, self)
        self.canvas = Canvas(document, live, self.presenter, theme)
        self.legend = LegendStrip(self.presenter, theme)
        self.inspector = Inspector(document, live, theme)
        self.convergence = ConvergencePanel(document, live, theme)
        self.problems = ProblemsPanel(document, live, theme)
        self.status = StatusLine(document, live, theme)
        self.welcome, self.banner = WelcomeCard(), Banner()
        self.docks: dict[str, QDockWidget] = {}
        self._lay_out()
        self.commands = Commands(self)
        self._wire()
        self.setWindowIcon(app_icon())
        self._show_name()
        self._put_tool_down()

    def take_tool(self, tool: Tool) -> None:
        self.canvas.set_tool(tool)
        self.canvas.setFocus()
        self._show_welcome()

    def show_settings(self) -> None:
        self.inspector.apply_typing()
        self.document.select(Selection())
        self.docks["Inspector"].show()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.filing.may_discard():
            event.ignore()
            return
        self.live.stop()
        self.presenter.stop()

    def _lay_out(self) -> None:
        QGridLayout(self.canvas).addWidget(self.welcome, 0, 0, Qt.AlignmentFlag.AlignCenter)
        middle = QWidget()
        column = QVBoxLayout(middle)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for widget, stretch in (self.banner, 0), (self.canvas, 1), (self.legend, 0):
            column.addWidget(widget, stretch)
        self.setCentralWidget(middle)
        self.setStatusBar(self.status)
        self.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        self._dock("Inspector", self.inspector, _Area.RightDockWidgetArea, QWidget())
        self._dock("Convergence", self.convergence, _Area.BottomDockWidgetArea, label("Convergence", "dock"))
        self._problems_title = label("Problems", "dock")
        self._dock("Problems", self.problems, _Area.BottomDockWidgetArea, self._problems_title)
        room = QGuiApplication.primaryScreen().availableSize()
        self.resize(_ROOMY.boundedTo(room * 0.9))
        if room.height() < _ROOMY.height():
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _dock(self, name: str, widget: QWidget, area: Qt.DockWidgetArea, title: QWidget) -> None:
        self.docks[name] = dock = QDockWidget(name, self)
        dock.setObjectName(name)
        dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        dock.setTitleBarWidget(title)
        dock.setWidget(widget)
        self.addDockWidget(area, dock)

    def _wire(self) -> None:
        self.document.history_changed.connect(self._show_name)
        self.document.changed.connect(self._show_welcome)
        self.document.replaced.connect(self._put_tool_down)
        self.filing.settling.connect(self.inspector.apply_typing)
        self.filing.opened.connect(self.banner.tell)
        self.canvas.hint_changed.connect(self.status.hint.setText)
        self.canvas.tool_dismissed.connect(self._put_tool_down)
        self.canvas.edit_requested.connect(self._edit_selection)
        self.inspector.left.connect(self.canvas.setFocus)
        self.problems.chosen.connect(self._go_to)
        self.problems.counted.connect(self._count_problems)
        self.welcome.start_requested.connect(self.commands.actions["Reservoir"].trigger)
        self.welcome.open_requested.connect(self.filing.choose_and_open)
        self.welcome.example_chosen.connect(self._open_example)

    def _show_name(self) -> None:
        # Qt shows the mark for unsaved work at "[*]", and takes a doubled one as plain text.
        self.setWindowTitle(f"{self.document.name.replace('[*]', '[*][*]')}[*] – PipeDesk")
        self.setWindowModified(self.document.history.modified)

    def _show_welcome(self) -> None:
        self.welcome.setVisible(not self.document.network.nodes and isinstance(self.canvas.tool, SelectTool))

    def _put_tool_down(self) -> None:
        self.commands.trigger("Select")

    def _edit_selection(self) -> None:
        self.docks["Inspector"].show()
        self.inspector.focus_first_entry()

    def _go_to(self, selection: Selection) -> None:
        if selection:
            self.document.select(selection)
            self.canvas.reveal(selection)

    def _count_problems(self, count: int) -> None:
        self._problems_title.setText(f"Problems ({count})" if count else "Problems")

    def _open_example(self, example: Example) -> None:
        self.filing.open(example.path)
