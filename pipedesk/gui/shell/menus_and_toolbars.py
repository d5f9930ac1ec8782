"""Builds the menus, the toolbar and the strip of tools, once every feature has added its actions."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from pipedesk.gui.shell import menu_layout
from pipedesk.gui.shell.actions import Actions
from pipedesk.gui.widgets.basic import label, with_role

_ROOM_FOR_CAPTIONS = 1150  # pixels of the window's width
_ROOM_FOR_NAMES = 680  # pixels of its height
_AT_ONCE = QToolButton.ToolButtonPopupMode.InstantPopup


def build_menus_and_toolbars(window: QMainWindow, actions: Actions) -> None:
    for key, (_, items) in menu_layout.MENUS.items():
        _fill(actions.menus[key], items, actions)
    window.menuBar().addActions(actions.named(menu_layout.MENU_BAR))
    window.addToolBar(Qt.ToolBarArea.TopToolBarArea, _MainToolbar(actions))
    window.addToolBar(Qt.ToolBarArea.LeftToolBarArea, _ToolStrip(window, actions))
    actions.refresh()


def _fill(holder: QMenu | QToolBar, items: str, actions: Actions) -> None:
    for key in menu_layout.matching(items, actions.by_id):
        if key == menu_layout.SEPARATOR:
            holder.addSeparator()
        else:
            holder.addAction(actions[key])


class _FixedToolbar(QToolBar):
    def __init__(self, name: str) -> None:
        super().__init__(name, movable=False, iconSize=QSize(20, 20))
        self.setObjectName(name)
        self.toggleViewAction().setVisible(False)


class _MainToolbar(_FixedToolbar):
    def __init__(self, actions: Actions) -> None:
        super().__init__("Main")
        self._spare: list[QAction] = []  # these go in a narrow window
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._add(menu_layout.TOOLBAR_LEFT, actions)
        self.addWidget(gap)
        self._add(menu_layout.TOOLBAR_RIGHT, actions)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for action in self._spare:
            action.setVisible(self.window().width() >= _ROOM_FOR_CAPTIONS)

    def _add(self, items: str, actions: Actions) -> None:
        for key in menu_layout.matching(items, [*actions.by_id, *actions.widgets]):
            if key in actions.widgets:
                caption, widget = actions.widgets[key]
                if caption:
                    self._spare.append(self.addWidget(label(caption, "muted")))
                self.addWidget(widget)
            elif key in actions.menus:
                button = QToolButton(popupMode=_AT_ONCE)
                button.setText(actions[key].iconText())
                button.setMenu(actions.menus[key])
                self._spare.append(self.addWidget(with_role(button, "menu")))
            else:
                _fill(self, key, actions)


class _ToolStrip(_FixedToolbar):
    """In a low window the names go, so that every tool is still in sight."""

    def __init__(self, window: QMainWindow, actions: Actions) -> None:
        super().__init__("Tools")
        _fill(self, menu_layout.TOOL_STRIP, actions)
        for button in self.findChildren(QToolButton):
            button.setPopupMode(_AT_ONCE)
        window.installEventFilter(self)
        self._suit(window.height())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._suit(self.window().height())
        return False

    def _suit(self, height: int) -> None:
        named, styles = height >= _ROOM_FOR_NAMES, Qt.ToolButtonStyle
        self.setIconSize(QSize(22, 22) if named else QSize(20, 20))
        self.setToolButtonStyle(styles.ToolButtonTextUnderIcon if named else styles.ToolButtonIconOnly)
