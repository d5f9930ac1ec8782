"""The docks that hold panels: several behind a row of tabs, or one that has been taken apart."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QToolButton, QWidget

from pipedesk.gui.shell.panel import Panel
from pipedesk.gui.shell.tab_row import TabRow
from pipedesk.gui.widgets.basic import accessible, label, with_role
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


class _Dock(QDockWidget):
    """It has a title bar of its own making, with one button, and an edge while it floats."""

    def __init__(self, name: str, window: QMainWindow, theme: Theme, picture: str) -> None:
        super().__init__(name, window)
        self._theme, self._picture = theme, picture
        self.button = with_role(QToolButton(), "small")
        theme.changed.connect(self._paint_icon)
        self._paint_icon()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.isFloating():
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), QColor(self._theme.colours.muted))
                painter.fillRect(self.rect().adjusted(1, 1, -1, -1), QColor(self._theme.colours.panel))

    def _head_with(self, heading: QWidget, left_margin: int) -> None:
        row(heading, GAP, self.button, on=(title := QWidget()), margins=(left_margin, 0, 4, 0), spacing=0)
        self.setTitleBarWidget(title)

    def _paint_icon(self) -> None:
        colours = self._theme.colours
        self.button.setIcon(icon(self._picture, colours, colours.muted))


class TabbedDock(_Dock):
    """Its row of tabs is its title bar, so it is dragged by the empty part of that."""

    turned = Signal()  # to another panel
    menu_wanted = Signal(str, QPoint)  # for the panel with this key, at this point of the screen

    def __init__(self, name: str, window: QMainWindow, theme: Theme) -> None:
        super().__init__(name, window, theme, "arrow-square-out")
        self._pages = _Pages()
        self.current: Panel | None = None
        self.tabs = TabRow(theme, name)
        accessible(self.button, f"Arrange {name}").setToolTip("Move or float this panel")
        self._head_with(self.tabs, 0)
        self.setObjectName(name)
        self.setWidget(self._pages)
        self.tabs.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tabs.customContextMenuRequested.connect(self._ask_at_tab)
        self.tabs.currentChanged.connect(lambda index: self.turn_to(self.tabs.panels[index]))
        self.button.clicked.connect(self._ask_at_button)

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
        self.tabs.caption_within(self.width() - self.button.sizeHint().width() - 8)

    def _ask_at_tab(self, point: QPoint) -> None:
        if panel := self.tabs.panel_at(point):
            self.menu_wanted.emit(panel.key, self.tabs.mapToGlobal(point))

    def _ask_at_button(self) -> None:
        if self.current:
            self.menu_wanted.emit(self.current.key, self.button.mapToGlobal(self.button.rect().bottomLeft()))


class OwnDock(_Dock):
    closed = Signal()

    def __init__(self, panel: Panel, window: QMainWindow, theme: Theme) -> None:
        super().__init__(panel.title, window, theme, "x")
        heading = label(panel.title, "dock")
        self.windowTitleChanged.connect(heading.setText)
        accessible(self.button, f"Put Back {panel.name}").setToolTip("Put it back among the tabs")
        self.button.clicked.connect(self.close)
        self._head_with(heading, 10)
        self.setObjectName(panel.key)
        self.setWidget(panel.widget)
        panel.widget.show()

    def closeEvent(self, event: QCloseEvent) -> None:
        super().closeEvent(event)
        self.closed.emit()
