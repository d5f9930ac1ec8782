"""The places round the canvas that features put their panels in: strips, tabs and docks."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from pipedesk.gui.shell import menu_layout
from pipedesk.gui.shell.actions import Action, Actions
from pipedesk.gui.widgets.layouts import NO_MARGINS, Stretched, column
from pipedesk.gui.widgets.lazy_panel import LazyPanel

_RIGHT, _BOTTOM = Qt.DockWidgetArea.RightDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea
_Feature = QDockWidget.DockWidgetFeature


class _Tabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__(documentMode=True)
        self.tabBar().setDrawBase(False)
        self.tabBar().setExpanding(False)
        self.setMinimumSize(300, 120)

    def sizeHint(self) -> QSize:
        return QSize(480, 160)

    def minimumSizeHint(self) -> QSize:
        return self.minimumSize()


class Panels(QObject):
    def __init__(self, window: QMainWindow, actions: Actions) -> None:
        super().__init__(window)
        self._window, self._actions = window, actions
        self.tabs = _Tabs()  # under the canvas. The first needs only a strip, and the others more room
        self.docks: dict[str, QDockWidget] = {}
        self._widgets: dict[str, QWidget] = {}
        self._tabs: dict[str, tuple[str, Callable[[], object]]] = {}
        window.setCorner(Qt.Corner.BottomRightCorner, _RIGHT)
        window.setTabPosition(_RIGHT, QTabWidget.TabPosition.North)
        window.setDocumentMode(True)
        actions.add(Action("panels.lower", "Hide or Show Lower &Panels", self._toggle_lower, ["F11"]))

    def __getitem__(self, key: str) -> QWidget:
        return self._widgets[key]

    def add_strip(self, key: str, widget: QWidget) -> None:
        self._widgets[key] = widget

    def add_tab(
        self, key: str, title: str, widget: QWidget, applies: Callable[[], object] = lambda: True
    ) -> None:
        self._widgets[key], self._tabs[key] = widget, (title, applies)

    def add_side(self, key: str, title: str, widget: QWidget) -> None:
        """The first that is added stays in front, and is the only one that can be closed."""
        first = next(iter(self._docks_in(_RIGHT)), None)
        dock = self._dock(key, title, widget, _RIGHT, closable=first is None)
        if isinstance(widget, LazyPanel):
            dock.visibilityChanged.connect(widget.set_in_front)
        if first:
            self._window.tabifyDockWidget(first, dock)
            first.raise_()

    def add_beside_tabs(self, key: str, title: str, widget: QWidget, heading: QWidget) -> None:
        self._dock("tabs", "Results", self.tabs, _BOTTOM)
        self._dock(key, title, widget, _BOTTOM).setTitleBarWidget(heading)

    def lay_out(self) -> None:
        """Once every feature has added its panels."""
        strips = (
            Stretched(self[key], key == "canvas")
            for key in menu_layout.matching(menu_layout.MIDDLE, self._widgets)
        )
        self._window.setCentralWidget(middle := QWidget())
        column(*strips, on=middle, margins=NO_MARGINS, spacing=0)
        for key in menu_layout.matching(menu_layout.TABS, self._tabs):
            self.tabs.addTab(self._widgets[key], self._tabs[key][0])
        self.tabs.currentChanged.connect(self.make_room)
        self.offer_what_applies()

    def show(self, key: str) -> None:
        dock = self.docks["tabs" if key in self._tabs else key]
        dock.show()
        dock.raise_()
        if key in self._tabs:
            self.tabs.setCurrentWidget(self._widgets[key])

    def offer_what_applies(self) -> None:
        for key, (_, applies) in self._tabs.items():
            place, is_wanted = self.tabs.indexOf(self._widgets[key]), bool(applies())
            if not is_wanted and self.tabs.currentIndex() == place:
                self.tabs.setCurrentIndex(0)
            if self.tabs.isTabVisible(place) != is_wanted:
                self.tabs.setTabVisible(place, is_wanted)
                if self.tabs.isVisible():
                    self.make_room()

    def make_room(self) -> None:
        window, docks, is_large = self._window, self._docks_in(_BOTTOM), self.tabs.currentIndex() > 0
        width = sum(dock.width() for dock in docks)
        spare = width - self.tabs.tabBar().sizeHint().width() - 12
        narrow = min(230, width // 4) if is_large else min(max(spare, 230), 2 * width // 5)
        window.resizeDocks(docks, [width - narrow, narrow], Qt.Orientation.Horizontal)
        height = min(310, 2 * window.height() // 5) if is_large else 160
        window.resizeDocks(docks[:1], [height], Qt.Orientation.Vertical)

    def _dock(
        self, key: str, title: str, widget: QWidget, area: Qt.DockWidgetArea, closable: bool = True
    ) -> QDockWidget:
        self.docks[key] = dock = QDockWidget(title, self._window)
        dock.setObjectName(title)
        dock.setFeatures(_Feature.DockWidgetClosable if closable else _Feature.NoDockWidgetFeatures)
        dock.setTitleBarWidget(QWidget())
        dock.setWidget(widget)
        self._widgets[key] = widget
        self._window.addDockWidget(area, dock)
        if closable:
            self._actions.adopt(f"panels.{key}", dock.toggleViewAction())
        return dock

    def _docks_in(self, area: Qt.DockWidgetArea) -> list[QDockWidget]:
        return [dock for dock in self.docks.values() if self._window.dockWidgetArea(dock) == area]

    def _toggle_lower(self) -> None:
        docks = self._docks_in(_BOTTOM)
        show = not any(dock.isVisible() for dock in docks)
        for dock in docks:
            dock.setVisible(show)
