"""A panel that does no work while it cannot be seen."""

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget


class LazyPanel(QWidget):
    _in_front = True

    def follow(self, *signals: SignalInstance) -> None:
        for signal in signals:
            signal.connect(self._refresh_if_seen)

    def refresh(self) -> None:
        raise NotImplementedError

    def set_in_front(self, in_front: bool) -> None:
        """A dock that lies behind another still counts as visible, so its panel must be told."""
        self._in_front = in_front
        self._refresh_if_seen()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _refresh_if_seen(self) -> None:
        if self._in_front and self.isVisible():
            self.refresh()
