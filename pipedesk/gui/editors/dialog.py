"""The window that holds the editors. It is not modal, so that the results can be watched meanwhile."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QDialog, QTabWidget, QVBoxLayout, QWidget

from pipedesk.gui.editors.controls_page import LogicPage
from pipedesk.gui.editors.patterns_and_curves_page import SeriesPage
from pipedesk.gui.editors.times_page import TimesPage
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.widgets.theme import Theme

PAGES = ("Times", "Patterns", "Curves", "Controls", "Rules")


class Editors(QDialog):
    def __init__(
        self, document: Document, live: LiveResults, theme: Theme, shared: Sequence[QAction], parent: QWidget
    ) -> None:
        """`shared` are the main window's commands that should work here too."""
        super().__init__(parent)
        self.setWindowTitle("Times, Patterns, Curves and Controls")
        self.resize(880, 560)
        self.addActions(list(shared))
        pages = (
            TimesPage(document, live, theme),
            SeriesPage(document, live, theme, "pattern"),
            SeriesPage(document, live, theme, "curve"),
            LogicPage(document, live, theme, "controls"),
            LogicPage(document, live, theme, "rules"),
        )
        self.pages = dict(zip(PAGES, pages, strict=True))
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setDrawBase(False)
        self.tabs.tabBar().setExpanding(False)
        for name, page in self.pages.items():
            self.tabs.addTab(page, name)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 6, 6)
        column.addWidget(self.tabs)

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
