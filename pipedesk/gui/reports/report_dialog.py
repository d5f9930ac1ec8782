"""Export Report."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QCheckBox, QGridLayout, QProgressDialog

from pipedesk.design.analyses import ANALYSES
from pipedesk.gui.reports.export_dialog import ExportDialog
from pipedesk.gui.reports.jobs import Export
from pipedesk.gui.reports.title_block import plain_button
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, Switch, label
from pipedesk.gui.widgets.standard_dialogs import warn
from pipedesk.hydraulics.methods import METHOD_NAMES
from pipedesk.hydraulics.solver import report_times
from pipedesk.model.settings.report_options import PAPERS, SECTION_TITLES
from pipedesk.model.settings.studies import section_key
from pipedesk.model.units import clock_text
from pipedesk.report.export import REPORT_FORMATS
from pipedesk.report.paging.page_layout import print_pages
from pipedesk.report.paint_devices import page_layout

_MOST_TIMES = 1000  # in the list
_TIPS = {
    **{section_key(each.key): f"With the settings of Design > {each.name}." for each in ANALYSES},
    "every-time": "Best in Excel or CSV: it has a row for each element at each reported time.",
}


class _Cancelled(Exception):
    pass


class ReportDialog(ExportDialog):
    def __init__(self, context: Context, print_at_once: bool = False) -> None:
        super().__init__(context, "Export Report", REPORT_FORMATS)
        self._print_at_once = print_at_once
        self.add_choice("Paper", "paper", Switch({each: each for each in PAPERS}, "Paper"), self.saved.paper)
        self._add_times()
        self._add_sections()
        self.form.addRow(self.title_block)
        self.print_button = plain_button("Print…")
        self.print_button.clicked.connect(self._print)
        self.buttons.insertWidget(self.buttons.indexOf(self.export), self.print_button)
        self.needing_a_preview.append(self.print_button)
        self.refresh()

    def job(self, path: Path | None) -> Export:
        at_hand = tuple(self._context.findings.values())
        return Export(replace(self.order(self.options), studies=at_hand), path)

    def previewed(self) -> None:
        if self._print_at_once and self.is_ready:
            self._print_at_once = False
            self._print()

    def print_on(self, printer: QPrinter) -> None:
        ranges, numbered = printer.pageRanges(), enumerate(self.preview.pages, 1)
        pages = [page for number, page in numbered if ranges.isEmpty() or ranges.contains(number)]
        if not pages:
            warn(self, "The report has none of those pages.")
            return
        progress = QProgressDialog("Printing…", "Cancel", 0, 100, self, minimumDuration=500)
        progress.setWindowModality(Qt.WindowModality.WindowModal)

        def watch(stage: str, share: float) -> None:
            progress.setValue(int(100 * share))
            if progress.wasCanceled():
                printer.abort()
                raise _Cancelled

        try:
            print_pages(pages, printer, watch)
        except _Cancelled:
            pass
        except OSError:
            warn(self, "The printer could not be used, so nothing was printed.")
        finally:
            progress.reset()
            progress.deleteLater()

    def _print(self) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(page_layout(self.options.paper).pageSize())
        printer.setFullPage(True)  # the pages have margins of their own
        printer.setDocName(self._context.document.name)
        asking = QPrintDialog(printer, self)
        asking.setMinMax(1, len(self.preview.pages))
        if asking.exec():
            self.print_on(printer)
        asking.setParent(None)  # so that it does not outlive its printer

    def _add_times(self) -> None:
        settings = self._context.document.network.settings
        if not settings.times.duration:
            return
        reported = report_times(settings)
        chosen, on_show = (
            min(reported, key=lambda each: abs(each - x)) for x in (self.saved.time, self._context.live.time)
        )
        offered = sorted({*reported[:: len(reported) // _MOST_TIMES + 1], chosen, on_show})
        names = {float(x): clock_text(x) + (" (on show)" if x == on_show else "") for x in offered}
        self.add_choice("Results at", "time", Choice(names, "Results at"), chosen)

    def _add_sections(self) -> None:
        self.form.addRow(label("Sections (any with nothing to say is left out)", "section"))
        grid, rows = QGridLayout(), (len(SECTION_TITLES) + 1) // 2
        grid.setVerticalSpacing(0)
        self._boxes = {key: QCheckBox(title) for key, title in SECTION_TITLES.items()}
        for place, (key, box) in enumerate(self._boxes.items()):
            box.setAccessibleName(box.text())
            box.setToolTip(_TIPS.get(key, ""))
            box.setChecked(key in self.saved.sections)
            box.toggled.connect(self._choose_sections)
            grid.addWidget(box, place % rows, place // rows)
        self.form.addRow(grid)
        self._method = Choice(METHOD_NAMES, "Worksheet method")
        self.add_choice("Worked by", "method", self._method, self.saved.method)
        self.form.setRowVisible(self._method, "worksheet" in self.saved.sections)

    def _choose_sections(self) -> None:
        self.form.setRowVisible(self._method, self._boxes["worksheet"].isChecked())
        self.choose("sections", tuple(key for key, box in self._boxes.items() if box.isChecked()))
