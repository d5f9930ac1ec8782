"""Joins this package to the main window."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from pipedesk.gui.widgets.plots import copy_picture

if TYPE_CHECKING:
    from pipedesk.gui.reports.dialog import ExportDialog
    from pipedesk.gui.window import MainWindow


class Reporting(QObject):
    """The dialogs are imported when they are first wanted, which keeps them out of the start-up."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, commands = window, window.commands
        export, file = commands.menus["Export"], commands.menus["File"]
        others = export.actions()
        report = commands.add(export, "Export &Report…", self.export_report, ["Ctrl+E"], "file-text")
        drawing = commands.add(export, "Export &Drawing…", self.export_drawing, ["Ctrl+Shift+E"])
        export.insertActions(others[0], [report, drawing])
        export.insertSeparator(others[0])
        after_export = file.actions()[file.actions().index(export.menuAction()) + 1]
        printing = commands.add(file, "&Print Report…", self.print_report, ["Ctrl+P"])
        file.insertAction(after_export, printing)
        commands.menus["Edit"].addSeparator()
        commands.add(commands.menus["Edit"], "Copy Dra&wing", self.copy_drawing, ["Ctrl+Shift+D"])
        buttons = commands.toolbar.actions()
        commands.toolbar.insertAction(buttons[buttons.index(commands.actions["Save"]) + 1], report)
        self._needing_a_network = report, drawing, printing, commands.actions["Copy Drawing"]
        window.document.changed.connect(self._refresh)
        self._refresh()

    def export_report(self) -> None:
        from pipedesk.gui.reports.report_dialog import ReportDialog

        self._run(ReportDialog(self._window))

    def print_report(self) -> None:
        from pipedesk.gui.reports.report_dialog import ReportDialog

        self._run(ReportDialog(self._window, print_at_once=True))

    def export_drawing(self) -> None:
        from pipedesk.gui.reports.drawing_dialog import DrawingDialog

        self._run(DrawingDialog(self._window))

    def copy_drawing(self) -> None:
        copy_picture(self._window.canvas)
        self._window.status.hint.setText("The drawing is on the clipboard.")

    def _run(self, dialog: "ExportDialog") -> None:
        dialog.exec()
        dialog.deleteLater()

    def _refresh(self) -> None:
        for action in self._needing_a_network:
            action.setEnabled(bool(self._window.document.network.nodes))
