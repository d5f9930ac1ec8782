"""The main window: makes the context, hands it to each feature, and opens and closes."""

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QShowEvent
from PySide6.QtWidgets import QMainWindow

from pipedesk.files.formats import format_of
from pipedesk.gui.analyses.design_menu import DesignTools
from pipedesk.gui.analyses.studies.panel import add_studies
from pipedesk.gui.editing.choose_units import add_units
from pipedesk.gui.editing.draw_menu import DrawMenu
from pipedesk.gui.editing.edit_menu import EditMenu
from pipedesk.gui.editing.storeys import add_storeys
from pipedesk.gui.help.help_menu import add_help
from pipedesk.gui.importers.import_menu import Importers
from pipedesk.gui.inspector.dock import InspectorDock
from pipedesk.gui.panels.result_views import ResultViews
from pipedesk.gui.panels.view_menu import add_view_menu
from pipedesk.gui.project_files.file_menu import FileMenu
from pipedesk.gui.project_files.open_and_save import ProjectFiles
from pipedesk.gui.reports.export_menu import add_reports
from pipedesk.gui.shell.context import Context
from pipedesk.gui.shell.menus_and_toolbars import build_menus_and_toolbars
from pipedesk.gui.shell.saved_arrangement import remember_arrangement, restore_arrangement
from pipedesk.gui.shell.saved_geometry import remember_placement, restore_placement
from pipedesk.gui.tables.tab import add_tables
from pipedesk.gui.time_editors.model_menu import SharedEditors
from pipedesk.gui.widgets.icons import app_icon
from pipedesk.gui.worksheet.solve_menu import SolveMenu


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._is_arranged = False
        self.context = context = Context(self)
        self.files = ProjectFiles(context)
        self.file_menu = FileMenu(context, self.files)
        self.side, self.editors = InspectorDock(context), SharedEditors(context)
        self.views, self.solve_menu = ResultViews(context), SolveMenu(context)
        self.draw_menu = DrawMenu(context)
        self.edit_menu = EditMenu(context, self.draw_menu.notes)
        self.importers, self.design = Importers(context), DesignTools(context)
        add_storeys(context)
        for add_feature in add_view_menu, add_units, add_tables, add_studies, add_reports, add_help:
            add_feature(context)
        self.side.inspector.editor_wanted.connect(self.editors.open_at)
        context.panels.lay_out()
        build_menus_and_toolbars(context)
        context.document.history_changed.connect(self._show_name)
        self.files.new()
        restore_placement(self)
        self.setAcceptDrops(True)
        self.setWindowIcon(app_icon())

    def showEvent(self, event: QShowEvent) -> None:
        if not self._is_arranged:
            self._is_arranged = True
            # Later, or a floating panel would be on the screen first, and be left behind the window.
            QTimer.singleShot(0, self, lambda: restore_arrangement(self, self.context.panels))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        # Later, or a question about unsaved work would hold up the program that the file came from.
        QTimer.singleShot(0, self, lambda: self._take_dropped(path))
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        remember_arrangement(self, self.context.panels)
        remember_placement(self)
        self.context.close()

    def _take_dropped(self, path: Path) -> None:
        if (found := format_of(path)) and found.importer and not found.opens_when_dropped:
            self.importers.preview(found, [path])
        else:
            self.files.open(path)

    def _show_name(self) -> None:
        # Qt shows the mark for unsaved work at "[*]", and takes a doubled one as plain text.
        self.setWindowTitle(f"{self.context.document.name.replace('[*]', '[*][*]')}[*] – PipeDesk")
        self.setWindowModified(self.files.has_unsaved_work)
