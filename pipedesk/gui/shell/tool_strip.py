"""The tools down the left of the window."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar, QToolButton

_ROOM_FOR_NAMES = 680  # pixels of the window's height


class ToolStrip(QToolBar):
    """In a low window the names go, so that every tool is still in sight."""

    def __init__(self, window: QMainWindow) -> None:
        super().__init__("Tools", movable=False)
        self.setObjectName("Tools")
        self.toggleViewAction().setVisible(False)
        window.addToolBar(Qt.ToolBarArea.LeftToolBarArea, self)
        window.installEventFilter(self)
        self._suit(window.height())

    def add_menu(self, menu: QMenu) -> None:
        self.addAction(menu.menuAction())
        button = self.widgetForAction(menu.menuAction())
        assert isinstance(button, QToolButton)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._suit(self.window().height())
        return False

    def _suit(self, height: int) -> None:
        named, styles = height >= _ROOM_FOR_NAMES, Qt.ToolButtonStyle
        self.setIconSize(QSize(22, 22) if named else QSize(20, 20))
        self.setToolButtonStyle(styles.ToolButtonTextUnderIcon if named else styles.ToolButtonIconOnly)
