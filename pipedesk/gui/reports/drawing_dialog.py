"""Export Drawing: what the canvas shows, at the time on show."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit

from pipedesk.gui.reports.export_dialog import ExportDialog
from pipedesk.gui.reports.jobs import Export
from pipedesk.gui.reports.title_block import add_row
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Switch, accessible
from pipedesk.model.settings.report_options import SHEETS, parse_scale
from pipedesk.report.export import PICTURE_FORMATS


class DrawingDialog(ExportDialog):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Export Drawing", PICTURE_FORMATS)
        self._sheet = Switch({each: each for each in SHEETS}, "Sheet")
        self.add_choice("Sheet", "sheet", self._sheet, self.saved.sheet)
        is_sketch = context.document.network.settings.sketch
        blank = "none: it is a sketch" if is_sketch else "the largest that fits"
        self._scale = accessible(QLineEdit(placeholderText=blank), "Scale")
        self._scale.setEnabled(not is_sketch)
        self._scale.textEdited.connect(self.refresh_soon)
        add_row(self.form, "Scale 1 :", self._scale)
        self.form.addRow(self.title_block)
        self.choose_format(self.suffix)

    def job(self, path: Path | None) -> Export:
        typed = self._scale.text().strip() if PICTURE_FORMATS[self.suffix].is_sheet else ""
        order = self.order(replace(self.options, time=self._context.live.time))
        return Export(order, path, self.suffix, parse_scale(typed) if typed else None)

    def choose_format(self, suffix: str) -> None:
        super().choose_format(suffix)
        for widget in self._sheet, self._scale, self.title_block:
            self.form.setRowVisible(widget, PICTURE_FORMATS[suffix].is_sheet)
        self.refresh()
