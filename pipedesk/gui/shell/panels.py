"""The places round the canvas that features put their panels in, and the moving of panels between them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QPoint, QRect, QSize, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QWidget

from pipedesk.gui.shell import menu_layout
from pipedesk.gui.shell.actions import Action, Actions
from pipedesk.gui.shell.docks import OwnDock, TabbedDock
from pipedesk.gui.shell.lower_height import LowerHeight
from pipedesk.gui.shell.panel import Panel, Place
from pipedesk.gui.widgets.layouts import NO_MARGINS, Stretched, column

_AREAS = {
    Place.LOWER: Qt.DockWidgetArea.BottomDockWidgetArea,
    Place.SIDE: Qt.DockWidgetArea.RightDockWidgetArea,
}
_FLOATING_SIZES = {Place.LOWER: QSize(900, 420), Place.SIDE: QSize(330, 560)}
_SIDE_WIDTH = 296


class Panels(QObject):
    def __init__(self, window: QMainWindow, actions: Actions) -> None:
        super().__init__(window)
        self._window, self._actions = window, actions
        self.all: dict[str, Panel] = {}
        self.lower = TabbedDock("Lower Panels", window, actions.theme)
        self.side = TabbedDock("Side Panels", window, actions.theme)
        self._tabbed = {Place.LOWER: self.lower, Place.SIDE: self.side}
        self._apart: dict[str, OwnDock] = {}
        self._strips: dict[str, QWidget] = {}
        self._offered: list[Panel] = []
        window.setDockOptions(QMainWindow.DockOption.AllowNestedDocks)
        window.setCorner(Qt.Corner.BottomRightCorner, _AREAS[Place.SIDE])
        window.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
        for place, dock in self._tabbed.items():
            window.addDockWidget(_AREAS[place], dock)
            dock.menu_wanted.connect(self._pop_up_menu)
            dock.tabs.pulled_off.connect(self._drop)
        actions.add(
            Action("panels.lower", "Hide or Show Lower &Panels", partial(_toggle, self.lower), ["F11"]),
            Action("panels.side", "Hide or Show Si&de Panels", partial(_toggle, self.side), ["Shift+F11"]),
            Action("panels.reset", "R&eset Panels", self.reset),
        )

    def __getitem__(self, key: str) -> QWidget:
        return self._strips[key] if key in self._strips else self.all[key].widget

    @property
    def docks(self) -> list[QDockWidget]:
        return [self.lower, self.side, *self._apart.values()]

    def add_strip(self, key: str, widget: QWidget) -> None:
        self._strips[key] = widget

    def add_tab(
        self, key: str, title: str, widget: QWidget, applies: Callable[[], object] = lambda: True
    ) -> None:
        self.all[key] = Panel(key, title, widget, Place.LOWER, Place.LOWER, applies)

    def add_side(self, key: str, title: str, widget: QWidget) -> None:
        self.all[key] = Panel(key, title, widget, Place.SIDE, Place.SIDE, lambda: True)

    def lay_out(self) -> None:
        """Once every feature has added its panels."""
        strips = menu_layout.matching(menu_layout.MIDDLE, self._strips)
        self._window.setCentralWidget(middle := QWidget())
        parts = (Stretched(self[key], key == "canvas") for key in strips)
        column(*parts, on=middle, margins=NO_MARGINS, spacing=0)
        stages = menu_layout.stages(self.all)
        self.all = {key: self.all[key] for key in stages}
        for key, panel in self.all.items():
            panel.stage = stages[key]
            self._tabbed[panel.home].take(panel)
        self.lower_height = LowerHeight(self._window, self.lower, self["canvas"])
        self.offer_what_applies()
        self._window.resizeDocks([self.side], [_SIDE_WIDTH], Qt.Orientation.Horizontal)

    def show(self, key: str) -> None:
        panel = self.all[key]
        self.offer_what_applies()
        if panel in self._offered:
            dock = self.dock_of(key)
            dock.show()
            dock.raise_()
            if isinstance(dock, TabbedDock):
                dock.turn_to(panel)

    def dock_of(self, key: str) -> QDockWidget:
        return self._apart.get(key) or self._tabbed[self.all[key].place]

    def set_count(self, key: str, count: int, alarm: str = "") -> None:
        """In the panel's title, which an `alarm` of "error" or "warning" colours."""
        panel = self.all[key]
        if (panel.count, panel.alarm) != (count, alarm):
            panel.count, panel.alarm = count, alarm
            self.show_offered()

    def offer_what_applies(self) -> None:
        if (offered := [panel for panel in self.all.values() if panel.applies()]) != self._offered:
            self._offered = offered
            self.show_offered()

    def move(self, key: str, place: Place, at: QPoint | None = None) -> None:
        """A panel that is taken apart floats, with its title at `at` on the screen."""
        panel = self.all[key]
        if place is panel.place:
            return
        panel.place = place
        if place is Place.APART:
            self._take_apart(panel, at)
        else:
            self._tabbed[place].take(panel)
            if own := self._apart.pop(key, None):
                self._window.removeDockWidget(own)
                own.setObjectName("")  # or it would be saved with the arrangement until it is deleted
                own.deleteLater()
        self.show_offered()

    def reset(self) -> None:
        for key, panel in self.all.items():
            self.move(key, panel.home)
        for place, dock in self._tabbed.items():
            dock.setFloating(False)
            self._window.addDockWidget(_AREAS[place], dock)
            dock.show()
        self.side.turn_to(self.side.tabs.panels[0])
        self.show(menu_layout.FIRST_TAB)
        self._window.resizeDocks([self.side], [_SIDE_WIDTH], Qt.Orientation.Horizontal)
        self.lower_height.chosen.clear()
        self.lower_height.settle()

    def show_offered(self) -> None:
        for place, dock in self._tabbed.items():
            was_emptied = dock.isHidden() and not dock.tabs.panels
            panels = [panel for panel in self._offered if panel.place is place]
            if self._offered:
                dock.offer(panels, self.all[menu_layout.FIRST_TAB])
                if not panels or (was_emptied and self._window.isVisible()):
                    dock.setVisible(bool(panels))
        for key, own in self._apart.items():
            own.setWindowTitle(self.all[key].title)
            own.setVisible(self.all[key] in self._offered)

    def _take_apart(self, panel: Panel, at: QPoint | None) -> None:
        self._apart[panel.key] = dock = OwnDock(panel, self._window, self._actions.theme)
        self._window.addDockWidget(_AREAS[panel.home], dock)
        dock.closed.connect(partial(self.move, panel.key, panel.home))
        _float(dock, _FLOATING_SIZES[panel.home], at or self._window.mapToGlobal(QPoint(200, 140)))

    def _put(self, key: str, place: Place, at: QPoint | None = None) -> None:
        self.move(key, place, at)
        self.show(key)

    def _drop(self, key: str, at: QPoint) -> None:
        """On a row of tabs it joins them, and anywhere else it floats."""
        for place, dock in self._tabbed.items():
            title = dock.titleBarWidget()
            if dock.isVisible() and title.rect().adjusted(0, -12, 0, 12).contains(title.mapFromGlobal(at)):
                self._put(key, place)
                return
        self._put(key, Place.APART, at)

    def _pop_up_menu(self, key: str, at: QPoint) -> None:
        panel, dock, menu = self.all[key], self.dock_of(key), QMenu(self._window)
        menu.addAction(f"&Float {panel.name}", partial(self._put, key, Place.APART, None))
        other = Place.SIDE if panel.place is Place.LOWER else Place.LOWER
        words = f"&Move {panel.name} to the {self._tabbed[other].windowTitle()}"
        menu.addAction(words, partial(self._put, key, other, None))
        menu.addSeparator()
        if dock.isFloating():
            menu.addAction("Dock &All These Tabs", partial(dock.setFloating, False))
        else:
            size, corner = _FLOATING_SIZES[panel.place], self._window.mapToGlobal(QPoint(200, 140))
            menu.addAction("Float &All These Tabs", partial(_float, dock, size, corner))
        menu.addActions(self._actions.named(f"panels.{panel.place.value} panels.reset"))
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(at)


def _toggle(dock: TabbedDock) -> None:
    dock.setVisible(dock.isHidden() and bool(dock.tabs.panels))


def _float(dock: QDockWidget, size: QSize, at: QPoint) -> None:
    """Wholly on the screen that `at` is on."""
    room = (QGuiApplication.screenAt(at) or dock.screen()).availableGeometry().adjusted(0, 30, 0, 0)
    box = QRect(at - QPoint(60, 10), size.boundedTo(room.size()))
    box.moveLeft(max(room.left(), min(box.left(), room.right() - box.width())))
    box.moveTop(max(room.top(), min(box.top(), room.bottom() - box.height())))
    dock.setFloating(True)
    dock.setGeometry(box)
