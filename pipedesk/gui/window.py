"""The main window: makes the parts, lays them out and wires them together."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QShowEvent
from PySide6.QtWidgets import QDockWidget, QGridLayout, QMainWindow, QVBoxLayout, QWidget

from pipedesk.bundled import Example
from pipedesk.files.formats import TABLE_SUFFIXES
from pipedesk.gui.analyses.feature import DesignTools
from pipedesk.gui.analyses.studies.feature import Studies
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.gui.canvas.tools import SelectTool, Tool
from pipedesk.gui.canvas.widget import Canvas
from pipedesk.gui.editors.dialog import Editors
from pipedesk.gui.inspector.panel import Inspector
from pipedesk.gui.inspector.preset_panel import PresetPanel
from pipedesk.gui.panels.legend import LegendStrip
from pipedesk.gui.panels.problems import ProblemsPanel
from pipedesk.gui.panels.status import StatusLine
from pipedesk.gui.panels.time_bar import TimeBar
from pipedesk.gui.panels.welcome import WelcomeCard
from pipedesk.gui.project_files.open_and_save import ProjectFiles
from pipedesk.gui.reports.feature import Reporting
from pipedesk.gui.shell.commands import Commands
from pipedesk.gui.shell.placement import has_placement, remember_placement, restore_placement
from pipedesk.gui.shell.tabs import ResultTabs
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.tables.feature import Tables
from pipedesk.gui.widgets.banner import Banner
from pipedesk.gui.widgets.basic import label
from pipedesk.gui.widgets.icons import app_icon
from pipedesk.gui.widgets.theme import Theme
from pipedesk.hydraulics.methods import GRADIENT
from pipedesk.model.elements import Selection

_Area = Qt.DockWidgetArea


class MainWindow(QMainWindow):
    closing = Signal()  # whatever has a thread must stop it

    def __init__(self) -> None:
        super().__init__()
        self.theme = theme = Theme(self)
        self.document = document = Document(self)
        self.live = live = LiveResults(document, self)
        self.presenter = Presenter(document, live, self)
        self.files = ProjectFiles(document, self)
        self.canvas = Canvas(document, live, self.presenter, theme)
        self.legend = LegendStrip(self.presenter, theme)
        self.inspector = Inspector(document, live, theme)
        self.presets = PresetPanel(document)
        self.tabs = ResultTabs(document, live, self.canvas, theme)
        self.time_bar = TimeBar(live, theme)
        self.problems = ProblemsPanel(document, live, theme)
        self.status = StatusLine(document, live, theme)
        self.welcome, self.banner = WelcomeCard(), Banner()
        self.unsuitable = Banner("Use the gradient method")
        self._editors: Editors | None = None
        self.docks: dict[str, QDockWidget] = {}
        self._lay_out()
        self.commands = Commands(self)
        self.tables, self.design = Tables(self), DesignTools(self)
        self.studies, self.reporting = Studies(self), Reporting(self)
        self.commands.add(self.commands.menus["Solve"], "Profile", lambda: self.show_tab(self.tabs.profile))
        self._wire()
        self.files.new()
        restore_placement(self)
        self.setAcceptDrops(True)
        self.setWindowIcon(app_icon())
        self._show_name()
        self._put_tool_down()

    def take_tool(self, tool: Tool) -> None:
        self.canvas.set_tool(tool)
        self.presets.show_kinds(tool.makes)
        self.canvas.setFocus()
        self._show_welcome()

    def apply_typing(self) -> None:
        """Take what has been typed and not yet entered."""
        self.presets.apply_typing()
        self.inspector.apply_typing()

    def show_settings(self) -> None:
        self.apply_typing()
        self.document.select(Selection())
        self.docks["Inspector"].show()

    @property
    def editors(self) -> Editors:
        if self._editors is None:
            shared = [self.commands.actions[name] for name in ("Undo", "Redo", "Save")]
            self._editors = Editors(self.document, self.live, self.theme, shared, self)
        return self._editors

    def open_editor(self, page: str, key: str | None = None) -> None:
        self.editors.open_at(page, key)

    def show_tab(self, panel: QWidget) -> None:
        self.docks["Results"].show()
        self.tabs.setCurrentWidget(panel)

    def choose_method(self, method: str) -> None:
        self.live.set_method(method)
        self.commands.show_method()

    def open_example(self, example: Example) -> None:
        before = self.document.history
        self.files.open(example.path)
        if self.document.history is not before:
            self.banner.tell([example.shows] if example.group else [])
            self.choose_method(example.method or GRADIENT)
            self.show_tab(self.tabs.worksheet if example.method else self.tabs.convergence)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous() and not has_placement():
            QTimer.singleShot(0, self, self.tabs.ask_for_room)  # once the docks have their sizes

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        # Later, or a question about unsaved work would hold up the program that the file came from.
        QTimer.singleShot(0, self, lambda: self._take_dropped(path))
        event.acceptProposedAction()

    def _take_dropped(self, path: Path) -> None:
        if path.suffix.lower() in TABLE_SUFFIXES:
            self.tables.import_tables([path])
        else:
            self.files.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self.tabs.setCurrentWidget(self.tabs.convergence)  # as it will open, so that the sizes suit it
        remember_placement(self)
        self.live.stop()
        self.presenter.stop()
        self.tabs.compare.stop()
        self.closing.emit()

    def _lay_out(self) -> None:
        QGridLayout(self.canvas).addWidget(self.welcome, 0, 0, Qt.AlignmentFlag.AlignCenter)
        strips = self.banner, self.unsuitable, self.canvas, self.time_bar, self.legend
        self.setCentralWidget(_stacked(*strips, stretching=self.canvas))
        self.setStatusBar(self.status)
        self.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        self._dock(
            "Inspector",
            _stacked(self.presets, self.inspector, stretching=self.inspector),
            _Area.RightDockWidgetArea,
            QWidget(),
        )
        self._dock("Results", self.tabs, _Area.BottomDockWidgetArea, QWidget())
        self._problems_title = label("Problems", "dock")
        self._dock("Problems", self.problems, _Area.BottomDockWidgetArea, self._problems_title)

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
        self.files.settling.connect(self.apply_typing)
        self.files.opened.connect(self.banner.tell)
        self.canvas.hint_changed.connect(self.status.hint.setText)
        self.canvas.tool_dismissed.connect(self._put_tool_down)
        self.canvas.edit_requested.connect(self._edit_selection)
        self.inspector.left.connect(self.canvas.setFocus)
        self.presets.left.connect(self.canvas.setFocus)
        self.inspector.dropped.connect(self._tell)
        self.inspector.editor_wanted.connect(self.open_editor)
        self.tabs.room_wanted.connect(self._make_room)
        self.live.updated.connect(self._show_unsuitable)
        self.unsuitable.accepted.connect(lambda: self.choose_method(GRADIENT))
        self.problems.chosen.connect(self._go_to)
        self.problems.refused.connect(self._tell)
        self.problems.counted.connect(self._count_problems)
        self.welcome.start_requested.connect(self.commands.actions["Reservoir"].trigger)
        self.welcome.open_requested.connect(self.files.choose_and_open)
        self.welcome.example_chosen.connect(self.open_example)

    def _show_name(self) -> None:
        # Qt shows the mark for unsaved work at "[*]", and takes a doubled one as plain text.
        self.setWindowTitle(f"{self.document.name.replace('[*]', '[*][*]')}[*] – PipeDesk")
        self.setWindowModified(self.files.has_unsaved_work)

    def _show_welcome(self) -> None:
        self.welcome.setVisible(not self.document.network.nodes and isinstance(self.canvas.tool, SelectTool))

    def _put_tool_down(self) -> None:
        self.commands.trigger("Select")

    def _edit_selection(self) -> None:
        self.docks["Inspector"].show()
        self.inspector.focus_first_entry()

    def _tell(self, note: str) -> None:
        self.banner.tell([note])

    def _show_unsuitable(self) -> None:
        self.unsuitable.tell([self.live.refusal or ""] if self.live.method_is_unsuitable else [])

    def _make_room(self, wanted: bool) -> None:
        docks = [self.docks["Results"], self.docks["Problems"]]
        width = sum(dock.width() for dock in docks)
        spare = width - self.tabs.tabBar().sizeHint().width() - 12
        narrow = min(230, width // 4) if wanted else min(max(spare, 230), 2 * width // 5)
        self.resizeDocks(docks, [width - narrow, narrow], Qt.Orientation.Horizontal)
        self.resizeDocks(
            docks[:1], [min(310, 2 * self.height() // 5) if wanted else 160], Qt.Orientation.Vertical
        )

    def _go_to(self, selection: Selection, time: int | None) -> None:
        if time is not None:
            self.live.show_time(time)
        if selection:
            self.document.select(selection)
            self.canvas.reveal(selection)

    def _count_problems(self, count: int) -> None:
        self._problems_title.setText(f"Problems ({count})" if count else "Problems")


def _stacked(*widgets: QWidget, stretching: QWidget) -> QWidget:
    column = QVBoxLayout(holder := QWidget())
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    for widget in widgets:
        column.addWidget(widget, widget is stretching)
    return holder
