"""Export Worksheet and Export Comparison: short reports of one panel's working."""

from pathlib import Path

from msgspec.structs import replace

from pipedesk.gui.reports.export_dialog import ExportDialog
from pipedesk.gui.reports.jobs import Export
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Switch
from pipedesk.model.settings.report_options import PAPERS
from pipedesk.report.export import REPORT_FORMATS


class WorkingDialog(ExportDialog):
    """Its sections are fixed, and those chosen for the full report are left as they are."""

    def __init__(self, context: Context, title: str, sections: tuple[str, ...]) -> None:
        super().__init__(context, title, REPORT_FORMATS)
        self._sections = sections
        self.add_choice("Paper", "paper", Switch({each: each for each in PAPERS}, "Paper"), self.saved.paper)
        self.form.addRow(self.title_block)
        self.refresh()

    def job(self, path: Path | None) -> Export:
        options = replace(self.options, sections=self._sections, method=self._context.live.method)
        return Export(self.order(options), path)
