"""The Solve menu: the choice of method, and the panels that show its working."""

from functools import partial

from PySide6.QtCore import QObject, Qt

from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.banner import Banner
from pipedesk.gui.widgets.basic import Choice, with_role
from pipedesk.gui.worksheet.compare_methods import ComparePanel
from pipedesk.gui.worksheet.panel import WorksheetPanel
from pipedesk.gui.worksheet.pipe_calculation import PipePanel
from pipedesk.hydraulics.methods import GRADIENT, METHOD_NAMES


class SolveMenu(QObject):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        live, panels = context.live, context.panels
        self._live, self.unsuitable = live, Banner("Use the gradient method")
        self._method = with_role(Choice(METHOD_NAMES, "Method"), "flat")
        self._method.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        panels.add_strip("unsuitable_method", self.unsuitable)
        panels.add_tab("worksheet", "Worksheet", WorksheetPanel(context))
        panels.add_tab("compare_methods", "Methods", ComparePanel(context))
        panels.add_tab("pipe_calculation", "Pipe", PipePanel(context))
        context.actions.add_choice("method", METHOD_NAMES, lambda: live.method, live.set_method)
        context.actions.widgets["method"] = "Method", self._method
        context.actions.add(
            Action("worksheet.show", "&Worksheet", partial(panels.show, "worksheet"), ["W"]),
            Action("worksheet.compare", "&Compare Methods", partial(panels.show, "compare_methods")),
            Action("worksheet.pipe", "&Pipe Calculation", partial(panels.show, "pipe_calculation")),
        )
        self._method.chosen.connect(live.set_method)
        self.unsuitable.accepted.connect(lambda: live.set_method(GRADIENT))
        live.method_changed.connect(self._show_method)
        live.updated.connect(self._show_unsuitable)

    def _show_method(self) -> None:
        self._method.show_value(self._live.method)
        # As wide as the name on show, and not as the longest, to leave the toolbar its room.
        width = self._method.fontMetrics().horizontalAdvance(self._method.currentText())
        self._method.setFixedWidth(round(1.2 * width) + 36)

    def _show_unsuitable(self) -> None:
        self.unsuitable.tell([self._live.refusal or ""] if self._live.method_is_unsuitable else [])
