"""The window that holds the editors. It is not modal, so that the results can be watched meanwhile."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QTabWidget

from pipedesk.gui.shell.context import Context
from pipedesk.gui.shell.menu_layout import IN_DIALOGS
from pipedesk.gui.time_editors.controls_page import LogicPage
from pipedesk.gui.time_editors.patterns_and_curves_page import SeriesPage
from pipedesk.gui.time_editors.times_page import TimesPage
from pipedesk.gui.widgets.layouts import column

PAGES = ("Times", "Patterns", "Curves", "Controls", "Rules")


class Editors(QDialog):
    def __init__(self, context: Context) -> None:
        super().__init__(context.window)
        self.setWindowTitle("Times, Patterns, Curves and Controls")
        self.resize(880, 560)
        self.addActions(context.actions.named(IN_DIALOGS))
        series = SeriesPage(context, "pattern"), SeriesPage(context, "curve")
        logic = LogicPage(context, "controls"), LogicPage(context, "rules")
        self.pages = dict(zip(PAGES, (TimesPage(context), *series, *logic), strict=True))
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setDrawBase(False)
        self.tabs.tabBar().setExpanding(False)
        for name, page in self.pages.items():
            self.tabs.addTab(page, name)
        column(self.tabs, on=self, margins=(6, 6, 6, 6))

    def open_at(self, name: str, key: str | None = None) -> None:
        page = self.pages[name]
        self.tabs.setCurrentWidget(page)
        self.show()
        self.raise_()
        self.activateWindow()
        if key is not None and isinstance(page, SeriesPage):
            page.choose(key)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # these belong to the fields
            super().keyPressEvent(event)
