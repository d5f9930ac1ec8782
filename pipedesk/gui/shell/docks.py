"""The docks that hold panels: several behind a row of tabs, or one that has been taken apart."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QToolButton, QWidget

from pipedesk.gui.shell.panel import Panel
from pipedesk.gui.shell.tab_row import TabRow
from pipedesk.gui.widgets.basic import accessible, with_role
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.layouts import GAP, row
from pipedesk.gui.widgets.theme import Theme

_LEAST = QSize(290, 36)


class _Pages(QStackedWidget):
    """A page that is behind has no say in the size."""

    def sizeHint(self) -> QSize:
        return _LEAST

    def minimumSizeHint(self) -> QSize:
        page = self.currentWidget()
        return _LEAST.expandedTo(QSize(page.minimumSizeHint().width() if page else 0, 0))

    def hasHeightForWidth(self) -> bool:
        return False


class TabbedDock(QDockWidget):
    """Its row of tabs is its title bar, so it is dragged by the empty part of that."""

    turned = Signal()  # to another panel
    menu_wanted = Signal(str, QPoint)  # for the panel with this key, at this point of the screen

    def __init__(self, name: str, window: QMainWindow, theme: Theme) -> None:
        super().__init__(name, window)
        self._theme, self._pages = theme, _Pages()
        self.current: Panel | None = None
        self.tabs = TabRow(theme, name)
        self.arrange = with_role(accessible(QToolButton(), f"Arrange {name}"), "small")
        self.arrange.setToolTip("Move or float this panel")
        row(self.tabs, GAP, self.arrange, on=(title := QWidget()), margins=(0, 0, 4, 0), spacing=0)
        self.setObjectName(name)
        self.setTitleBarWidget(title)
        self.setWidget(self._pages)
        self.tabs.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tabs.customContextMenuRequested.connect(self._ask_at_tab)
        self.tabs.currentChanged.connect(lambda index: self.turn_to(self.tabs.panels[index]))
        self.arrange.clicked.connect(self._ask_at_button)
        theme.changed.connect(self._paint_icon)
        self._paint_icon()

    def offer(self, panels: Sequence[Panel], otherwise: Panel) -> None:
        """`otherwise` comes to the front if the panel that was there has gone."""
        front = next((each for each in (self.current, otherwise, *panels) if each in panels), None)
        self.tabs.show_panels(panels, front)
        self._fit_captions()
        self.turn_to(front)

    def take(self, panel: Panel) -> None:
        self._pages.addWidget(panel.widget)

    def turn_to(self, panel: Panel | None) -> None:
        if panel is self.current:
            return
        self.current = panel
        if panel:
            self.tabs.setCurrentIndex(self.tabs.panels.index(panel))
            self._pages.setCurrentWidget(panel.widget)
            self._pages.updateGeometry()
            self.turned.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_captions()

    def _fit_captions(self) -> None:
        self.tabs.caption_within(self.width() - self.arrange.sizeHint().width() - 8)

    def _ask_at_tab(self, point: QPoint) -> None:
        if panel := self.tabs.panel_at(point):
            self.menu_wanted.emit(panel.key, self.tabs.mapToGlobal(point))

    def _ask_at_button(self) -> None:
        if self.current:
            self.menu_wanted.emit(
                self.current.key, self.arrange.mapToGlobal(self.arrange.rect().bottomLeft())
            )

    def _paint_icon(self) -> None:
        colours = self._theme.colours
        self.arrange.setIcon(icon("arrow-square-out", colours, colours.muted))


class OwnDock(QDockWidget):
    closed = Signal()

    def __init__(self, panel: Panel, window: QMainWindow) -> None:
        super().__init__(panel.title, window)
        self.setObjectName(panel.key)
        self.setWidget(panel.widget)
        panel.widget.show()

    def closeEvent(self, event: QCloseEvent) -> None:
        super().closeEvent(event)
        self.closed.emit()
