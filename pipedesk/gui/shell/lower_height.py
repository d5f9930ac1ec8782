"""How tall the panels under the drawing are. The drawing is served first, until the user says otherwise."""

import math

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QMainWindow, QWidget

from pipedesk.gui.shell import menu_layout
from pipedesk.gui.shell.docks import TabbedDock

_SHARE_OF_AREA = 0.555  # of the window, that the canvas keeps above a strip
_SHARE_OF_HEIGHT = 0.505  # that it keeps above any other panel
_LIMITS = {"strip": (64, 150), "panel": (170, 360)}  # pixels


class LowerHeight(QObject):
    def __init__(self, window: QMainWindow, dock: TabbedDock, canvas: QWidget) -> None:
        super().__init__(window)
        self._window, self._dock, self._canvas = window, dock, canvas
        self.chosen: dict[str, int] = {}  # by dragging the edge: for a strip, and for any other panel
        self._before_drag: int | None = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.settle)
        dock.turned.connect(self.settle)
        for watched in window, canvas:
            watched.installEventFilter(self)

    def settle(self) -> None:
        dock = self._dock
        is_under = self._window.dockWidgetArea(dock) == Qt.DockWidgetArea.BottomDockWidgetArea
        if is_under and dock.isVisible() and not dock.isFloating() and self._before_drag is None:
            height = self.chosen.get(self._kind) or self._usual()
            if height != dock.height():
                self._window.resizeDocks([dock], [height], Qt.Orientation.Vertical)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The only presses that reach the window itself are on the edges between its parts."""
        kind = event.type()
        if kind == QEvent.Type.Resize:
            self._soon.start()
        elif watched is self._window and kind == QEvent.Type.MouseButtonPress:
            self._before_drag = self._dock.height()
        elif watched is self._window and kind == QEvent.Type.MouseButtonRelease:
            QTimer.singleShot(0, self, self._end_drag)  # once Qt has made the last of the move
        return False

    def _end_drag(self) -> None:
        if self._before_drag not in (None, self._dock.height()):
            self.chosen[self._kind] = self._dock.height()
        self._before_drag = None

    @property
    def _kind(self) -> str:
        panel = self._dock.current
        return "strip" if panel and panel.key == menu_layout.FIRST_TAB else "panel"

    def _usual(self) -> int:
        window, canvas = self._window, self._canvas
        if self._kind == "strip":
            kept = _SHARE_OF_AREA * window.width() * window.height() / canvas.width()
        else:
            kept = _SHARE_OF_HEIGHT * window.height()
        least, most = _LIMITS[self._kind]
        return min(max(canvas.height() + self._dock.height() - math.ceil(kept), least), most)
