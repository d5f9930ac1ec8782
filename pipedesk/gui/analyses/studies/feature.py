"""Joins least-cost sizing, fire flow and pipe outages to the main window."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

if TYPE_CHECKING:
    from pipedesk.design.fire_flow import FireFlows
    from pipedesk.design.outages import Outages
    from pipedesk.design.sizing.proposal import Proposal
    from pipedesk.gui.analyses.studies.fire_flow_and_outages import FireFlowDialog, OutagesDialog
    from pipedesk.gui.analyses.studies.sizing_dialog import SizingDialog
    from pipedesk.gui.window import MainWindow


class Studies(QObject):
    """Keeps the last result of each study. Its `network` is the one that it is of, which may be an old one.

    Each dialog is imported and made when it is first wanted, so that the window starts no slower.
    """

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self.proposal: Proposal | None = None
        self.fire_flows: FireFlows | None = None
        self.outages: Outages | None = None
        menu, add = window.commands.menus["Design"], window.commands.add
        add(menu, "&Least-Cost Sizing…", lambda: self.sizing_dialog.open_beside())
        add(menu, "&Fire Flow…", lambda: self.fire_flow_dialog.open_beside())
        add(menu, "Pipe &Outages…", lambda: self.outages_dialog.open_beside())

    @cached_property
    def sizing_dialog(self) -> "SizingDialog":
        from pipedesk.gui.analyses.studies.sizing_dialog import SizingDialog

        dialog = SizingDialog(self._window)
        dialog.found_changed.connect(lambda found: setattr(self, "proposal", found))
        return dialog

    @cached_property
    def fire_flow_dialog(self) -> "FireFlowDialog":
        from pipedesk.gui.analyses.studies.fire_flow_and_outages import FireFlowDialog

        dialog = FireFlowDialog(self._window)
        dialog.found_changed.connect(lambda found: setattr(self, "fire_flows", found))
        return dialog

    @cached_property
    def outages_dialog(self) -> "OutagesDialog":
        from pipedesk.gui.analyses.studies.fire_flow_and_outages import OutagesDialog

        dialog = OutagesDialog(self._window)
        dialog.found_changed.connect(lambda found: setattr(self, "outages", found))
        return dialog
