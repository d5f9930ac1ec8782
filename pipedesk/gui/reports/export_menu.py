"""The commands for reports and pictures. Their dialogs are imported late, to keep the start quick."""

from functools import partial

from PySide6.QtWidgets import QDialog

from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.plots import copy_picture


def add_reports(context: Context) -> None:
    action = partial(Action, enabled=lambda: context.document.network.nodes)
    context.actions.add(
        action("export.report", "Export &Report…", partial(_report, context), ["Ctrl+E"], "file-text"),
        action("export.drawing", "Export &Drawing…", partial(_drawing, context), ["Ctrl+Shift+E"]),
        action("file.print", "&Print Report…", partial(_report, context, print_at_once=True), ["Ctrl+P"]),
        action("copy.drawing", "Copy Dra&wing", partial(_copy_drawing, context), ["Ctrl+Shift+D"]),
        action(
            "worksheet.export", "&Export Worksheet…", partial(_working, context, "Worksheet", "worksheet")
        ),
        action(
            "worksheet.export_comparison",
            "E&xport Comparison…",
            partial(_working, context, "Comparison", "methods"),
        ),
    )


def _report(context: Context, print_at_once: bool = False) -> None:
    from pipedesk.gui.reports.report_dialog import ReportDialog

    _run(ReportDialog(context, print_at_once))


def _drawing(context: Context) -> None:
    from pipedesk.gui.reports.drawing_dialog import DrawingDialog

    _run(DrawingDialog(context))


def _working(context: Context, name: str, section: str) -> None:
    """With the problem and its answer, so that it can be handed in as it is."""
    from pipedesk.gui.reports.working_dialog import WorkingDialog

    _run(WorkingDialog(context, f"Export {name}", ("drawing", "inputs", "results", section)))


def _run(dialog: QDialog) -> None:
    dialog.exec()
    dialog.deleteLater()


def _copy_drawing(context: Context) -> None:
    copy_picture(context.canvas)
    context.canvas.hint_changed.emit("The drawing is on the clipboard.")
