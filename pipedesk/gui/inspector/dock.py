"""Puts the inspector, and the tools' presets above it, in the window."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from pipedesk.gui.inspector.panel import Inspector
from pipedesk.gui.inspector.preset_panel import PresetPanel
from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.layouts import NO_MARGINS, Stretched, column
from pipedesk.model.elements import Selection


class InspectorDock(QObject):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, canvas = context, context.canvas
        self.inspector, self.presets = Inspector(context), PresetPanel(context.document, context.pacer)
        column(self.presets, Stretched(self.inspector), on=(both := QWidget()), margins=NO_MARGINS, spacing=0)
        context.panels.add_side("inspector", "Inspector", both)
        for panel in self.presets, self.inspector:
            context.typing_wanted.connect(panel.apply_typing)
            panel.left.connect(canvas.setFocus)
            panel.settled.connect(self._draw_on)
        canvas.tool_changed.connect(lambda: self.presets.show_kinds(canvas.tool.makes))
        canvas.edit_requested.connect(self._edit_selection)
        text, role = "Project &Settings", QAction.MenuRole.NoRole
        context.actions.add(
            Action("model.settings", text, self._show_settings, ["Ctrl+,"], "sliders-horizontal", role=role)
        )

    def _draw_on(self) -> None:
        """In the middle of a run of pipes, the next number that is typed is a length."""
        if self._context.canvas.tool.busy:
            self._context.canvas.setFocus()

    def _show_settings(self) -> None:
        self._context.finish_typing()
        self._context.document.select(Selection())
        self._context.panels.show("inspector")

    def _edit_selection(self) -> None:
        self._context.panels.show("inspector")
        self.inspector.focus_first_entry()
